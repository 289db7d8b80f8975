//! The best derivation that a graph has, and the systems at which it stops.

use egg::{Id, Language};

use super::graph::{Graph, Member, Node};
use super::identities::Identity;

/// A system to which no further rule applies is worse than any that has not been tried. In the end, so is a large one
/// than any that is small.
const HOPELESS: f64 = 1e12;
/// Each rule that has not helped makes it less likely that the next one will. These are the factors for one that has been
/// applied to a system, and to any in its class.
const OWN_DOUBT: f64 = 6.0;
const SHARED_DOUBT: f64 = 2.0;
/// A long way that has not led to an end counts against a derivation, by this part of the weight of each system on it.
const WAY: f64 = 0.15;
/// A step that needs a rerun, or leaves an unknown, counts as so many.
const DETOUR: f64 = 100.0;
/// Multiples are compared at this q, modulo 2^64.
const SOME_Q: u64 = 0x9e37_79b9_7f4a_7c15;

/// The least is the best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Cost {
    /// How hard the rest looks. It is 0 for a derivation that has ended.
    open: f64,
    steps: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// The derivation that seems nearest to its end.
    GoOn,
    /// The one that leaves the simplest systems.
    Stop,
}

pub struct Extraction<'g> {
    pub graph: &'g Graph,
    /// By the class.
    best: Vec<Option<(Cost, &'g Node)>>,
}

impl<'g> Extraction<'g> {
    /// As egg's extractor does, this improves the classes until none changes. The newest come first, since they are
    /// mostly the factors of the older ones, and that saves all but a few passes.
    pub fn of(graph: &'g Graph, aim: Aim) -> Extraction<'g> {
        let mut classes: Vec<_> = graph.classes.classes().collect();
        classes.sort_unstable_by_key(|class| std::cmp::Reverse(class.id));
        let length = classes.first().map_or(0, |class| usize::from(class.id) + 1);
        let (mut extraction, mut has_changed) = (Extraction { graph, best: vec![None; length] }, true);
        while std::mem::take(&mut has_changed) {
            for class in &classes {
                for node in &class.nodes {
                    let Some(cost) = extraction.cost(node, class.data, aim) else { continue };
                    let best = &mut extraction.best[usize::from(class.id)];
                    if best.is_none_or(|(known, _)| cost < known) {
                        (*best, has_changed) = (Some((cost, node)), true);
                    }
                }
            }
        }
        extraction
    }

    fn cost(&self, node: &Node, firings_in_class: usize, aim: Aim) -> Option<Cost> {
        let (number, factors) = match node {
            Node::Sum(number, factors) => (*number, factors),
            Node::System(number) => {
                let Member { weight, is_small, stage, firings, .. } = self.graph.members[*number];
                let doubt = match stage {
                    _ if aim == Aim::Stop && is_small => 1.0,
                    _ if aim == Aim::Stop => HOPELESS,
                    Some(_) => {
                        OWN_DOUBT.powi(firings.min(30) as i32)
                            * SHARED_DOUBT.powi(firings_in_class.min(30) as i32)
                    }
                    None => HOPELESS,
                };
                return Some(Cost { open: weight * doubt, steps: 0.0 });
            }
        };
        let (member, identity) = &self.graph.facts[number];
        let mut sum = Cost { open: 0.0, steps: if is_detour(identity) { DETOUR } else { 1.0 } };
        for &factor in factors {
            let (own, _) = self.best[usize::from(factor)]?;
            sum = Cost { open: sum.open + own.open, steps: sum.steps + own.steps };
        }
        if aim == Aim::GoOn && sum.open > 0.0 {
            sum.open += WAY * self.graph.members[*member].weight;
        }
        Some(sum)
    }

    pub fn node(&self, class: Id) -> &'g Node {
        let class = self.graph.classes.find(class);
        self.best[usize::from(class)].map_or(&self.graph.classes[class].nodes[0], |(_, node)| node)
    }

    /// The classes of the derivation of one, each before its factors.
    pub fn classes(&self, root: Id) -> Vec<Id> {
        let (mut is_seen, mut order) = (vec![false; self.best.len()], Vec::new());
        let mut open = vec![(root, false)];
        while let Some((class, is_done)) = open.pop() {
            if is_done {
                order.push(class);
            } else if !std::mem::replace(&mut is_seen[usize::from(class)], true) {
                open.push((class, true));
                open.extend(self.node(class).children().iter().map(|&factor| (factor, false)));
            }
        }
        order.reverse();
        order
    }

    /// The systems at which the derivation stops, apart from those whose multiples seem to cancel.
    pub fn frontier(&self, root: Id) -> Vec<usize> {
        let (mut multiples, mut frontier) = (vec![0u64; self.best.len()], Vec::new());
        multiples[usize::from(root)] = 1;
        for class in self.classes(root) {
            let own = multiples[usize::from(class)];
            let (number, mut factors) = match self.node(class) {
                Node::Sum(number, factors) => (*number, &factors[..]),
                Node::System(number) => {
                    frontier.extend((own != 0).then_some(*number));
                    continue;
                }
            };
            // Nothing that is still unknown can be divided by q, and so nothing cancels across that.
            let own = if self.graph.facts[number].1.is_averaged() {
                own.wrapping_mul(stand_in(class))
            } else {
                own
            };
            for summand in
                self.graph.facts[number].1.summands.iter().filter(|summand| !summand.factors.is_empty())
            {
                let factors = factors.split_off(..summand.factors.len()).unwrap_or_default();
                let multiple = own.wrapping_mul(summand.multiple.fingerprint(SOME_Q));
                for (i, &factor) in factors.iter().enumerate() {
                    let others = factors.iter().enumerate().filter(|other| other.0 != i);
                    let total = &mut multiples[usize::from(factor)];
                    *total = total.wrapping_add(
                        others.map(|other| stand_in(*other.1)).fold(multiple, u64::wrapping_mul),
                    );
                }
            }
        }
        frontier
    }
}

/// Some odd number, for the value of a class that has none yet.
fn stand_in(class: Id) -> u64 {
    (2 * usize::from(class) as u64 + 3).wrapping_mul(SOME_Q)
}

fn is_detour(identity: &Identity) -> bool {
    !identity.assumptions.primes.is_empty()
        || identity.summands.iter().any(|summand| summand.multiple.has_unknowns())
}
