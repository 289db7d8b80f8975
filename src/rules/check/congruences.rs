//! `mod`: congruences between numbers, and the residue of q.

use super::checker::Checker;
use crate::rules::vocabulary::{NUMBER, NUMBERS};
use crate::rules::{Op, Term};
use crate::syntax::{Diagnostic, Expr, ExprKind, Operator};

impl Checker<'_> {
    /// `relation mod n`
    pub(super) fn congruence(&mut self, relation: &Expr, n: &Expr) -> Option<Term> {
        use Operator::{Equal, In, NotIn, Unequal};
        let modulus = self.modulus(n);
        match &relation.kind {
            ExprKind::Binary(operator @ (Equal | Unequal | In | NotIn), q, right) if self.is_q(q) => {
                if !self.theory.has_patterns() {
                    return self.fail(Diagnostic::new(q.span, "only theory conditions can ask about q"));
                }
                let residues = match operator {
                    In | NotIn => self.expect(right, NUMBERS)?,
                    _ => Term::apply(Op::Set, [self.expect(right, NUMBER)?]),
                };
                Some(Term::apply(Op::Residue(matches!(operator, Equal | In)), [residues, modulus?]))
            }
            ExprKind::Binary(operator @ (Equal | Unequal), left, right) => {
                let [a, b] = [left, right].map(|side| self.expect(side, NUMBER));
                let congruent = Term::apply(Op::Congruent, [a?, b?, modulus?]);
                Some(if *operator == Equal { congruent } else { congruent.negated() })
            }
            _ => {
                let fault = Diagnostic::new(relation.span, "`mod` follows an equation or an inequation");
                self.fail(fault.help("write `a ≡ b mod n` or `a ≢ b mod n`"))
            }
        }
    }

    fn modulus(&mut self, n: &Expr) -> Option<Term> {
        let modulus = self.expect(n, NUMBER)?;
        // Over the integers p is 0, so `2 != 0 mod p` would hold without a word about the prime 2.
        if !self.theory.has_roots() && modulus.calls("p") {
            let fault = Diagnostic::new(n.span, format!("theory {} has no `mod p`", self.theory.name));
            return self.fail(fault.help("`nonzero(n)` says that p does not divide n"));
        }
        Some(modulus)
    }

    /// Whether it is the order of the field, for which no variable and no `def` has taken the letter.
    fn is_q(&self, expr: &Expr) -> bool {
        let ExprKind::Name(name) = &expr.kind else { return false };
        name.text == "q" && !self.is_bound(name) && !self.is_provided(name)
    }
}
