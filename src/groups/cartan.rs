//! From a Cartan matrix to its diagram, and from a diagram to the name of its type.

use super::diagram::{Bond, Diagram};
use super::positive::MAX_RANK;
use super::series::{Labelling, named};
use crate::syntax::{Diagnostic, Span};

/// The entries are ⟨α_i^∨, α_j⟩, row by row. So the row of a short root has the -2 or the -3.
pub fn diagram(entries: &[(i64, Span)], keyword: Span) -> Result<Diagram, Diagnostic> {
    let rank = entries.len().isqrt();
    if rank * rank != entries.len() || !(1..=MAX_RANK).contains(&rank) {
        let message = format!(
            "a Cartan matrix is square with 1 to {MAX_RANK} rows, and this has {} entries",
            entries.len()
        );
        return Err(Diagnostic::new(keyword, message));
    }
    let mut bonds = Vec::new();
    for (i, j) in (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j))) {
        let ((entry, span), (mirrored, _)) = (entries[i * rank + j], entries[j * rank + i]);
        let fault = |message: &str| Err(Diagnostic::new(span, message));
        match (entry, mirrored) {
            (2, _) if i == j => {}
            _ if i == j => return fault("an entry on the diagonal of a Cartan matrix must be 2"),
            (1.., _) => return fault("an entry off the diagonal is 0 or negative"),
            _ if j > i => {}
            (0, 0) => {}
            (0, _) | (_, 0) => {
                return fault(&format!(
                    "one of the entries ({0}, {1}) and ({1}, {0}) is 0, so both must be",
                    i + 1,
                    j + 1
                ));
            }
            (-3..=-1, -1) => bonds.push(Bond { long: j, short: i, multiplicity: -entry as i8 }),
            (-1, -3..=-1) => bonds.push(Bond { long: i, short: j, multiplicity: -mirrored as i8 }),
            _ => return fault(&format!("nodes {} and {} alone are not of finite type", j + 1, i + 1)),
        }
    }
    Ok(Diagram { rank, bonds })
}

/// Such as `B3xA1`, with the factors in the order of their first nodes. The diagram must be of finite type.
pub fn type_of(diagram: &Diagram) -> String {
    let name = |component: &Diagram| {
        let series = ('A'..='G')
            .filter_map(|letter| named(&format!("{letter}{}", component.rank), Labelling::default()).ok());
        let own = invariants(component);
        series.into_iter().find(|(_, known)| invariants(known) == own).map(|(name, _)| name)
    };
    diagram.components().iter().filter_map(name).collect::<Vec<_>>().join("x")
}

/// The squared lengths of the positive roots, which tell the irreducible types of one rank apart.
fn invariants(diagram: &Diagram) -> Vec<i64> {
    let roots = diagram.positive_roots().unwrap_or_default();
    let mut norms = diagram.norms(roots.iter().map(Vec::as_slice));
    norms.sort_unstable();
    norms
}
