//! The numbered roots and their commutator relations.

use std::io::Write;
use std::marker::PhantomData;

use serde::Serialize;

use super::data::{Prime, SCHEMA};
use super::page::{Column, Page};
use super::words::counted;
use super::{Format, Phrase, gap, list_of, phrase};
use crate::algebra::{Field, Formula, Int, formula};
use crate::error::Error;
use crate::groups::{self, RootId, RootSystem};

/// The roots of a system as a table, or its group U(q) as a GAP program.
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
    /// That modulo which the commutators are taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    p: Option<Prime>,
    bad_primes: Vec<u64>,
    roots: Vec<Root<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    commutators: Option<Vec<Commutator>>,
}

#[derive(Serialize)]
struct Root<'a> {
    number: usize,
    height: u32,
    coefficients: &'a [i8],
    label: String,
}

#[derive(Serialize)]
struct Commutator {
    roots: Vec<usize>,
    factors: Vec<Factor>,
}

#[derive(Serialize)]
struct Factor {
    root: usize,
    coefficient: i64,
    s: u32,
    r: u32,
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
        match format {
            Format::Gap if self.field.p.is_some() => gap::write(&self.system, &self.field, out),
            _ => format.write(&self.document(), |page| self.show(page), out),
        }
    }

    /// All that the group depends on.
    pub(crate) fn relations(self) -> impl Serialize {
        let table = self.commutators(true);
        let Document { roots, commutators, .. } = table.document();
        (roots.iter().map(|root| root.coefficients.to_vec()).collect::<Vec<_>>(), commutators)
    }

    fn roots(&self) -> impl Iterator<Item = Root<'_>> {
        let (system, roots) = (&self.system, &self.system.roots);
        roots.ids().map(move |id| Root {
            number: id.number(),
            height: roots.height(id),
            coefficients: roots.weight(id),
            label: system.label(id),
        })
    }

    /// Each pair that does not commute, with the factors of its commutator.
    fn relations_in_field(&self) -> impl Iterator<Item = ([RootId; 2], Vec<groups::Factor>)> {
        // A prime beyond a machine word divides no constant, and changes none.
        let p = self.field.small_prime();
        let reduced = move |factor: groups::Factor| {
            let coefficient =
                p.map_or(Some(factor.coefficient), |p| Int::from(factor.coefficient).residue(p).small());
            Some(groups::Factor { coefficient: coefficient.filter(|&c| c != 0)?, ..factor })
        };
        let relation =
            move |(a, b)| ([a, b], self.system.commutator(a, b).into_iter().filter_map(reduced).collect());
        self.system.non_commuting().map(relation).filter(|(_, factors): &(_, Vec<_>)| !factors.is_empty())
    }

    fn document(&self) -> Document<'_> {
        let system = &self.system;
        let commutators = self.relations_in_field().map(|([a, b], factors)| {
            let factors = factors.into_iter().map(|factor| {
                let [s, r] = factor.exponents;
                Factor { root: factor.root.number(), coefficient: factor.coefficient, s, r }
            });
            Commutator { roots: vec![a.number(), b.number()], factors: factors.collect() }
        });
        Document {
            schema: SCHEMA,
            job: "roots",
            name: system.name(),
            cartan_type: system.cartan_type.as_deref(),
            p: self.field.p.clone().filter(|_| self.commutators).map(Prime::from),
            bad_primes: system.bad_primes(),
            roots: self.roots().collect(),
            commutators: self.commutators.then(|| commutators.collect()),
        }
    }

    fn show(&self, page: &mut dyn Page) -> Result<(), Error> {
        let system = &self.system;
        let roots = counted(system.root_count(), "positive root", "positive roots");
        let bad = match system.bad_primes().as_slice() {
            [] => "no bad prime".to_owned(),
            [p] => format!("the bad prime {p}"),
            primes => format!("the bad primes {}", list_of(primes)),
        };
        let name = Phrase::system_of_type(system.name(), system.cartan_type.as_deref());
        page.paragraph(&[phrase!("{} has {} and {}.", name, roots, bad)])?;
        let row = |root: Root| {
            vec![root.number.into(), Formula::number(root.height), Formula::verbatim(root.label)]
        };
        page.table(&Column::named(&["number", "height", "root"]), &mut self.roots().map(row))?;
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
