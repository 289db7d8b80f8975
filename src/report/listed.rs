//! Families, which are listed as they are derived and never held all at once.

use serde::Serialize;

use super::{Column, Phrase, Report};
use crate::algebra::{Formula, Residues, Variable};
use crate::error::Error;

/// A family, as a row of a table.
pub trait Listed: Serialize {
    fn columns() -> Vec<Column>;
    /// How to read the table.
    fn legend(report: &Report) -> Phrase;
    fn cells(self, variable: Variable) -> Vec<Formula>;
    /// Marks the family as one that holds for only some q.
    fn restrict(&mut self, residues: Residues);
}

/// Derives the families again, and hands each to a visitor.
pub type Families<'a, F> = &'a dyn Fn(&mut dyn FnMut(F) -> Result<(), Error>) -> Result<(), Error>;

/// The families of a report that is written without any.
#[derive(Serialize)]
pub enum Unlisted {}

impl Listed for Unlisted {
    fn columns() -> Vec<Column> {
        Vec::new()
    }

    fn legend(_: &Report) -> Phrase {
        Phrase::default()
    }

    fn cells(self, _: Variable) -> Vec<Formula> {
        match self {}
    }

    fn restrict(&mut self, _: Residues) {}
}
