//! Running text that keeps words and formulas apart.

use std::fmt;

use crate::algebra::Formula;

#[derive(Clone, Debug)]
pub(super) enum Span {
    Words(String),
    Formula(Formula),
    /// A formula that the text output leaves as one would type it.
    Typed {
        ascii: String,
        formula: Formula,
    },
}

/// It displays as in the text output.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    /// In spaces. A format that does not align characters indents by a fixed amount, or not at all.
    pub(super) indent: usize,
    pub(super) spans: Vec<Span>,
}

/// A [fixed sentence](Phrase::new) with a formula, a phrase or a string of words in each `{}`.
/// Those stand outside the dollar signs, and nothing in them is read as markup.
macro_rules! phrase {
    ($sentence:expr $(, $argument:expr)* $(,)?) => {
        $crate::report::Phrase::fill($sentence, &mut [$($argument.into()),*].into_iter())
    };
}
pub(crate) use phrase;

impl Phrase {
    /// Fixed words of ours, with any notation between dollar signs.
    pub fn new(sentence: &'static str) -> Phrase {
        phrase!(sentence)
    }

    /// Takes one of the arguments for each `{}`.
    pub fn fill(sentence: &'static str, arguments: &mut dyn Iterator<Item = Phrase>) -> Phrase {
        let mut spans = Vec::new();
        for fixed in sentence.split("{}") {
            let span = |(i, text): (usize, &'static str)| {
                if i % 2 == 0 { Span::Words(text.to_owned()) } else { Span::Formula(text.into()) }
            };
            spans.extend(fixed.split('$').enumerate().map(span));
            spans.extend(arguments.next().unwrap_or_default().spans);
        }
        Phrase { indent: 0, spans }
    }

    fn of(span: Span) -> Phrase {
        Phrase { indent: 0, spans: vec![span] }
    }

    /// A formula that the text output has in ASCII.
    pub fn typed(formula: Formula) -> Phrase {
        Phrase::of(Span::Typed { ascii: formula.ascii(), formula })
    }

    /// A type such as `A2xB3`, or else the name of a file.
    pub fn system(name: &str) -> Phrase {
        let is_simple = |factor: &str| {
            factor.strip_prefix(|c| matches!(c, 'A'..='G')).is_some_and(|rank| {
                matches!(rank.len(), 1 | 2) && rank.bytes().all(|digit| digit.is_ascii_digit())
            })
        };
        if !name.split('x').all(is_simple) {
            return Formula::verbatim(name).into();
        }
        let formula = Formula::join(name.split('x').map(Formula::read), " × ");
        Phrase::of(Span::Typed { ascii: name.to_owned(), formula })
    }

    /// The same, with the type of a file that has a Cartan matrix.
    pub fn system_of_type(name: &str, cartan_type: Option<&str>) -> Phrase {
        match cartan_type {
            Some(own) => phrase!("{} ({})", Phrase::system(own), Formula::verbatim(name)),
            None => Phrase::system(name),
        }
    }

    pub fn indented(self, indent: usize) -> Phrase {
        Phrase { indent, ..self }
    }
}

impl From<&'static str> for Phrase {
    fn from(sentence: &'static str) -> Phrase {
        Phrase::new(sentence)
    }
}

impl From<String> for Phrase {
    fn from(words: String) -> Phrase {
        Phrase::of(Span::Words(words))
    }
}

impl From<Formula> for Phrase {
    fn from(formula: Formula) -> Phrase {
        Phrase::of(Span::Formula(formula))
    }
}

/// A part of a sentence that may be left out.
impl From<Option<Phrase>> for Phrase {
    fn from(part: Option<Phrase>) -> Phrase {
        part.unwrap_or_default()
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&" ".repeat(self.indent))?;
        self.spans.iter().try_for_each(|span| match span {
            Span::Words(text) | Span::Typed { ascii: text, .. } => f.write_str(text),
            Span::Formula(formula) => write!(f, "{formula}"),
        })
    }
}
