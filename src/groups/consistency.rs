//! Whether a table of commutator relations is that of a group.

use rustc_hash::FxHashMap;

use super::{Collector, Commutators, Factor, PositiveRoots, RootId, Word};
use crate::algebra::{Checked, Localisation, Ratio, Ring, Units, VarId};

/// How a table defines the commutator of x and y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// x⁻¹y⁻¹xy, which is ours.
    InversesFirst,
    /// xyx⁻¹y⁻¹
    InversesLast,
}

/// A triple of roots on which the relations are not associative, and the root where that shows.
pub type Inconsistency = ([RootId; 3], RootId);

/// For each a > b that do not commute, the factors of `[x_a(s), x_b(r)]`.
/// Each factor's root must be the combination of a and b that its exponents give.
#[derive(Default)]
pub struct CommutatorTable(FxHashMap<(RootId, RootId), Vec<Factor>>);

impl CommutatorTable {
    /// Records `[x_a(s), x_b(r)]`, and says whether that pair was new.
    pub fn insert(&mut self, a: RootId, b: RootId, mut factors: Vec<Factor>) -> bool {
        if a < b {
            factors.reverse();
            for factor in &mut factors {
                factor.coefficient = -factor.coefficient;
                factor.exponents.reverse();
            }
        }
        self.0.insert((a.max(b), a.min(b)), factors).is_none()
    }

    /// `N(a, b)` for a < b: the coefficient of the bilinear factor.
    pub fn constant(&self, a: RootId, b: RootId) -> i64 {
        let factors = self.0.get(&(b, a)).into_iter().flatten();
        -factors.filter(|factor| factor.exponents == [1, 1]).map(|f| f.coefficient).sum::<i64>()
    }

    /// The first root at which `(x_c x_b) x_a` and `x_c (x_b x_a)` differ, for a ≤ b ≤ c.
    fn discrepancy(&self, triple: [RootId; 3]) -> Checked<Option<RootId>> {
        let (units, [a, b, c]) =
            (Units::default(), [0, 1, 2].map(|i| (triple[i], Ratio::variable(VarId(i as u8)))));
        let collector = Collector {
            relations: self,
            local: Localisation { ring: Ring::INTEGERS, units: &units, zero: &[] },
        };
        let left = collector.collect([c.clone(), b.clone(), a.clone()])?;
        let right = collector.collect(std::iter::once(c).chain(collector.collect([b, a])?))?;
        let has = |word: &Word, (root, f): &(RootId, Ratio)| {
            word.iter().any(|(other, g)| other == root && g.numerator == f.numerator)
        };
        let only_in = |x: &Word, y: &Word| x.iter().find(|letter| !has(y, letter)).map(|(root, _)| *root);
        Ok(only_in(&left, &right).into_iter().chain(only_in(&right, &left)).min())
    }

    /// The convention in which the table is consistent, ours first. Failing that, its first fault in
    /// the one that holds for longer. The bilinear factors are the same in both.
    pub fn convention(&self, roots: &PositiveRoots) -> Checked<(Convention, Option<Inconsistency>)> {
        let Some(ours) = self.inconsistency(roots)? else { return Ok((Convention::InversesFirst, None)) };
        // One commutator of x(s) and x(r) is the other of x(-s) and x(-r).
        let mut other = CommutatorTable(self.0.clone());
        for Factor { coefficient, exponents: [i, j], .. } in other.0.values_mut().flatten() {
            *coefficient *= (-1i64).pow(*i + *j);
        }
        let place = |([a, b, c], _): Inconsistency| [c, b, a];
        Ok(match other.inconsistency(roots)? {
            Some(own) if place(own) <= place(ours) => (Convention::InversesFirst, Some(ours)),
            own => (Convention::InversesLast, own),
        })
    }

    fn inconsistency(&self, roots: &PositiveRoots) -> Checked<Option<Inconsistency>> {
        let commute = |a, b| self.commute([b, a]);
        for c in roots.ids() {
            for b in roots.ids().take(c.number()) {
                for a in roots.ids().take(b.number()) {
                    if !(commute(a, b) && commute(a, c) && commute(b, c))
                        && let Some(root) = self.discrepancy([a, b, c])?
                    {
                        return Ok(Some(([a, b, c], root)));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl Commutators for CommutatorTable {
    fn commute(&self, [a, b]: [RootId; 2]) -> bool {
        !self.0.contains_key(&(a, b))
    }

    fn relation(&self, [a, b]: [RootId; 2], arguments: [&Ratio; 2], local: Localisation) -> Checked<Word> {
        self.0.get(&(a, b)).into_iter().flatten().map(|factor| factor.at(arguments, local)).collect()
    }
}
