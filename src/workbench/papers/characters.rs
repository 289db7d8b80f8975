//! The paper on characters.

use std::collections::BTreeSet;

use super::appendix::{by_prime, families};
use super::roots::{commutators, enumeration};
use super::runs::Runs;
use super::sheet::{Paper, Sheet, UNRESOLVED, cell, total};
use crate::algebra::{Degree, Formula};
use crate::error::Error;
use crate::groups::RootSystem;
use crate::report::{Cores, Part, Report, order};

const WITH_CORES: &str = "B4 C4 D4 F4 B5 C5 D5 B6 C6 D6 E6 B7 C7 D7 E7";
/// The bad prime of F4 that the paper covers.
const THREE: u8 = 3;
const PRIMES_OF_F4: [(&str, Option<u64>); 2] = [("p ≥ 5", None), ("p = 3", Some(THREE as u64))];

pub static PAPER: Paper = Paper {
    key: "goodwin-le-magaard-paolini",
    authors: "Goodwin, Le, Magaard and Paolini",
    title: "Constructing characters of Sylow $p$-subgroups of finite Chevalley groups",
    tables: &[
        ("Table 1", |_| enumeration("F4")),
        ("Table 2", |_| commutators("F4")),
        ("Table 3", degrees),
        ("Table 4", cores),
        ("Table 5", |runs| families(runs, "B4", &[("p ≥ 3", None)])),
        ("Table 6", |runs| families(runs, "C4", &[("p ≥ 3", None)])),
        ("Table 7", |runs| families(runs, "F4", &PRIMES_OF_F4)),
    ],
};

fn degrees(runs: &mut Runs) -> Result<Sheet, Error> {
    let f4 = RootSystem::new("F4")?;
    let reports = PRIMES_OF_F4.iter().map(|&(primes, prime)| Ok((primes, runs.characters(&f4, prime)?)));
    let reports = reports.collect::<Result<Vec<_>, Error>>()?;
    let caption = "The number of irreducible characters of $U(q)$ of each degree in type $F4$, \
        where $p ≥ 3$ and $v = q - 1$. A row that names no prime holds for all of these.";
    let mut sheet = Sheet::new(caption, &["degree", "prime", "number"]);
    let exponents = |part: &Part| (part.q_exponent(), part.p_exponent());
    let mut degrees = BTreeSet::new();
    for (_, report) in &reports {
        sheet.rest_on("F4", report);
        degrees.extend(report.cases().flat_map(|case| case.3).chain(report.parts()).map(exponents));
    }
    let mut add = |name: Formula, number: &dyn Fn(&Report) -> Formula| {
        let rows = by_prime(&reports, number).into_iter();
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
    Ok(sheet)
}

fn cores(runs: &mut Runs) -> Result<Sheet, Error> {
    let caption = "The numbers of antichains and of cores at good primes, in Bourbaki's labelling. \
        The cores depend on choices in the algorithm. Running times are left out, since no two runs share them.";
    let mut sheet = Sheet::new(caption, &[&["type"], &Cores::HEADINGS[..]].concat());
    for name in WITH_CORES.split(' ') {
        let report = runs.characters(&RootSystem::new(name)?, None)?;
        sheet.rest_on(name, &report);
        let cores = report.cores.filter(|_| report.is_complete());
        let cells = cores.map_or([UNRESOLVED; 3].map(Formula::from), Cores::cells);
        sheet.rows.push([name.into()].into_iter().chain(cells).collect());
    }
    Ok(sheet)
}
