//! Checking the branches of a rule against the actions of its theory.

use super::checker::Checker;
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
            ActionKind::Change(name, value) => {
                ("change ".to_owned(), vec![name.clone().into(), value.clone()])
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
            Some(place) => self.call_action(place, &operands, branch),
            None => self.no_action(action.span),
        }
    }

    fn verbs(&self) -> Vec<&'static str> {
        let own = self.theory.actions.iter().map(|(signature, _)| verb_of(signature));
        own.chain(self.theory.impositions.iter().flat_map(|way| way.words()).copied()).collect()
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
        match place {
            Some(place) => self.call_action(place, argument.map_or(&[], std::slice::from_ref), branch),
            None => argument.map_or(Some(()), |condition| self.impose(condition, branch)),
        }
    }

    fn call_action(&mut self, place: usize, operands: &[Expr], branch: &mut Branch) -> Option<()> {
        let Signature { name, parameters, .. } = self.theory.actions[place].0;
        let operands: Vec<_> =
            operands.iter().zip(parameters).map(|(expr, &sort)| self.operand(expr, sort)).collect();
        branch.actions.push(Call {
            verb: name,
            place,
            operands: operands.into_iter().collect::<Option<_>>()?,
        });
        Some(())
    }

    /// One root may stand for a set of them.
    fn operand(&mut self, expr: &Expr, sort: Sort) -> Option<Term> {
        let typed = self.infer(expr)?;
        match (typed.sort, sort) {
            (ROOT, ROOTS) => Some(Term::apply(Op::Set, [typed.term])),
            _ => self.coerce(typed, sort, expr.span),
        }
    }

    fn impose(&mut self, condition: &Expr, branch: &mut Branch) -> Option<()> {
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
