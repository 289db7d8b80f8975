//! The families of characters, laid out as in the appendix of the characters paper.

use std::collections::BTreeSet;

use super::runs::{Listing, Prime, Runs};
use super::sheet::{Sheet, UNRESOLVED};
use crate::algebra::{Count, Formula, Variable, formula};
use crate::error::Error;
use crate::groups::{Labelling, RootSystem};
use crate::jobs::CharacterFamily;
use crate::report::{Column, Phrase, phrase};

/// The choices of arms, legs and central roots that the paper has made.
const CHOICES: &str = "rules/examples/appendix.rules";

const CAPTION: &str =
    "The irreducible characters of $U(q)$ in type {}, in CHEVIE's labelling, where $p ≥ 3$.";
const LEGEND: &str = "\
The characters of $ℱ_Σ$ have the antichain $Σ$, and those of $ℱ_{lin}$ are linear. Bold marks an antichain with a nonabelian core. \
Each $χ$ is $Ind^{𝒜∪ℐ} Inf_{K∪𝒥} λ$, and the column $I$ has the numbers of the roots in those sets and in the legs $ℒ$. \
Unless it is given, $K$ has the roots that are in none of $𝒜$, $ℐ$, $𝒥$ and the label. \
Each $a$ is in $F_q^×$ and each $b$ in $F_q$, and $λ$ takes $xᵢ(t)$ to $φ(aᵢt)$ or $φ(bᵢt)$, unless an element that starts with $xᵢ$ \
stands in its place below the row.";
const TRANSVERSALS: &str = "\
There \"$c mod f$\" takes one $c$ from each coset of the values of $f$, and \"$f = 0 for N t$\" says that $f$ has $N$ roots $t$ in $F_q$. \
A family that names no prime holds for all.";
const OTHER_CHOICES: &str = "Your rules make choices of their own, so the rows need not be the printed ones.";

/// What each run gives, with its primes. If all give the same, it is there once and names no prime.
pub fn by_prime<R, T: PartialEq>(
    runs: &[(&'static str, R)],
    value: impl Fn(&R) -> T,
) -> Vec<(&'static str, T)> {
    let mut values: Vec<_> = runs.iter().map(|(primes, run)| (*primes, value(run))).collect();
    if values.iter().all(|other| other.1 == values[0].1) {
        values.truncate(1);
        values[0].0 = "";
    }
    values
}

/// The table of one type, from a run for each of some sets of primes.
pub fn families(runs: &Runs, kind: &'static str, primes: &[(&'static str, Prime)]) -> Result<Sheet, Error> {
    let (system, as_printed) =
        (RootSystem::labelled(kind, Labelling::Chevie)?, runs.rules.choosing_as(CHOICES));
    let rules = as_printed.as_ref().unwrap_or(runs.rules);
    let listings =
        primes.iter().map(|&(primes, prime)| Ok((primes, runs.character_families((&system, rules), prime)?)));
    let listings = listings.collect::<Result<Vec<_>, Error>>()?;

    let mut sheet = Sheet::new(phrase!(CAPTION, Phrase::system(kind)), &["ℱ", "χ", "I", "Number", "Degree"]);
    sheet.columns.push(Column { heading: "where".into(), is_remark: true });
    sheet.caption.push(Phrase::new(LEGEND));
    sheet.caption.extend((primes.len() > 1).then(|| Phrase::new(TRANSVERSALS)));
    sheet.caption.extend(as_printed.is_none().then(|| Phrase::new(OTHER_CHOICES)));
    let mut antichains = BTreeSet::new();
    for (primes, Listing { report, families }) in &listings {
        sheet.rest_on(kind, report);
        antichains.extend(families.iter().map(CharacterFamily::antichain).map(|set| (set.len(), set)));
        if !report.is_complete() {
            let mut cells = vec![UNRESOLVED.into()];
            cells.resize(sheet.columns.len() - 1, Formula::default());
            sheet.add_group(&name(&Formula::default(), primes), vec![cells], false);
        }
    }
    let simple: Vec<usize> =
        system.roots.ids().filter(|&root| system.roots.height(root) == 1).map(|root| root.number()).collect();
    let is_linear = |antichain: &[usize]| antichain.iter().all(|root| simple.contains(root));
    for (primes, row) in by_prime(&listings, |run| linear(&run.families, &simple, is_linear)) {
        sheet.add_group(&name(&"lin".into(), primes), Vec::from_iter(row), false);
    }
    for (_, antichain) in antichains.iter().filter(|(_, antichain)| !is_linear(antichain)) {
        let own = |run: &Listing<CharacterFamily>| {
            let families = run.families.iter().filter(|family| family.antichain() == *antichain);
            (
                families.clone().map(CharacterFamily::cells_in_print).collect(),
                families.clone().any(CharacterFamily::is_of_nonabelian_core),
            )
        };
        for (primes, (rows, is_bold)) in by_prime(&listings, own) {
            sheet.add_group(&name(&Formula::join(antichain, ","), primes), rows, is_bold);
        }
    }
    Ok(sheet)
}

/// `ℱ_{14,15}`, with any primes above.
fn name(index: &Formula, primes: &'static str) -> Formula {
    let scripts = [('^', primes.into()), ('_', index.clone())]
        .into_iter()
        .filter(|(_, body): &(_, Formula)| !body.is_empty());
    Formula::Row(
        std::iter::once('ℱ'.into()).chain(scripts.map(|(mark, body)| Formula::script(mark, &body))).collect(),
    )
}

/// One row for all the antichains of simple roots. Their characters are those of U/[U, U], with a parameter for each such root.
fn linear(
    families: &[CharacterFamily],
    simple: &[usize],
    is_linear: impl Fn(&[usize]) -> bool,
) -> Option<Vec<Formula>> {
    let own = families.iter().filter(|family| is_linear(&family.antichain()));
    let count: Count = own.map(|family| family.count().clone()).sum();
    let label = formula!(
        "χ{}",
        Formula::script('_', &Formula::join(simple.iter().map(|&root| Formula::indexed('b', root)), ","))
    );
    (!count.is_zero()).then(|| {
        vec![label, Formula::default(), count.factored(Variable::Q), Formula::number(1), Formula::default()]
    })
}
