//! A page of HTML for a notebook.
//!
//! It needs no script, style sheet or font of its own, so it looks the same wherever a notebook is shown.

use std::io::{self, Write};

use super::Phrase;
use super::page::{Column, Matrix, Page, Rows};
use super::phrase::Span;
use crate::algebra::{Atom, Formula};
use crate::error::Error;

/// A browser stalls on a table with far more.
const MAX_ROWS: usize = 250;
const MAX_COLUMNS: usize = 60;

/// The classes keep MathJax from reading a user's dollar signs.
const BEGIN: &str = r#"<div class="quattern tex2jax_ignore mathjax_ignore" style="font-family: 'Latin Modern Roman', 'STIX Two Text', Cambria, 'Times New Roman', serif; font-size: 1.15em; overflow-x: auto">"#;
const TABLE: &str = r#"<table style="font-size: inherit; margin: 0 0 1em">"#;
/// Notebooks align cells on the right unless they are told otherwise.
const LEFT: &str = r#"style="text-align: left""#;

pub struct Html<'w>(&'w mut dyn Write);

impl Html<'_> {
    /// Writes one element, with whatever is shown in it.
    pub fn write(
        out: &mut dyn Write,
        show: impl FnOnce(&mut dyn Page) -> Result<(), Error>,
    ) -> Result<(), Error> {
        writeln!(out, "{BEGIN}")?;
        show(&mut Html(out))?;
        Ok(writeln!(out, "</div>")?)
    }

    fn row<'f>(&mut self, tag: &str, cells: impl Iterator<Item = &'f Formula>) -> io::Result<()> {
        let cell = |own| format!("<{tag} {LEFT}>{}</{tag}>", formula(own));
        writeln!(self.0, "<tr>{}</tr>", cells.map(cell).collect::<String>())
    }

    fn cut_off(&mut self, most: usize, what: &str) -> io::Result<()> {
        writeln!(self.0, "<p><b>Only the first {most} {what} are shown.</b> Print the result to see all.</p>")
    }
}

impl Page for Html<'_> {
    fn paragraph(&mut self, sentences: &[Phrase]) -> io::Result<()> {
        writeln!(self.0, "<p>{}</p>", sentences.iter().map(phrase).collect::<Vec<_>>().join("\n"))
    }

    fn equations(&mut self, lines: &[Phrase]) -> io::Result<()> {
        let line = |line: &Phrase| format!("{}{}", if line.indent > 0 { "&emsp;" } else { "" }, phrase(line));
        writeln!(self.0, "<p>{}</p>", lines.iter().map(line).collect::<Vec<_>>().join("<br>\n"))
    }

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error> {
        let (mut shown, mut has_more) = (Vec::new(), false);
        let outcome = rows(&mut |row| {
            has_more = shown.len() == MAX_ROWS;
            if has_more {
                // Only a failure stops the search for further rows.
                return Err(io::ErrorKind::WriteZero.into());
            }
            shown.push(row);
            Ok(())
        });
        if !has_more {
            outcome?;
        }
        let is_used = |&i: &usize| shown.is_empty() || shown.iter().any(|row| !row[i].is_empty());
        let used: Vec<usize> = (0..columns.len()).filter(is_used).collect();
        writeln!(self.0, "{TABLE}\n<thead>")?;
        self.row("th", used.iter().map(|&i| &columns[i].heading))?;
        writeln!(self.0, "</thead>\n<tbody>")?;
        shown.iter().try_for_each(|row| self.row("td", used.iter().map(|&i| &row[i])))?;
        writeln!(self.0, "</tbody>\n</table>")?;
        if has_more {
            self.cut_off(MAX_ROWS, "rows")?;
        }
        Ok(())
    }

    /// In one piece, since the page scrolls.
    fn matrix(&mut self, matrix: &Matrix) -> Result<(), Error> {
        self.block(matrix, 0..matrix.columns.min(MAX_COLUMNS))?;
        if matrix.columns > MAX_COLUMNS {
            self.cut_off(MAX_COLUMNS, "columns")?;
        }
        Ok(())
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
    atoms(&formula.atoms())
}

fn atoms(row: &[Atom]) -> String {
    let spell = |(i, atom): (usize, &Atom)| match atom {
        Atom::Symbol('F') if row.get(i + 1).and_then(Atom::as_script).is_some() => "𝔽".to_owned(),
        Atom::Symbol('ᵢ') => "<sub><i>i</i></sub>".to_owned(),
        Atom::Symbol('-') => "−".to_owned(),
        Atom::Symbol(c) if c.is_ascii_alphabetic() || ('α'..='ω').contains(c) => format!("<i>{c}</i>"),
        Atom::Index(n) => format!("<sub>{n}</sub>"),
        Atom::Exponent(k) => format!("<sup>{}</sup>", k.to_string().replace('-', "−")),
        Atom::Ellipsis => ", …, ".to_owned(),
        Atom::Script(script) => {
            let tag = if script.mark == '^' { "sup" } else { "sub" };
            format!("<{tag}>{}</{tag}>", atoms(&script.body))
        }
        Atom::Verbatim(text) => format!(r#"<samp style="font-size: 0.85em">{}</samp>"#, escaped(text)),
        _ => escaped(&Atom::unicode(std::slice::from_ref(atom))),
    };
    row.iter().enumerate().map(spell).collect()
}

/// Any text as the content of an element, in HTML or in SVG. XML has no way to write a control character, so
/// one is replaced.
pub fn escaped(text: &str) -> String {
    let piece = |c: char| match c {
        '&' | '<' | '>' | '"' => format!("&#{};", u32::from(c)),
        '\n' => ' '.to_string(),
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => '\u{FFFD}'.to_string(),
        _ => c.to_string(),
    };
    text.chars().map(piece).collect()
}
