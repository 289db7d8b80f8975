//! Commutator relations between curves, with parameters in them.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::shape::CENTRE;
use crate::algebra::{Checked, Localisation, Ratio, TooLarge};
use crate::groups::{ARGUMENT, Commutators, OTHER_ARGUMENT, RootId, Word};

/// How many relations may be applied in one step.
const MAX_SWAPS: usize = 200_000;

/// For a later than b, `[a(s), b(t)] = word`. For a = b, `a(s) a(t) = a(s + t) word`.
#[derive(Clone)]
pub struct Relation {
    pub a: RootId,
    pub b: RootId,
    pub word: Word,
}

/// The word with these values for s and t.
pub fn at(word: &[(RootId, Ratio)], s: &Ratio, t: &Ratio, local: Localisation) -> Checked<Word> {
    word.iter().map(|(x, f)| Ok((*x, local.compose(f, &[(OTHER_ARGUMENT, s), (ARGUMENT, t)])?))).collect()
}

/// Some relations, ready for collecting. Z comes last in the normal form.
pub struct Curves<'a> {
    ranks: &'a [u8],
    words: FxHashMap<[RootId; 2], &'a Word>,
    swaps: Cell<usize>,
}

impl<'a> Curves<'a> {
    pub fn new(relations: &'a [Relation], ranks: &'a [u8]) -> Curves<'a> {
        let words = relations.iter().map(|relation| ([relation.a, relation.b], &relation.word)).collect();
        Curves { ranks, words, swaps: Cell::new(0) }
    }

    pub fn relates(&self, a: RootId, b: RootId) -> bool {
        !self.commute([a, b]) || !self.commute([b, a])
    }
}

impl Commutators for Curves<'_> {
    fn rank(&self, x: RootId) -> usize {
        if x == CENTRE { usize::MAX } else { self.ranks[x.index()].into() }
    }

    fn commute(&self, pair: [RootId; 2]) -> bool {
        !self.words.contains_key(&pair)
    }

    fn relation(&self, pair: [RootId; 2], [s, t]: [&Ratio; 2], local: Localisation) -> Checked<Word> {
        let Some(word) = self.words.get(&pair) else { return Ok(Word::new()) };
        self.swaps.set(self.swaps.get() + 1);
        if self.swaps.get() > MAX_SWAPS { Err(TooLarge::Collection) } else { at(word, s, t, local) }
    }
}
