//! A page of Markdown. Formulas stay in Unicode, so that it reads well rendered or not.

use std::io::{self, Write};

use super::Phrase;
use super::page::{Column, Group, Page, Rows};
use super::phrase::Span;
use crate::algebra::{Atom, Formula};
use crate::error::Error;

pub struct Markdown<'w>(pub &'w mut dyn Write);

impl Markdown<'_> {
    pub fn heading(&mut self, level: usize, title: &Phrase) -> io::Result<()> {
        writeln!(self.0, "{} {}\n", "#".repeat(level), phrase(title))
    }

    fn head(&mut self, columns: &[Column]) -> io::Result<()> {
        self.row(columns.iter().map(|column| formula(&column.heading)).collect())?;
        self.row(vec!["---".to_owned(); columns.len()])
    }

    fn row(&mut self, cells: Vec<String>) -> io::Result<()> {
        writeln!(self.0, "| {} |", cells.join(" | "))
    }
}

impl Page for Markdown<'_> {
    fn paragraph(&mut self, sentences: &[Phrase]) -> io::Result<()> {
        writeln!(self.0, "{}\n", sentences.iter().map(phrase).collect::<Vec<_>>().join("\n"))
    }

    fn equations(&mut self, lines: &[Phrase]) -> io::Result<()> {
        lines.iter().try_for_each(|line| writeln!(self.0, "{}\n", phrase(line)))
    }

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error> {
        self.head(columns)?;
        rows(&mut |row| self.row(row.iter().map(formula).collect()))?;
        Ok(writeln!(self.0)?)
    }

    /// Markdown has no line between rows, so each keeps its first cell.
    fn grouped(&mut self, columns: &[Column], groups: &[Group]) -> Result<(), Error> {
        self.head(columns)?;
        for (row, is_bold) in
            groups.iter().flat_map(|group| group.rows.iter().map(|row| (row, group.is_bold)))
        {
            let cell =
                |(i, own)| if i == 0 && is_bold { format!("**{}**", formula(own)) } else { formula(own) };
            self.row(row.iter().enumerate().map(cell).collect())?;
        }
        Ok(writeln!(self.0)?)
    }
}

fn phrase(phrase: &Phrase) -> String {
    let span = |span: &Span| match span {
        Span::Words(text) => escaped(text),
        Span::Formula(own) | Span::Typed { formula: own, .. } => formula(own),
    };
    phrase.spans.iter().map(span).collect()
}

fn formula(formula: &Formula) -> String {
    let spell = |atom: Atom| match atom {
        Atom::Script(script) => {
            let tag = if script.mark == '^' { "sup" } else { "sub" };
            format!("<{tag}>{}</{tag}>", escaped(&Atom::unicode(&script.body)))
        }
        other => escaped(&Atom::unicode(&[other])),
    };
    formula.atoms().into_iter().map(spell).collect()
}

fn escaped(text: &str) -> String {
    let mut written = String::new();
    for c in text.chars() {
        written.extend("\\`*_[]<>|$&~#".contains(c).then_some('\\'));
        written.push(if c.is_control() { ' ' } else { c });
    }
    written
}
