//! Guards that read p in the theories of polynomials.
//!
//! A derivation over the integers has p = 0, and stands for every prime that it does not have run again.
//! So `p != 2` must have the prime 2 run again, and `p < 5` must not hold there at all.

use super::checker::{Checker, Typed};
use crate::algebra::Int;
use crate::rules::vocabulary::POLY;
use crate::rules::{Op, Term};
use crate::syntax::{Operator, Span};

fn is_p(term: &Term) -> bool {
    term.call_of("p").is_some()
}

fn is_zero(term: &Term) -> bool {
    *term == Term::Number(Int::ZERO)
}

/// The call of `p` in a term that has one.
fn p_in(term: &Term) -> Option<&Term> {
    if is_p(term) { Some(term) } else { term.parts().iter().find_map(p_in) }
}

/// The numbers for which a condition says that p is one of them.
fn named_values(condition: &Term) -> Option<&[Term]> {
    let Term::Apply(op, parts) = condition else { return None };
    match (op, &parts[..]) {
        (Op::Compare(Operator::Equal), [p, _]) if is_p(p) => Some(&parts[1..]),
        (Op::Compare(Operator::Equal), [_, p]) if is_p(p) => Some(&parts[..1]),
        (Op::In, [p, Term::Apply(Op::Set, members)]) if is_p(p) => Some(members),
        _ => None,
    }
}

/// Whether a condition names 0 beside p, as `p = 0` and `p > 0` do, and so asks about the derivation.
fn asks_for_integers(condition: &Term) -> bool {
    let sides = named_values(condition).unwrap_or(condition.parts());
    sides.iter().any(is_zero) && condition.parts().iter().any(is_p)
}

impl Checker<'_> {
    /// A guard, with each comparison of p made to hold over the integers only as far as it does at the primes.
    /// `is_affirmed` says whether it stands under an even number of `not`s.
    pub(super) fn for_the_primes(&mut self, guard: Term, is_affirmed: bool, span: Span) -> Option<Term> {
        let Some(p) = p_in(&guard).filter(|_| !self.theory.has_roots()).cloned() else { return Some(guard) };
        match guard {
            Term::Apply(op @ (Op::And | Op::Or | Op::Not), parts) => {
                let is_affirmed = is_affirmed != (op == Op::Not);
                let parts = parts.into_iter().map(|part| self.for_the_primes(part, is_affirmed, span));
                Some(Term::Apply(op, parts.collect::<Option<_>>()?))
            }
            Term::Exists(slot, parts) => {
                let [domain, body] = *parts;
                Some(Term::Exists(slot, Box::new([domain, self.for_the_primes(body, is_affirmed, span)?])))
            }
            Term::Apply(Op::Compare(_) | Op::Congruent | Op::In, _) if !asks_for_integers(&guard) => {
                let mut proved = Term::apply(Op::Compare(Operator::Greater), [p, Term::Number(Int::ZERO)]);
                if let Some(values) = named_values(&guard).filter(|_| !is_affirmed) {
                    let times = |product, value: &Term| Term::apply(Op::Multiply, [product, value.clone()]);
                    let product = values.iter().fold(Term::Number(1.into()), times);
                    let product = Typed { term: Term::apply(Op::Constant, [product]), sort: POLY };
                    proved = Term::apply(Op::Or, [proved, self.builtin("nonzero", product, span)?]);
                }
                Some(match is_affirmed {
                    true => Term::apply(Op::And, [guard, proved]),
                    false => Term::apply(Op::Or, [guard, proved.negated()]),
                })
            }
            other => Some(other),
        }
    }
}
