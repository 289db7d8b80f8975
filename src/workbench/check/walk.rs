//! Walking a tree of states, with each rule under test tried on each, in its turn or not.

use super::examples::Example;
use super::log::{Counterexample, Log};
use crate::finite::FiniteField;
use crate::rules::RuleId;
use crate::theories::calculus::{Application, Calculus, Mismatch, Verdict};

/// A walk goes no deeper, which ends a rule that loops.
const MAX_DEPTH: usize = 400;

/// The direct computation of a theory.
pub trait Judge<S> {
    /// Whether the children stand for what their parent does, over one field.
    fn compare(&self, field: &FiniteField, rule: RuleId, parent: &S, children: &[&S]) -> Verdict;

    fn size(&self, state: &S) -> usize;

    /// Whether to go on to a state, which a rule has reached in its turn or not.
    fn follows(&mut self, _: &S, in_turn: bool) -> bool {
        in_turn
    }
}

pub struct Walk<'a> {
    example: &'a Example,
    targets: Vec<RuleId>,
    fields: Vec<FiniteField>,
    visited: usize,
    pub log: Log,
}

impl<'a> Walk<'a> {
    pub fn new(example: &'a Example, targets: Vec<RuleId>) -> Walk<'a> {
        let fields = example.orders.iter().map(|&q| FiniteField::of_order(q)).collect();
        Walk { example, targets, fields, visited: 0, log: Log::default() }
    }

    pub fn is_spent(&self) -> bool {
        self.targets.is_empty() || self.visited >= self.example.states
    }

    /// Early states are all tested, and later ones ever more thinly.
    fn is_due(&self, number: u64) -> bool {
        let thorough = self.example.thorough;
        number <= thorough || number.is_multiple_of((number / thorough).pow(2) | 1)
    }

    pub fn run<C: Calculus>(&mut self, calculus: &C, judge: &mut impl Judge<C::State>, start: C::State) {
        let mut open = vec![(start, 0)];
        while let Some((state, depth)) = open.pop().filter(|_| !self.is_spent()) {
            self.visited += 1;
            let first = match calculus.apply(&state, &|_| true) {
                Ok(applications) => applications,
                Err(stuck) => {
                    let found = self
                        .counterexample(calculus, judge, &state, true)
                        .showing(Err(stuck.reason.to_string()));
                    stuck.culprit.into_iter().for_each(|id| self.log.of(id).fail(found.clone()));
                    continue;
                }
            };
            let turn = first.first().map(|application| application.rule);
            let others = self
                .targets
                .iter()
                .filter(|&&id| Some(id) > turn && turn.is_some() && self.is_due(self.visited as u64));
            let others: Vec<_> =
                others.flat_map(|&id| calculus.apply(&state, &|other| other == id)).flatten().collect();
            turn.into_iter().for_each(|id| self.log.of(id).fired += 1);
            for (number, application) in first.into_iter().chain(others).enumerate() {
                let in_turn = Some(application.rule) == turn;
                let holds = self.test(calculus, judge, &state, &application, in_turn);
                let children =
                    application.children.into_iter().flatten().filter(|_| holds && depth < MAX_DEPTH);
                // The later branches have more parameters, and so are followed first.
                open.extend(
                    children
                        .filter(|(_, child)| judge.follows(child, number == 0))
                        .map(|(_, child)| (child, depth + 1)),
                );
            }
        }
    }

    fn counterexample<C: Calculus>(
        &self,
        calculus: &C,
        judge: &impl Judge<C::State>,
        state: &C::State,
        in_turn: bool,
    ) -> Counterexample {
        let system = self.example.system.as_ref();
        Counterexample {
            system: system.map(|system| system.name().to_owned()),
            state: calculus.describe(state),
            in_turn,
            sizes: [system.map_or(0, |system| system.root_count()), judge.size(state)],
            ..Counterexample::default()
        }
    }

    /// Whether the step can be trusted over some field of the example.
    fn test<C: Calculus>(
        &mut self,
        calculus: &C,
        judge: &impl Judge<C::State>,
        state: &C::State,
        Application { rule, bindings, primes, children, .. }: &Application<C::State>,
        in_turn: bool,
    ) -> bool {
        let fields = || self.fields.iter().filter(|field| !primes.contains(field.p.into()));
        if fields().next().is_none() {
            return false;
        }
        let fault: Result<Mismatch, String> = match children {
            // Out of its turn, a rule may count on the engine to refuse what an earlier one would have taken.
            Err(stuck) if stuck.culprit == Some(*rule) && in_turn => Err(stuck.reason.to_string()),
            Err(_) => return false,
            Ok(_) if !self.targets.contains(rule) => return true,
            Ok(children) => {
                let fired = self.log.of(*rule).fired;
                if in_turn && !self.is_due(fired) {
                    return true;
                }
                let children: Vec<&C::State> = children.iter().map(|(_, child)| child).collect();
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
                self.log.of(*rule).compared += u64::from(is_compared);
                let Some(mismatch) = mismatch else { return true };
                Ok(mismatch)
            }
        };
        let found = Counterexample {
            bindings: bindings.clone(),
            ..self.counterexample(calculus, judge, state, in_turn)
        };
        self.log.of(*rule).fail(found.showing(fault));
        false
    }
}
