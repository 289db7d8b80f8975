//! A random sample of the nonabelian cores, and the characters of one core alone.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::census::{Census, Counter, Setting, state};
use super::{Characters, antichains};
use crate::error::Error;
use crate::jobs::split;
use crate::jobs::sum::Sum;
use crate::plan::{Grounds, Quattern, Stuck, Tables};
use crate::quattern::{Reducer, Visitor};
use crate::roots::RootSet;
use crate::rules::{Method, RuleSet};

/// A core with its antichain.
pub type Drawn<const W: usize> = (RootSet<W>, Quattern<W>);

/// The cores with the least keys among those that have been offered. A key depends on its core alone.
pub struct Sample<const W: usize> {
    size: usize,
    pub offered: u64,
    pub drawn: BTreeMap<u64, Drawn<W>>,
}

impl<const W: usize> Sample<W> {
    fn new(size: usize) -> Sample<W> {
        Sample { size, offered: 0, drawn: BTreeMap::new() }
    }

    fn offer(&mut self, (antichain, core): Drawn<W>) {
        let roots = [core.s, core.z, core.arms]
            .into_iter()
            .flat_map(|set| set.iter().map(|root| root.number()).chain([0]));
        let key = roots.fold(0, |key: u64, number| fastrand::Rng::with_seed(key ^ number as u64).u64(..));
        self.offered += 1;
        self.keep(key, (antichain, core));
    }

    fn keep(&mut self, key: u64, drawn: Drawn<W>) {
        self.drawn.insert(key, drawn);
        if self.drawn.len() > self.size {
            self.drawn.pop_last();
        }
    }

    fn merge(mut self, other: Sample<W>) -> Sample<W> {
        self.offered += other.offered;
        other.drawn.into_iter().for_each(|(key, drawn)| self.keep(key, drawn));
        self
    }
}

impl<const W: usize> Visitor<W> for (&mut Sample<W>, RootSet<W>) {
    fn abelian(&mut self, _: &Quattern<W>) {}

    fn hand_over(&mut self, core: &Quattern<W>, _: Method) -> Result<(), Stuck> {
        self.0.offer((self.1, *core));
        Ok(())
    }

    fn unresolved(&mut self, core: &Quattern<W>, _: Stuck) {
        self.0.offer((self.1, *core));
    }
}

impl Characters<'_> {
    /// Draws from all the nonabelian cores, or from those that an earlier pass has left open.
    pub(crate) fn sample<const W: usize>(
        &self,
        tables: &Tables<W>,
        size: usize,
        earlier: &[PathBuf],
    ) -> Result<Sample<W>, Error> {
        if !earlier.is_empty() {
            let mut sample = Sample::new(size);
            for core in split::open_cores(earlier, self.system)? {
                sample.offer(state(self.system, &core)?);
            }
            return Ok(sample);
        }
        let (reducer, all) = (Reducer::new(tables, self.rules), antichains(tables, None));
        let shares = self.shares("cores of", all.clone());
        let draw = |mut sample: Sample<W>, antichain| {
            let _share = shares();
            reducer.reduce(
                Quattern::of(tables, antichain),
                &mut Grounds::default(),
                &mut (&mut sample, antichain),
            );
            sample
        };
        Ok(all.par_bridge().fold(|| Sample::new(size), draw).reduce(|| Sample::new(size), Sample::merge))
    }
}

impl<const W: usize> Setting<'_, W> {
    /// What a run adds up for one core.
    pub fn sum(self, reducer: &Reducer<W>, rules: &RuleSet, (antichain, core): Drawn<W>) -> Sum {
        let (mut census, mut grounds) = (Census::default(), Grounds::default());
        let mut counter =
            Counter { setting: self, census: &mut census, unit: 0, antichain, keeps_doubtful: false };
        reducer.reduce(core, &mut grounds, &mut counter);
        census.grounds.extend(&grounds);
        census.sum(rules)
    }
}
