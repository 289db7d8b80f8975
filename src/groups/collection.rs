//! Collection in a group given by commutator relations, to test that the relations are consistent.

use rustc_hash::FxHashMap;

use super::chevalley::Factor;
use super::{PositiveRoots, RootId};
use crate::algebra::{Checked, Poly, Ring, VarId};

/// The t of a root element x(t), and the s where a relation has both s and t.
pub const ARGUMENT: VarId = VarId(31);
pub const OTHER_ARGUMENT: VarId = VarId(30);

const Z: Ring = Ring::INTEGERS;

/// A product of root elements `x_root(argument)`.
type Word = Vec<(RootId, Poly)>;

/// For each a > b that do not commute, the factors of `[x_a(s), x_b(r)]`.
/// Each factor's root must be the combination of a and b that its exponents give.
#[derive(Default)]
pub struct Presentation(FxHashMap<(RootId, RootId), Vec<Factor>>);

impl Presentation {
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

    /// The same element with its roots strictly ascending.
    fn collect(&self, word: impl DoubleEndedIterator<Item = (RootId, Poly)>) -> Checked<Word> {
        let (mut collected, mut waiting): (Word, Word) = (Vec::new(), word.rev().collect());
        while let Some((b, r)) = waiting.pop() {
            match collected.pop_if(|(a, _)| *a >= b) {
                None => collected.push((b, r)),
                Some((a, s)) if a == b => collected.push((a, Z.add(&s, &r))),
                Some((a, s)) => {
                    // x y = y x [x, y]
                    for factor in self.0.get(&(a, b)).into_iter().flatten().rev() {
                        let [i, j] = factor.exponents.map(u64::from);
                        let monomial = Z.mul(&Z.pow(&s, i)?, &Z.pow(&r, j)?)?;
                        waiting.push((factor.root, Z.scale(&monomial, &factor.coefficient.into())));
                    }
                    waiting.extend([(a, s), (b, r)]);
                }
            }
            collected.pop_if(|(_, argument)| argument.is_zero());
        }
        Ok(collected)
    }

    /// The first root at which `(x_c x_b) x_a` and `x_c (x_b x_a)` differ, for a ≤ b ≤ c.
    fn discrepancy(&self, triple: [RootId; 3]) -> Checked<Option<RootId>> {
        let [a, b, c] = [0, 1, 2].map(|i| (triple[i], Poly::variable(VarId(i as u8))));
        let left = self.collect([c.clone(), b.clone(), a.clone()].into_iter())?;
        let inner = self.collect([b, a].into_iter())?;
        let right = self.collect(std::iter::once(c).chain(inner))?;
        let only_in = |x: &Word, y: &Word| x.iter().find(|f| !y.contains(f)).map(|(root, _)| *root);
        Ok(only_in(&left, &right).into_iter().chain(only_in(&right, &left)).min())
    }

    /// The first triple on which the relations are not associative, and the root where that shows.
    pub fn inconsistency(&self, roots: &PositiveRoots) -> Checked<Option<([RootId; 3], RootId)>> {
        let commute = |a, b| !self.0.contains_key(&(b, a));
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
