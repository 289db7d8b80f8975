//! The paper on Kazhdan-Lusztig polynomials. Quattern does not compute them, and its rows say so.

use super::runs::Runs;
use super::sheet::{NOT_COMPUTED, Paper, Sheet};
use crate::algebra::typeset;
use crate::error::Error;

/// The table of Section 3.1, and E7 from the sentence after it.
const WITH_SIZES: &str = "A2 A3 A4 A5 A6 A7 A8 B2 B3 B4 B5 B6 C3 C4 C5 C6 D4 D5 D6 G2 F4 E6 E7";
const WITH_COHOMOLOGY: &str = "A5 A6 A7 A8 B4 B5 B6 C5 C6 D4 D5 D6 F4 E6";

pub fn paper(_: &mut Runs) -> Result<Paper, Error> {
    let sizes = Sheet::new(
        "Section 3.1",
        "The set $B$ has the elements $x$ of the affine Weyl group for which $x·0$ is $p$-restricted. \
         Its longest element has length $m$, and $B_≤$ is the Bruhat interval below that.",
        &["type", "|B|", "|B_≤|", "m"],
    );
    let cohomology = Sheet::new(
        "Theorem 4.7",
        "The largest dimension of $H¹(G(q), L(λ))$ for a $p$-restricted weight $λ$, where $p$ is at least \
         $5(h - 1)$ and Lusztig's character formula holds.",
        &["type", "dim H¹"],
    );
    Ok(Paper {
        key: "luebeck",
        authors: "Lübeck",
        title: "Computation of Kazhdan-Lusztig polynomials and some applications to finite groups",
        sheets: vec![not_computed(sizes, WITH_SIZES), not_computed(cohomology, WITH_COHOMOLOGY)],
    })
}

fn not_computed(mut sheet: Sheet, types: &str) -> Sheet {
    for name in types.split(' ') {
        let mut row = vec![typeset(name)];
        row.resize(sheet.columns.len(), NOT_COMPUTED.to_owned());
        sheet.rows.push(row);
    }
    sheet
}
