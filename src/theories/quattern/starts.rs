//! The states from which a search starts. Their characters partition those of the group.

use super::{Antichains, Block, Quattern, Reducer, Start, Tables};
use crate::groups::RootSet;
use crate::search::Assumptions;

/// A search that does not walk the antichains is cut into about so many units, if it has as many branches.
const UNITS: usize = 256;

#[derive(Clone)]
pub struct Starts<'a, const W: usize> {
    tables: &'a Tables<'a, W>,
    antichains: Option<Antichains<'a, W>>,
    given: std::vec::IntoIter<Start<W>>,
}

impl<'a, const W: usize> Starts<'a, W> {
    /// For the quotient with some roots. All of U is taken antichain by antichain, as in the paper. Any other group
    /// starts from S = those roots and Z = ∅, since it can have an antichain for each subset of a large abelian layer.
    pub fn within(tables: &'a Tables<'a, W>, roots: RootSet<W>) -> Starts<'a, W> {
        if !tables.system.is_full() {
            return Starts::only(tables, (RootSet::EMPTY, Quattern::quotient(tables, roots)));
        }
        Starts { tables, antichains: Some(Antichains::new(tables, roots)), given: Vec::new().into_iter() }
    }

    pub fn only(tables: &'a Tables<'a, W>, start: Start<W>) -> Starts<'a, W> {
        Starts { tables, antichains: None, given: vec![start].into_iter() }
    }

    /// All that are in some state.
    pub fn roots(&self) -> RootSet<W> {
        let within = self.antichains.as_ref().map_or(RootSet::EMPTY, |antichains| antichains.within);
        self.given.as_slice().iter().fold(within, |all, (_, state)| all | state.s)
    }

    /// Work units for the same characters, each with many antichains.
    pub fn blocks(self, reducer: &Reducer<W>, assumptions: &mut Assumptions) -> Vec<Block<W>> {
        let Some(antichains) = &self.antichains else {
            return self.cut(reducer, assumptions).map(Block::Single).collect();
        };
        let halves = |block: Block<W>| block.halves(self.tables).map_or(vec![block], Vec::from);
        into_units(vec![Block::within(antichains.within)], halves)
    }

    /// Without the antichains whose degrees are all beyond the reducer's bound. They are left out block by block.
    fn pruned(self, reducer: &Reducer<W>, assumptions: &mut Assumptions) -> Starts<'a, W> {
        let (Some(antichains), Some(most)) = (&self.antichains, reducer.max_degree) else { return self };
        let mut is_beyond = |state| {
            reducer.is_cancelled()
                || reducer.pieces(state, assumptions).iter().all(|piece| piece.arms.len() > most)
        };
        let mut kept = Vec::new();
        Block::within(antichains.within).descend(self.tables, &mut |start, is_single| {
            let is_left_out = is_beyond(start.1);
            kept.extend((is_single && !is_left_out).then_some(start));
            is_left_out
        });
        kept.sort_by_cached_key(|(antichain, _)| (antichain.len(), antichain.numbers()));
        Starts { antichains: None, given: kept.into_iter(), ..self }
    }

    /// Cuts those that come from no antichain into work units, by the first steps of the rules. Their order stays.
    pub fn cut(self, reducer: &Reducer<W>, assumptions: &mut Assumptions) -> Starts<'a, W> {
        if self.antichains.is_some() {
            return self.pruned(reducer, assumptions);
        }
        let pieces = |start @ (antichain, state): Start<W>| match is_of_antichain(&start) {
            true => vec![start],
            false => reducer.pieces(state, assumptions).into_iter().map(|piece| (antichain, piece)).collect(),
        };
        Starts { given: into_units(self.given.collect(), pieces).into_iter(), ..self }
    }
}

/// Cuts each into its pieces, again and again, until there are enough or their number stays the same.
fn into_units<T>(mut units: Vec<T>, mut pieces: impl FnMut(T) -> Vec<T>) -> Vec<T> {
    loop {
        let before = units.len();
        units = units.into_iter().flat_map(&mut pieces).collect();
        if units.len() == before || units.len() >= UNITS {
            return units;
        }
    }
}

/// The empty antichain has only the trivial character.
pub fn is_of_antichain<const W: usize>((antichain, state): &Start<W>) -> bool {
    !antichain.is_empty() || state.s.is_empty()
}

impl<const W: usize> Iterator for Starts<'_, W> {
    type Item = Start<W>;

    fn next(&mut self) -> Option<Start<W>> {
        let antichain = self.antichains.as_mut().and_then(Iterator::next);
        antichain
            .map(|antichain| (antichain, Quattern::of(self.tables, antichain)))
            .or_else(|| self.given.next())
    }
}
