//! Walking a tree of states, with each rule under test tried on each, in its turn or not.

use super::examples::Example;
use super::log::{Counterexample, Log};
use crate::finite::FiniteField;
use crate::rules::{Rule, RuleId};
use crate::search::{Application, Support, Theory, applications};
use crate::theories::RuleSet;
use crate::theories::parameters::{Mismatch, Verdict};

/// A walk goes no deeper, which ends a rule that loops.
const MAX_DEPTH: usize = 400;

/// The rules that are under test in one round, among those that can fire in it.
pub struct Trial {
    pub rules: RuleSet,
    pub targets: Vec<RuleId>,
}

impl Trial {
    pub fn targets(&self, theory: &str) -> Vec<RuleId> {
        self.targets.iter().copied().filter(|&id| self.rules.program.entry(id).theory == theory).collect()
    }

    /// Those of them that are meant for a thorough search.
    pub fn thorough_targets(&self, theory: &str) -> Vec<RuleId> {
        let asks = |rule: &Rule| ["thorough", "fresh", "genus_one"].iter().any(|name| rule.calls(name));
        self.targets(theory).into_iter().filter(|&id| self.rules.program.rule(id).is_some_and(asks)).collect()
    }
}

/// The direct computation of a theory.
pub trait Judge<S> {
    /// Whether the children stand for what their parent does, over one field.
    fn compare(&self, field: &FiniteField, rule: RuleId, parent: &S, children: &[&S]) -> Verdict;

    fn size(&self, state: &S) -> usize;

    /// Readies a state, so that its children can be compared with it.
    fn prepare(&self, _: &mut S) {}

    /// Whether to go on to a state, which a rule has reached in its turn or not.
    fn follows(&mut self, _: &S, in_turn: bool) -> bool {
        in_turn
    }
}

pub struct Walk<'a> {
    example: &'a Example,
    rules: &'a RuleSet,
    targets: Vec<RuleId>,
    fields: Vec<FiniteField>,
    within: Option<&'a Support>,
    tests_each_start: bool,
    visited: usize,
    pub log: Log,
}

impl<'a> Walk<'a> {
    pub fn new(example: &'a Example, rules: &'a RuleSet, targets: Vec<RuleId>) -> Walk<'a> {
        let fields = example.orders.iter().map(|&q| FiniteField::of_order(q)).collect();
        Walk {
            example,
            rules,
            targets,
            fields,
            within: None,
            tests_each_start: false,
            visited: 0,
            log: Log::default(),
        }
    }

    /// Leaves out the states that miss a support.
    pub fn within(self, within: Option<&'a Support>) -> Walk<'a> {
        Walk { within, ..self }
    }

    /// Thins out only the states that the rules lead to, and tries every rule on each state that it is given.
    pub fn with_each_start(self) -> Walk<'a> {
        Walk { tests_each_start: !self.targets.is_empty(), ..self }
    }

    pub fn is_spent(&self) -> bool {
        self.targets.is_empty() || self.visited >= self.example.states || self.rules.monitor.is_cancelled()
    }

    /// Early states are all tested, and later ones ever more thinly.
    fn is_due(&self, number: u64) -> bool {
        let thorough = self.example.thorough;
        number <= thorough || number.is_multiple_of((number / thorough).pow(2) | 1)
    }

    pub fn run<T: Theory>(&mut self, theory: &T, judge: &mut impl Judge<T::State>, start: T::State) {
        let mut open = vec![(start, 0)];
        while let Some((mut state, depth)) = open.pop() {
            let is_required = depth == 0 && self.tests_each_start && !self.rules.monitor.is_cancelled();
            if self.is_spent() && !is_required {
                return;
            }
            if self
                .within
                .is_some_and(|within| theory.support(&state).is_some_and(|own| within.is_disjoint_from(&own)))
            {
                continue;
            }
            self.visited += 1;
            judge.prepare(&mut state);
            let apply = |admits: &dyn Fn(RuleId) -> bool| {
                applications((theory, &self.rules.program), &state, admits, || ())
            };
            let first = match apply(&|_| true) {
                Ok(applications) => applications,
                Err(stuck) => {
                    let found = self
                        .counterexample(theory, judge, &state, true)
                        .showing(Err(stuck.reason.to_string()));
                    stuck.culprit().into_iter().for_each(|id| self.log.of(id).fail(found.clone()));
                    continue;
                }
            };
            let turn = first.first().map(|application| application.rule);
            let is_due = is_required || self.is_due(self.visited as u64);
            let others = self.targets.iter().filter(|&&id| Some(id) > turn && turn.is_some() && is_due);
            let others: Vec<_> = others.flat_map(|&id| apply(&|other| other == id)).flatten().collect();
            turn.into_iter().for_each(|id| self.log.of(id).fired += 1);
            for (number, application) in first.into_iter().chain(others).enumerate() {
                let in_turn = Some(application.rule) == turn;
                let holds = self.test(theory, judge, &state, &application, in_turn);
                let is_followed = holds && depth < MAX_DEPTH && application.stuck.is_none();
                let children = application.successors.into_iter().map(|successor| successor.state);
                // The later branches have more parameters, and so are followed first.
                open.extend(
                    children
                        .filter(|child| is_followed && judge.follows(child, number == 0))
                        .map(|child| (child, depth + 1)),
                );
            }
        }
    }

    fn counterexample<T: Theory>(
        &self,
        theory: &T,
        judge: &impl Judge<T::State>,
        state: &T::State,
        in_turn: bool,
    ) -> Counterexample {
        Counterexample {
            in_turn,
            ..Counterexample::at(self.example.system(), &theory.describe(state), judge.size(state))
        }
    }

    /// Whether the step can be trusted over some field of the example.
    fn test<T: Theory>(
        &mut self,
        theory: &T,
        judge: &impl Judge<T::State>,
        state: &T::State,
        Application { rule, bindings, primes, successors, stuck, .. }: &Application<T::State, ()>,
        in_turn: bool,
    ) -> bool {
        let fields = || self.fields.iter().filter(|field| !primes.contains(field.p.into()));
        if fields().next().is_none() {
            return false;
        }
        let fault: Result<Mismatch, String> = match stuck {
            // Out of its turn, a rule may count on the engine to refuse what an earlier one would have taken.
            Some(stuck) if stuck.culprit() == Some(*rule) && in_turn => Err(stuck.reason.to_string()),
            Some(_) => return false,
            None if !self.targets.contains(rule) => return true,
            None => {
                let fired = self.log.of(*rule).fired;
                if in_turn && !self.is_due(fired) {
                    return true;
                }
                let children: Vec<&T::State> = successors.iter().map(|successor| &successor.state).collect();
                let (mut is_compared, mut mismatch) = (false, None);
                for field in fields() {
                    match judge.compare(field, *rule, state, &children) {
                        Verdict::Unknown => {}
                        Verdict::Agrees => is_compared = true,
                        Verdict::Differs(found) => {
                            (is_compared, mismatch) = (true, Some(found));
                            break;
                        }
                    }
                }
                if is_compared {
                    self.log.of(*rule).compare(self.example.system());
                }
                let Some(mismatch) = mismatch else { return true };
                Ok(mismatch)
            }
        };
        let found = self.counterexample(theory, judge, state, in_turn).with(bindings);
        self.log.of(*rule).fail(found.showing(fault));
        false
    }
}
