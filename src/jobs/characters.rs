//! Irreducible characters, as far as TYPE R and TYPE S reduce them to abelian cores.

use std::collections::BTreeMap;
use std::io::Write;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::checks::Checks;
use super::threads;
use crate::algebra::{Count, Field, typeset};
use crate::error::Error;
use crate::plan::{Grounds, Tables};
use crate::quattern::{Antichains, Core, Reducer};
use crate::report::{self, CoreSets, Cores, Format, Listed, Report, Subject, Unresolved, power_of_q, set_of};
use crate::roots::{RootSet, RootSystem};
use crate::rules::RuleSet;

/// Calls a method with the number of words that a root set of the job's system needs.
macro_rules! with_words {
    ($job:ident . $method:ident ( $($argument:expr),* )) => {
        match $job.system.root_count().div_ceil(64) {
            1 => $job.$method::<1>($($argument),*),
            2 => $job.$method::<2>($($argument),*),
            3..=8 => $job.$method::<8>($($argument),*),
            _ => $job.$method::<64>($($argument),*),
        }
    };
}

/// The irreducible characters of U(q), for primes that are not very bad.
///
/// A core that is not abelian is reported as unresolved.
///
/// ```
/// use quattern::{Characters, RootSystem, RuleSet};
///
/// let (system, rules) = (RootSystem::new("F4")?, RuleSet::standard());
/// let report = Characters::new(&system, &rules).antichain(&[12]).run()?;
/// let parts = report.parts().iter().map(|part| (part.q_exponent(), part.count().to_string()));
/// assert_eq!(parts.collect::<Vec<_>>(), [(3, "v³ + 2v² + v".into()), (4, "v²".into())]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Characters<'a> {
    system: &'a RootSystem,
    rules: &'a RuleSet,
    field: Field,
    antichain: Option<Vec<usize>>,
    listing: bool,
    cores: bool,
    threads: usize,
}

/// What the cores of some antichains add up to.
#[derive(Default)]
struct Census {
    antichains: u64,
    /// Numbers of cores by whether they are resolved, |A|, |Z| and |S \ Z|.
    shapes: FxHashMap<(bool, usize, usize, usize), i64>,
    /// With the number of the antichain.
    unresolved: Vec<(usize, Unresolved)>,
    grounds: Grounds,
}

impl Census {
    fn merge(mut self, other: Census) -> Census {
        self.antichains += other.antichains;
        other.shapes.into_iter().for_each(|(shape, n)| *self.shapes.entry(shape).or_default() += n);
        self.unresolved.extend(other.unresolved);
        self.grounds.extend(&other.grounds);
        self
    }
}

impl<'a> Characters<'a> {
    /// All the characters, for every good prime.
    pub fn new(system: &'a RootSystem, rules: &'a RuleSet) -> Self {
        Characters {
            system,
            rules,
            field: Field::default(),
            antichain: None,
            listing: false,
            cores: false,
            threads: 0,
        }
    }

    /// Restricts to one characteristic, which must not be very bad, or also evaluates at one q.
    pub fn field(self, field: Field) -> Self {
        Characters { field, ..self }
    }

    /// Keeps only the characters for which these are the maximal roots outside the kernel.
    pub fn antichain(self, roots: &[usize]) -> Self {
        Characters { antichain: Some(roots.to_vec()), ..self }
    }

    /// Whether [`write`](Self::write) lists the families after the counts.
    pub fn families(self, listing: bool) -> Self {
        Characters { listing, ..self }
    }

    /// Whether [`write`](Self::write) gives the numbers of antichains and cores.
    pub fn cores(self, cores: bool) -> Self {
        Characters { cores, ..self }
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Characters { threads, ..self }
    }

    /// Counts the characters by degree, and checks the result.
    pub fn run(&self) -> Result<Report, Error> {
        with_words!(self.count())
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(CharacterFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        with_words!(self.list(&mut visit))
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?;
        let families = |visit: &mut dyn FnMut(CharacterFamily) -> _| self.for_each_family(visit);
        report::write(&report, self.listing.then_some(&families), format, out)?;
        Ok(report)
    }

    /// The one antichain that is asked for, if any, once the input has been checked.
    fn selected<const W: usize>(&self, tables: &Tables<W>) -> Result<Option<RootSet<W>>, Error> {
        if let Some(p) = self.field.among(&self.system.very_bad()) {
            return Err(Error::input(format!(
                "{p} is a very bad prime for {}, and characters are not computed for those\n  \
                 = help: it divides a structure constant, so TYPE R and TYPE S cannot read commutators off root sums",
                self.system.name()
            )));
        }
        let Some(numbers) = &self.antichain else { return Ok(None) };
        let antichain: RootSet<W> = numbers.iter().map(|&n| self.system.root(n)).collect::<Result<_, _>>()?;
        for high in antichain.iter() {
            if let Some(low) = (antichain & tables.below(high) & RootSet::before(high)).iter().next() {
                let [low, high] =
                    [low, high].map(|root| format!("{} = {}", root.number(), self.system.label(root)));
                return Err(Error::input(format!(
                    "this is not an antichain: root {low} is below root {high}"
                )));
            }
        }
        Ok(Some(antichain))
    }

    fn list<const W: usize>(
        &self,
        visit: &mut dyn FnMut(CharacterFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let tables = Tables::<W>::new(&self.system.roots);
        let reducer = Reducer::new(&tables, self.rules);
        antichains(&tables, self.selected(&tables)?).try_for_each(|antichain| {
            let mut outcome = Ok(());
            reducer.reduce(antichain, &mut Grounds::default(), |core| {
                if outcome.is_ok() && core.stuck.is_none() {
                    outcome = visit(CharacterFamily::new(sets(antichain, &core)));
                }
            });
            outcome
        })
    }

    fn count<const W: usize>(&self) -> Result<Report, Error> {
        let tables = Tables::<W>::new(&self.system.roots);
        let (selected, reducer) = (self.selected(&tables)?, Reducer::new(&tables, self.rules));
        let add = |mut census: Census, (i, antichain)| {
            census.antichains += 1;
            reducer.reduce(antichain, &mut census.grounds, |core| {
                let (s, z) = (core.state.s, core.state.z);
                let shape = (core.stuck.is_none(), core.state.arms.len(), z.len(), (s - z).len());
                *census.shapes.entry(shape).or_default() += 1;
                if let Some(stuck) = &core.stuck {
                    let place = report::Place::Core(sets(antichain, &core));
                    census.unresolved.push((i, Unresolved::new(stuck.reason.clone(), place)));
                }
            });
            census
        };
        let work = antichains(&tables, selected).enumerate().par_bridge().fold(Census::default, add);
        let census = threads::pool(self.threads)?.install(|| work.reduce(Census::default, Census::merge));
        // The characters of an antichain are those of X_S that are non-trivial on each of its roots.
        let (nonzero, free) = selected.map_or((0, self.system.root_count()), |antichain| {
            (antichain.len(), (tables.order_ideal(antichain) - antichain).len())
        });
        self.report(census, selected.map(RootSet::numbers), nonzero, free)
    }

    fn report(
        &self,
        mut census: Census,
        antichain: Option<Vec<usize>>,
        nonzero: usize,
        free: usize,
    ) -> Result<Report, Error> {
        let (mut parts, mut mass, mut abelian) = (BTreeMap::<usize, Count>::new(), Count::default(), 0);
        for (&(resolved, arms, a, b), &n) in &census.shapes {
            mass.add_multiple(&n.into(), &Count::cell(a, b + 2 * arms));
            if resolved {
                parts.entry(arms).or_default().add_multiple(&n.into(), &Count::cell(a, b));
                abelian += n.unsigned_abs();
            }
        }
        let (system, is_whole) = (self.system, antichain.is_none());
        let subject = Subject::Characters {
            system: system.name().to_owned(),
            very_bad_primes: system.very_bad().to_vec(),
            antichain,
        };
        let mut report = Report::new(subject, &self.field, parts);
        report.assumes = census.grounds.assumes(self.rules);
        let mut checks = Checks::new(&report.assumes);
        let summands = if census.unresolved.is_empty() {
            "squared degrees"
        } else {
            "squared degrees and unresolved cores"
        };
        checks.mass(summands, &mass, &Count::cell(nonzero, free), &report::cell(nonzero, free))?;
        if census.unresolved.is_empty() && is_whole && system.is_chevalley() {
            checks.low_coefficients(system, &report.total)?;
        }
        report.checks = checks.passed;
        let nonabelian = census.unresolved.len() as u64;
        report.cores = self.cores.then_some(Cores { antichains: census.antichains, abelian, nonabelian });
        census.unresolved.sort_by_key(|(i, _)| *i);
        report.unresolved = census.unresolved.into_iter().map(|(_, core)| core).collect();
        Ok(report)
    }
}

fn antichains<'t, const W: usize>(
    tables: &'t Tables<W>,
    selected: Option<RootSet<W>>,
) -> impl Iterator<Item = RootSet<W>> + Send + 't {
    selected.into_iter().chain(selected.is_none().then(|| Antichains::new(tables)).into_iter().flatten())
}

fn sets<const W: usize>(antichain: RootSet<W>, Core { state, .. }: &Core<W>) -> CoreSets {
    let sets = [antichain, state.s, state.z, state.arms, state.legs, state.kernel];
    let [antichain, s, z, arms, legs, kernel] = sets.map(|set| set.iter().map(|root| root.0 + 1).collect());
    CoreSets { antichain, s, z, arms, legs, kernel }
}

/// The characters `Ind^A Inf_K λ` of one abelian core, where λ runs over the linear characters of
/// X_S with a parameter in F_q^× for each root of Z and one in F_q for each other root of S.
///
/// It serialises with the sets `antichain`, `S`, `Z`, `A`, `L` and `K`.
#[derive(Clone, Debug)]
pub struct CharacterFamily {
    sets: CoreSets,
    count: Count,
}

impl CharacterFamily {
    fn new(sets: CoreSets) -> CharacterFamily {
        CharacterFamily { count: Count::cell(sets.z.len(), sets.s.len() - sets.z.len()), sets }
    }

    /// The numbers of the maximal roots outside the kernel.
    pub fn antichain(&self) -> Vec<usize> {
        self.sets.antichain.iter().map(|&number| number.into()).collect()
    }

    /// The number of characters.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// The d for which the degree is q^d.
    pub fn q_exponent(&self) -> usize {
        self.sets.arms.len()
    }
}

impl Serialize for CharacterFamily {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("CharacterFamily", 8)?;
        self.sets.serialize_into(&mut fields)?;
        fields.serialize_field("count", &self.count)?;
        fields.serialize_field("degree", &self.q_exponent())?;
        fields.end()
    }
}

impl Listed for CharacterFamily {
    const LEGEND: &'static str = "Families χ = Ind^A Inf_K λ, where λ(xᵢ(t)) is φ(aᵢt) or φ(bᵢt) with each a in F_q^× and each b in F_q:";
    const COLUMNS: &'static [&'static str] = &["antichain", "character", "number", "degree", "A", "L", "K"];

    fn cells(&self) -> Vec<String> {
        let CoreSets { antichain, s, z, arms, legs, kernel } = &self.sets;
        let nonzero = z.iter().map(|root| format!("a{root}"));
        let free = s.iter().filter(|root| !z.contains(root)).map(|root| format!("b{root}"));
        let label = format!("χ({})", typeset(&nonzero.chain(free).collect::<Vec<_>>().join(", ")));
        let [antichain, arms, legs, kernel] =
            [antichain, arms, legs, kernel].map(|set| set_of(set.iter().copied()));
        vec![
            antichain,
            label,
            report::cell(z.len(), s.len() - z.len()),
            power_of_q(self.q_exponent()),
            arms,
            legs,
            kernel,
        ]
    }
}
