//! Kazhdan-Lusztig polynomials, written out in both normalisations.

use std::io::Write;

use num_bigint::BigInt;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Column, Format, Page, Phrase, SCHEMA, counted, phrase, polynomial_in, set_of, word};
use crate::algebra::{Formula, formula};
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

    fn mu(&self) -> Formula {
        self.m().get(1).unwrap_or(&BigInt::ZERO).into()
    }

    fn written(&self) -> [Formula; 3] {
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
        let nodes = formula!("J = {}", set_of(self.parabolic.iter().copied()));
        let nodes = (!self.parabolic.is_empty()).then(|| phrase!(", with {}", nodes));
        let setting = phrase!("type {}{}", Phrase::system(self.name), nodes);
        let element = |name: &'static str, letters: &[usize]| {
            phrase!("{} is {}, of length {}.", name, word(letters), letters.len().to_string())
        };
        let convention = Phrase::new(
            "Here $m(v) = v^d P(1/v²)$, where $d = l(x) - l(y)$, and $μ$ is its coefficient of $v$.",
        );
        match &self.answer {
            Answer::Pair(x, pair) => {
                let lines = "mPμ".chars().zip(pair.written());
                page.equations(&Vec::from_iter(
                    lines.map(|(name, value)| formula!("{} = {}", name, value).into()),
                ))?;
                let about =
                    phrase!("These are the Kazhdan-Lusztig polynomials of $y$ and $x$ in {}.", setting);
                Ok(page.paragraph(&[about, element("$y$", &pair.y), element("$x$", x), convention])?)
            }
            Answer::Element(x, terms) => {
                let size = counted(terms.len(), "term", "terms");
                let about = phrase!("The Kazhdan-Lusztig basis element of $x$ in {}, has {}.", setting, size);
                page.paragraph(&[about, element("$x$", x), convention])?;
                let row = |term: &Polynomial| [word(&term.y)].into_iter().chain(term.written()).collect();
                page.table(&Column::named(&["y", "m", "P", "μ"]), &mut terms.iter().map(row))
            }
            Answer::All(elements, Statistics { distinct, max_coefficient, max_mu }) => {
                page.paragraph(&[phrase!("The Kazhdan-Lusztig polynomials of {}:", setting)])?;
                let columns =
                    Column::named(&["elements", "distinct P ≠ 0", "largest coefficient", "largest μ"]);
                let row = vec![
                    elements.into(),
                    distinct.into(),
                    Formula::number(max_coefficient),
                    BigInt::from(*max_mu).into(),
                ];
                page.table(&columns, &mut [row].into_iter())
            }
        }
    }
}
