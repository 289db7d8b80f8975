//! Growing the e-graph of a system, and reading its count off the best derivation.

use std::sync::Arc;

use egg::Id;
use rustc_hash::FxHashMap;

use super::extraction::{Aim, Extraction};
use super::graph::{Fact, Graph, Node};
use super::identities::{Expander, is_small, tune};
use crate::algebra::{Count, Primes, System, Unknown, Watch};
use crate::search::{Assumptions, Context, StopReason, Stuck};
use crate::theories::conditions::ConditionsTheory;
use crate::theories::conditions::theory::has_grown;

/// What it takes from the work to extract from a graph, for each node.
const NODE_COST: usize = 5;

/// A system with all that the rules have said of it.
pub struct Saturation {
    /// The system is its first member.
    pub(super) graph: Graph,
}

impl Saturation {
    /// Grows the graph until a derivation ends, none can go on, or the work reaches a `limit`. An error is fatal.
    pub fn of(
        system: &System,
        (theory, context, expander): (&ConditionsTheory, Context, &Expander),
        limit: usize,
        is_explained: bool,
    ) -> Result<Saturation, Stuck> {
        let (mut graph, mut work) = (Graph::new(is_explained), 0);
        graph.add(system);
        graph.rebuild();
        let mut rounds = 0;
        while work < limit {
            if context.monitor.is_cancelled() {
                return Err(StopReason::Cancelled.into());
            }
            rounds += 1;
            work += NODE_COST * graph.classes.total_size();
            let mut frontier = Extraction::of(&graph, Aim::GoOn).frontier(graph.class(0));
            // The best derivation has such a system only if all of them have one.
            let is_lost = frontier.iter().map(|&own| &graph.members[own]).any(|own| own.stage.is_none() && !is_small(&own.system));
            frontier.retain(|&own| graph.members[own].stage.is_some());
            let Some(hardest) = frontier.iter().map(|&own| graph.members[own].weight).reduce(f64::max).filter(|_| !is_lost) else {
                break;
            };
            // If a derivation fails, it is likely to do so at its hardest systems.
            frontier.retain(|&own| graph.members[own].weight * tune("QH", 8.0) >= hardest);
            for member in frontier {
                let (own, firings) = (Arc::clone(&graph.members[member].system), graph.members[member].firings);
                if has_grown(&own, system.size()) {
                    graph.members[member].stage = None;
                }
                while let Some(stage) = graph.members[member].stage.filter(|_| graph.members[member].firings == firings && work < limit) {
                    let expansion = expander.expand((theory, context), &own, stage);
                    let expansion = expansion.as_ref().as_ref().map_err(Stuck::clone)?;
                    work += expansion.cost;
                    graph.extend(member, expansion);
                }
            }
            graph.rebuild();
        }
        if tune("QDEBUG", 0.0) > 0.0 {
            let name = |t: crate::algebra::VarId| crate::algebra::Formula::from((b'a' + t.0) as char);
            let open = Extraction::of(&graph, Aim::GoOn).frontier(graph.class(0));
            eprintln!("SAT {} p={:?} vars={} eqs={} terms={} work={:.1e} members={} rounds={rounds}", if open.is_empty() { "ok" } else { "OPEN" }, system.ring.characteristic(), system.variables().len(), system.zero.len(), super::identities::terms(system), work as f64, graph.members.len());
            if !open.is_empty() && tune("QDEBUG", 0.0) > 1.0 {
                eprintln!("  ROOT {}", system.formula(&name).ascii());
                let mut dead: Vec<_> = graph.members.iter().filter(|m| m.stage.is_none() && m.firings == 0 && graph.classes[m.id].len() == 1).collect();
                dead.sort_by(|a, b| a.weight.total_cmp(&b.weight));
                dead.iter().take(4).for_each(|m| eprintln!("  DEAD {}", m.system.formula(&name).ascii()));
                let stop = Extraction::of(&graph, Aim::Stop).frontier(graph.class(0));
                stop.iter().take(6).for_each(|&m| eprintln!("  LEFT/{} {} {}", stop.len(), graph.members[m].firings, graph.members[m].system.formula(&name).ascii()));
            }
        }
        Ok(Saturation { graph })
    }

    /// One that ends if there is one, since its systems may have cancelled, and otherwise that with the simplest ones.
    pub(super) fn best(&self) -> Extraction<'_> {
        let hopeful = Extraction::of(&self.graph, Aim::GoOn);
        if hopeful.frontier(self.graph.class(0)).is_empty() { hopeful } else { Extraction::of(&self.graph, Aim::Stop) }
    }

    /// The number of points at every watched prime. A step that relies on one is replaced there by a `rerun` of its
    /// system modulo that prime. `None` if the count is not `wanted`, as judged before any rerun.
    pub fn count(
        &self,
        watch: &Watch,
        is_wanted: impl Fn(&Count) -> bool,
        rerun: &mut dyn FnMut(&System, i64, &mut Assumptions) -> Result<Count, Stuck>,
        assumptions: &mut Assumptions,
    ) -> Result<Option<Count>, Stuck> {
        let (derivation, root) = (self.best(), self.graph.class(0));
        let mut values = FxHashMap::<Id, (Count, Primes)>::default();
        for class in derivation.classes(root).into_iter().rev() {
            let value = match derivation.node(class) {
                Node::System(number) => (self.graph.variety(*number), Primes::default()),
                Node::Sum(number, factors) => {
                    let fact @ (_, identity) = &self.graph.facts[*number];
                    assumptions.extend_rules(&identity.assumptions);
                    let below = factors.iter().flat_map(|factor| values[factor].1.iter());
                    let primes = below.chain(identity.assumptions.primes.iter()).collect();
                    let factors = factors.iter().map(|factor| values[factor].0.clone());
                    (self.graph.sum(fact, factors, (self.graph.members[0].system.ring.characteristic(), watch)), primes)
                }
            };
            values.insert(class, value);
        }
        let merges = self.graph.facts.iter().filter(|(member, identity)| {
            identity.as_equality().is_some() && values.contains_key(&self.graph.class(*member))
        });
        merges.for_each(|(_, identity)| assumptions.extend_rules(&identity.assumptions));
        let (mut count, primes) = values[&root].clone();
        if !is_wanted(&count) {
            return Ok(None);
        }
        for p in primes.iter() {
            let mut modular = Modular { derivation: &derivation, p, watch, generic: &values, known: FxHashMap::default() };
            count = count.except_at(p, &modular.value(root, &mut |system| rerun(system, p, assumptions))?);
        }
        Ok(Some(count))
    }
}

impl Graph {
    fn variety(&self, member: usize) -> Count {
        Count::unknown(Unknown::Variety(Arc::clone(&self.members[member].system)))
    }

    /// The value of an identity from those of its factors, in one characteristic or at all the watched primes.
    fn sum(&self, (member, identity): &Fact, mut factors: impl Iterator<Item = Count>, (p, watch): (Option<i64>, &Watch)) -> Count {
        let products = identity.summands.iter().map(|summand| {
            let multiple = p.map_or_else(|| summand.multiple.clone(), |p| summand.multiple.in_characteristic(p));
            let multiple = multiple.times_cell(0, usize::from(identity.is_averaged() && !summand.is_averaged));
            factors.by_ref().take(summand.factors.len()).fold(multiple, |product, factor| product.times(&factor))
        });
        let sum: Count = products.sum();
        if !identity.is_averaged() {
            return sum;
        }
        sum.simplified(p, watch).over_q().unwrap_or_else(|| self.variety(*member))
    }
}

/// A derivation in one characteristic.
struct Modular<'d> {
    derivation: &'d Extraction<'d>,
    p: i64,
    watch: &'d Watch,
    /// For each class its count over the integers, and the primes on which that relies.
    generic: &'d FxHashMap<Id, (Count, Primes)>,
    known: FxHashMap<Id, Count>,
}

impl Modular<'_> {
    fn value(&mut self, class: Id, rerun: &mut dyn FnMut(&System) -> Result<Count, Stuck>) -> Result<Count, Stuck> {
        let ((generic, primes), graph, p) = (&self.generic[&class], self.derivation.graph, self.p);
        let (Node::Sum(number, factors), true) = (self.derivation.node(class), primes.contains(p)) else {
            return Ok(generic.in_characteristic(p));
        };
        if let Some(known) = self.known.get(&class) {
            return Ok(known.clone());
        }
        let fact @ (member, identity) = &graph.facts[*number];
        let value = if identity.assumptions.primes.contains(p) {
            rerun(&graph.members[*member].system)?
        } else {
            let factors = factors.iter().map(|&factor| self.value(factor, rerun)).collect::<Result<Vec<_>, _>>()?;
            graph.sum(fact, factors.into_iter(), (Some(p), self.watch))
        };
        Ok(self.known.entry(class).or_insert(value).clone())
    }
}
