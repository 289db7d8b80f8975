//! Running text that keeps words, formulas and a user's own text apart.

use std::fmt;
use std::ops::Add;

use crate::algebra::typeset;

#[derive(Clone, Debug)]
pub(super) enum Span {
    Words(String),
    /// In the notation of the text output, such as `2v² + 1` or `c₄ mod a₂t² + t`.
    Formula(String),
    /// A formula that the text output leaves as one would type it.
    Typed {
        ascii: String,
        formula: String,
    },
    /// Anything at all. No format may read it as markup.
    Literal(String),
}

/// It displays as in the text output.
#[derive(Clone, Debug, Default)]
pub struct Phrase(pub(super) Vec<Span>);

impl Phrase {
    /// Words of ours, with each formula between dollar signs.
    pub fn new(marked: impl AsRef<str>) -> Phrase {
        let kinds = [Span::Words, Span::Formula].into_iter().cycle();
        Phrase(marked.as_ref().split('$').zip(kinds).map(|(text, kind)| kind(text.to_owned())).collect())
    }

    pub fn literal(text: impl Into<String>) -> Phrase {
        Phrase(vec![Span::Literal(text.into())])
    }

    /// A formula in the notation that [`typeset`] reads.
    pub fn typed(ascii: String) -> Phrase {
        Phrase(vec![Span::Typed { formula: typeset(&ascii), ascii }])
    }

    /// A type such as `A2xB3`, or else the name of a file.
    pub fn system(name: &str) -> Phrase {
        let is_simple = |factor: &str| {
            factor.strip_prefix(|c| matches!(c, 'A'..='G')).is_some_and(|rank| {
                matches!(rank.len(), 1 | 2) && rank.bytes().all(|digit| digit.is_ascii_digit())
            })
        };
        if !name.split('x').all(is_simple) {
            return Phrase::literal(name);
        }
        Phrase(vec![Span::Typed { ascii: name.to_owned(), formula: typeset(&name.replace('x', " × ")) }])
    }
}

impl Add for Phrase {
    type Output = Phrase;

    fn add(mut self, other: Phrase) -> Phrase {
        self.0.extend(other.0);
        self
    }
}

impl Add<&str> for Phrase {
    type Output = Phrase;

    fn add(self, marked: &str) -> Phrase {
        self + Phrase::new(marked)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|span| {
            let (Span::Words(text)
            | Span::Formula(text)
            | Span::Typed { ascii: text, .. }
            | Span::Literal(text)) = span;
            f.write_str(text)
        })
    }
}

/// Splits what follows `^` or `_` in a formula into the script and the rest. The script is what
/// is in brackets, a function with its argument as in `ζ^Tr(t)`, or else one character.
pub(super) fn split_script(text: &str) -> (&str, &str) {
    let enclosed = |open, close| text.strip_prefix(open)?.split_once(close);
    let is_function = text.bytes().take_while(u8::is_ascii_alphabetic).count() > 1;
    let end = text.find(')').filter(|_| is_function).map(|close| close + 1);
    enclosed('{', '}')
        .or_else(|| enclosed('(', ')'))
        .unwrap_or_else(|| text.split_at(end.unwrap_or(text.ceil_char_boundary(1))))
}
