//! The output formats.

use std::io::{self, Write};

use serde::Serialize;

use super::catching::catching;
use super::html::Html;
use super::listed::{Families, Listed, Unlisted};
use super::page::Page;
use super::program::Language;
use super::{Latex, Report, Text, account, data};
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
    /// A GAP program that defines a record with those fields, or the group of a [`RootTable`](crate::RootTable).
    Gap,
    /// What the text says, as a fragment of LaTeX.
    Latex,
    /// A Sage program that defines a dictionary with the fields of JSON.
    Sage,
    /// A picture. Only an explanation has this form.
    Svg,
    /// Values between commas, with a line of headings. Only a [list of pairs](crate::KazhdanLusztig::list) has this form.
    Csv,
    /// One JSON object on each line. Only such a list has this form.
    Jsonl,
    /// A graph for Graphviz. Only [cells](crate::Cells) have this form.
    Dot,
    /// What the text says, as one element of HTML for a notebook. A table is cut off after 250 rows, and says so.
    Html,
}

impl Format {
    /// Refuses a format that no report has, before any work is done.
    pub(crate) fn require_report(self) -> Result<(), Error> {
        match self {
            Format::Svg => Err(Error::input("only `explain` has the format svg")),
            Format::Csv | Format::Jsonl => {
                Err(Error::input("only `kl --all --list` has the formats csv and jsonl"))
            }
            Format::Dot => Err(Error::input("only `cells` has the format dot")),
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

    /// Writes something that has no counts in v, as its fields or as a page.
    pub(super) fn write(
        self,
        data: &impl Serialize,
        show: impl FnOnce(&mut dyn Page) -> Result<(), Error>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        match self {
            Format::Text => show(&mut Text::new(out)),
            Format::Latex => show(&mut Latex::new(out)?),
            Format::Html => Html::write(out, show),
            Format::Gap => Language::Gap.write(data, None, out),
            Format::Sage => Language::Sage.write(data, None, out),
            _ => self.require_report().and_then(|()| self.serialise(data, out)),
        }
    }

    /// Writes a value as RON if that is the format, and otherwise as JSON.
    pub(crate) fn serialise(self, value: &impl Serialize, out: &mut dyn Write) -> Result<(), Error> {
        catching(out, |out| {
            if self == Format::Ron {
                let style = ron::ser::PrettyConfig::new().depth_limit(2);
                ron::Options::default().to_io_writer_pretty(out, value, style).map_err(io::Error::other)
            } else {
                serde_json::to_writer(out, value).map_err(io::Error::other)
            }
        })?;
        Ok(writeln!(out)?)
    }
}

impl Report {
    /// Writes it as its job does, but with no families. A shard is JSON in every format.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        write::<Unlisted>(self, None, format, out)
    }
}

pub fn write<F: Listed>(
    report: &Report,
    families: Option<Families<F>>,
    format: Format,
    out: &mut dyn Write,
) -> Result<(), Error> {
    format.require_report()?;
    let variable = report.variable;
    if let Some(shard) = &report.document {
        return Ok(writeln!(out, "{shard}")?);
    }
    let document = data::Document { report, families };
    match format {
        Format::Text => account::write(report, families, variable, &mut Text::new(out)),
        Format::Latex => account::write(report, families, variable, &mut Latex::new(out)?),
        Format::Html => Html::write(out, |page| account::write(report, families, variable, page)),
        Format::Gap => Language::Gap.write(&document, Some((report, variable)), out),
        Format::Sage => Language::Sage.write(&document, Some((report, variable)), out),
        Format::Ron => {
            // `total` and `parts` are bare or `None`. With this they read as an `Option`, and also without one.
            writeln!(out, "#![enable(implicit_some)]")?;
            format.serialise(&document, out)
        }
        _ => format.serialise(&document, out),
    }
}
