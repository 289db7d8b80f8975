//! The fields of JSON as a record for GAP or a dictionary for Sage, with numbers in place of strings.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CharEscape, Formatter, Serializer};

use super::Report;
use super::catching::catching;
use crate::algebra::{Count, Formula, Int, Variable, formula};
use crate::error::Error;

/// The fields in which a list of strings is a polynomial, and one string an integer.
const COUNTS: [&str; 2] = ["total", "count"];
/// The same within a formula.
const IN_FORMULA: [&str; 2] = ["polynomial", "coefficient"];
/// The fields of a name in a formula whose strings are integers.
const IN_NAMES: [&str; 3] = ["polynomial", "weierstrass", "conductor"];
/// The other fields whose strings are rational numbers, or sums of roots of unity.
#[rustfmt::skip]
const NUMBERS: [&str; 17] = [
    "p", "q", "excluded_primes", "values", "m", "P", "Q", "R", "mu", "max_coefficient", "max_mu", "h1", "max_h1", "multiplicity",
    "dimension", "dimension_at_p", "delta",
];
/// The fields that an incomplete result has only under another name, so that no program takes them for the whole.
const PARTIAL: [&str; 3] = ["total", "parts", "families"];
/// The lists that have a line for each entry.
const LONG_LISTS: [&str; 13] = [
    "names",
    "parts",
    "cases",
    "unresolved",
    "families",
    "classes",
    "characters",
    "commutators",
    "terms",
    "alcoves",
    "character",
    "graphs",
    "permutations",
];
/// Python refuses to read a much longer literal.
const PYTHON_DIGITS: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Gap,
    /// Python that means the same with and without Sage's preparser.
    Sage,
}

impl Language {
    fn choose<T>(self, gap: T, sage: T) -> T {
        if self == Language::Gap { gap } else { sage }
    }

    /// Assigns `data` to the name `result`. If it holds the counts of a report, their variable is defined too.
    pub fn write(
        self,
        data: &impl Serialize,
        report: Option<(&Report, Variable)>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        // No text of the user's goes into a comment.
        writeln!(out, "# Written by Quattern. It defines `result`.")?;
        match report {
            Some((report, variable)) => self.preamble(report, variable, out)?,
            None => write!(out, "{}", self.choose("", "from sage.all import QQ, ZZ\n"))?,
        }
        write!(out, "result {} ", self.choose(":=", "="))?;
        let (is_partial, variable) =
            report.map(|(report, variable)| (!report.is_complete(), variable)).unwrap_or_default();
        let writer = Writer { language: self, is_partial, variable, open: Vec::new(), text: String::new() };
        catching(out, |out| Ok(data.serialize(&mut Serializer::with_formatter(out, writer))?))?;
        Ok(writeln!(out, "{}", self.choose(";;", ""))?)
    }

    fn preamble(self, report: &Report, variable: Variable, out: &mut dyn Write) -> io::Result<()> {
        let warnings = [
            (!report.is_complete(), "INCOMPLETE: the total is not known. See the field `unresolved`."),
            (
                report.formulas.is_some(),
                "Each `formula` is exact. The field `names` says what its factors are.",
            ),
            (report.counted.is_some(), "ONE q ONLY: the numbers are in the field `at_q`."),
            (!report.assumes.is_empty(), "CONDITIONAL on the rules in the field `assumes`."),
            (!report.excluded_primes.is_empty(), "NOT PROVED for the primes in the field `excluded_primes`."),
        ];
        for (_, warning) in warnings.into_iter().filter(|(applies, _)| *applies) {
            writeln!(out, "# {warning}")?;
        }
        let (x, meaning) = (variable.letter(), if variable == Variable::V { " = q - 1" } else { "" });
        writeln!(out, "# Counts are polynomials in {x}{meaning}.")?;
        if self == Language::Gap {
            return writeln!(out, "{x} := Indeterminate(Rationals, \"{x}\");;");
        }
        let roots_of_unity = if report.table.is_some() { "E, " } else { "" };
        writeln!(out, "from sage.all import {roots_of_unity}QQ, ZZ\n{x} = QQ[\"{x}\"].gen()")
    }

    /// A literal in printable ASCII. A string of GAP holds the bytes of UTF-8.
    fn string(self, text: &str) -> String {
        let mut literal = String::from('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => literal.extend(['\\', c]),
                ' '..='~' => literal.push(c),
                _ if self == Language::Sage => literal += &format!("\\U{:08x}", u32::from(c)),
                _ => literal.extend(c.to_string().bytes().map(|byte| format!("\\{byte:03o}"))),
            }
        }
        literal + "\""
    }

    fn number(self, ascii: &str) -> String {
        match self {
            Language::Gap => ascii.to_owned(),
            _ if ascii.contains('/') => format!("QQ(\"{ascii}\")"),
            _ if ascii.len() > PYTHON_DIGITS && !ascii.contains('E') => format!("ZZ(\"{ascii}\")"),
            Language::Sage => ascii.replace('^', "**"),
        }
    }

    /// Every term has the variable in it unless it is an integer beside one that has. So a constant is still a
    /// polynomial, and Python never divides two of its own integers.
    fn polynomial(self, count: &Count, variable: Variable) -> String {
        let (coefficients, x) =
            (count.rewritten(variable).fractions().collect::<Vec<_>>(), variable.letter());
        let is_constant = coefficients.len() < 2;
        let term = |(degree, (top, bottom)): (usize, (Int, Int))| {
            let is_bare = degree == 0 && bottom.is_one() && !is_constant;
            let power = Formula::from(x).power(degree as i64);
            let top = if is_bare { top.into() } else { Formula::term(&top, [(power, 1)]) };
            top.over(bottom.into())
        };
        let terms: Vec<Formula> =
            coefficients.into_iter().enumerate().rev().filter(|(_, c)| !c.0.is_zero()).map(term).collect();
        let sum = if terms.is_empty() { formula!("0*{}", x) } else { Formula::sum(terms) };
        sum.ascii().replace('^', self.choose("^", "**"))
    }
}

/// What has been begun and not yet ended.
enum Open {
    /// With the name of its current field, once that has been read.
    Record(Option<String>),
    List,
    Polynomial(Vec<String>),
}

/// Takes the place of JSON's punctuation, so that families and tables are streamed as they are there.
struct Writer {
    language: Language,
    is_partial: bool,
    variable: Variable,
    open: Vec<Open>,
    /// The string that is being read.
    text: String,
}

impl Writer {
    fn is_in(&self, fields: &[&str]) -> bool {
        let field = self.open.iter().rev().find_map(|open| match open {
            Open::Record(field) => field.as_deref(),
            _ => None,
        });
        field.is_some_and(|field| fields.contains(&field))
    }

    fn is_below(&self, field: &str) -> bool {
        self.open.iter().any(|open| matches!(open, Open::Record(Some(own)) if own == field))
    }

    fn is_in_count(&self) -> bool {
        self.is_in(&COUNTS) || self.is_in(&IN_FORMULA) && self.is_below("formula")
    }

    fn separate<W: ?Sized + Write>(&self, out: &mut W, is_first: bool, on_new_line: bool) -> io::Result<()> {
        let comma = if is_first { "" } else { "," };
        match on_new_line {
            true => write!(out, "{comma}\n{}", "  ".repeat(self.open.len())),
            false => out.write_all(if is_first { b"" } else { b", " }),
        }
    }
}

impl Formatter for Writer {
    fn write_null<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        write!(out, "{}", self.language.choose("fail", "None"))
    }

    fn write_bool<W: ?Sized + Write>(&mut self, out: &mut W, value: bool) -> io::Result<()> {
        write!(out, "{}", self.language.choose(["false", "true"], ["False", "True"])[usize::from(value)])
    }

    fn begin_string<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        Ok(())
    }

    fn write_string_fragment<W: ?Sized + Write>(&mut self, _: &mut W, fragment: &str) -> io::Result<()> {
        self.text += fragment;
        Ok(())
    }

    fn write_char_escape<W: ?Sized + Write>(&mut self, _: &mut W, escape: CharEscape) -> io::Result<()> {
        self.text.push(match escape {
            CharEscape::Quote => '"',
            CharEscape::ReverseSolidus => '\\',
            CharEscape::Solidus => '/',
            CharEscape::Backspace => '\x08',
            CharEscape::FormFeed => '\x0c',
            CharEscape::LineFeed => '\n',
            CharEscape::CarriageReturn => '\r',
            CharEscape::Tab => '\t',
            CharEscape::AsciiControl(byte) => byte.into(),
        });
        Ok(())
    }

    fn end_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        let (text, language) = (std::mem::take(&mut self.text), self.language);
        let is_number =
            (self.is_in_count() || self.is_in(&NUMBERS) || self.is_in(&IN_NAMES) && self.is_below("names"))
                && text.chars().all(|c| c.is_ascii_digit() || " +-*/^E()".contains(c));
        match self.open.last_mut() {
            Some(Open::Record(field @ None)) => {
                let prefix = if self.is_partial && PARTIAL.contains(&&text[..]) { "resolved_" } else { "" };
                let name = format!("{prefix}{}", field.insert(text));
                write!(out, "{}", if language == Language::Gap { name } else { language.string(&name) })
            }
            Some(Open::Polynomial(coefficients)) => {
                coefficients.push(text);
                Ok(())
            }
            _ if is_number => write!(out, "{}", language.number(&text)),
            _ => write!(out, "{}", language.string(&text)),
        }
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if self.is_in_count() {
            self.open.push(Open::Polynomial(Vec::new()));
            return Ok(());
        }
        self.open.push(Open::List);
        write!(out, "[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        if self.is_in_count() {
            return Ok(());
        }
        self.separate(out, is_first, self.is_in(&LONG_LISTS))
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        match self.open.pop() {
            Some(Open::Polynomial(all)) => {
                let count =
                    Count::parse(&all).ok_or_else(|| io::Error::other("a coefficient is no number"))?;
                write!(out, "{}", self.language.polynomial(&count, self.variable))
            }
            _ => write!(out, "]"),
        }
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.push(Open::Record(None));
        write!(out, "{}", self.language.choose("rec(", "{"))
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.open.pop();
        self.open.push(Open::Record(None));
        self.separate(out, is_first, self.open.len() == 1)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        write!(out, "{}", self.language.choose(" := ", ": "))
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.pop();
        write!(out, "{}", self.language.choose(")", "}"))
    }
}
