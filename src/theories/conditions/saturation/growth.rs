//! Growing the e-graph of a system along the derivation that seems nearest to its end.

use std::sync::Arc;

use super::Saturation;
use super::extraction::{Aim, Extraction};
use super::graph::{Graph, Member};
use super::identities::Expander;
use crate::algebra::{System, budget};
use crate::search::{Context, StopReason, Stuck};
use crate::theories::conditions::ConditionsTheory;
use crate::theories::conditions::theory::has_grown;

/// What it takes from the work to extract from a graph, for each node.
const NODE_COST: usize = 5;
/// If a derivation fails, it is likely to do so at its hardest systems. So those that are lighter by this factor wait.
const SPREAD: f64 = 8.0;
/// In every so many rounds, the search looks whether some derivation leaves only small systems.
const ROUNDS_BETWEEN_LOOKS: usize = 8;
/// It then goes on for this many times the work that it has done, and for at least this part of its limit.
const TO_IMPROVE: usize = 4;

struct Growth<'a> {
    graph: Graph,
    theory: &'a ConditionsTheory<'a>,
    context: Context<'a>,
    expander: &'a Expander,
    /// In [arithmetic](budget).
    work: usize,
    limit: usize,
}

impl Saturation {
    /// Grows the graph until a derivation ends, none can go on, or the work reaches a `limit`. An error is fatal.
    pub fn of(
        system: &System,
        (theory, context, expander): (&ConditionsTheory, Context, &Expander),
        limit: usize,
        is_explained: bool,
    ) -> Result<Saturation, Stuck> {
        let mut growth =
            Growth { graph: Graph::new(is_explained), theory, context, expander, work: 0, limit };
        growth.graph.add(system);
        growth.graph.rebuild();
        let (mut rounds, mut has_formula) = (0, false);
        while let Some(members) = growth.next_members() {
            growth.expand(members)?;
            rounds += 1;
            if rounds % ROUNDS_BETWEEN_LOOKS == 0 && !has_formula {
                has_formula =
                    growth.frontier(Aim::Stop).into_iter().all(|own| growth.graph.members[own].is_small);
                if has_formula {
                    growth.limit = growth.work.saturating_mul(TO_IMPROVE).clamp(limit / TO_IMPROVE, limit);
                }
            }
        }
        budget::spend(growth.work);
        Ok(Saturation { graph: growth.graph })
    }
}

impl Growth<'_> {
    /// The systems at which the best derivation stops.
    fn frontier(&mut self, aim: Aim) -> Vec<usize> {
        self.work += NODE_COST * self.graph.classes.total_size();
        Extraction::of(&self.graph, aim).frontier(self.graph.class(0))
    }

    /// Those that get a further rule. `None` at the end of the search.
    fn next_members(&mut self) -> Option<Vec<usize>> {
        let mut frontier = (self.work < self.limit).then(|| self.frontier(Aim::GoOn))?;
        let members = &self.graph.members;
        // The best derivation has such a system only if all of them have one.
        let is_lost = frontier.iter().any(|&own| members[own].stage.is_none() && !members[own].is_small);
        frontier.retain(|&own| members[own].stage.is_some());
        let hardest =
            frontier.iter().map(|&own| members[own].weight).reduce(f64::max).filter(|_| !is_lost)?;
        frontier.retain(|&own| members[own].weight * SPREAD >= hardest);
        Some(frontier)
    }

    /// Applies one more rule to each of some systems.
    fn expand(&mut self, members: Vec<usize>) -> Result<(), Stuck> {
        if self.context.monitor.is_cancelled() {
            return Err(StopReason::Cancelled.into());
        }
        let first_size = self.graph.members[0].system.size();
        for member in members {
            let own = &mut self.graph.members[member];
            let (system, firings) = (Arc::clone(&own.system), own.firings);
            own.stage = own.stage.filter(|_| !has_grown(&system, first_size));
            while let Member { stage: Some(stage), firings: now, .. } = self.graph.members[member]
                && now == firings
                && self.work < self.limit
            {
                let expansion = self.expander.expand((self.theory, self.context), &system, stage);
                let expansion = expansion.as_ref().as_ref().map_err(Stuck::clone)?;
                self.work += expansion.cost;
                self.graph.extend(member, expansion);
            }
        }
        self.graph.rebuild();
        Ok(())
    }
}
