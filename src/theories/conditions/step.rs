//! One step of theory conditions: which rule applies to a system, and what its branches are.

use std::sync::Arc;

use super::Extension;
use super::System;
use super::matcher::{Matcher, Matches};
use super::narration::Step;
use super::roots;
use crate::algebra::{Count, Fraction, Poly, Primes, Substitution, VarId, VarSet, Watch};
use crate::rules::eval::{
    Assumptions, Choice, Evaluator, Halt, Position, RuleContext, Selection, Stuck, Value,
};
use crate::rules::{Action, Branch, Clauses, Rule, RuleId, RuleSet, Slot, Term, Theory};

struct Plan<'a> {
    rule: &'a Rule,
    selection: Selection<'a>,
    /// The matcher's numbers for the rule's patterns.
    patterns: Vec<usize>,
    /// Whether it removes an inequation and also asks what is known to be non-zero.
    consults_the_rest: bool,
}

/// The rules of theory conditions, compiled.
pub struct Stepper<'a> {
    pub rules: &'a RuleSet,
    pub watch: Watch,
    pub extension: Extension,
    plans: Vec<Plan<'a>>,
    matcher: Matcher<'a>,
}

/// The first rule that applies, with its best choices.
pub struct Firing<'a> {
    pub rule: &'a Rule,
    pub choices: Vec<Choice>,
    /// For each choice's tag, the places of the matched conditions in the system.
    matched: Vec<Vec<usize>>,
    matches: Vec<Arc<Result<Matches, Stuck>>>,
}

/// A branch that has not been seen to be empty.
#[derive(Clone)]
pub struct Child {
    pub system: System,
    pub substitutions: Vec<Substitution>,
    pub subtracts: bool,
    /// The number of values of a variable, where the rule has had them enumerated.
    pub points: Option<Count>,
}

impl<'a> Stepper<'a> {
    pub fn new(rules: &'a RuleSet, watch: Watch, extension: Extension) -> Stepper<'a> {
        let mut matcher = Matcher::new(rules, watch.clone());
        let plan = |rule: &'a Rule| {
            let selection = Selection::new(&rule.clauses, rule.retry.saturating_add(1));
            let patterns =
                (0..rule.clauses.on.len()).map(|i| matcher.add(&rule.clauses, &selection, i)).collect();
            let Clauses { on, binders, guards, pick, .. } = &rule.clauses;
            let mut terms =
                binders.iter().map(|binder| &binder.1).chain(guards).chain(pick.iter().map(|key| &key.value));
            let consults_the_rest = on.iter().any(|on| !on.vanishes) && terms.any(Term::reads_units);
            Plan { rule, selection, patterns, consults_the_rest }
        };
        let plans = rules.of(Theory::Conditions).map(plan).collect();
        Stepper { rules, watch, extension, plans, matcher }
    }

    fn scene<'s>(&'s self, system: &'s System) -> RuleContext<'s> {
        RuleContext {
            ring: system.ring,
            watch: &self.watch,
            units: &system.units,
            position: Position { pinned: system.pinned(), shared: system.shared(), ..Position::default() },
        }
    }

    /// The first admitted rule that applies. Those that subtract are considered only when `counting`.
    pub fn select(
        &self,
        system: &System,
        counting: bool,
        admits: impl Fn(RuleId) -> bool,
    ) -> Result<Option<Firing<'a>>, Stuck> {
        let matches: Vec<_> =
            system.conditions().map(|(f, vanishes)| self.matcher.matches(system.ring, f, vanishes)).collect();
        let found = matches.iter().map(|found| found.as_ref().as_ref().map_err(Stuck::clone));
        let found = found.collect::<Result<Vec<_>, _>>()?;
        for plan in &self.plans {
            if !counting && plan.rule.subtracts() || !admits(plan.rule.id) {
                continue;
            }
            let _lap = self.rules.monitor.time(plan.rule.id.0);
            let mut join = Join {
                plan,
                matcher: &self.matcher,
                found: &found,
                equations: system.zero.len(),
                evaluator: Evaluator::new(self.scene(system), Default::default()),
                places: Vec::new(),
                choices: Vec::new(),
                matched: Vec::new(),
            };
            join.extend(0)?;
            let Join { choices, matched, .. } = join;
            if !choices.is_empty() {
                return Ok(Some(Firing { rule: plan.rule, choices, matched, matches }));
            }
        }
        Ok(None)
    }

    pub fn narrate(
        &self,
        system: &System,
        firing: &Firing,
        choice: &Choice,
        name: &dyn Fn(VarId) -> String,
    ) -> Step {
        let patterns =
            self.plans.iter().filter(|plan| plan.rule.id == firing.rule.id).flat_map(|plan| &plan.patterns);
        let matched = firing.matched[choice.tag].iter().filter_map(|&place| system.conditions().nth(place));
        let proofs = matched
            .zip(patterns)
            .map(|((f, _), &pattern)| self.matcher.explain(system.ring, f, pattern, &choice.slots, name));
        Step {
            depth: 0,
            system: system.written(name),
            rule: firing.rule.id,
            bindings: choice.written(&firing.rule.clauses, name, |_| String::new()),
            proofs: proofs.filter(|proof| !proof.is_empty()).collect(),
        }
    }

    pub fn fire(
        &self,
        system: &System,
        firing: &Firing,
        choice: &Choice,
        assumptions: &mut Assumptions,
    ) -> Result<Vec<Child>, Stuck> {
        let _lap = self.rules.monitor.time(firing.rule.id.0);
        let mut places = firing.matched[choice.tag].clone();
        places.sort_unstable();
        let mut rest = system.clone();
        for &place in places.iter().rev() {
            if let Ok(matches) = firing.matches[place].as_ref() {
                assumptions.extend(&matches.assumptions);
            }
            match place.checked_sub(system.zero.len()) {
                Some(place) => rest.units.polys.remove(place),
                None => rest.zero.remove(place),
            };
        }
        assumptions.fired(firing.rule.id, self.rules);
        assumptions.primes.extend(&choice.primes);
        let mut evaluator = Evaluator::new(self.scene(&rest), choice.slots.clone());
        let mut children = Vec::new();
        for branch in &firing.rule.branches {
            children.extend(self.child(
                firing.rule,
                branch,
                rest.clone(),
                &mut evaluator,
                &mut assumptions.primes,
            )?);
        }
        Ok(children)
    }

    fn child(
        &self,
        rule: &Rule,
        branch: &Branch,
        mut system: System,
        evaluator: &mut Evaluator,
        primes: &mut Primes,
    ) -> Result<Option<Child>, Stuck> {
        let halted = |halt: Halt| halt.in_rule(rule.id, self.rules);
        let (zero, nonzero) = evaluator.conditions(branch).map_err(halted)?;
        for action in &branch.actions {
            if let Action::Release(t) = action {
                system.units.variables =
                    system.units.variables - VarSet::of(evaluator.variable(t).map_err(halted)?);
            }
        }
        system.zero.extend(zero);
        if !system.exclude(nonzero, &self.watch, primes)? {
            return Ok(None);
        }
        let mut substitutions: Vec<Substitution> = Vec::new();
        for action in &branch.actions {
            let (Action::Let(variable, value) | Action::Change(variable, value)) = action else { continue };
            let variable = evaluator.variable(variable).map_err(halted)?;
            let substitution = Substitution { variable, value: evaluator.fraction(value).map_err(halted)? };
            let involves = |t| t == variable || substitution.value.variables().contains(t);
            let complaint =
                if substitutions.iter().any(|earlier| earlier.eliminates() && involves(earlier.variable)) {
                    Some("uses a variable that it has just eliminated")
                } else {
                    self.objection(&system, &substitution, matches!(action, Action::Let(..)), primes)?
                };
            if let Some(complaint) = complaint {
                return Err(Stuck::rule(rule.id, self.rules, complaint));
            }
            if !system.substitute(&substitution, &self.watch, primes)? {
                return Ok(None);
            }
            substitutions.push(substitution);
        }
        if !system.settle(&self.watch, primes)? {
            return Ok(None);
        }
        let enumerates = matches!(branch.actions[..], [Action::Enumerate]) && !branch.subtracts;
        let points = enumerates.then(|| self.points(rule, &system, primes)).transpose()?;
        Ok((!points.as_ref().is_some_and(Count::is_zero)).then_some(Child {
            system,
            substitutions,
            subtracts: branch.subtracts,
            points,
        }))
    }

    /// The number of values that the first equation in one variable, and any others in it, leave for it.
    fn points(&self, rule: &Rule, system: &System, primes: &mut Primes) -> Result<Count, Stuck> {
        let single = system.zero.iter().map(Poly::variables).find(|variables| variables.len() == 1);
        let Some(t) = single.and_then(VarSet::first) else {
            return Err(Stuck::rule(rule.id, self.rules, "enumerates something other than one variable"));
        };
        let equations: Vec<Poly> =
            system.zero.iter().filter(|f| f.variables() == VarSet::of(t)).cloned().collect();
        roots::count(system.ring, &equations, t, (&self.watch, &self.extension), primes)
    }

    /// Why a substitution is not defined on the whole of a system, or is no bijection of it.
    fn objection(
        &self,
        system: &System,
        substitution: &Substitution,
        eliminating: bool,
        primes: &mut Primes,
    ) -> Result<Option<&'static str>, Stuck> {
        let (t, Fraction { numerator, denominator }) = (substitution.variable, &substitution.value);
        let mut evaluator = Evaluator::new(self.scene(system), Default::default());
        let mut is_unit = |f: &Poly| evaluator.is_unit(f);
        let objection = if !is_unit(denominator)? {
            Some("divides by something that is not proved non-zero")
        } else if eliminating {
            (!substitution.eliminates()).then_some("lets a variable equal something that involves it")
        } else {
            let bijective = match (numerator.degree_in(t), denominator.degree_in(t)) {
                (1, 0) => is_unit(&numerator.coefficient(t, 1))?,
                (k, 0) if denominator.is_one() => {
                    system.ring.root(numerator, k, VarSet::EMPTY) == Some(Poly::variable(t))
                }
                (0, 1) => denominator.coefficient(t, 0).is_zero() && is_unit(numerator)?,
                _ => false,
            };
            (!bijective).then_some("changes a variable by a map that is not proved bijective")
        };
        primes.extend(&evaluator.primes());
        Ok(objection)
    }
}

/// The search for distinct conditions that match a rule's patterns and agree on shared variables.
struct Join<'j> {
    plan: &'j Plan<'j>,
    matcher: &'j Matcher<'j>,
    found: &'j [&'j Matches],
    equations: usize,
    evaluator: Evaluator<'j>,
    places: Vec<usize>,
    choices: Vec<Choice>,
    matched: Vec<Vec<usize>>,
}

impl Join<'_> {
    /// The slots below `bound` have values already.
    fn extend(&mut self, bound: usize) -> Result<(), Stuck> {
        let Some(&pattern) = self.plan.patterns.get(self.places.len()) else {
            let tag = self.matched.len();
            if self.plan.consults_the_rest {
                // The matched inequations are about to go, so they must not vouch for themselves.
                let (scene, mut places) = (self.evaluator.scene, self.equations..);
                let mut units = scene.units.clone();
                units.polys.retain(|_| places.next().is_some_and(|place| !self.places.contains(&place)));
                let mut evaluator =
                    Evaluator::new(RuleContext { units: &units, ..scene }, self.evaluator.slots.clone());
                self.plan.selection.choose(&mut evaluator, tag, &mut self.choices)?;
            } else {
                self.plan.selection.choose(&mut self.evaluator, tag, &mut self.choices)?;
            }
            if self.choices.iter().any(|choice| choice.tag == tag) {
                self.matched.push(self.places.clone());
            }
            return Ok(());
        };
        let vanishes = self.plan.rule.clauses.on[self.places.len()].vanishes;
        let slots = self.matcher.slots(pattern);
        for place in if vanishes { 0..self.equations } else { self.equations..self.found.len() } {
            for binding in &self.found[place].bindings[pattern] {
                let agrees = |(Slot(slot), f): (&Slot, &Poly)| {
                    *slot >= bound || matches!(&self.evaluator.slots[*slot], Value::Poly(g) if f == g)
                };
                if self.places.contains(&place) || !slots.iter().zip(binding).all(agrees) {
                    continue;
                }
                for (slot, f) in slots.iter().zip(binding) {
                    self.evaluator.try_value(*slot, Value::Poly(f.clone()))?;
                }
                self.places.push(place);
                self.extend(slots.last().map_or(bound, |last| bound.max(last.0 + 1)))?;
                self.places.pop();
            }
        }
        Ok(())
    }
}
