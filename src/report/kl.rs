//! Kazhdan-Lusztig polynomials, written out in both normalisations.

use std::io::Write;

use num_bigint::BigInt;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Column, Format, Page, Phrase, SCHEMA, counted, phrase, polynomial_in, set_of, word};
use crate::algebra::{Formula, formula};
use crate::error::Error;
use crate::kl::hecke::Statistics;

/// That of y with some x.
#[derive(Clone, Debug)]
pub struct KlPolynomial {
    pub y: Vec<usize>,
    /// l(x) - l(y)
    pub distance: usize,
    /// Of P.
    pub coefficients: Vec<BigInt>,
}

/// The first two have x.
#[derive(Clone, Debug)]
pub enum KlAnswer {
    Pair(Vec<usize>, KlPolynomial),
    Element(Vec<usize>, Vec<KlPolynomial>),
    /// With the size of W^J.
    All(usize, Statistics),
}

/// What a [`KazhdanLusztig`](crate::KazhdanLusztig) job has found. It serialises to the JSON of the command.
///
/// ```
/// use quattern::{CoxeterGroup, KazhdanLusztig};
///
/// let report = KazhdanLusztig::new(&CoxeterGroup::new("A3")?).element(&[2, 1, 3, 2]).run()?;
/// assert_eq!(report.polynomials().filter(|(_, coefficients)| *coefficients == ["1", "1"]).count(), 2);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KazhdanLusztigReport {
    pub(crate) name: String,
    pub(crate) parabolic: Vec<usize>,
    pub(crate) answer: KlAnswer,
}

fn decimal(coefficients: &[BigInt]) -> Vec<String> {
    coefficients.iter().map(BigInt::to_string).collect()
}

impl KlPolynomial {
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
        fields.serialize_field("y", &self.y)?;
        fields.serialize_field("m", &decimal(&self.m()))?;
        fields.serialize_field("P", &decimal(&self.coefficients))?;
        fields.serialize_field("mu", &self.mu())
    }
}

impl Serialize for KlPolynomial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Polynomial", 4)?;
        self.serialize_into(&mut fields)?;
        fields.end()
    }
}

impl Serialize for KazhdanLusztigReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("KazhdanLusztig", 1)?;
        fields.serialize_field("schema", &SCHEMA)?;
        fields.serialize_field("job", "kl")?;
        fields.serialize_field("type", &self.name)?;
        fields.serialize_field("parabolic", &self.parabolic)?;
        match &self.answer {
            KlAnswer::Pair(x, pair) => {
                fields.serialize_field("x", x)?;
                pair.serialize_into(&mut fields)?;
            }
            KlAnswer::Element(x, terms) => {
                fields.serialize_field("x", x)?;
                fields.serialize_field("terms", terms)?;
            }
            KlAnswer::All(elements, Statistics { distinct, max_coefficient, max_mu }) => {
                fields.serialize_field("elements", elements)?;
                fields.serialize_field("distinct", distinct)?;
                fields.serialize_field("max_coefficient", &max_coefficient.to_string())?;
                fields.serialize_field("max_mu", &max_mu.to_string())?;
            }
        }
        fields.end()
    }
}

impl KazhdanLusztigReport {
    /// The normal form of x, if one was chosen.
    pub fn x(&self) -> Option<&[usize]> {
        match &self.answer {
            KlAnswer::Pair(x, _) | KlAnswer::Element(x, _) => Some(x),
            KlAnswer::All(..) => None,
        }
    }

    /// For that x, each y with the coefficients of P_(y,x) in decimal, from degree 0 up.
    pub fn polynomials(&self) -> impl Iterator<Item = (&[usize], Vec<String>)> {
        let terms = match &self.answer {
            KlAnswer::Pair(_, pair) => std::slice::from_ref(pair),
            KlAnswer::Element(_, terms) => terms,
            KlAnswer::All(..) => &[],
        };
        terms.iter().map(|term| (&term.y[..], decimal(&term.coefficients)))
    }

    /// If no x was chosen, how many distinct polynomials other than 0 there are.
    pub fn distinct(&self) -> Option<usize> {
        let KlAnswer::All(_, statistics) = &self.answer else { return None };
        Some(statistics.distinct)
    }

    /// Writes it in any format but SVG.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.write(self, |page| self.show(page), out)
    }

    fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let nodes = formula!("J = {}", set_of(self.parabolic.iter().copied()));
        let nodes = (!self.parabolic.is_empty()).then(|| phrase!(", with {}", nodes));
        let setting = phrase!("type {}{}", Phrase::system(&self.name), nodes);
        let element = |name: &'static str, letters: &[usize]| {
            phrase!("{} is {}, of length {}.", name, word(letters), letters.len().to_string())
        };
        let convention = Phrase::new(
            "Here $m(v) = v^d P(1/v²)$, where $d = l(x) - l(y)$, and $μ$ is its coefficient of $v$.",
        );
        match &self.answer {
            KlAnswer::Pair(x, pair) => {
                let lines = "mPμ".chars().zip(pair.written());
                page.equations(&Vec::from_iter(
                    lines.map(|(name, value)| formula!("{} = {}", name, value).into()),
                ))?;
                let about =
                    phrase!("These are the Kazhdan-Lusztig polynomials of $y$ and $x$ in {}.", setting);
                Ok(page.paragraph(&[about, element("$y$", &pair.y), element("$x$", x), convention])?)
            }
            KlAnswer::Element(x, terms) => {
                let size = counted(terms.len(), "term", "terms");
                let about = phrase!("In {}, the Kazhdan-Lusztig basis element of $x$ has {}.", setting, size);
                page.paragraph(&[about, element("$x$", x), convention])?;
                let row = |term: &KlPolynomial| [word(&term.y)].into_iter().chain(term.written()).collect();
                page.table(&Column::named(&["y", "m", "P", "μ"]), &mut terms.iter().map(row))
            }
            KlAnswer::All(elements, Statistics { distinct, max_coefficient, max_mu }) => {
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
