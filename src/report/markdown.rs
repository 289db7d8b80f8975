//! A page of Markdown. Formulas stay in Unicode, so that it reads well rendered or not.

use std::io::{self, Write};

use super::Phrase;
use super::page::{Column, Content, Page, Rows};
use super::phrase::{Span, split_script};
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
        lines.iter().try_for_each(|line| writeln!(self.0, "{}\n", phrase(line).trim_start()))
    }

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error> {
        let mut line = |cells: Vec<String>| writeln!(self.0, "| {} |", cells.join(" | "));
        line(columns.iter().map(|column| formula(&column.heading)).collect())?;
        line(vec!["---".to_owned(); columns.len()])?;
        let cell = |(cell, column): (&String, &Column)| match column.content {
            Content::Literal => escaped(cell),
            Content::Formula | Content::Remark => formula(cell),
        };
        rows(&mut |row| line(row.iter().zip(columns).map(cell).collect()))?;
        Ok(writeln!(self.0)?)
    }
}

fn phrase(phrase: &Phrase) -> String {
    let span = |span: &Span| match span {
        Span::Words(text) | Span::Literal(text) => escaped(text),
        Span::Formula(text) | Span::Typed { formula: text, .. } => formula(text),
    };
    phrase.0.iter().map(span).collect()
}

fn formula(mut text: &str) -> String {
    let mut written = String::new();
    while let Some(mark) = text.find(['^', '_']) {
        let tag = if text[mark..].starts_with('^') { "sup" } else { "sub" };
        let (script, rest) = split_script(&text[mark + 1..]);
        written += &format!("{}<{tag}>{}</{tag}>", escaped(&text[..mark]), escaped(script));
        text = rest;
    }
    written + &escaped(text)
}

fn escaped(text: &str) -> String {
    let mut written = String::new();
    for c in text.chars() {
        written.extend("\\`*_[]<>|$&~#".contains(c).then_some('\\'));
        written.push(if c.is_control() { ' ' } else { c });
    }
    written
}
