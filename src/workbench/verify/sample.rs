//! The characters of some cores against their coadjoint orbits, for a group that is too large to count.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::PathBuf;

use num_bigint::BigInt;
use rayon::prelude::*;
use serde::Serialize;

use crate::error::Error;
use crate::finite::FiniteField;
use crate::groups::GroupDescription;
use crate::jobs::{Characters, Setting, sets};
use crate::report::{Place, SCHEMA, Table, Unresolved, list_of};
use crate::search::StopReason;
use crate::theories::conditions::Extension;
use crate::theories::core::{Resolver, Shape, coadjoint_orbits};
use crate::theories::parameters::Goal;

/// The words of a root set.
const WORDS: usize = 4;
/// The most rows that are reduced for one core.
const MAX_ROWS: u64 = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum CoreVerdict {
    Agrees,
    Differs,
    Unresolved,
    SmallPrime,
    TooLarge,
}

#[derive(Clone, Debug, Serialize)]
pub struct SampleCheck {
    schema: u32,
    job: &'static str,
    #[serde(rename = "type")]
    system: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<GroupDescription>,
    #[serde(skip)]
    title: String,
    q: String,
    pub complete: bool,
    pub agrees: bool,
    assumes: BTreeSet<String>,
    sample: CoreCounts,
    disagreements: Vec<Unresolved>,
}

#[derive(Clone, Debug, Serialize)]
struct CoreCounts {
    cores: u64,
    distinct: usize,
    drawn: usize,
    agreeing: usize,
    unresolved: usize,
    small_prime: usize,
    too_large: usize,
}

impl SampleCheck {
    /// The rules run for all good primes at once, as they do for a published result.
    pub fn run(
        job: &Characters,
        field: &FiniteField,
        size: usize,
        earlier: &[PathBuf],
    ) -> Result<Self, Error> {
        let system = &job.system;
        let rules = &job.rules;
        let p = i64::from(field.p);
        let q = field.order();
        if system.roots.len() > 64 * WORDS || system.bad().contains(p) {
            return Err(Error::input(format!(
                "a sample needs a good prime, and at most {} roots",
                64 * WORDS
            )));
        }
        let tables = job.tables::<WORDS>();
        let solver = job.solver(rules, Goal::Count, Extension::every());
        let reducer = rules.reducer(&tables);
        let resolver = Resolver::new(&solver, Goal::Count);
        let sample = job.sample(&tables, size, earlier)?;
        let drawn: Vec<_> = sample.drawn.into_values().collect();
        let shares = job.shares("sample of", 0..drawn.len());
        let compare = |&(antichain, core)| {
            let setting = Setting { tables: &tables, resolver: &resolver };
            let share = shares();
            let mut sum = setting.sum(&reducer, rules, (0, antichain), &[core], Some(&Default::default()));
            for doubtful in std::mem::take(&mut sum.doubtful) {
                sum.parts.add(&doubtful.parts);
                sum.primes.extend(&doubtful.primes);
            }
            let values =
                sum.parts.iter().map(|(degree, count)| (degree.q, count.for_residue(q.into()).at(&q.into())));
            let images = BigInt::from(q).pow(core.conjugated.len() as u32);
            let claimed: BTreeMap<usize, BigInt> =
                values.filter(|(_, number)| *number != BigInt::ZERO).collect();
            let is_proved = !sum.primes.contains(p)
                && sum.parts.iter().all(|(_, count)| count.modulus() % u64::from(field.p) != 0);
            let outcome = match Shape::of(&tables, core.s, core.z).ok().filter(|_| sum.unresolved.is_empty())
            {
                None => CoreVerdict::Unresolved,
                Some(shape) if !is_proved || shape.class() >= field.p => CoreVerdict::SmallPrime,
                Some(shape) => coadjoint_orbits(&shape, field, MAX_ROWS, &share).map_or(
                    CoreVerdict::TooLarge,
                    |orbits| {
                        let induced = orbits
                            .into_iter()
                            .map(|(half, number)| (half + core.arms.len(), number * &images));
                        if induced.eq(claimed) { CoreVerdict::Agrees } else { CoreVerdict::Differs }
                    },
                ),
            };
            (outcome, sum.assumes)
        };
        let outcomes: Vec<_> =
            drawn.par_iter().with_max_len(1).filter(|_| !rules.monitor.is_cancelled()).map(compare).collect();
        rules.monitor.unless_cancelled()?;
        let number = |wanted| outcomes.iter().filter(|(outcome, _)| *outcome == wanted).count();
        let wrong = drawn.iter().zip(&outcomes).filter(|(_, (outcome, _))| *outcome == CoreVerdict::Differs);
        let disagreement = |((antichain, core), _): (&(_, _), _)| {
            Unresolved::new(&StopReason::OrbitsDiffer, Place::Core(sets(*antichain, core)))
        };
        Ok(SampleCheck {
            schema: SCHEMA,
            job: "verify",
            system: system.name().to_owned(),
            group: system.description(),
            title: system.title(),
            q: q.to_string(),
            complete: number(CoreVerdict::Unresolved) == 0,
            agrees: number(CoreVerdict::Differs) == 0,
            assumes: outcomes.iter().flat_map(|(_, assumes)| assumes.iter().cloned()).collect(),
            sample: CoreCounts {
                cores: sample.offered,
                distinct: sample.keys.len(),
                drawn: drawn.len(),
                agreeing: number(CoreVerdict::Agrees),
                unresolved: number(CoreVerdict::Unresolved),
                small_prime: number(CoreVerdict::SmallPrime),
                too_large: number(CoreVerdict::TooLarge),
            },
            disagreements: wrong.map(disagreement).collect(),
        })
    }

    pub fn write_text(&self, out: &mut dyn Write) -> Result<(), Error> {
        let CoreCounts { cores, distinct, drawn, agreeing, unresolved, small_prime, too_large } = self.sample;
        let name = &self.title;
        let q = &self.q;
        writeln!(
            out,
            "Of {cores} nonabelian cores of type {name}, {distinct} are distinct. {drawn} of those were drawn, and {agreeing} agree with their orbits at q = {q}.\n"
        )?;
        let rows = [
            ("agree in each degree", agreeing),
            ("DISAGREE", self.disagreements.len()),
            ("are unresolved", unresolved),
            ("need a larger prime", small_prime),
            ("have too many orbits to count", too_large),
        ];
        let rows = rows.into_iter().filter(|(_, number)| *number > 0);
        Table::new(out, &["cores that", "number"])
            .finish(rows.map(|(what, number)| vec![what.to_owned(), number.to_string()]))?;
        self.disagreements.iter().try_for_each(|core| writeln!(out, "\n{core}"))?;
        if !self.assumes.is_empty() {
            writeln!(out, "\nThese rules of yours fired: {}.", list_of(&Vec::from_iter(&self.assumes)))?;
        }
        Ok(())
    }
}
