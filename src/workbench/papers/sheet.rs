//! One table of a paper, with all that must be said beside it.

use crate::algebra::{Count, Formula, formula};
use crate::error::Error;
use crate::report::{Column, Page, Part, Phrase, Report, conditional_on, phrase};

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

#[derive(Default)]
pub struct Sheet {
    /// What the paper calls it, such as `Table 2`.
    pub name: String,
    pub caption: Vec<Phrase>,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Formula>>,
    pub assumes: Vec<String>,
    /// The good primes that its runs are not proved for.
    exceptions: Vec<Phrase>,
}

impl Sheet {
    pub fn new(name: impl Into<String>, caption: impl Into<Phrase>, headings: &[&'static str]) -> Sheet {
        Sheet {
            name: name.into(),
            caption: vec![caption.into()],
            columns: Column::named(headings),
            ..Sheet::default()
        }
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
        page.table(&self.columns, &mut self.rows.iter().cloned())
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
