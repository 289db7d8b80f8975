//! A page of Markdown. Formulas stay in Unicode, so that it reads well rendered or not.

use std::io::{self, Write};

use super::Phrase;
use super::page::{Column, Page, Rows};
use super::phrase::Span;
use crate::algebra::{Atom, Formula};
use crate::error::Error;

pub struct Markdown<'w>(pub &'w mut dyn Write);

impl Markdown<'_> {
    pub fn heading(&mut self, level: usize, title: &Phrase) -> io::Result<()> {
        writeln!(self.0, "{} {}\n", "#".repeat(level), phrase(title))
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
        let mut line = |cells: Vec<String>| writeln!(self.0, "| {} |", cells.join(" | "));
        line(columns.iter().map(|column| formula(&column.heading)).collect())?;
        line(vec!["---".to_owned(); columns.len()])?;
        rows(&mut |row| line(row.iter().map(formula).collect()))?;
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
