//! Exact formulas for the numbers that are no polynomials, with a name for each thing that they depend on.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use serde::Serialize;
use serde::ser::{SerializeStruct, Serializer};

use super::words::order;
use super::{CoreSets, Nullable, Phrase, phrase};
use crate::algebra::{
    Count, Degree, Degrees, Dirichlet, Expression, Formula, Named, Poly, System, Unknown, VarId, Variable,
    Weierstrass,
};

/// A character with a greater modulus has its values only in the formats for programs.
const MAX_SHOWN: u64 = 60;

/// What an [`Unknown::Open`] stands for.
#[derive(Clone, Debug)]
pub enum Uncounted {
    /// The characters of one degree that come from a core.
    Core(CoreSets, Degree),
    /// What all the other terms of a part, or of the total, leave out. It comes from families whose parts are not known.
    Rest(Option<Degree>),
}

#[derive(Clone, Debug)]
enum Meaning {
    Character(Dirichlet),
    Roots(Poly),
    Elliptic(Weierstrass, String),
    Variety(System),
    Uncounted(Uncounted),
}

#[derive(Clone, Debug)]
pub struct Name {
    /// Among those of its kind, from 1.
    number: usize,
    meaning: Meaning,
}

/// The same as a polynomial and some terms, whose factors are the places of names.
#[derive(Clone, Debug, Default)]
struct Terms {
    polynomial: Count,
    terms: Vec<(Count, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub struct Formulas {
    total: Terms,
    parts: BTreeMap<Degree, Terms>,
    pub(super) names: Vec<Name>,
    p: Option<i64>,
    /// If the job has a q and the names have values there, the numbers as a direct count would give them.
    pub(crate) at_q: Option<BTreeMap<i64, BigInt>>,
}

impl Formulas {
    /// For counts without corrections, in one characteristic if there is a `p`. `None` if something has no name.
    pub fn of(total: &Count, parts: &Degrees, uncounted: &[Uncounted], p: Option<i64>) -> Option<Formulas> {
        let total = total.expression(p)?;
        let parts = parts.iter().map(|(degree, count)| Some((degree, count.expression(p)?)));
        let parts: BTreeMap<Degree, Expression> = parts.collect::<Option<_>>()?;
        let used: BTreeSet<&Named> =
            parts.values().chain([&total]).flat_map(|own| own.0.keys().flatten()).collect();
        let (mut names, mut numbers) = (Vec::new(), BTreeMap::<char, usize>::new());
        for named in &used {
            let meaning = Meaning::of(named, uncounted)?;
            let number = numbers.entry(meaning.letter()).and_modify(|last| *last += 1).or_insert(1);
            names.push(Name { number: *number, meaning });
        }
        let places: BTreeMap<&Named, usize> = used.into_iter().zip(0..).collect();
        let terms = |Expression(sum): &Expression| {
            let term = |(factors, count): (&Vec<Named>, &Count)| {
                (!factors.is_empty())
                    .then(|| (count.clone(), factors.iter().map(|own| places[own]).collect()))
            };
            Terms {
                polynomial: sum.get(&Vec::new()).cloned().unwrap_or_default(),
                terms: sum.iter().filter_map(term).collect(),
            }
        };
        Some(Formulas {
            total: terms(&total),
            parts: parts.iter().map(|(&degree, own)| (degree, terms(own))).collect(),
            names,
            p,
            at_q: None,
        })
    }

    pub(super) fn total(&self) -> NamedTerms<'_> {
        NamedTerms { terms: &self.total, names: &self.names }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = (Degree, NamedTerms<'_>)> {
        self.parts.iter().map(|(&degree, terms)| (degree, NamedTerms { terms, names: &self.names }))
    }

    /// It is 0 for a degree that has none.
    pub(super) fn part(&self, degree: Degree) -> NamedTerms<'_> {
        static ZERO: std::sync::LazyLock<Terms> = std::sync::LazyLock::new(Terms::default);
        NamedTerms { terms: self.parts.get(&degree).unwrap_or(&ZERO), names: &self.names }
    }

    /// A sentence for each name in some formulas.
    pub(super) fn legend(&self, shown: &[NamedTerms]) -> Vec<Phrase> {
        let places: BTreeSet<usize> = shown.iter().flat_map(|own| own.places()).collect();
        places.into_iter().map(|place| self.names[place].definition(&self.names, self.p)).collect()
    }
}

impl Meaning {
    fn of(named: &Named, uncounted: &[Uncounted]) -> Option<Meaning> {
        Some(match named {
            Named::Character(character) => Meaning::Character(character.clone()),
            Named::Unknown(Unknown::Roots(f)) => Meaning::Roots(f.clone()),
            Named::Unknown(Unknown::Trace(curve)) => {
                Meaning::Elliptic((**curve).clone(), curve.conductor().ok()?.to_string())
            }
            Named::Unknown(Unknown::Variety(system)) => Meaning::Variety((**system).clone()),
            Named::Unknown(Unknown::Open(number)) => Meaning::Uncounted(uncounted.get(*number)?.clone()),
        })
    }

    fn letter(&self) -> char {
        match self {
            Meaning::Character(_) => 'χ',
            Meaning::Roots(_) => 'R',
            Meaning::Elliptic(..) => 'E',
            Meaning::Variety(_) => 'V',
            Meaning::Uncounted(Uncounted::Core(..)) => 'C',
            Meaning::Uncounted(Uncounted::Rest(_)) => 'X',
        }
    }
}

fn coordinate(t: VarId) -> Formula {
    Formula::indexed('x', t.index() + 1)
}

impl Name {
    /// As programs have it.
    fn label(&self) -> String {
        match self.meaning.letter() {
            'χ' => format!("chi{}", self.number),
            letter => format!("{letter}{}", self.number),
        }
    }

    /// It has no number if it is the only one of its kind among `all`.
    fn symbol(&self, all: &[Name]) -> Formula {
        let letter = self.meaning.letter();
        let is_alone = all.iter().all(|other| other.meaning.letter() != letter || other.number == 1);
        if is_alone { letter.into() } else { Formula::indexed(letter, self.number) }
    }

    /// Its value at q.
    fn value(&self, all: &[Name]) -> Formula {
        match self.meaning {
            Meaning::Character(_) => self.symbol(all).at('q'.into()),
            Meaning::Elliptic(..) => Formula::from('a').at(self.symbol(all)),
            _ => self.symbol(all),
        }
    }

    fn definition(&self, all: &[Name], p: Option<i64>) -> Phrase {
        let value = self.value(all);
        match &self.meaning {
            Meaning::Character(character) => {
                let kind = if character.order() == 2 {
                    "a Dirichlet character"
                } else {
                    "a sum of conjugate Dirichlet characters"
                };
                let values = match character.conductor() {
                    ..=MAX_SHOWN => {
                        let values = character
                            .values()
                            .into_iter()
                            .map(|value| Formula::from(crate::algebra::Int::from(value)));
                        phrase!(", whose values from residue 0 up are {}", Formula::list(values))
                    }
                    _ => {
                        phrase!(", whose values are in the output of {}", Formula::verbatim("--format json"))
                    }
                };
                phrase!(
                    "{} is {} modulo {}{}.",
                    self.symbol(all),
                    kind,
                    Formula::from(character.conductor()),
                    values
                )
            }
            Meaning::Roots(f) => {
                phrase!("{} is the number of roots of {} in $F_q$.", value, f.formula(&|_| 'x'.into()))
            }
            Meaning::Elliptic(curve, conductor) => phrase!(
                "{} is $q$ less the number of solutions over $F_q$ of {}, the elliptic curve {} of conductor {}.",
                value,
                curve.formula(),
                self.symbol(all),
                Formula::number(conductor)
            ),
            Meaning::Variety(system) => {
                phrase!("{} is the number of solutions over $F_q$ of {}.", value, system.formula(&coordinate))
            }
            Meaning::Uncounted(Uncounted::Core(_, degree)) => {
                phrase!(
                    "{} is the number of characters of degree {} of an unresolved core.",
                    value,
                    order(*degree, p)
                )
            }
            Meaning::Uncounted(Uncounted::Rest(_)) => {
                phrase!("{} comes from the unresolved families.", value)
            }
        }
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Name", 2)?;
        let decimal = |numbers: &mut dyn Iterator<Item = String>| numbers.collect::<Vec<_>>();
        fields.serialize_field("name", &self.label())?;
        match &self.meaning {
            Meaning::Character(character) => {
                fields.serialize_field("kind", "character")?;
                fields.serialize_field("modulus", &character.conductor())?;
                fields.serialize_field(
                    "values",
                    &decimal(&mut character.values().iter().map(i64::to_string)),
                )?;
            }
            Meaning::Roots(f) => {
                let coefficient = |k| f.coefficient(VarId(0), k).as_constant().map(ToString::to_string);
                fields.serialize_field("kind", "roots")?;
                fields
                    .serialize_field("polynomial", &decimal(&mut (0..=f.degree()).filter_map(coefficient)))?;
            }
            Meaning::Elliptic(curve, conductor) => {
                fields.serialize_field("kind", "elliptic")?;
                fields
                    .serialize_field("weierstrass", &decimal(&mut curve.0.iter().map(ToString::to_string)))?;
                fields.serialize_field("conductor", conductor)?;
            }
            Meaning::Variety(system) => {
                fields.serialize_field("kind", "variety")?;
                fields.serialize_field(
                    "variables",
                    &system.variables().iter().map(coordinate).collect::<Vec<_>>(),
                )?;
                fields.serialize_field("conditions", &system.formula(&coordinate))?;
            }
            Meaning::Uncounted(Uncounted::Core(sets, degree)) => {
                fields.serialize_field("kind", "core")?;
                fields.serialize_field("q", &degree.q)?;
                fields.serialize_field("p", &degree.p)?;
                sets.serialize_into(&mut fields)?;
            }
            Meaning::Uncounted(Uncounted::Rest(degree)) => {
                fields.serialize_field("kind", "unresolved")?;
                fields.serialize_field("q", &Nullable(degree.map(|own| own.q)))?;
                fields.serialize_field("p", &Nullable(degree.map(|own| own.p)))?;
            }
        }
        fields.end()
    }
}

/// One formula. It serialises with the labels of its names.
#[derive(Clone, Copy)]
pub(super) struct NamedTerms<'a> {
    terms: &'a Terms,
    names: &'a [Name],
}

impl NamedTerms<'_> {
    fn places(self) -> impl Iterator<Item = usize> {
        self.terms.terms.iter().flat_map(|(_, factors)| factors.iter().copied())
    }

    /// Whether it says what the number is, and not only that some of it is not counted.
    pub fn is_explicit(self) -> bool {
        self.places().all(|place| !matches!(self.names[place].meaning, Meaning::Uncounted(_)))
    }

    /// Whether it only gives a name to the number.
    pub fn is_one_variety(self) -> bool {
        let is_variety = |place: usize| matches!(self.names[place].meaning, Meaning::Variety(_));
        self.terms.polynomial.is_zero() && self.terms.terms.len() == 1 && self.places().all(is_variety)
    }

    pub fn is_polynomial(self) -> bool {
        self.terms.terms.is_empty()
    }

    pub fn formula(self, variable: Variable) -> Formula {
        let Terms { polynomial, terms } = self.terms;
        let term = |(count, factors): &(Count, Vec<usize>)| {
            let powers = factors.chunk_by(|a, b| a == b);
            let product = Formula::product(
                powers.map(|same| self.names[same[0]].value(self.names).power(same.len() as i64)),
            );
            let is_negative = count.fractions().last().is_some_and(|(top, _)| top.is_negative());
            let size = if is_negative { count.times(&Count::of_number(-1)) } else { count.clone() };
            let term = size.formula_in(variable).times(product);
            if is_negative { term.negated() } else { term }
        };
        let first = (!polynomial.is_zero()).then(|| polynomial.formula_in(variable));
        Formula::sum(first.into_iter().chain(terms.iter().map(term)))
    }
}

#[derive(Serialize)]
struct Term<'a> {
    coefficient: &'a Count,
    factors: Vec<String>,
}

impl Serialize for NamedTerms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let labels = |factors: &[usize]| factors.iter().map(|&place| self.names[place].label()).collect();
        let terms = self
            .terms
            .terms
            .iter()
            .map(|(coefficient, factors)| Term { coefficient, factors: labels(factors) });
        let mut fields = serializer.serialize_struct("Formula", 2)?;
        fields.serialize_field("polynomial", &self.terms.polynomial)?;
        fields.serialize_field("terms", &terms.collect::<Vec<_>>())?;
        fields.end()
    }
}
