//! One table of a paper, with all that must be said beside it.

use crate::algebra::Count;
use crate::error::Error;
use crate::report::{Column, Page, Part, Phrase, Report, conditional_on, list_of};

/// The cell for a run that the rules did not finish.
pub const UNRESOLVED: &str = "unresolved";
/// The cell for a run that was not made.
pub const NOT_COMPUTED: &str = "not computed";

pub struct Paper {
    /// What the names of its files start with.
    pub key: &'static str,
    pub authors: &'static str,
    pub title: &'static str,
    pub sheets: Vec<Sheet>,
}

impl Paper {
    /// The name of the files of a table, without an extension.
    pub fn file(&self, sheet: &Sheet) -> String {
        format!("{}-{}", self.key, sheet.name.to_lowercase().replace([' ', '.'], "-"))
    }
}

pub struct Sheet {
    /// What the paper calls it, such as `Table 2`.
    pub name: String,
    pub caption: Vec<Phrase>,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<String>>,
    pub assumes: Vec<String>,
    /// The good primes that its runs are not proved for.
    exceptions: Vec<Phrase>,
}

impl Sheet {
    /// The caption has its formulas between dollar signs.
    pub fn new(name: impl Into<String>, caption: &str, headings: &[&str]) -> Sheet {
        let (rows, assumes, exceptions) = Default::default();
        let (caption, columns) = (vec![Phrase::new(caption)], Column::formulas(headings));
        Sheet { name: name.into(), caption, columns, rows, assumes, exceptions }
    }

    /// Takes on the assumptions of a run, which `subject` names in a formula.
    pub fn rest_on(&mut self, subject: &str, report: &Report) {
        self.assumes.extend_from_slice(report.assumes());
        self.assumes.sort();
        self.assumes.dedup();
        if !report.excluded_primes().is_empty() {
            let primes = list_of(report.excluded_primes());
            self.exceptions.push(Phrase::new(format!("For ${subject}$ it is not proved if $p = {primes}$.")));
        }
    }

    pub fn rows_with(&self, mark: &str) -> usize {
        self.rows.iter().filter(|row| row.iter().any(|cell| cell == mark)).count()
    }

    pub fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let mut sentences = [&self.caption[..], &self.exceptions].concat();
        if self.rows_with(UNRESOLVED) > 0 {
            sentences
                .push(Phrase::new("It is incomplete: the rules did not finish the rows marked unresolved."));
        }
        sentences.extend(conditional_on(&self.assumes));
        page.paragraph(&sentences)?;
        page.table(&self.columns, &mut self.rows.iter().cloned())
    }
}

/// The cell for a number that is read off the total and the parts of a run, in each of its cases.
pub fn cell(report: &Report, number: impl Fn(&Count, &[Part]) -> Count) -> String {
    if !report.is_complete() {
        return UNRESOLVED.to_owned();
    }
    let cases = report.cases().map(|(modulus, residues, total, parts)| {
        format!("{} if q ≡ {} mod {modulus}", number(total, parts), list_of(residues))
    });
    cases
        .reduce(|all, case| format!("{all}; {case}"))
        .unwrap_or_else(|| number(&report.total, report.parts()).to_string())
}

pub fn total(report: &Report) -> String {
    report.total().map_or_else(|| cell(report, |total, _| total.clone()), Count::to_string)
}
