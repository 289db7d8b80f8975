//! The paper on classes at bad primes.

use super::roots::enumeration;
use super::runs::{Listing, Prime, Runs};
use super::sheet::{Paper, Sheet, UNRESOLVED, total};
use crate::algebra::{Formula, Variable, formula};
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::ClassFamily;
use crate::report::{phrase, primes_other_than};

const COUNTED: [&str; 7] = ["B2", "G2", "B3", "C3", "B4", "C4", "D4"];

pub static PAPER: Paper = Paper {
    key: "bradley-goodwin",
    authors: "Bradley and Goodwin",
    title: "Conjugacy classes in Sylow $p$-subgroups of finite Chevalley groups in bad characteristic",
    tables: &[
        ("Table 1", class_numbers),
        ("Table 2", |runs| families(runs, "B2")),
        ("Table 3", |_| enumeration("B2")),
        ("Table 4", |runs| families(runs, "G2")),
        ("Table 5", |_| enumeration("G2")),
        ("Table 6", |runs| families(runs, "B3")),
        ("Table 7", |_| enumeration("B3")),
        ("Table 8", |runs| families(runs, "C3")),
        ("Table 9", |_| enumeration("C3")),
    ],
};

/// The good primes and then each bad one, descending, with the cell that names them.
fn primes(system: &RootSystem) -> impl Iterator<Item = (Prime, Formula)> {
    let bad = system.bad_primes();
    [(None, primes_other_than(&bad))]
        .into_iter()
        .chain(bad.into_iter().rev().map(|p| (Some(p), formula!("p = {}", p))))
}

fn class_numbers(runs: &mut Runs) -> Result<Sheet, Error> {
    let caption = "The number of conjugacy classes of $U(q)$ at every prime, where $v = q - 1$.";
    let mut sheet = Sheet::new(caption, &["type", "prime", "k(U(q))"]);
    for name in COUNTED {
        let system = RootSystem::new(name)?;
        for (prime, primes) in primes(&system) {
            let report = runs.classes(&system, 0, prime)?;
            sheet.rest_on(name, &report);
            sheet.rows.push(vec![name.into(), primes, total(&report)]);
        }
    }
    Ok(sheet)
}

fn families(runs: &Runs, name: &str) -> Result<Sheet, Error> {
    let system = &RootSystem::new(name)?;
    let kind = Formula::read(system.name());
    let caption = "The conjugacy classes of $U(q)$ in type {}, by the first root of their representatives, \
        where $v = q - 1$. In a sum, $eᵢ$ is a root vector.";
    let headings = ["root", "prime", "family", "number", "centraliser"];
    let mut sheet = Sheet::new(phrase!(caption, kind.clone()), &headings);
    for (primes, legend) in [("good", ClassFamily::LEGEND_IN_ALGEBRA), ("bad", ClassFamily::LEGEND_IN_GROUP)]
    {
        sheet.caption.push(phrase!("At {} primes these are families {}.", primes, legend));
    }
    let mut rows = Vec::new();
    for (prime, primes) in primes(system) {
        let Listing { report, families } = runs.class_families(system, prime)?;
        sheet.rest_on(&kind, &report);
        if !report.is_complete() {
            rows.push((0, vec!["".into(), primes.clone(), UNRESOLVED.into(), "".into(), "".into()]));
        }
        // The search reaches the families with fewer roots first, and the paper lists them last.
        for family in families.into_iter().rev() {
            let root = family.first_root();
            let [centraliser, _, number, representative] = family.row(Variable::V);
            let cell = root.map_or("none".into(), Formula::from);
            rows.push((
                root.unwrap_or(usize::MAX),
                vec![cell, primes.clone(), representative, number, centraliser],
            ));
        }
    }
    rows.sort_by_key(|(root, _)| *root);
    for same in rows.chunk_by(|a, b| a.0 == b.0) {
        sheet.add_group(&same[0].1[0], same.iter().map(|(_, row)| row[1..].to_vec()).collect(), false);
    }
    Ok(sheet)
}
