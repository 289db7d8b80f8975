//! Finding the first rule of theory conditions that applies to a system.

use std::sync::Arc;

use super::State;
use super::matcher::{Matcher, Matches};
use super::vocabulary::{NAME, Surroundings, context};
use crate::algebra::{Localisation, Poly, Watch};
use crate::rules::eval::{Choice, Evaluator, Firing, RuleContext, Selection, Value};
use crate::rules::{Program, Rule, RuleId, Slot, Term};
use crate::search::{Monitor, Stuck};

struct Plan<'a> {
    rule: &'a Rule,
    selection: Selection<'a>,
    /// The matcher's numbers for the rule's patterns.
    patterns: Vec<usize>,
    /// Whether it removes an inequation and also asks what is known to be non-zero.
    consults_the_rest: bool,
}

/// The rules of theory conditions, compiled.
pub struct Plans<'a> {
    rules: &'a Program,
    plans: Vec<Plan<'a>>,
    pub matcher: Matcher<'a>,
}

/// Which conditions the choices of a rule have matched.
pub struct Matched {
    /// For each choice's tag, their places in the system.
    pub places: Vec<Vec<usize>>,
    /// Of every condition.
    pub matches: Vec<Arc<Result<Matches, Stuck>>>,
}

impl<'a> Plans<'a> {
    pub fn new(rules: &'a Program, monitor: &Monitor, watch: Watch) -> Plans<'a> {
        let mut matcher = Matcher::new(rules, monitor, watch);
        let plan = |rule: &'a Rule| {
            let selection = Selection::new(&rule.clauses, rule.retry.saturating_add(1));
            let patterns =
                (0..rule.clauses.on.len()).map(|i| matcher.add(&rule.clauses, &selection, i)).collect();
            let consults_the_rest = rule.clauses.on.iter().any(|on| !on.vanishes)
                && rule.clauses.terms().any(Term::reads_conditions);
            Plan { rule, selection, patterns, consults_the_rest }
        };
        let plans = rules.of(NAME).iter().map(plan).collect();
        Plans { rules, plans, matcher }
    }

    /// The matcher's numbers for the patterns of a rule.
    pub fn patterns(&self, id: RuleId) -> impl Iterator<Item = usize> {
        self.plans
            .iter()
            .filter(move |plan| plan.rule.id == id)
            .flat_map(|plan| plan.patterns.iter().copied())
    }

    pub fn select(
        &self,
        state @ State { system, .. }: &State,
        watch: &Watch,
        admits: impl Fn(&Rule) -> bool,
    ) -> Result<Option<Firing<'a, Matched>>, Stuck> {
        let matches: Vec<_> =
            system.conditions().map(|(f, vanishes)| self.matcher.matches(system.ring, f, vanishes)).collect();
        let found = matches.iter().map(|found| found.as_ref().as_ref().map_err(Stuck::clone));
        let found = found.collect::<Result<Vec<_>, _>>()?;
        let (context, shared) = (context(system, watch), Surroundings::of(system, state));
        for plan in self.plans.iter().filter(|plan| admits(plan.rule)) {
            let _lap = self.rules.time(plan.rule.id);
            let mut join = Join {
                plan,
                matcher: &self.matcher,
                found: &found,
                equations: system.zero.len(),
                evaluator: Evaluator::new(context, &shared, Default::default()),
                places: Vec::new(),
                choices: Vec::new(),
                matched: Vec::new(),
            };
            join.extend(0)?;
            let Join { choices, matched: places, .. } = join;
            if !choices.is_empty() {
                return Ok(Some(Firing { rule: plan.rule, choices, view: Matched { places, matches } }));
            }
        }
        Ok(None)
    }
}

/// The search for distinct conditions that match a rule's patterns and agree on shared variables.
struct Join<'j> {
    plan: &'j Plan<'j>,
    matcher: &'j Matcher<'j>,
    found: &'j [&'j Matches],
    equations: usize,
    evaluator: Evaluator<'j, Surroundings>,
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
                let (outer, mut places) = (self.evaluator.context, self.equations..);
                let mut units = outer.local.units.clone();
                units.polys.retain(|_| places.next().is_some_and(|place| !self.places.contains(&place)));
                let context = RuleContext { local: Localisation { units: &units, ..outer.local }, ..outer };
                let mut evaluator =
                    Evaluator::new(context, self.evaluator.view, self.evaluator.slots.clone());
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
