//! Checking the branches of a rule against the actions of its theory.

use super::checker::{Checker, Typed};
use crate::algebra::Int;
use crate::rules::vocabulary::{Imposition, Placement, ROOT, ROOTS, Signature, Sort};
use crate::rules::{Branch, Call, Op, Term};
use crate::syntax::rules::{self as ast, ActionKind};
use crate::syntax::{Diagnostic, Expr, ExprKind, Name, Operator, Span};

impl Checker<'_> {
    pub(super) fn branch(&mut self, actions: &[ast::Action]) -> Option<Branch> {
        let mut branch = Branch::default();
        let mut sound = true;
        for action in actions {
            let last = branch.actions.last().map(|call| self.theory.actions[call.place].1);
            let checked = if last == Some(Placement::Last) {
                let fault = Diagnostic::new(action.span, "nothing can follow the step that ends this branch");
                self.fail(fault.help("separate branches with `|`"))
            } else {
                self.action(action, &mut branch)
            };
            sound &= checked.is_some();
        }
        let verbs: Vec<&str> = branch.actions.iter().map(|call| call.verb).collect();
        if sound && let Some([message, help]) = (self.theory.check_branch)(&verbs) {
            let span = actions[0].span.to(actions[actions.len() - 1].span);
            return self.fail(Diagnostic::new(span, message).help(help));
        }
        sound.then_some(branch)
    }

    fn action(&mut self, action: &ast::Action, branch: &mut Branch) -> Option<()> {
        // The grammar has a form of its own for `let`, `change` and `+=`.
        let (start, operands): (String, Vec<Expr>) = match &action.kind {
            ActionKind::Verb(verb, argument) => return self.verb(verb, Some(argument), branch),
            ActionKind::Let(name, value) => ("let ".to_owned(), vec![name.clone().into(), value.clone()]),
            ActionKind::Change(changed, values) if matches!(changed.kind, ExprKind::Tuple(_)) => {
                let place = self.theory.actions.iter().position(|(own, _)| own.usage.starts_with("change ("));
                let Some(place) = place else { return self.no_action(action.span) };
                let operands = self.substitution(changed, values)?.into();
                branch.actions.push(Call { verb: "change", place, operands });
                return Some(());
            }
            ActionKind::Change(changed, value) => {
                ("change ".to_owned(), vec![changed.clone(), value.clone()])
            }
            ActionKind::AddTo(set, roots) => (format!("{} +=", set.text), vec![roots.clone()]),
            ActionKind::Bare(expr) => match &expr.kind {
                ExprKind::Name(verb) => return self.verb(verb, None, branch),
                ExprKind::Call(verb, arguments) if arguments.len() == 1 => {
                    return self.verb(verb, arguments.first(), branch);
                }
                _ if self.theory.impositions.contains(&Imposition::Bare) => return self.impose(expr, branch),
                ExprKind::Call(verb, arguments) => (format!("{}(", verb.text), arguments.clone()),
                _ => return self.no_action(action.span),
            },
        };
        let fits = |own: &Signature| own.usage.starts_with(&start) && own.parameters.len() == operands.len();
        match self.theory.actions.iter().position(|(signature, _)| fits(signature)) {
            Some(place) => {
                let values = operands.iter().map(|expr| (self.infer(expr), expr.span)).collect();
                self.call_action(place, values, branch)
            }
            None => self.no_action(action.span),
        }
    }

    fn verbs(&self) -> Vec<&'static str> {
        let own = self.theory.actions.iter().map(|(signature, _)| verb_of(signature));
        let mut verbs: Vec<_> =
            own.chain(self.theory.impositions.iter().flat_map(|way| way.words()).copied()).collect();
        verbs.dedup();
        verbs
    }

    fn with_verbs(&self, fault: Diagnostic) -> Diagnostic {
        fault.help(format!("the actions of theory {} are `{}`", self.theory.name, self.verbs().join("`, `")))
    }

    fn no_action(&mut self, span: Span) -> Option<()> {
        self.fail(self.with_verbs(Diagnostic::new(span, "this is not an action")))
    }

    /// A word with at most one argument.
    fn verb(&mut self, verb: &Name, argument: Option<&Expr>, branch: &mut Branch) -> Option<()> {
        let (word, theory) = (verb.text.as_str(), self.theory);
        let imposition = theory.impositions.iter().find(|way| way.words().contains(&word));
        let place = theory.actions.iter().position(|(signature, _)| verb_of(signature) == word);
        let wanted = match (imposition, place.map(|place| theory.actions[place].0)) {
            (Some(way), _) => usize::from(*way != Imposition::Bare),
            (None, Some(Signature { usage, parameters: [_, _, ..], .. })) => {
                return self.fail(Diagnostic::new(verb.span, format!("write `{usage}`")));
            }
            (None, Some(signature)) => signature.parameters.len(),
            (None, None) => {
                let fault = self.with_verbs(Diagnostic::new(verb.span, format!("unknown action `{word}`")));
                return self.fail(fault.suggest(word, self.verbs()));
            }
        };
        if wanted != usize::from(argument.is_some()) {
            let fault = if wanted == 0 { "takes no argument" } else { "needs an argument" };
            return self.fail(Diagnostic::new(verb.span, format!("`{word}` {fault}")));
        }
        branch.kept |= imposition == Some(&Imposition::Keep);
        branch.subtracts |= imposition == Some(&Imposition::Subtract);
        let Some(first) = place else {
            branch
                .zero
                .extend((word == "false").then(|| Term::apply(Op::Constant, [Term::Number(Int::ONE)])));
            return argument.map_or(Some(()), |condition| self.impose(condition, branch));
        };
        // A verb may have one meaning for a generator and another for a set of them.
        let values = Vec::from_iter(argument.map(|expr| (self.infer(expr), expr.span)));
        let sorts = Vec::from_iter(values.iter().filter_map(|(value, _)| Some(value.as_ref()?.sort)));
        let exact =
            theory.actions.iter().position(|(own, _)| verb_of(own) == word && own.parameters == sorts);
        self.call_action(exact.unwrap_or(first), values, branch)
    }

    fn call_action(
        &mut self,
        place: usize,
        values: Vec<(Option<Typed>, Span)>,
        branch: &mut Branch,
    ) -> Option<()> {
        let Signature { name, parameters, .. } = self.theory.actions[place].0;
        let operands = values.into_iter().zip(parameters);
        let operands: Vec<_> =
            operands.map(|((value, span), &sort)| self.operand(value?, sort, span)).collect();
        branch.actions.push(Call {
            verb: name,
            place,
            operands: operands.into_iter().collect::<Option<_>>()?,
        });
        Some(())
    }

    /// One root may stand for a set of them.
    fn operand(&mut self, typed: Typed, sort: Sort, span: Span) -> Option<Term> {
        if self.theory.has_roots() && typed.term.calls("p") {
            let fault = Diagnostic::new(span, "a step serves many primes at once, so it cannot depend on p");
            return self.fail(fault.help("put what it needs of p after `where`"));
        }
        match (typed.sort, sort) {
            (ROOT, ROOTS) => Some(Term::apply(Op::Set, [typed.term])),
            _ => self.coerce(typed, sort, span),
        }
    }

    fn impose(&mut self, condition: &Expr, branch: &mut Branch) -> Option<()> {
        if let ExprKind::Binary(Operator::Modulo, relation, n) = &condition.kind {
            let residue @ Term::Apply(Op::Residue(_), _) = self.congruence(relation, n)? else {
                let fault = Diagnostic::new(condition.span, "a branch can assume a congruence only of q");
                return self.fail(fault.help("put this one after `where`"));
            };
            branch.residues.push(residue);
            return Some(());
        }
        let (f, vanishes) = self.relation(condition)?;
        if vanishes { &mut branch.zero } else { &mut branch.nonzero }.push(f);
        Some(())
    }

    /// `f = g` or `f != g`, as f - g and whether it vanishes.
    pub(super) fn relation(&mut self, condition: &Expr) -> Option<(Term, bool)> {
        let ExprKind::Binary(operator @ (Operator::Equal | Operator::Unequal), left, right) = &condition.kind
        else {
            let sort: Sort = self.infer(condition)?.sort;
            return self.mismatch(condition.span, "`f = 0` or `f != 0`", sort);
        };
        let (a, b) = (self.infer(left), self.infer(right));
        Some((self.difference(a?, b?, [left.span, right.span])?.term, *operator == Operator::Equal))
    }
}

/// What stands before the operands, such as `pivot` or `Z +=`.
fn verb_of(signature: &Signature) -> &'static str {
    signature.usage.find("+=").map_or(signature.name, |place| &signature.usage[..place + 2])
}
