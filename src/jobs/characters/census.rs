//! Counting the characters of cores, and listing their families.

use rustc_hash::FxHashMap;

use crate::algebra::{Count, Primes};
use crate::algebra::{Degree, Degrees};
use crate::cores::{Construction, Family, Members, Resolver, Shape};
use crate::orbit::Validity;
use crate::plan::{Grounds, Quattern, Stuck, Tables};
use crate::probe::Path;
use crate::quattern::Visitor;
use crate::report::CoreSets;
use crate::roots::RootSet;
use crate::rules::Method;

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
    let sets = [antichain, core.s, core.z, core.arms, core.legs, core.kernel];
    let [antichain, s, z, arms, legs, kernel] = sets.map(|set| set.iter().map(|root| root.0 + 1).collect());
    CoreSets { antichain, s, z, arms, legs, kernel }
}

/// |A|, |Z| and |S \ Z|.
type Sizes = [usize; 3];

fn sizes<const W: usize>(core: &Quattern<W>) -> Sizes {
    [core.arms, core.z, core.s - core.z].map(|set| set.len())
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
    pub resolved: u64,
    /// With the number of the antichain.
    pub unresolved: Vec<(usize, CoreSets, Stuck)>,
    /// Its primes are those for which the degrees are not proved.
    pub grounds: Grounds,
}

impl Census {
    pub fn merge(mut self, other: Census) -> Census {
        self.antichains += other.antichains;
        self.resolved += other.resolved;
        other.abelian.into_iter().for_each(|(sizes, n)| *self.abelian.entry(sizes).or_default() += n);
        other
            .nonabelian
            .iter()
            .for_each(|(sizes, degrees)| self.nonabelian.entry(*sizes).or_default().add(degrees));
        self.unresolved.extend(other.unresolved);
        self.grounds.extend(&other.grounds);
        self
    }

    pub fn abelian(&self) -> u64 {
        self.abelian.values().map(|n| n.unsigned_abs()).sum()
    }

    pub fn degrees(&self) -> Degrees {
        let mut all = Degrees::default();
        for (&[arms, nonzero, free], &n) in &self.abelian {
            all.add_multiple(n, Degree::of_q(arms), &Count::cell(nonzero, free));
        }
        for (&[arms, nonzero, free], degrees) in &self.nonabelian {
            for (degree, count) in degrees.iter() {
                all.add_multiple(1, degree.times(Degree::of_q(arms)), &count.times_cell(nonzero, free));
            }
        }
        all
    }

    /// The sum of the squared degrees of the characters that the unresolved cores stand for.
    pub fn open_mass(&self) -> Count {
        let mass =
            |CoreSets { s, z, arms, .. }: &CoreSets| Count::cell(z.len(), s.len() - z.len() + 2 * arms.len());
        self.unresolved.iter().map(|(_, sets, _)| mass(sets)).sum()
    }
}

/// Adds the cores of one antichain to a census.
pub struct Counter<'a, const W: usize> {
    pub setting: Setting<'a, W>,
    pub census: &'a mut Census,
    pub antichain: (usize, RootSet<W>),
}

impl<const W: usize> Visitor<W> for Counter<'_, W> {
    fn abelian(&mut self, core: &Quattern<W>) {
        *self.census.abelian.entry(sizes(core)).or_default() += 1;
    }

    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck> {
        let (resolver, [arms, mut nonzero, mut free]) = (self.setting.resolver, sizes(core));
        let count = |(factor, _): (Shape, _)| {
            (nonzero, free) = (nonzero - factor.z.len(), free + factor.z.len() - factor.size);
            resolver.count(method, factor)
        };
        let factors: Vec<_> = resolver.factors(self.setting.shape(core)?).into_iter().map(count).collect();
        let tallies = factors.iter().map(|factor| factor.as_ref().as_ref().map_err(Stuck::clone));
        let tallies = tallies.collect::<Result<Vec<_>, _>>()?;
        tallies.iter().for_each(|tally| self.census.grounds.extend(&tally.grounds));
        let sum = self.census.nonabelian.entry([arms, nonzero, free]).or_default();
        match tallies[..] {
            [only] => sum.add(&only.degrees),
            _ => sum.add(
                &tallies.iter().fold(Degrees::trivial(), |product, tally| product.times(&tally.degrees)),
            ),
        }
        self.census.resolved += 1;
        Ok(())
    }

    fn unresolved(&mut self, core: &Quattern<W>, stuck: Stuck) {
        self.census.unresolved.push((self.antichain.0, sets(self.antichain.1, core), stuck));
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
        let [_, nonzero, free] = sizes(core);
        let members =
            Members::Induced(Construction::abelian(core.s.iter().map(|root| (root, core.z.contains(root)))));
        let (count, validity) = (Count::cell(nonzero, free), Validity::Except(Primes::default()));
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
        let tally = self.setting.resolver.resolve(method, &self.setting.shape(core)?, &roots)?;
        tally.families.into_iter().for_each(|family| self.push(core, family));
        Ok(())
    }

    fn unresolved(&mut self, _: &Quattern<W>, _: Stuck) {}
}
