//! Collection: bringing a product of root elements into normal form, with polynomials for arguments.
//!
//! This one collector tests a table of relations, conjugates at bad primes and takes cores apart.
//! The finite groups have their own, since they are what its results are checked against.

use super::{Factor, RootId};
use crate::algebra::{Checked, Localisation, Ratio, VarId};

/// The t of a root element x(t), and the s where a relation has both s and t.
pub const ARGUMENT: VarId = VarId(31);
pub const OTHER_ARGUMENT: VarId = VarId(30);

/// A product of elements `x(argument)`. In normal form its generators ascend by rank, and no argument is 0.
pub type Word = Vec<(RootId, Ratio)>;

/// The relations of a nilpotent group whose generators are curves x(t). They need not be roots of a system.
pub trait Commutators {
    /// Where a generator stands in the normal form.
    fn rank(&self, x: RootId) -> usize {
        x.index()
    }

    /// Whether the [relation](Self::relation) of a pair is empty.
    fn commute(&self, pair: [RootId; 2]) -> bool;

    /// The word w with `[a(s), b(t)] = w`, or for a = b with `a(s) a(t) = a(s + t) w`. It has only generators
    /// that are later than both. Collecting asks only for pairs in which a is not the earlier.
    fn relation(&self, pair: [RootId; 2], arguments: [&Ratio; 2], local: Localisation) -> Checked<Word>;
}

impl Factor {
    /// This factor of `[x_a(s), x_b(t)]`.
    pub fn at(&self, [s, t]: [&Ratio; 2], local: Localisation) -> Checked<(RootId, Ratio)> {
        let [i, j] = self.exponents;
        let product = local.mul(&local.pow(s, i.into())?, &local.pow(t, j.into())?)?;
        Ok((self.root, local.scale(product, self.coefficient)))
    }
}

pub struct Collector<'a, R> {
    pub relations: &'a R,
    pub local: Localisation<'a>,
}

impl<R: Commutators> Collector<'_, R> {
    pub fn collect(&self, letters: impl IntoIterator<Item = (RootId, Ratio)>) -> Checked<Word> {
        let mut word = Word::new();
        letters.into_iter().try_for_each(|letter| self.append(&mut word, letter))?;
        Ok(word)
    }

    /// Multiplies a word in normal form on the right by b(t), using that `x b(t) = b(t) x [x, b(t)]`.
    fn append(&self, word: &mut Word, (b, t): (RootId, Ratio)) -> Checked<()> {
        if t.is_zero() {
            return Ok(());
        }
        let rank = self.relations.rank(b);
        let place =
            word.iter().rposition(|(a, _)| self.relations.rank(*a) <= rank).map_or(0, |last| last + 1);
        let own = place.checked_sub(1).filter(|&last| word[last].0 == b);
        // What two elements of one curve leave over comes directly after them, before every later letter.
        let excess = own.filter(|_| !self.relations.commute([b, b]));
        let first = if excess.is_some() { Some(place) } else { self.first_moved(word, place, b) };
        let later = first.map(|first| word.split_off(first)).unwrap_or_default();
        if let Some(own) = excess {
            let excess = self.relations.relation([b, b], [&word[own].1, &t], self.local)?;
            excess.into_iter().try_for_each(|letter| self.append(word, letter))?;
        }
        self.append_conjugates(word, later, (b, &t))?;
        // All of those are later than b, so they have left the first places as they were.
        match own {
            None => word.insert(place, (b, t)),
            Some(own) => {
                word[own].1 = self.local.add(&word[own].1, &t)?;
                if word[own].1.is_zero() {
                    word.remove(own);
                }
            }
        }
        Ok(())
    }

    /// The first letter of a word, from some place on, that does not commute with b.
    pub fn first_moved(&self, word: &Word, from: usize, b: RootId) -> Option<usize> {
        (from..word.len()).find(|&place| !self.relations.commute([word[place].0, b]))
    }

    /// Appends `x [x, b(t)]` for each letter x.
    fn append_conjugates(&self, word: &mut Word, letters: Word, (b, t): (RootId, &Ratio)) -> Checked<()> {
        for (a, s) in letters {
            let commutator =
                if a == b { Word::new() } else { self.relations.relation([a, b], [&s, t], self.local)? };
            std::iter::once((a, s)).chain(commutator).try_for_each(|letter| self.append(word, letter))?;
        }
        Ok(())
    }

    /// Conjugates a word in normal form by b(t). This needs the relations in both orders, and b must be a subgroup.
    pub fn conjugate(&self, word: &mut Word, (b, t): (RootId, &Ratio)) -> Checked<()> {
        let moved = self.first_moved(word, 0, b).map(|first| word.split_off(first)).unwrap_or_default();
        self.append_conjugates(word, moved, (b, t))
    }

    /// The inverse, not collected.
    pub fn inverse(&self, word: &[(RootId, Ratio)]) -> Checked<Word> {
        let mut inverse = Word::with_capacity(word.len());
        for (x, argument) in word.iter().rev() {
            let negated = self.local.neg(argument);
            let excess = self.relations.relation([*x, *x], [argument, &negated], self.local)?;
            inverse.push((*x, negated));
            inverse.extend(self.inverse(&excess)?);
        }
        Ok(inverse)
    }
}
