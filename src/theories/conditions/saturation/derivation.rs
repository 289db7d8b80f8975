//! Reading the count of a system off the best derivation in its e-graph.

use std::sync::Arc;

use egg::Id;
use rustc_hash::FxHashMap;

use super::extraction::{Aim, Extraction};
use super::graph::{Fact, Graph, Node};
use super::identities::is_open;
use crate::algebra::{Count, Primes, System, Unknown, Watch};
use crate::search::{Assumptions, Stuck};

/// A system with all that the rules have said of it.
pub struct Saturation {
    /// The system is its first member.
    pub(super) graph: Graph,
}

/// Counts a system in a graph of its own, and modulo a prime if one is given.
pub type Recount<'a> = &'a dyn Fn(&System, Option<i64>, &mut Assumptions) -> Result<Count, Stuck>;

impl Saturation {
    /// One that ends if there is one, since its systems may have cancelled, and otherwise that with the simplest ones.
    pub(super) fn best(&self) -> Extraction<'_> {
        let hopeful = Extraction::of(&self.graph, Aim::GoOn);
        if hopeful.frontier(self.graph.class(0)).is_empty() {
            hopeful
        } else {
            Extraction::of(&self.graph, Aim::Stop)
        }
    }

    /// The systems that are counted in graphs of their own, if the best derivation stops only at small ones. The search
    /// has left the easy ones for last. Each is lighter than the whole, so that this ends.
    pub(super) fn postponed(&self, derivation: &Extraction) -> Option<Vec<usize>> {
        let (mut left, members) = (derivation.frontier(self.graph.class(0)), &self.graph.members);
        let are_small = left.iter().all(|&own| members[own].is_small);
        left.retain(|&own| members[own].weight < members[0].weight);
        are_small.then_some(left)
    }

    /// The number of points at every watched prime. A step that relies on one is replaced there by a count of its
    /// system modulo that prime. `None` if every derivation stops at a system that is too large to be named.
    pub fn count(
        &self,
        watch: &Watch,
        recount: Recount,
        assumptions: &mut Assumptions,
    ) -> Result<Option<Count>, Stuck> {
        let (derivation, root) = (self.best(), self.graph.class(0));
        let Some(postponed) = self.postponed(&derivation) else { return Ok(None) };
        let mut values = FxHashMap::<Id, (Count, Primes)>::default();
        for class in derivation.classes(root).into_iter().rev() {
            let value = match derivation.node(class) {
                Node::System(number) if postponed.contains(number) => {
                    (recount(&self.graph.members[*number].system, None, assumptions)?, Primes::default())
                }
                Node::System(number) => (self.graph.variety(*number), Primes::default()),
                Node::Sum(number, factors) => {
                    let fact @ (_, identity) = &self.graph.facts[*number];
                    assumptions.extend_rules(&identity.assumptions);
                    let below = factors.iter().flat_map(|factor| values[factor].1.iter());
                    let primes = below.chain(identity.assumptions.primes.iter()).collect();
                    let factors = factors.iter().map(|factor| values[factor].0.clone());
                    (
                        self.graph.sum(
                            fact,
                            factors,
                            (self.graph.members[0].system.ring.characteristic(), watch),
                        ),
                        primes,
                    )
                }
            };
            values.insert(class, value);
        }
        let merges = self.graph.facts.iter().filter(|(member, identity)| {
            identity.as_equality().is_some() && values.contains_key(&self.graph.class(*member))
        });
        merges.for_each(|(_, identity)| assumptions.extend_rules(&identity.assumptions));
        let (mut count, primes) = values[&root].clone();
        if is_open(&count.generic()) {
            return Ok(None);
        }
        for p in primes.iter() {
            let mut modular =
                Modular { derivation: &derivation, p, watch, generic: &values, known: FxHashMap::default() };
            count = count
                .except_at(p, &modular.value(root, &mut |system| recount(system, Some(p), assumptions))?);
        }
        Ok(Some(count))
    }
}

impl Graph {
    fn variety(&self, member: usize) -> Count {
        Count::unknown(Unknown::Variety(Arc::clone(&self.members[member].system)))
    }

    /// The value of an identity from those of its factors, in one characteristic or at all the watched primes.
    fn sum(
        &self,
        (member, identity): &Fact,
        mut factors: impl Iterator<Item = Count>,
        (p, watch): (Option<i64>, &Watch),
    ) -> Count {
        let products = identity.summands.iter().map(|summand| {
            let multiple =
                p.map_or_else(|| summand.multiple.clone(), |p| summand.multiple.in_characteristic(p));
            let multiple =
                multiple.times_cell(0, usize::from(identity.is_averaged() && !summand.is_averaged));
            let mut own = factors.by_ref().take(summand.factors.len());
            own.try_fold(multiple, |product, factor| product.times_within_limit(&factor))
        });
        let Some(sum) = products.sum::<Option<Count>>() else { return self.variety(*member) };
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
    fn value(
        &mut self,
        class: Id,
        rerun: &mut dyn FnMut(&System) -> Result<Count, Stuck>,
    ) -> Result<Count, Stuck> {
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
            let factors =
                factors.iter().map(|&factor| self.value(factor, rerun)).collect::<Result<Vec<_>, _>>()?;
            graph.sum(fact, factors.into_iter(), (Some(p), self.watch))
        };
        Ok(self.known.entry(class).or_insert(value).clone())
    }
}
