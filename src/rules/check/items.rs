//! Checking whole rules and rewrites.

use super::checker::{Checker, convert};
use crate::algebra::{Formula, MAX_VARIABLES, VarId};
use crate::rules::vocabulary::{ENTRY, GENERATOR, NUMBER, POLY, Placement, ROOT, Sort};
use crate::rules::{Clauses, Key, On, Op, Rewrite, Rule, RuleId, Slot, Term};
use crate::syntax::rules as ast;
use crate::syntax::{Diagnostic, Expr, ExprKind, Name, Span};

const MAX_BINDERS: usize = 32;

/// Every value, once all have been checked and so have reported their faults.
fn every<T>(values: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    values.collect::<Vec<_>>().into_iter().collect()
}

impl Checker<'_> {
    pub(super) fn rule(&mut self, id: RuleId, rule: &ast::Rule) -> Option<Rule> {
        let (theory, written) = (self.theory, &rule.clauses);
        written.on.iter().for_each(|on| self.declare_pattern(on));
        let on = every(written.on.iter().map(|on| {
            if !theory.has_patterns() {
                return self.fail(Diagnostic::new(on.span, "only theory conditions matches with `on`"));
            }
            let (pattern, vanishes) = self.relation(on)?;
            self.pattern(pattern, vanishes, on.span)
        }));
        let clauses = self.clauses(on, written);
        let branches = every(rule.branches.iter().map(|branch| self.branch(branch)));
        if let Some((_, span)) = written.retry.filter(|_| theory.has_roots()) {
            return self.fail(Diagnostic::new(span, format!("theory {} has no `retry`", theory.name)));
        }
        let mut calls = branches.iter().flatten().flat_map(|branch| &branch.actions);
        let hands_over = calls.any(|call| theory.actions[call.place].1 == Placement::Alone);
        if hands_over && rule.branches.iter().flatten().count() > 1 {
            return self
                .fail(Diagnostic::new(rule.name.span, "a rule that hands over a core can do nothing else"));
        }
        if theory.has_patterns() && written.on.is_empty() {
            return self.fail(Diagnostic::new(rule.name.span, "this rule needs an `on` pattern"));
        }
        let retry = written.retry.map_or(0, |(count, _)| count as usize);
        Some(Rule {
            id,
            hands_over,
            clauses: Clauses { names: self.names.clone(), ..clauses? },
            retry,
            branches: branches?,
        })
    }

    /// The direction of a rewrite that runs from `left` to `right`.
    pub(super) fn rewrite(
        &mut self,
        id: RuleId,
        [left, right]: [&Expr; 2],
        written: &ast::Clauses,
    ) -> Option<Rewrite> {
        self.declare_pattern(left);
        let on = self.expect(left, POLY).and_then(|pattern| self.pattern(pattern, true, left.span));
        let clauses = self.clauses(on.map(|on| vec![on]), written);
        let right = self.expect(right, POLY)?;
        Some(Rewrite { id, clauses: Clauses { names: self.names.clone(), ..clauses? }, right })
    }

    fn declare_pattern(&mut self, expr: &Expr) {
        for name in expr.names() {
            if self.is_bound(name) || self.is_provided(name) {
                continue;
            }
            if !name.text.starts_with('?') {
                let fault = Diagnostic::new(name.span, "the name of a pattern variable begins with `?`");
                self.fail::<()>(fault.help(format!("write `?{}` throughout", name.text)));
            }
            self.declare(name, POLY);
        }
    }

    fn pattern(&mut self, pattern: Term, vanishes: bool, span: Span) -> Option<On> {
        let fault = match pattern.normal_form() {
            _ if self.names.len() > MAX_VARIABLES => {
                format!("patterns have at most {MAX_VARIABLES} variables")
            }
            Some(Ok(f))
                if (0..self.names.len())
                    .any(|i| pattern.mentions(Slot(i)) && f.degree_in(VarId(i as u8)) == 0) =>
            {
                "a variable of this pattern cancels out, so nothing can determine it".to_owned()
            }
            Some(Ok(f)) if f.is_constant() => "a pattern needs a variable such as `?f`".to_owned(),
            Some(Ok(normal_form)) => return Some(On { pattern, normal_form, vanishes }),
            Some(Err(limit)) => limit.to_string(),
            None => "a pattern is made of `?` variables, numbers, +, -, * and written powers".to_owned(),
        };
        self.fail(Diagnostic::new(span, fault))
    }

    fn clauses(&mut self, on: Option<Vec<On>>, written: &ast::Clauses) -> Option<Clauses> {
        let binders = every(written.binders.iter().map(|binder| self.bind(binder)));
        let guards = every(written.guards.iter().map(|guard| {
            let term = self.expect(guard, Sort::Truth)?;
            self.for_the_primes(term, true, guard.span)
        }));
        let keys = written.pick.iter().flat_map(|(key, greatest)| {
            let parts =
                if let ExprKind::Tuple(parts) = &key.kind { parts } else { std::slice::from_ref(key) };
            parts.iter().map(|part| (part, *greatest))
        });
        let pick = every(keys.map(|(key, greatest)| Some(Key { value: self.key(key)?, greatest })));
        let excess = written.binders.get(MAX_BINDERS).map(|binder| binder.name.span);
        if let Some(span) = excess.or(written.on.get(MAX_BINDERS).map(|on| on.span)) {
            return self.fail(Diagnostic::new(span, format!("a clause lists at most {MAX_BINDERS} things")));
        }
        Some(Clauses {
            on: on?,
            binders: binders?.into_iter().flatten().map(|(slot, domain, _)| (slot, domain)).collect(),
            guards: guards?.iter().flat_map(Term::conjuncts).cloned().collect(),
            pick: pick?,
            names: Vec::new(),
        })
    }

    /// What `pick` compares, as a number.
    fn key(&mut self, expr: &Expr) -> Option<Term> {
        let typed = self.infer(expr)?;
        let op = match typed.sort {
            NUMBER => return convert(typed, NUMBER),
            Sort::Truth => Op::Indicator,
            ROOT | ENTRY | GENERATOR => return self.builtin("number", typed, expr.span),
            POLY => Op::Position,
            Sort::Set(_) => {
                let fault = Diagnostic::new(expr.span, "`pick` cannot compare sets");
                return self.fail(fault.help("compare their `size`"));
            }
        };
        Some(Term::apply(op, [typed.term]))
    }
}

impl Rewrite {
    /// A fault if the two sides are polynomials that differ, with no clause to restrict them.
    /// Any other rewrite is checked each time that it is applied.
    pub(super) fn unsoundness(&self, written: &ast::Rewrite) -> Option<Diagnostic> {
        if !self.clauses.guards.is_empty() || !self.clauses.binders.is_empty() {
            return None;
        }
        let ring = crate::algebra::Ring::INTEGERS;
        let difference = ring.sub(&self.clauses.on[0].normal_form, &self.right.normal_form()?.ok()?);
        let mut names: Vec<&str> = Vec::new();
        for Name { text, .. } in written.left.names() {
            if !names.contains(&text.as_str()) {
                names.push(text);
            }
        }
        (!difference.is_zero()).then(|| {
            let difference = difference.formula(&|t| Formula::verbatim(names[t.index()])).ascii();
            let message = format!("the rewrite `{}` is unsound", written.name.text);
            Diagnostic::new(written.left.span.to(written.right.span), message)
                .help(format!("its two sides differ by {difference}"))
        })
    }
}
