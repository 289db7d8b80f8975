//! Checked expressions. Every `def` has been expanded and every operator resolved by sort.

use super::vocabulary::Callee;
use crate::algebra::{Checked, Int, Poly, Ring, VarId};
use crate::syntax::Operator;

/// A variable of a rule. No two binders of one rule share a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(pub usize);

/// An integer combination of root variables, sorted by slot and with no zero multiples.
/// It is a vector, which need not be a root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Combination(pub Vec<(Slot, i64)>);

impl Combination {
    /// `self + multiple * other`, unless a multiple leaves the range of an `i32`.
    pub fn plus(mut self, multiple: i64, other: &Combination) -> Option<Combination> {
        for &(slot, k) in &other.0 {
            let place = self.0.binary_search_by_key(&slot, |term| term.0).unwrap_or_else(|place| {
                self.0.insert(place, (slot, 0));
                place
            });
            let sum = self.0[place].1.checked_add(multiple.checked_mul(k)?)?;
            self.0[place].1 = i32::try_from(sum).ok()?.into();
        }
        self.0.retain(|term| term.1 != 0);
        Some(self)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Number(Int),
    /// A variable that is not a root.
    Local(Slot),
    Root(Combination),
    Apply(Op, Vec<Term>),
    /// Some value in the domain satisfies the condition.
    Exists(Slot, Box<[Term; 2]>),
    /// The values in the domain that satisfy the condition.
    Subset(Slot, Box<[Term; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Not,
    /// Of any number of conditions.
    And,
    /// Likewise.
    Or,
    Compare(Operator),
    /// Of two numbers, modulo a third.
    Congruent,
    /// That q is, or is not, congruent to a member of a set modulo a number.
    Residue(bool),
    /// Of a polynomial or a combination of roots.
    IsZero,
    IsEmpty,
    In,
    Set,
    Union,
    Intersection,
    Without,
    Range,
    Add,
    Subtract,
    Multiply,
    Negate,
    Divide,
    Power,
    /// Of one variable, or of a list of them at once.
    Substitute,
    /// A number as a polynomial.
    Constant,
    /// An entry of the row as a polynomial.
    Value,
    /// A condition as 0 or 1, for `pick`.
    Indicator,
    /// A variable as its place among the variables, for `pick`.
    Position,
    /// A function of the theory.
    Call(Callee),
}

impl Term {
    pub fn apply(op: Op, arguments: impl Into<Vec<Term>>) -> Term {
        Term::Apply(op, arguments.into())
    }

    pub fn negated(self) -> Term {
        match self {
            Term::Apply(Op::Not, mut inner) => inner.remove(0),
            other => Term::apply(Op::Not, [other]),
        }
    }

    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Apply(_, parts) => parts,
            Term::Exists(_, parts) | Term::Subset(_, parts) => parts.as_slice(),
            _ => &[],
        }
    }

    /// Whether this term or one inside it passes a test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        self.any(&|term| match term {
            Term::Local(local) => *local == slot,
            Term::Root(combination) => combination.0.iter().any(|term| term.0 == slot),
            _ => false,
        })
    }

    /// Whether its value depends on the other conditions of a system.
    pub fn reads_conditions(&self) -> bool {
        self.any(&|term| match term {
            Term::Apply(Op::Call(callee), _) => callee.reads_conditions,
            other => matches!(other, Term::Apply(Op::Residue(_), _)),
        })
    }

    /// Whether it or a term inside it calls the function with this name.
    pub fn calls(&self, name: &str) -> bool {
        self.any(&|term| term.call_of(name).is_some())
    }

    /// Its arguments, if it is a call of the function with this name.
    pub fn call_of(&self, name: &str) -> Option<&[Term]> {
        matches!(self, Term::Apply(Op::Call(callee), _) if callee.name == name).then(|| self.parts())
    }

    /// Whether it is the guard `variable(x)`.
    pub fn says_variable(&self, x: Slot) -> bool {
        self.call_of("variable") == Some(&[Term::Local(x)])
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Term::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        1 + self.parts().iter().map(Term::depth).max().unwrap_or(0)
    }

    /// The conditions whose conjunction this is.
    pub fn conjuncts(&self) -> Vec<&Term> {
        match self {
            Term::Apply(Op::And, parts) => parts.iter().flat_map(Term::conjuncts).collect(),
            other => vec![other],
        }
    }

    /// The exponent of a power, if it is written as a number that is not negative.
    pub fn literal_exponent(&self) -> Option<u64> {
        let Term::Number(exponent) = self else { return None };
        exponent.small()?.try_into().ok()
    }

    /// The normal form of a pattern, with the variable in slot i as variable i.
    /// `None` if the term is not a polynomial in its variables.
    pub fn normal_form(&self) -> Option<Checked<Poly>> {
        let ring = Ring::INTEGERS;
        let (op, parts) = match self {
            Term::Number(n) => return Some(Ok(ring.constant(n.clone()))),
            Term::Local(Slot(slot)) if *slot < crate::algebra::MAX_VARIABLES => {
                return Some(Ok(Poly::variable(VarId(*slot as u8))));
            }
            Term::Apply(op, parts) => (op, parts),
            _ => return None,
        };
        let values = parts.iter().map(Term::normal_form).collect::<Option<Checked<Vec<_>>>>()?;
        Some(match (op, values.as_deref()) {
            (_, Err(limit)) => Err(*limit),
            (Op::Constant, Ok([f])) => Ok(f.clone()),
            (Op::Negate, Ok([f])) => Ok(ring.neg(f)),
            (Op::Add, Ok([f, g])) => Ok(ring.add(f, g)),
            (Op::Subtract, Ok([f, g])) => Ok(ring.sub(f, g)),
            (Op::Multiply, Ok([f, g])) => ring.mul(f, g),
            (Op::Power, Ok([f, _])) => ring.pow(f, parts[1].literal_exponent()?),
            _ => return None,
        })
    }
}
