//! Collection with generators that are curves, and with parameters in the relations.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::shape::CENTRE;
use crate::algebra::{Checked, Localisation, Ratio, TooLarge};
use crate::groups::RootId;
use crate::groups::{ARGUMENT, OTHER_ARGUMENT};

/// How many relations one collector may apply.
const MAX_SWAPS: usize = 200_000;

/// A product of elements `x(argument)`. In normal form its generators ascend, and Z comes last.
pub type Word = Vec<(RootId, Ratio)>;

/// For a later than b, `[a(s), b(t)] = word`. For a = b, `a(s) a(t) = a(s + t) word`.
/// The word has only generators that are later than both.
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

pub struct Collector<'a> {
    local: Localisation<'a>,
    /// Where each generator stands in the normal form.
    ranks: &'a [u8],
    words: FxHashMap<[RootId; 2], &'a Word>,
    swaps: Cell<usize>,
}

impl<'a> Collector<'a> {
    pub fn new(relations: &'a [Relation], ranks: &'a [u8], local: Localisation<'a>) -> Collector<'a> {
        let words = relations.iter().map(|relation| ([relation.a, relation.b], &relation.word)).collect();
        Collector { local, ranks, words, swaps: Cell::new(0) }
    }

    pub fn relates(&self, a: RootId, b: RootId) -> bool {
        self.words.contains_key(&[a, b]) || self.words.contains_key(&[b, a])
    }

    fn relation(&self, pair: [RootId; 2], s: &Ratio, t: &Ratio) -> Checked<Word> {
        let Some(word) = self.words.get(&pair) else { return Ok(Word::new()) };
        self.swaps.set(self.swaps.get() + 1);
        if self.swaps.get() > MAX_SWAPS { Err(TooLarge::Collection) } else { at(word, s, t, self.local) }
    }

    /// The inverse, not collected.
    pub fn inverse(&self, word: &[(RootId, Ratio)]) -> Checked<Word> {
        let mut inverse = Word::with_capacity(word.len());
        for (x, argument) in word.iter().rev() {
            let negated = self.local.neg(argument);
            let excess = self.relation([*x, *x], argument, &negated)?;
            inverse.push((*x, negated));
            inverse.extend(self.inverse(&excess)?);
        }
        Ok(inverse)
    }

    pub fn collect(&self, mut waiting: Word) -> Checked<Word> {
        waiting.reverse();
        let (mut collected, mut central) = (Word::with_capacity(waiting.len()), Ratio::default());
        while let Some((b, t)) = waiting.pop() {
            if t.is_zero() {
                continue;
            }
            if b == CENTRE {
                central = self.local.add(&central, &t)?;
                continue;
            }
            match collected.pop_if(|(a, _)| self.ranks[a.index()] >= self.ranks[b.index()]) {
                None => collected.push((b, t)),
                Some((a, s)) => {
                    waiting.extend(self.relation([a, b], &s, &t)?.into_iter().rev());
                    if a == b {
                        waiting.push((a, self.local.add(&s, &t)?));
                    } else {
                        waiting.extend([(a, s), (b, t)]);
                    }
                }
            }
        }
        collected.extend((!central.is_zero()).then_some((CENTRE, central)));
        Ok(collected)
    }
}
