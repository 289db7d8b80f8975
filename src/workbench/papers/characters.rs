//! The paper on characters.

use std::collections::BTreeSet;

use super::roots::{commutators, enumeration};
use super::runs::{Listing, Runs};
use super::sheet::{Paper, Sheet, UNRESOLVED, cell, total};
use crate::algebra::{Degree, Formula};
use crate::error::Error;
use crate::groups::{Labelling, RootSystem};
use crate::jobs::CharacterFamily;
use crate::report::{Column, Cores, Listed, Part, Phrase, Report, order, phrase};

const WITH_CORES: &str = "B4 C4 D4 F4 B5 C5 D5 B6 C6 D6 E6 B7 C7 D7 E7";
/// The bad prime of F4 that the paper covers.
const THREE: u8 = 3;
const EVERY_PRIME: &str = "A row that names no prime holds for all of these.";

/// The characters of one type for some primes, with the cell that names those.
type Run = (&'static str, Listing<CharacterFamily>);

pub fn paper(runs: &mut Runs) -> Result<Paper, Error> {
    let f4 = RootSystem::new("F4")?;
    let of_f4 = [
        ("p ≥ 5", runs.character_families(&f4, None)?),
        ("p = 3", runs.character_families(&f4, Some(THREE.into()))?),
    ];
    let mut sheets =
        vec![enumeration("Table 1", &f4), commutators("Table 2", &f4), degrees(&of_f4), cores(runs)?];
    for (name, kind) in [("Table 5", "B4"), ("Table 6", "C4")] {
        let system = RootSystem::labelled(kind, Labelling::Chevie)?;
        sheets.push(families(name, kind, &[("p ≥ 3", runs.character_families(&system, None)?)]));
    }
    sheets.push(families("Table 7", "F4", &of_f4));
    Ok(Paper {
        key: "goodwin-le-magaard-paolini",
        authors: "Goodwin, Le, Magaard and Paolini",
        title: "Constructing characters of Sylow $p$-subgroups of finite Chevalley groups",
        sheets,
    })
}

/// What each run gives, with its primes. If all give the same, it is there once and names no prime.
fn by_prime<T: PartialEq>(
    runs: &[Run],
    value: impl Fn(&Listing<CharacterFamily>) -> T,
) -> Vec<(&'static str, T)> {
    let mut values: Vec<_> = runs.iter().map(|(primes, run)| (*primes, value(run))).collect();
    if values.iter().all(|other| other.1 == values[0].1) {
        values.truncate(1);
        values[0].0 = "";
    }
    values
}

fn degrees(runs: &[Run]) -> Sheet {
    let caption = "The number of irreducible characters of $U(q)$ of each degree in type $F4$, \
        where $p ≥ 3$ and $v = q - 1$.";
    let mut sheet = Sheet::new("Table 3", caption, &["degree", "prime", "number"]);
    sheet.caption.push(Phrase::new(EVERY_PRIME));
    let exponents = |part: &Part| (part.q_exponent(), part.p_exponent());
    let mut degrees = BTreeSet::new();
    for (_, Listing { report, .. }) in runs {
        sheet.rest_on("F4", report);
        degrees.extend(report.cases().flat_map(|case| case.3).chain(report.parts()).map(exponents));
    }
    let mut add = |name: Formula, number: &dyn Fn(&Report) -> Formula| {
        let rows = by_prime(runs, |run| number(&run.report)).into_iter();
        sheet.rows.extend(rows.map(|(primes, number)| vec![name.clone(), primes.into(), number]));
    };
    for (q, p) in degrees {
        add(order(Degree { q, p }, Some(THREE.into())), &|report| {
            cell(report, |_, parts| {
                parts.iter().filter(|part| exponents(part) == (q, p)).map(|part| part.count().clone()).sum()
            })
        });
    }
    add("all".into(), &total);
    sheet
}

fn cores(runs: &Runs) -> Result<Sheet, Error> {
    let caption = "The numbers of antichains and of cores at good primes, in Bourbaki's labelling. \
        The cores depend on choices in the algorithm. Running times are left out, since no two runs share them.";
    let mut sheet = Sheet::new("Table 4", caption, &[&["type"], &Cores::HEADINGS[..]].concat());
    for name in WITH_CORES.split(' ') {
        let report = runs.cores(&RootSystem::new(name)?)?;
        sheet.rest_on(name, &report);
        let cores = report.cores.filter(|_| report.is_complete());
        let cells = cores.map_or([UNRESOLVED; 3].map(Formula::from), Cores::cells);
        sheet.rows.push([name.into()].into_iter().chain(cells).collect());
    }
    Ok(sheet)
}

fn families(name: &str, kind: &'static str, runs: &[Run]) -> Sheet {
    let caption = "The irreducible characters of $U(q)$ in type {}, in CHEVIE's labelling, where $p ≥ 3$ and $v = q - 1$.";
    let mut sheet = Sheet::new(name, phrase!(caption, Phrase::system(kind)), &[]);
    sheet.caption.push(CharacterFamily::legend(&runs[0].1.report));
    sheet.caption.push(Phrase::new(
        "Unless it is given, $K$ has the roots that are in none of $A$, $I$, $J$ and the label.",
    ));
    sheet.columns = CharacterFamily::columns();
    sheet.columns.retain(|column| column.heading != "K".into());
    let mut antichains = BTreeSet::new();
    let mut rows = Vec::new();
    for (primes, Listing { report, families }) in runs {
        sheet.rest_on(kind, report);
        antichains.extend(families.iter().map(|family| family.antichain()).map(|set| (set.len(), set)));
        if !report.is_complete() {
            let mut cells = vec![UNRESOLVED.into()];
            cells.resize(sheet.columns.len(), Formula::default());
            rows.push((*primes, cells));
        }
    }
    for (_, antichain) in antichains {
        let own = |run: &Listing<CharacterFamily>| {
            let families = run.families.iter().filter(|family| family.antichain() == antichain);
            families.map(CharacterFamily::cells_without_kernel).collect::<Vec<_>>()
        };
        for (primes, families) in by_prime(runs, own) {
            rows.extend(families.into_iter().map(|cells| (primes, cells)));
        }
    }
    if runs.len() > 1 {
        sheet.caption.push(Phrase::new(EVERY_PRIME));
        sheet.columns.insert(1, Column::new("prime"));
        rows.iter_mut().for_each(|(primes, cells)| cells.insert(1, (*primes).into()));
    }
    sheet.rows = rows.into_iter().map(|(_, cells)| cells).collect();
    sheet
}
