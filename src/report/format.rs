//! The output formats.

use std::io::{self, Write};

use serde::Serialize;

use super::{Report, data, text};
use crate::algebra::Residues;
use crate::error::Error;

/// How a result is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people: the answer, and then aligned tables.
    #[default]
    Text,
    /// One JSON object on one line.
    Json,
    /// The same fields in Rusty Object Notation.
    Ron,
    /// A GAP program. Only a [`RootTable`](crate::RootTable) has this form.
    Gap,
    /// A picture. Only an explanation has this form.
    Svg,
}

impl Format {
    /// Refuses a format that only the group itself has, before any work is done.
    pub(crate) fn require_report(self) -> Result<(), Error> {
        match self {
            Format::Gap => Err(Error::input("only `roots` has the format gap; use text, json or ron")),
            Format::Svg => Err(Error::input("only `explain` has the format svg")),
            _ => Ok(()),
        }
    }

    /// Refuses every format but text, JSON and RON, for a command that has no others.
    pub(crate) fn require_plain(self, command: &str) -> Result<(), Error> {
        match self {
            Format::Text | Format::Json | Format::Ron => Ok(()),
            _ => Err(Error::input(format!("`{command}` has only the formats text, json and ron"))),
        }
    }

    /// Writes a value as RON if that is the format, and otherwise as JSON.
    pub(crate) fn serialise(self, value: &impl Serialize, out: &mut dyn Write) -> Result<(), Error> {
        // RON keeps only the text of an I/O error, so the error itself is caught on its way.
        let mut out = Catching { out, error: None };
        let outcome = if self == Format::Ron {
            let style = ron::ser::PrettyConfig::new().depth_limit(2);
            ron::Options::default().to_io_writer_pretty(&mut out, value, style).map_err(io::Error::other)
        } else {
            serde_json::to_writer(&mut out, value).map_err(io::Error::other)
        };
        out.error.map_or(outcome, Err)?;
        Ok(writeln!(out.out)?)
    }
}

struct Catching<'w> {
    out: &'w mut dyn Write,
    error: Option<io::Error>,
}

impl Write for Catching<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out
            .write_all(bytes)
            .map(|()| bytes.len())
            .map_err(|error| self.error.insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A family, as a row of a text table.
pub trait Listed: Serialize {
    const COLUMNS: &'static [&'static str];
    fn legend(report: &Report) -> &'static str;
    fn cells(&self) -> Vec<String>;
    /// Marks the family as one that holds for only some q.
    fn restrict(&mut self, residues: Residues);
}

/// Derives the families again, and hands each to a visitor.
pub type Families<'a, F> = &'a dyn Fn(&mut dyn FnMut(F) -> Result<(), Error>) -> Result<(), Error>;

pub fn write<F: Listed>(
    report: &Report,
    families: Option<Families<F>>,
    format: Format,
    out: &mut dyn Write,
) -> Result<(), Error> {
    match format {
        Format::Text => text::write(report, families, out),
        _ => format.serialise(&data::Document { report, families }, out),
    }
}
