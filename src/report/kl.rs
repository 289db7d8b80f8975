//! Kazhdan-Lusztig polynomials, written out in both normalisations.

use std::io::Write;

use num_bigint::BigInt;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Column, Content, Format, Page, Phrase, SCHEMA, counted, polynomial_in, set_of, word};
use crate::error::Error;
use crate::kl::hecke::Statistics;

/// That of y with some x.
pub struct Polynomial {
    pub y: Vec<usize>,
    /// l(x) - l(y)
    pub distance: usize,
    /// Of P.
    pub coefficients: Vec<BigInt>,
}

/// The first two have x.
pub enum Answer {
    Pair(Vec<usize>, Polynomial),
    Element(Vec<usize>, Vec<Polynomial>),
    /// With the size of W^J.
    All(usize, Statistics),
}

pub struct Document<'a> {
    pub name: &'a str,
    pub parabolic: Vec<usize>,
    pub answer: Answer,
}

impl Polynomial {
    /// The coefficients of m(v) = v^distance P(1/v²).
    fn m(&self) -> Vec<BigInt> {
        let mut m = vec![BigInt::ZERO; if self.coefficients.is_empty() { 0 } else { self.distance + 1 }];
        m.iter_mut().rev().step_by(2).zip(&self.coefficients).for_each(|(own, c)| own.clone_from(c));
        m
    }

    fn mu(&self) -> String {
        self.m().get(1).unwrap_or(&BigInt::ZERO).to_string()
    }

    fn written(&self) -> [String; 3] {
        [polynomial_in('v', &self.m()), polynomial_in('q', &self.coefficients), self.mu()]
    }

    fn serialize_into<S: SerializeStruct>(&self, fields: &mut S) -> Result<(), S::Error> {
        let decimal =
            |coefficients: &[BigInt]| coefficients.iter().map(BigInt::to_string).collect::<Vec<_>>();
        fields.serialize_field("y", &self.y)?;
        fields.serialize_field("m", &decimal(&self.m()))?;
        fields.serialize_field("P", &decimal(&self.coefficients))?;
        fields.serialize_field("mu", &self.mu())
    }
}

impl Serialize for Polynomial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Polynomial", 4)?;
        self.serialize_into(&mut fields)?;
        fields.end()
    }
}

impl Serialize for Document<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("KazhdanLusztig", 1)?;
        fields.serialize_field("schema", &SCHEMA)?;
        fields.serialize_field("job", "kl")?;
        fields.serialize_field("type", self.name)?;
        fields.serialize_field("parabolic", &self.parabolic)?;
        match &self.answer {
            Answer::Pair(x, pair) => {
                fields.serialize_field("x", x)?;
                pair.serialize_into(&mut fields)?;
            }
            Answer::Element(x, terms) => {
                fields.serialize_field("x", x)?;
                fields.serialize_field("terms", terms)?;
            }
            Answer::All(elements, Statistics { distinct, max_coefficient, max_mu }) => {
                fields.serialize_field("elements", elements)?;
                fields.serialize_field("distinct", distinct)?;
                fields.serialize_field("max_coefficient", &max_coefficient.to_string())?;
                fields.serialize_field("max_mu", &max_mu.to_string())?;
            }
        }
        fields.end()
    }
}

impl Document<'_> {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.write(self, |page| self.show(page), out)
    }

    fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let mut setting = Phrase::new("type ") + Phrase::system(self.name);
        if !self.parabolic.is_empty() {
            setting =
                setting + Phrase::new(format!(", with $J = {}$", set_of(self.parabolic.iter().copied())));
        }
        let element = |name: &str, letters: &[usize]| {
            Phrase::new(format!("${name}$ is "))
                + Phrase::literal(word(letters))
                + Phrase::new(format!(", of length {}.", letters.len()))
        };
        let convention = Phrase::new(
            "Here $m(v) = v^d P(1/v²)$, where $d = l(x) - l(y)$, and $μ$ is its coefficient of $v$.",
        );
        match &self.answer {
            Answer::Pair(x, pair) => {
                let lines = ["m", "P", "μ"].into_iter().zip(pair.written());
                page.equations(
                    &lines
                        .map(|(name, value)| Phrase::new(format!("${name} = {value}$")))
                        .collect::<Vec<_>>(),
                )?;
                let about = Phrase::new("These are the Kazhdan-Lusztig polynomials of $y$ and $x$ in ")
                    + setting
                    + ".";
                Ok(page.paragraph(&[about, element("y", &pair.y), element("x", x), convention])?)
            }
            Answer::Element(x, terms) => {
                let about = Phrase::new("The Kazhdan-Lusztig basis element of $x$ in ") + setting;
                let about = about + Phrase::new(format!(", has {}.", counted(terms.len(), "term", "terms")));
                page.paragraph(&[about, element("x", x), convention])?;
                let columns =
                    [vec![Column::new("y", Content::Literal)], Column::formulas(&["m", "P", "μ"])].concat();
                page.table(
                    &columns,
                    &mut terms.iter().map(|term| [&[word(&term.y)], &term.written()[..]].concat()),
                )
            }
            Answer::All(elements, Statistics { distinct, max_coefficient, max_mu }) => {
                page.paragraph(&[Phrase::new("The Kazhdan-Lusztig polynomials of ") + setting + ":"])?;
                let row = vec![
                    elements.to_string(),
                    distinct.to_string(),
                    max_coefficient.to_string(),
                    max_mu.to_string(),
                ];
                page.table(
                    &Column::formulas(&["elements", "distinct P ≠ 0", "largest coefficient", "largest μ"]),
                    &mut [row].into_iter(),
                )
            }
        }
    }
}
