//! Theory quattern, one step at a time.

use super::Reducer;
use crate::algebra::typeset;
use crate::groups::set_of;
use crate::rules::eval::{Frame, Quattern, Stuck};
use crate::theories::calculus::{Admits, Application, Calculus};

/// A state, and whether a branch has ended it as an abelian core.
pub type Stage<const W: usize> = (Quattern<W>, bool);

impl<const W: usize> Calculus for Reducer<'_, W> {
    type State = Stage<W>;

    /// A rule that hands over its state has no children.
    fn apply(
        &self,
        (state, has_ended): &Stage<W>,
        admits: Admits,
    ) -> Result<Vec<Application<Stage<W>>>, Stuck> {
        let mut slots = self.slots();
        let mut frame = Frame::new(self.tables, &mut slots);
        frame.enter(state);
        let Some(plan) = self.plans.iter().find(|plan| !has_ended && admits(plan.id) && frame.select(plan))
        else {
            return Ok(Vec::new());
        };
        let variables = self.rules.rule(plan.id).into_iter().flat_map(|rule| rule.clauses.variables());
        let value = |slot| typeset(&format!("α{}", frame.value(slot).number()));
        let bindings = variables.map(|(name, slot)| (name.to_owned(), value(slot))).collect();
        let branches = plan.branches.iter().enumerate();
        let children =
            branches.map(|(number, steps)| Ok((number, self.branch(plan, steps, state, &mut frame)?)));
        let (primes, questions) = Default::default();
        Ok(vec![Application { rule: plan.id, bindings, primes, questions, children: children.collect() }])
    }

    fn describe(&self, (state, _): &Stage<W>) -> String {
        format!("S = {}, Z = {}", set_of(state.s.numbers()), set_of(state.z.numbers()))
    }
}
