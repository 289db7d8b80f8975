//! Plans for rules about roots, and running them on bit masks.

use std::cmp::Ordering;

use super::Tables;
use super::tables::Table;
use crate::algebra::Int;
use crate::roots::{RootId, RootSet};
use crate::rules::{Combination, Method, Op, RuleId, Slot};
use crate::syntax::Operator;

/// The tuple (S, Z, A, L, K) of the characters paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quattern<const W: usize> {
    pub s: RootSet<W>,
    pub z: RootSet<W>,
    pub arms: RootSet<W>,
    pub legs: RootSet<W>,
    pub kernel: RootSet<W>,
}

/// A vector that may or may not be a root.
#[derive(Clone, Debug)]
pub enum Vector {
    Variable(Slot),
    Sum(Slot, Slot),
    Difference(Slot, Slot),
    General(Combination),
}

#[derive(Clone, Debug)]
pub enum Mask {
    All,
    S,
    Z,
    Arms,
    Legs,
    Kernel,
    /// The vector if it is a root, and otherwise nothing.
    Single(Vector),
    Table(Table, Slot),
    Intersection(Vec<Mask>),
    Union(Vec<Mask>),
    Without(Box<[Mask; 2]>),
    /// The values of the first level for which the search succeeds.
    Solutions(Box<Level>),
}

#[derive(Clone, Debug)]
pub enum Test {
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    In(Vector, Mask),
    IsZero(Combination),
    IsEmpty(Mask),
    Below([Vector; 2]),
    Compare(Operator, [Number; 2]),
    Exists(Box<Level>),
    /// Some x in the first mask has a + x in the second.
    AddsInto(Slot, Box<[Mask; 2]>),
    /// Some x in the first mask has a - x in the second.
    SplitsInto(Slot, Box<[Mask; 2]>),
}

#[derive(Clone, Debug)]
pub enum Number {
    Literal(Int),
    Of(Vector),
    Height(Vector),
    Size(Mask),
    Indicator(Box<Test>),
    Arithmetic(Op, Box<[Number; 2]>),
}

/// One loop: a variable, the candidates that masks leave for it, and what remains to be tested.
#[derive(Clone, Debug)]
pub struct Level {
    pub slot: Slot,
    pub candidates: Mask,
    pub tests: Vec<Test>,
    pub descending: bool,
}

/// An action on a set of roots, or the end of a branch in an abelian core.
#[derive(Clone, Debug)]
pub enum RootStep {
    Arm(Mask),
    Leg(Mask),
    Kernel(Mask),
    Centre(Mask),
    Abelian,
}

#[derive(Clone, Debug)]
pub struct RootPlan {
    pub id: RuleId,
    /// The guards that mention no variable.
    pub(super) tests: Vec<Test>,
    pub(super) levels: Vec<Level>,
    /// What `pick` compares, with `true` for `max`. Empty if the first solution is the best.
    pub(super) keys: Vec<(Number, bool)>,
    pub slots: usize,
    pub branches: Vec<Vec<RootStep>>,
    /// A rule that hands over its state has no branches.
    pub method: Option<Method>,
}

/// A state, and values for the variables of a rule.
pub struct Frame<'a, const W: usize> {
    pub tables: &'a Tables<'a, W>,
    pub state: &'a Quattern<W>,
    pub slots: &'a mut [RootId],
}

impl<const W: usize> Frame<'_, W> {
    /// Whether the rule applies. If so, the slots hold its choice.
    pub fn select(&mut self, plan: &RootPlan) -> bool {
        if !self.all(&plan.tests) {
            return false;
        }
        if plan.keys.is_empty() {
            return self.search(&plan.levels, &mut |_| true);
        }
        let mut best: Option<(Vec<Int>, Vec<RootId>)> = None;
        self.search(&plan.levels, &mut |frame| {
            let signed = |(key, greatest): &(Number, bool)| {
                let value = frame.number(key);
                if *greatest { -&value } else { value }
            };
            let key: Vec<Int> = plan.keys.iter().map(signed).collect();
            let order = |other: &[Int]| key.iter().zip(other).map(|(a, b)| a.compare(b)).find(|o| o.is_ne());
            if best.as_ref().is_none_or(|(other, _)| order(other) == Some(Ordering::Less)) {
                best = Some((key, frame.slots.to_vec()));
            }
            false
        });
        best.map(|(_, slots)| self.slots.copy_from_slice(&slots)).is_some()
    }

    /// Visits the solutions in order until `accept` says to stop.
    fn search(&mut self, levels: &[Level], accept: &mut impl FnMut(&mut Self) -> bool) -> bool {
        let Some((level, inner)) = levels.split_first() else { return accept(self) };
        let mut candidates = self.mask(&level.candidates).iter();
        while let Some(root) = if level.descending { candidates.next_back() } else { candidates.next() } {
            if self.admits(level, root) && self.search(inner, accept) {
                return true;
            }
        }
        false
    }

    #[inline]
    fn admits(&mut self, level: &Level, root: RootId) -> bool {
        self.slots[level.slot.0] = root;
        self.all(&level.tests)
    }

    #[inline]
    fn all(&mut self, tests: &[Test]) -> bool {
        tests.iter().all(|test| self.test(test))
    }

    #[inline]
    fn root(&self, vector: &Vector) -> Option<RootId> {
        let roots = self.tables.roots;
        match *vector {
            Vector::Variable(a) => Some(self.slots[a.0]),
            Vector::Sum(a, b) => roots.sum(self.slots[a.0], self.slots[b.0]),
            Vector::Difference(c, a) => roots.difference(self.slots[c.0], self.slots[a.0]),
            Vector::General(ref combination) => roots.combination(self.terms(combination)),
        }
    }

    fn terms(&self, combination: &Combination) -> impl Iterator<Item = (i64, RootId)> {
        combination.0.iter().map(|&(slot, multiple)| (multiple, self.slots[slot.0]))
    }

    /// Most masks are leaves, which are read here without a call.
    #[inline(always)]
    pub fn mask(&mut self, mask: &Mask) -> RootSet<W> {
        match *mask {
            Mask::S => self.state.s,
            Mask::Z => self.state.z,
            Mask::Table(table, a) => self.tables.get(table, self.slots[a.0]),
            _ => self.compound(mask),
        }
    }

    fn compound(&mut self, mask: &Mask) -> RootSet<W> {
        match mask {
            Mask::S | Mask::Z | Mask::Table(..) => self.mask(mask),
            Mask::All => self.tables.all,
            Mask::Arms => self.state.arms,
            Mask::Legs => self.state.legs,
            Mask::Kernel => self.state.kernel,
            Mask::Single(vector) => self.root(vector).map_or(RootSet::EMPTY, RootSet::of),
            Mask::Intersection(parts) => {
                parts.iter().fold(self.tables.all, |set, part| set & self.mask(part))
            }
            Mask::Union(parts) => parts.iter().fold(RootSet::EMPTY, |set, part| set | self.mask(part)),
            Mask::Without(parts) => self.mask(&parts[0]) - self.mask(&parts[1]),
            Mask::Solutions(level) => {
                self.mask(&level.candidates).iter().filter(|&root| self.admits(level, root)).collect()
            }
        }
    }

    fn test(&mut self, test: &Test) -> bool {
        let tables = self.tables;
        match test {
            Test::Not(inner) => !self.test(inner),
            Test::All(parts) => self.all(parts),
            Test::Any(parts) => parts.iter().any(|part| self.test(part)),
            Test::In(vector, mask) => self.root(vector).is_some_and(|root| self.mask(mask).contains(root)),
            Test::IsZero(combination) => tables.roots.vector(self.terms(combination)).iter().all(|&c| c == 0),
            Test::IsEmpty(mask) => self.mask(mask).is_empty(),
            Test::Below([a, b]) => {
                self.root(a).zip(self.root(b)).is_some_and(|(a, b)| tables.below(b).contains(a))
            }
            Test::Compare(operator, [a, b]) => {
                operator.accepts(self.number(a).compare(&self.number(b))) == Some(true)
            }
            Test::Exists(level) => self.mask(&level.candidates).iter().any(|root| self.admits(level, root)),
            Test::AddsInto(a, masks) => {
                let a = self.slots[a.0];
                let from = self.mask(&masks[0]) & tables.get(Table::Partners, a);
                let into = self.mask(&masks[1]) & tables.get(Table::Sums, a);
                into.iter().any(|c| tables.roots.difference(c, a).is_some_and(|x| from.contains(x)))
            }
            Test::SplitsInto(a, masks) => {
                let a = self.slots[a.0];
                let (from, into) =
                    (self.mask(&masks[0]) & tables.get(Table::Summands, a), self.mask(&masks[1]));
                from.iter().any(|x| tables.roots.difference(a, x).is_some_and(|y| into.contains(y)))
            }
        }
    }

    fn number(&mut self, number: &Number) -> Int {
        let natural = match number {
            Number::Literal(n) => return n.clone(),
            Number::Arithmetic(op, parts) => {
                let (a, b) = (self.number(&parts[0]), self.number(&parts[1]));
                return match op {
                    Op::Add => &a + &b,
                    Op::Subtract => &a - &b,
                    _ => &a * &b,
                };
            }
            Number::Of(vector) => self.root(vector).map_or(0, RootId::number),
            Number::Height(vector) => {
                self.root(vector).map_or(0, |root| self.tables.roots.height(root) as usize)
            }
            Number::Size(mask) => self.mask(mask).len(),
            Number::Indicator(test) => self.test(test).into(),
        };
        Int::from(natural as i64)
    }
}
