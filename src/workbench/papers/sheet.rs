//! One table of a paper, with all that must be said beside it.

use super::runs::Runs;
use crate::algebra::{Count, Formula, formula};
use crate::error::Error;
use crate::report::{Column, Group, Page, Part, Phrase, Report, conditional_on, phrase};

/// The cell for a run that the rules did not finish.
pub const UNRESOLVED: &str = "unresolved";
/// The cell for a run that was not made.
pub const NOT_COMPUTED: &str = "not computed";

pub struct Paper {
    /// What the names of its files start with.
    pub key: &'static str,
    pub authors: &'static str,
    pub title: &'static str,
    /// Each with what the paper calls it, such as `Table 2`.
    pub tables: &'static [(&'static str, Compute)],
}

type Compute = fn(&mut Runs) -> Result<Sheet, Error>;

/// A table that has been computed.
pub struct Computed {
    pub paper: &'static Paper,
    pub name: &'static str,
    pub sheet: Sheet,
}

impl Paper {
    /// The name of the files of a table, without an extension.
    pub fn file(&self, table: &str) -> String {
        format!("{}-{}", self.key, table.to_lowercase().replace([' ', '.'], "-"))
    }
}

#[derive(Default)]
pub struct Sheet {
    pub caption: Vec<Phrase>,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Formula>>,
    /// The number of rows in each group, and whether it is bold. Empty for a plain table.
    groups: Vec<(usize, bool)>,
    pub assumes: Vec<String>,
    /// The good primes that its runs are not proved for.
    exceptions: Vec<Phrase>,
}

impl Sheet {
    pub fn new(caption: impl Into<Phrase>, headings: &[&'static str]) -> Sheet {
        Sheet { caption: vec![caption.into()], columns: Column::named(headings), ..Sheet::default() }
    }

    /// Takes on the assumptions of a run.
    pub fn rest_on(&mut self, subject: impl Into<Formula>, report: &Report) {
        self.assumes.extend_from_slice(report.assumes());
        self.assumes.sort();
        self.assumes.dedup();
        if !report.excluded_primes().is_empty() {
            let primes = formula!("p = {}", Formula::list(report.excluded_primes()));
            self.exceptions.push(phrase!("For {} it is not proved if {}.", subject.into(), primes));
        }
    }

    /// Adds rows that have the same first cell.
    pub fn add_group(&mut self, first: &Formula, rows: Vec<Vec<Formula>>, is_bold: bool) {
        self.groups.extend((!rows.is_empty()).then_some((rows.len(), is_bold)));
        self.rows.extend(rows.into_iter().map(|row| [vec![first.clone()], row].concat()));
    }

    pub fn rows_with(&self, mark: &'static str) -> usize {
        let mark = Formula::from(mark);
        self.rows.iter().filter(|row| row.contains(&mark)).count()
    }

    pub fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let mut sentences = [&self.caption[..], &self.exceptions].concat();
        if self.rows_with(UNRESOLVED) > 0 {
            sentences
                .push(Phrase::new("It is incomplete: the rules did not finish the rows marked unresolved."));
        }
        sentences.extend(conditional_on(&self.assumes));
        page.paragraph(&sentences)?;
        if self.groups.is_empty() {
            return page.table(&self.columns, &mut self.rows.iter().cloned());
        }
        let mut rest = &self.rows[..];
        let group = |&(length, is_bold): &(usize, bool)| Group {
            rows: rest.split_off(..length).unwrap_or_default(),
            is_bold,
        };
        page.grouped(&self.columns, &self.groups.iter().map(group).collect::<Vec<_>>())
    }
}

/// The cell for a number that is read off the total and the parts of a run, in each of its cases.
pub fn cell(report: &Report, number: impl Fn(&Count, &[Part]) -> Count) -> Formula {
    if !report.is_complete() {
        return UNRESOLVED.into();
    }
    let cases = report.cases().map(|(modulus, residues, total, parts)| {
        formula!("{} if q ≡ {} mod {}", number(total, parts).formula(), Formula::list(residues), modulus)
    });
    let cases = Formula::join(cases, "; ");
    if cases.is_empty() { number(&report.total, report.parts()).formula() } else { cases }
}

pub fn total(report: &Report) -> Formula {
    report.total().map_or_else(|| cell(report, |total, _| total.clone()), Count::formula)
}
