//! The two papers on classes at good primes.

use std::ops::RangeInclusive;

use super::runs::Runs;
use super::sheet::{Paper, Sheet, total};
use crate::algebra::formula;
use crate::error::Error;
use crate::groups::RootSystem;

const UP_TO_RANK_FIVE: &str = "A1 A2 B2 G2 A3 B3 C3 A4 B4 C4 D4 F4 A5 B5 C5 D5";
const RANKS_SIX_AND_SEVEN: &str = "A6 B6 C6 D6 E6 A7 B7 C7 D7";

pub static FIRST_PAPER: Paper = Paper {
    key: "goodwin-roehrle",
    authors: "Goodwin and Röhrle",
    title: "Calculating conjugacy classes in Sylow $p$-subgroups of finite Chevalley groups",
    tables: &[
        ("Table 1", |runs| class_numbers(runs, &[UP_TO_RANK_FIVE])),
        ("Table 2", |runs| {
            central_series(runs, &[("F4", 1..=3), ("E6", 1..=3), ("E7", 4..=6), ("E8", 10..=12)])
        }),
    ],
};

pub static SECOND_PAPER: Paper = Paper {
    key: "goodwin-mosch-roehrle",
    authors: "Goodwin, Mosch and Röhrle",
    title: "Calculating conjugacy classes in Sylow $p$-subgroups of finite Chevalley groups of rank six and seven",
    tables: &[
        ("Table 1", |runs| class_numbers(runs, &[UP_TO_RANK_FIVE, RANKS_SIX_AND_SEVEN])),
        ("Table 2", |runs| central_series(runs, &[("E7", 2..=4), ("E8", 7..=10)])),
    ],
};

fn class_numbers(runs: &mut Runs, types: &[&'static str]) -> Result<Sheet, Error> {
    let caption = "The number of conjugacy classes of $U(q)$ at good primes, where $v = q - 1$.";
    let mut sheet = Sheet::new(caption, &["type", "k(U(q))"]);
    for name in types.iter().flat_map(|names| names.split(' ')) {
        let report = runs.classes(&RootSystem::new(name)?, 0, None)?;
        sheet.rest_on(name, &report);
        sheet.rows.push(vec![name.into(), total(&report)]);
    }
    Ok(sheet)
}

fn central_series(runs: &mut Runs, rows: &[(&'static str, RangeInclusive<usize>)]) -> Result<Sheet, Error> {
    let caption = "The number of $U(q)$-orbits on the term $U^{(l)}(q)$ of its central series at good primes, \
        where $v = q - 1$. That term has the roots of height greater than $l$.";
    let mut sheet = Sheet::new(caption, &["type", "l", "k(U(q), U^{(l)}(q))"]);
    for (name, terms) in rows {
        let system = RootSystem::new(name)?;
        for l in terms.clone() {
            let report = runs.classes(&system, l, None)?;
            sheet.rest_on(formula!("{} with l = {}", name, l), &report);
            sheet.rows.push(vec![name.into(), l.into(), total(&report)]);
        }
    }
    Ok(sheet)
}
