//! The numbered roots and their commutator relations.

use std::io::Write;
use std::marker::PhantomData;

use num_rational::BigRational;
use serde::{Serialize, Serializer};

use super::data::{Prime, SCHEMA};
use super::page::{Column, Page};
use super::words::counted;
use super::{Format, Phrase, gap, list_of, phrase};
use crate::algebra::{Field, Formula, Int, formula};
use crate::error::Error;
use crate::groups::{self, GroupDescription, RootId, RootSystem, element};

/// The roots of a system as a table, or its group U(q) as a GAP program. It serialises to the JSON of the command.
///
/// ```
/// use quattern::{Format, RootSystem, RootTable};
///
/// let mut out = Vec::new();
/// RootTable::new(&RootSystem::new("A2")?).commutators(true).write(Format::Text, &mut out)?;
/// assert!(String::from_utf8_lossy(&out).contains("[x1(s), x2(r)] = x3(rs)"));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RootTable<'a> {
    system: RootSystem,
    commutators: bool,
    field: Field,
    /// The table owns its system, so this can be any lifetime.
    lifetime: PhantomData<&'a ()>,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    job: &'static str,
    #[serde(rename = "type")]
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cartan_type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<GroupDescription>,
    /// That modulo which the commutators are taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    p: Option<Prime>,
    bad_primes: Vec<u64>,
    roots: Vec<Root<'a>>,
    /// Those of a Lie ring.
    #[serde(skip_serializing_if = "Option::is_none")]
    brackets: Option<Vec<Bracket>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    commutators: Option<Vec<Commutator>>,
}

#[derive(Serialize)]
struct Root<'a> {
    number: usize,
    /// In the type.
    height: u32,
    /// In a radical or a pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<u32>,
    coefficients: &'a [i8],
    label: String,
}

#[derive(Serialize)]
struct Bracket {
    roots: Vec<usize>,
    terms: Vec<Term>,
}

#[derive(Serialize)]
struct Term {
    root: usize,
    coefficient: Coefficient,
}

/// An integer where every reader of JSON holds it exactly, and otherwise a string such as `-1/2`.
#[derive(Serialize)]
#[serde(untagged)]
enum Coefficient {
    Small(i64),
    Written(String),
}

impl From<BigRational> for Coefficient {
    fn from(c: BigRational) -> Coefficient {
        let small = i64::try_from(c.numer()).ok().filter(|n| c.is_integer() && n.unsigned_abs() < 1 << 53);
        small.map_or_else(|| Coefficient::Written(c.to_string()), Coefficient::Small)
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Relations {
    Commutators(Vec<Commutator>),
    Brackets(Vec<Bracket>),
}

#[derive(Serialize)]
struct Commutator {
    roots: Vec<usize>,
    factors: Vec<Factor>,
}

#[derive(Serialize)]
struct Factor {
    root: usize,
    coefficient: Coefficient,
    s: u32,
    r: u32,
}

impl Serialize for RootTable<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.system.require_group_over(&self.field).map_err(serde::ser::Error::custom)?;
        self.document().serialize(serializer)
    }
}

impl RootTable<'_> {
    /// The roots alone.
    pub fn new(system: &RootSystem) -> Self {
        RootTable {
            system: system.clone(),
            commutators: false,
            field: Field::default(),
            lifetime: PhantomData,
        }
    }

    /// Whether the commutator relations follow the roots. They are those over the integers, or
    /// modulo the characteristic of the [`field`](Self::field).
    pub fn commutators(self, commutators: bool) -> Self {
        RootTable { commutators, ..self }
    }

    /// With a field that has a q, [`Format::Gap`] gives the group U(q) in place of the roots.
    /// Any characteristic will do.
    pub fn field(self, field: Field) -> Self {
        RootTable { field, ..self }
    }

    /// Writes the table, or the program.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        self.system.require_group_over(&self.field)?;
        match format {
            Format::Gap if self.field.p.is_some() => gap::write(&self.system, &self.field, out),
            _ => format.write(&self.document(), |page| self.show(page), out),
        }
    }

    /// All that the group depends on. The commutators of a Lie ring follow from its brackets, and take far longer.
    pub(crate) fn relations(self) -> impl Serialize {
        let table = RootTable { commutators: !self.system.is_ring(), ..self };
        let Document { roots, commutators, brackets, .. } = table.document();
        let relations = commutators.map(Relations::Commutators).or(brackets.map(Relations::Brackets));
        (roots.iter().map(|root| root.coefficients.to_vec()).collect::<Vec<_>>(), relations)
    }

    fn roots(&self) -> impl Iterator<Item = Root<'_>> {
        let (system, whole) = (&self.system, self.system.whole());
        system.ids().map(move |id| Root {
            number: id.number(),
            height: whole.height(id),
            level: (system.root_count() < whole.root_count()).then(|| system.height(id)),
            coefficients: system.roots.weight(id),
            label: system.label(id),
        })
    }

    /// Each pair that does not commute, with the factors of its commutator.
    fn relations_in_field(&self) -> impl Iterator<Item = ([RootId; 2], Vec<groups::Factor<BigRational>>)> {
        // Beyond a machine word the constants are left as they are.
        let factors = |a, b| match self.field.small_prime() {
            Some(p) => self.system.commutator_modulo([a, b], p).iter().map(groups::Factor::exact).collect(),
            None => self.system.exact_commutator(a, b),
        };
        let relations = self.system.non_commuting().map(move |(a, b)| ([a, b], factors(a, b)));
        relations.filter(|(_, factors): &(_, Vec<_>)| !factors.is_empty())
    }

    fn brackets(&self) -> Vec<Bracket> {
        let term = |(root, constant): (RootId, Int)| Term {
            root: root.number(),
            coefficient: BigRational::from(constant.big()).into(),
        };
        let bracket = |(a, b): (RootId, RootId)| Bracket {
            roots: vec![a.number(), b.number()],
            terms: self.system.bracket(a, b).into_iter().map(term).collect(),
        };
        self.system.non_commuting().map(bracket).collect()
    }

    fn document(&self) -> Document<'_> {
        let system = &self.system;
        let commutators = self.relations_in_field().map(|([a, b], factors)| {
            let factors = factors.into_iter().map(|factor| {
                let [s, r] = factor.exponents;
                Factor { root: factor.root.number(), coefficient: factor.coefficient.into(), s, r }
            });
            Commutator { roots: vec![a.number(), b.number()], factors: factors.collect() }
        });
        Document {
            schema: SCHEMA,
            job: "roots",
            name: system.name(),
            cartan_type: system.cartan_type.as_deref(),
            group: system.description(),
            p: self.field.p.clone().filter(|_| self.commutators).map(Prime::from),
            bad_primes: system.bad_primes(),
            roots: self.roots().collect(),
            brackets: system.is_ring().then(|| self.brackets()),
            commutators: self.commutators.then(|| commutators.collect()),
        }
    }

    fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let system = &self.system;
        let bad = match system.bad_primes().as_slice() {
            [] => "no bad prime".to_owned(),
            [p] => format!("the bad prime {p}"),
            primes => format!("the bad primes {}", list_of(primes)),
        };
        let mut sentences = system.defining_sentences();
        sentences.push(match sentences.is_empty() {
            true => {
                let name = Phrase::system_of_type(system.name(), system.cartan_type.as_deref());
                phrase!(
                    "{} has {} and {}.",
                    name,
                    counted(system.root_count(), "positive root", "positive roots"),
                    bad
                )
            }
            false => phrase!("It has {}.", bad),
        });
        page.paragraph(&sentences)?;
        let has_levels = self.roots().any(|root| root.level.is_some());
        let headings = ["number", "height"].into_iter().chain(has_levels.then_some("level"));
        let headings: Vec<_> =
            headings.chain([if system.is_ring() { "in the file" } else { "root" }]).collect();
        let row = |Root { number, height, level, label, .. }| {
            let heights = std::iter::once(height).chain(level).map(Formula::number);
            std::iter::once(number.into()).chain(heights).chain([Formula::verbatim(label)]).collect()
        };
        page.table(&Column::named(&headings), &mut self.roots().map(row))?;
        if system.is_ring() && system.class() > 1 {
            let bracket = |(a, b): (RootId, RootId)| {
                let bracket =
                    formula!("[{}, {}] = {}", a.named('e'), b.named('e'), element(&system.bracket(a, b)));
                Phrase::typed(bracket).indented(2)
            };
            page.paragraph(&[Phrase::new("By those numbers, the brackets that are not 0 are:")])?;
            page.equations(&system.non_commuting().map(bracket).collect::<Vec<_>>())?;
        }
        if self.commutators {
            let field = self.field.p.as_ref().map(|p| phrase!(" and {}", formula!("p = {}", p)));
            page.paragraph(&[phrase!(
                "With $[x, y] = x⁻¹y⁻¹xy${}, the pairs that do not commute are:",
                field
            )])?;
            let relation = |(pair, factors)| Phrase::typed(RootSystem::relation(pair, factors)).indented(2);
            page.equations(&self.relations_in_field().map(relation).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}
