//! What the branches of a rule may do in each theory.

use super::checker::Checker;
use super::vocabulary::{ENTRY, GENERATOR, NUMBER, POLY, ROOT, ROOTS, Sort};
use super::{Op, Term, Theory};
use crate::syntax::rules::{self as ast, ActionKind};
use crate::syntax::{Diagnostic, Expr, ExprKind, Name, Operator};

/// A way to find the characters of a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    /// The rules of theory core.
    Core,
    /// The rules of theory orbit, on the dual of the core's Lie algebra.
    Coadjoint,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// These four take a set of roots. In theory core, the first two take a generator.
    Arm(Term),
    Leg(Term),
    Kernel(Term),
    Centre(Term),
    Abelian,
    HandOver(Method),
    Extend(Term),
    /// The order of the radicals of the arm and the leg that follow.
    Radical(Term),
    /// A generator, the arm that lowers its form, and their leg.
    Shear([Term; 3]),
    /// An arm and its leg.
    Narrow([Term; 2]),
    Ranks,
    Twist(Term),
    Solve(Term),
    /// The order of the kernel of an additive polynomial.
    Roots(Term),
    Inside(Term),
    Outside(Term),
    Cosets,
    /// The number of solutions of a system in one variable.
    Enumerate,
    /// A variable that may be 0 again.
    Release(Term),
    Zero,
    Parameter,
    Free,
    Postpone,
    Pivot(Term),
    Normalise(Term),
    /// The variable, and its value.
    Let(Term, Term),
    Change(Term, Term),
}

/// One case of a rule. Its conditions are imposed first, and then its actions are taken in order.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    pub zero: Vec<Term>,
    pub nonzero: Vec<Term>,
    /// Whether its equations are kept as they are, and not solved.
    pub kept: bool,
    pub actions: Vec<Action>,
    /// Whether the points of this case count negatively.
    pub subtracts: bool,
}

impl Theory {
    fn verbs(self) -> &'static [&'static str] {
        match self {
            Theory::Quattern | Theory::Modular => {
                &["arm", "leg", "kernel", "Z +=", "abelian", "core", "coadjoint"]
            }
            Theory::Core => &[
                "arm",
                "leg",
                "radical",
                "reduce",
                "twist",
                "narrow",
                "ranks",
                "extend",
                "abelian",
                "normalise",
                "assume",
            ],
            Theory::Orbit => {
                &["zero", "parameter", "free", "postpone", "pivot", "normalise", "assume", "keep"]
            }
            Theory::Group => &[
                "zero",
                "parameter",
                "free",
                "solve",
                "change",
                "twist",
                "roots",
                "inside",
                "outside",
                "cosets",
                "normalise",
                "assume",
            ],
            Theory::Conditions => {
                &["f = 0", "f != 0", "let", "change", "subtract", "release", "enumerate", "true"]
            }
        }
    }
}

impl Checker<'_> {
    pub(super) fn branch(&mut self, actions: &[ast::Action]) -> Option<Branch> {
        let mut branch = Branch::default();
        let mut sound = true;
        for action in actions {
            let last = branch.actions.last();
            let ended = last.is_some_and(|last| match self.theory {
                Theory::Core => !matches!(last, Action::Radical(_) | Action::Arm(_)),
                Theory::Orbit | Theory::Group => true,
                _ => matches!(last, Action::Abelian | Action::Enumerate),
            });
            if ended {
                let fault = Diagnostic::new(action.span, "nothing can follow the step that ends this branch");
                sound &= self.fail::<()>(fault.help("separate branches with `|`")).is_some();
            } else {
                sound &= self.action(action, &mut branch).is_some();
            }
        }
        let reduces =
            |action: &Action| matches!(action, Action::Radical(_) | Action::Arm(_) | Action::Leg(_));
        let paired = matches!(
            branch.actions[..],
            [Action::Arm(_), Action::Leg(_)] | [Action::Radical(_), Action::Arm(_), Action::Leg(_)]
        );
        if sound && self.theory == Theory::Core && branch.actions.iter().any(reduces) && !paired {
            let fault = Diagnostic::new(
                actions[0].span.to(actions[actions.len() - 1].span),
                "an arm goes with one leg",
            );
            return self.fail(fault.help("write `arm x, leg y` or `radical N, arm x, leg y`"));
        }
        sound.then_some(branch)
    }

    fn action(&mut self, action: &ast::Action, branch: &mut Branch) -> Option<()> {
        let checked = match (&action.kind, self.theory) {
            (ActionKind::Verb(verb, argument), _) => return self.verb(verb, Some(argument), branch),
            (ActionKind::Bare(Expr { kind: ExprKind::Name(verb), .. }), _) => {
                return self.verb(verb, None, branch);
            }
            (ActionKind::Bare(Expr { kind: ExprKind::Call(verb, arguments), .. }), _)
                if arguments.len() == 1 =>
            {
                return self.verb(verb, arguments.first(), branch);
            }
            (ActionKind::Bare(Expr { kind: ExprKind::Call(verb, arguments), .. }), Theory::Core)
                if verb.text == "reduce" && arguments.len() == 3 =>
            {
                let [w, x, y] = [0, 1, 2].map(|i| self.expect(&arguments[i], GENERATOR));
                Action::Shear([w?, x?, y?])
            }
            (ActionKind::Bare(Expr { kind: ExprKind::Call(verb, arguments), .. }), Theory::Core)
                if verb.text == "narrow" && arguments.len() == 2 =>
            {
                let [x, y] = [0, 1].map(|i| self.expect(&arguments[i], GENERATOR));
                Action::Narrow([x?, y?])
            }
            (ActionKind::Bare(condition), Theory::Conditions) => return self.impose(condition, branch),
            (ActionKind::AddTo(set, roots), Theory::Quattern | Theory::Modular) if set.text == "Z" => {
                Action::Centre(self.roots(roots)?)
            }
            (ActionKind::Let(variable, value), Theory::Conditions) => {
                self.assignment(variable, value, Action::Let)?
            }
            (ActionKind::Change(variable, value), Theory::Conditions | Theory::Group) => {
                self.assignment(variable, value, Action::Change)?
            }
            _ => {
                return self.fail(self.no_such_action(Diagnostic::new(action.span, "this is not an action")));
            }
        };
        branch.actions.push(checked);
        Some(())
    }

    fn no_such_action(&self, fault: Diagnostic) -> Diagnostic {
        let (theory, verbs) = (self.theory.name(), self.theory.verbs().join("`, `"));
        fault.help(format!("the actions of theory {theory} are `{verbs}`"))
    }

    fn verb(&mut self, verb: &Name, argument: Option<&Expr>, branch: &mut Branch) -> Option<()> {
        let verbs = self.theory.verbs();
        let action = match (verb.text.as_str(), argument) {
            (word, _) if !verbs.contains(&word) => {
                let fault =
                    self.no_such_action(Diagnostic::new(verb.span, format!("unknown action `{word}`")));
                return self.fail(fault.suggest(word, verbs.iter().copied()));
            }
            ("arm", Some(x)) if self.theory == Theory::Core => Action::Arm(self.expect(x, GENERATOR)?),
            ("leg", Some(y)) if self.theory == Theory::Core => Action::Leg(self.expect(y, GENERATOR)?),
            ("extend", Some(y)) => Action::Extend(self.expect(y, GENERATOR)?),
            ("radical", Some(order)) => Action::Radical(self.expect(order, NUMBER)?),
            ("twist", Some(a)) => Action::Twist(self.expect(a, POLY)?),
            ("release", Some(t)) => Action::Release(self.expect(t, POLY)?),
            ("solve", Some(t)) => Action::Solve(self.expect(t, POLY)?),
            ("roots", Some(order)) => Action::Roots(self.expect(order, NUMBER)?),
            ("inside", Some(part)) => Action::Inside(self.expect(part, POLY)?),
            ("outside", Some(part)) => Action::Outside(self.expect(part, POLY)?),
            ("ranks", None) => Action::Ranks,
            ("cosets", None) => Action::Cosets,
            ("enumerate", None) => Action::Enumerate,
            ("core", None) => Action::HandOver(Method::Core),
            ("coadjoint", None) => Action::HandOver(Method::Coadjoint),
            ("arm", Some(roots)) => Action::Arm(self.roots(roots)?),
            ("leg", Some(roots)) => Action::Leg(self.roots(roots)?),
            ("kernel", Some(roots)) => Action::Kernel(self.roots(roots)?),
            ("abelian", None) => Action::Abelian,
            ("zero", None) => Action::Zero,
            ("parameter", None) => Action::Parameter,
            ("free", None) => Action::Free,
            ("postpone", None) => Action::Postpone,
            ("pivot", Some(entry)) => Action::Pivot(self.expect(entry, ENTRY)?),
            ("normalise", Some(parameter)) => Action::Normalise(self.expect(parameter, POLY)?),
            ("assume", Some(condition)) => return self.impose(condition, branch),
            ("keep", Some(condition)) => {
                branch.kept = true;
                return self.impose(condition, branch);
            }
            ("subtract", Some(condition)) => {
                branch.subtracts = true;
                return self.impose(condition, branch);
            }
            ("true", None) => return Some(()),
            (word, _) => {
                let fault = match word {
                    "reduce" => "write `reduce(w, x, y)`".to_owned(),
                    "narrow" => "write `narrow(x, y)`".to_owned(),
                    "let" => "write `let ?t = VALUE`".to_owned(),
                    "change" => "write `change ?t to VALUE`".to_owned(),
                    _ if argument.is_some() => format!("`{word}` takes no argument"),
                    _ => format!("`{word}` needs an argument"),
                };
                return self.fail(Diagnostic::new(verb.span, fault));
            }
        };
        branch.actions.push(action);
        Some(())
    }

    /// A root or a set of roots, as a set.
    fn roots(&mut self, expr: &Expr) -> Option<Term> {
        let typed = self.infer(expr)?;
        match typed.sort {
            ROOT => Some(Term::apply(Op::Set, [typed.term])),
            _ => self.coerce(typed, ROOTS, expr.span),
        }
    }

    fn assignment(&mut self, name: &Name, value: &Expr, build: fn(Term, Term) -> Action) -> Option<Action> {
        let (variable, value) = (self.expect(&name.clone().into(), POLY), self.expect(value, POLY));
        Some(build(variable?, value?))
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
