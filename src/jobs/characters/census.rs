//! Counting the characters of cores, and listing their families.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::memory::{Known, Memory};
use crate::algebra::{Count, Degree, Degrees, Primes};
use crate::error::Error;
use crate::groups::{RootSet, RootSystem};
use crate::jobs::sum::{Doubtful, Leftover, Sum, is_resolved};
use crate::report::{CoreSets, Cores, Place};
use crate::search::{Assumptions, Path, Stuck, Validity};
use crate::theories::RuleSet;
use crate::theories::core::{Construction, Family, Members, Resolver, Shape, tidied};
use crate::theories::quattern::{Method, Quattern, Tables, Visitor};

/// What every antichain of a run needs.
#[derive(Clone, Copy)]
pub struct Setting<'a, const W: usize> {
    pub tables: &'a Tables<'a, W>,
    pub resolver: &'a Resolver<'a>,
}

impl<const W: usize> Setting<'_, W> {
    fn shape(&self, core: &Quattern<W>) -> Result<Shape, Stuck> {
        Shape::of(self.tables, core.s, core.z)
    }
}

pub fn sets<const W: usize>(antichain: RootSet<W>, core: &Quattern<W>) -> CoreSets {
    let sets = [antichain, core.s, core.z, core.arms, core.legs, core.kernel, core.conjugated];
    let [antichain, s, z, arms, legs, kernel, conjugated] =
        sets.map(|set| set.iter().map(|root| root.0 + 1).collect());
    CoreSets { antichain, s, z, arms, legs, kernel, conjugated }
}

/// The antichain and the state that have these [`sets`].
pub fn state<const W: usize>(
    system: &RootSystem,
    sets: &CoreSets,
) -> Result<(RootSet<W>, Quattern<W>), Error> {
    let set =
        |numbers: &[u16]| numbers.iter().map(|&n| system.root(n.into())).collect::<Result<RootSet<W>, _>>();
    let (s, z, arms, legs, kernel) =
        (set(&sets.s)?, set(&sets.z)?, set(&sets.arms)?, set(&sets.legs)?, set(&sets.kernel)?);
    Ok((set(&sets.antichain)?, Quattern { s, z, arms, legs, kernel, conjugated: set(&sets.conjugated)? }))
}

/// |A|, |Z|, and the number of parameters in F_q: one for each root of S \ Z, and for each that has been conjugated.
pub type Sizes = [usize; 3];

pub fn sizes<const W: usize>(core: &Quattern<W>) -> Sizes {
    [core.arms, core.z, (core.s - core.z) | core.conjugated].map(|set| set.len())
}

/// The sizes that are left to the abelian direct factor of a core, once a nonabelian one has been taken off.
pub fn without_factor([arms, nonzero, free]: Sizes, factor: &Shape) -> Sizes {
    [arms, nonzero - factor.z.len(), free + factor.z.len() - factor.size]
}

/// What the cores of some antichains add up to.
#[derive(Default)]
pub struct Census {
    pub antichains: u64,
    /// The numbers of abelian cores.
    abelian: FxHashMap<Sizes, i64>,
    /// The characters of the nonabelian ones, without those of their abelian direct factors, by
    /// the sizes of A and of those factors.
    nonabelian: FxHashMap<Sizes, Degrees>,
    resolved: u64,
    unresolved: Vec<Leftover>,
    doubtful: Vec<Doubtful>,
    /// Its primes are those for which the degrees are not proved.
    pub assumptions: Assumptions,
}

impl Census {
    pub fn sum(self, rules: &RuleSet) -> Sum {
        let nonabelian = self.resolved + self.unresolved.len() as u64;
        let cores = Cores { antichains: self.antichains, abelian: self.abelian(), nonabelian };
        let sum = Sum::new(self.degrees(), &self.assumptions, rules);
        Sum { cores, unresolved: self.unresolved, doubtful: self.doubtful, ..sum }
    }

    pub fn has_open(&self) -> bool {
        !self.unresolved.is_empty() || !self.doubtful.is_empty()
    }

    /// Takes out the open and the doubtful cores of the last unit.
    pub fn take_open(&mut self, unit: u64) -> Census {
        let unresolved = self.unresolved.extract_if(.., |open| open.unit == unit).collect();
        let doubtful: Vec<Doubtful> = self.doubtful.extract_if(.., |open| open.unit == unit).collect();
        let resolved = doubtful.len() as u64;
        self.resolved -= resolved;
        Census { unresolved, doubtful, resolved, ..Census::default() }
    }

    fn abelian(&self) -> u64 {
        self.abelian.values().map(|n| n.unsigned_abs()).sum()
    }

    fn degrees(&self) -> Degrees {
        let mut all = Degrees::default();
        for (&[arms, nonzero, free], &n) in &self.abelian {
            all.add_multiple(n, Degree::of_q(arms), &Count::cell(nonzero, free));
        }
        for (&[arms, nonzero, free], degrees) in &self.nonabelian {
            all.add(&degrees.induced(arms, nonzero, free));
        }
        all
    }

    /// Adds characters whose cores are not counted.
    pub fn add(&mut self, known: Known) {
        self.nonabelian.entry(Sizes::default()).or_default().add(&known.degrees);
        self.assumptions.extend_rules(&known.assumptions);
    }
}

/// Adds the cores of one antichain to a census.
pub struct Counter<'a, const W: usize> {
    pub setting: Setting<'a, W>,
    pub census: &'a mut Census,
    pub unit: u64,
    pub antichain: RootSet<W>,
    /// The S and the Z of the last core that the rules have handed to theory core.
    pub searched: Option<[RootSet<W>; 2]>,
    /// How many more nonabelian cores it counts at once. It only gathers the later ones.
    pub patience: usize,
    pub deferred: Vec<Quattern<W>>,
    /// It is asked before each split.
    pub memory: Option<&'a Memory<'a, W>>,
    /// If there is to be a thorough search, the degrees that this may leave open.
    pub abandoned: Option<&'a BTreeSet<Degree>>,
}

impl<'a, const W: usize> Counter<'a, W> {
    /// One that defers no core.
    pub fn new(setting: Setting<'a, W>, census: &'a mut Census, unit: u64, antichain: RootSet<W>) -> Self {
        Counter {
            setting,
            census,
            unit,
            antichain,
            searched: None,
            patience: usize::MAX,
            deferred: Vec::new(),
            memory: None,
            abandoned: None,
        }
    }

    /// The characters that a core gives, by a thorough search of each factor that one method does not prove at every
    /// prime. There is none unless the rules have handed the core to theory core.
    fn exactly(
        &mut self,
        core: &Quattern<W>,
        method: Method,
        has_degree: &dyn Fn(Degree) -> bool,
    ) -> Result<Option<Degrees>, Stuck> {
        let resolver = self.setting.resolver;
        let thorough = resolver
            .thorough
            .as_ref()
            .zip(self.abandoned)
            .filter(|_| self.searched == Some([core.s, core.z]));
        let Some(((thorough, abandoned), shape)) = thorough.zip(self.setting.shape(core).ok()) else {
            return Ok(None);
        };
        let (mut sizes, mut product, mut hard) = (sizes(core), Degrees::trivial(), Vec::new());
        for (factor, _) in shape.factors() {
            sizes = without_factor(sizes, &factor);
            let first = resolver.count(method, factor.clone());
            match first.as_ref().as_ref().ok().filter(|tally| tally.assumptions.primes.is_empty()) {
                Some(proved) => {
                    self.census.assumptions.extend_rules(&proved.assumptions);
                    product = product.times(&proved.degrees);
                }
                None => hard.push((factor, first)),
            }
        }
        let [arms, nonzero, free] = sizes;
        product = product.induced(arms, nonzero, free);
        for (factor, first) in &hard {
            let is_idle = |&own: &Degree| {
                let mut degrees = product.iter().map(|(other, _)| own.times(other));
                hard.len() == 1 && degrees.all(|degree| abandoned.contains(&degree) && has_degree(degree))
            };
            let skipped = (0..=factor.size / 2).map(Degree::of_q).filter(is_idle).collect();
            let second = thorough.count(
                factor.clone(),
                first.as_ref().as_ref().ok().map(|tally| (method, tally)),
                skipped,
            );
            let second = second.as_ref().as_ref().map_err(Stuck::clone)?;
            self.census.assumptions.extend_rules(&second.assumptions);
            let Some(degrees) = &second.degrees else { return Ok(None) };
            product = product.times(degrees);
        }
        Ok(Some(tidied(&product)))
    }

    /// For counts that have unknowns only in their corrections.
    fn add_exact(&mut self, core: &Quattern<W>, exact: &Degrees) {
        let corrections = exact.map(|count| count.with_terms(|symbol| symbol.only.is_some()));
        if !corrections.is_empty() {
            return self.add_doubtful(core, exact.map(Count::generic), exact.corrected(), Some(corrections));
        }
        self.census.resolved += 1;
        self.census.nonabelian.entry(Sizes::default()).or_default().add(exact);
    }

    fn add_doubtful(
        &mut self,
        core: &Quattern<W>,
        parts: Degrees,
        primes: Primes,
        corrections: Option<Degrees>,
    ) {
        self.census.resolved += 1;
        let (unit, core) = (self.unit, sets(self.antichain, core));
        self.census.doubtful.push(Doubtful { unit, core, primes, parts, corrections });
    }
}

impl<const W: usize> Visitor<W> for Counter<'_, W> {
    fn abelian(&mut self, core: &Quattern<W>) {
        *self.census.abelian.entry(sizes(core)).or_default() += 1;
    }

    fn takes(&mut self, state: &Quattern<W>) -> bool {
        self.memory.and_then(|memory| memory.count(state)).map(|known| self.census.add(known)).is_some()
    }

    fn defers(&mut self, core: &Quattern<W>) -> bool {
        match self.patience.checked_sub(1) {
            Some(left) => self.patience = left,
            None => self.deferred.push(*core),
        }
        !self.deferred.is_empty()
    }

    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck> {
        let resolver = self.setting.resolver;
        let mut sizes = sizes(core);
        let count = |(factor, _): (Shape, _)| {
            sizes = without_factor(sizes, &factor);
            resolver.count(method, factor)
        };
        if method == Method::Core {
            self.searched = Some([core.s, core.z]);
        }
        let factors: Vec<_> =
            resolver.factors(method, self.setting.shape(core)?).into_iter().map(count).collect();
        let tallies = factors.iter().map(|factor| factor.as_ref().as_ref().map_err(Stuck::clone));
        let tallies = tallies.collect::<Result<Vec<_>, _>>()?;
        let product =
            || tallies.iter().fold(Degrees::trivial(), |product, tally| product.times(&tally.degrees));
        let mut assumptions = Assumptions::default();
        tallies.iter().for_each(|tally| assumptions.extend(&tally.assumptions));
        self.census.assumptions.extend_rules(&assumptions);
        if !assumptions.primes.is_empty() {
            let [arms, nonzero, free] = sizes;
            let parts = product().induced(arms, nonzero, free);
            match self.exactly(core, method, &|degree| !parts.at(degree).is_zero())? {
                Some(exact) if is_resolved(&exact, resolver.watch()) => self.add_exact(core, &exact),
                _ => self.add_doubtful(core, parts, assumptions.primes, None),
            }
            return Ok(());
        }
        self.census.resolved += 1;
        let sum = self.census.nonabelian.entry(sizes).or_default();
        match tallies[..] {
            [only] => sum.add(&only.degrees),
            _ => sum.add(&product()),
        }
        Ok(())
    }

    fn unresolved(&mut self, core: &Quattern<W>, stuck: Stuck) {
        if !self.deferred.is_empty() {
            return self.deferred.push(*core);
        }
        let (resolver, shape) = (self.setting.resolver, self.setting.shape(core).ok());
        let bounds = shape.and_then(|shape| resolver.bounds(&shape, &mut self.census.assumptions));
        let bounds = bounds.map(|bounds| bounds.map(|exponent| exponent + core.arms.len()));
        let is_abandoned = |d| self.abandoned.is_some_and(|all| all.contains(&Degree::of_q(d)));
        let is_wanted = stuck.invites_search(resolver.rules())
            && bounds.is_none_or(|[low, high]| !(low..=high).all(is_abandoned));
        let is_possible = |degree: Degree| bounds.is_none_or(|[low, high]| (low..=high).contains(&degree.q));
        let (stuck, exact) = match is_wanted.then(|| self.exactly(core, Method::Core, &is_possible)) {
            Some(Err(fatal)) => (fatal, None),
            found => (stuck, found.and_then(Result::ok).flatten()),
        };
        if let Some(exact) = exact.as_ref().filter(|exact| is_resolved(exact, resolver.watch())) {
            return self.add_exact(core, exact);
        }
        let mut open = Leftover::new(self.unit, stuck, Place::Core(sets(self.antichain, core)), None);
        (open.what.degrees, open.exact) = (bounds, exact);
        self.census.unresolved.push(open);
    }
}

/// Gathers the resolved families of one antichain, each with its core.
pub struct Lister<'a, const W: usize> {
    pub setting: Setting<'a, W>,
    pub families: Vec<(Quattern<W>, Family)>,
}

impl<const W: usize> Lister<'_, W> {
    fn push(&mut self, core: &Quattern<W>, family: Family) {
        let degree = family.degree.times(Degree::of_q(core.arms.len()));
        self.families.push((*core, Family { degree, ..family }));
    }
}

impl<const W: usize> Visitor<W> for Lister<'_, W> {
    fn abelian(&mut self, core: &Quattern<W>) {
        let members =
            Members::Induced(Construction::abelian(core.s.iter().map(|root| (root, core.z.contains(root)))));
        let (count, validity) = (core.linear_characters(), Validity::default());
        self.push(
            core,
            Family { members, count, degree: Degree::default(), validity, path: Path::default() },
        );
    }

    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck> {
        if core.s.is_empty() {
            self.abelian(core);
            return Ok(());
        }
        let roots: Vec<_> = core.s.iter().collect();
        let families = self.setting.resolver.families(method, self.setting.shape(core)?, &roots)?;
        families.into_iter().for_each(|family| self.push(core, family));
        Ok(())
    }

    fn unresolved(&mut self, _: &Quattern<W>, _: Stuck) {}
}
