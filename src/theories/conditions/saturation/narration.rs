//! The best derivation of a saturated system, step by step for a reader.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Saturation;
use super::graph::Node;
use super::identities::Factor;
use crate::algebra::{Formula, System, VarId};
use crate::theories::conditions::{ConditionsTheory, Narrated, State};

/// What the variables of a system are called.
type Naming = Vec<Formula>;
/// The steps of another search.
type Steps<'a> = &'a dyn Fn(&System, &dyn Fn(VarId) -> Formula) -> Vec<Narrated>;

struct Narrator<'a> {
    saturation: Saturation,
    theory: &'a ConditionsTheory<'a>,
    greedy: Steps<'a>,
    /// For the systems that have been postponed.
    apart: Steps<'a>,
    postponed: Vec<usize>,
    /// By the class, the sum that the derivation has for it.
    sums: FxHashMap<Id, usize>,
    /// A class is derived where it first occurs.
    seen: FxHashSet<Id>,
    steps: Vec<Narrated>,
}

impl Saturation {
    /// Its graph must have explanations.
    pub fn narrate(
        self,
        theory: &ConditionsTheory,
        [greedy, apart]: [Steps; 2],
        name: &dyn Fn(VarId) -> Formula,
    ) -> Vec<Narrated> {
        let best = self.best();
        let sum =
            |class| if let Node::Sum(number, _) = best.node(class) { Some((class, *number)) } else { None };
        let sums = best.classes(self.graph.class(0)).into_iter().filter_map(sum).collect();
        let postponed = self.postponed(&best).unwrap_or_default();
        let naming = self.graph.members[0].system.variables().iter().map(name).collect();
        let mut narrator = Narrator {
            saturation: self,
            theory,
            greedy,
            apart,
            postponed,
            sums,
            seen: FxHashSet::default(),
            steps: Vec::new(),
        };
        narrator.derive(0, naming, 0);
        narrator.steps
    }
}

impl Narrator<'_> {
    fn derive(&mut self, member: usize, mut naming: Naming, mut depth: usize) {
        let class = self.saturation.graph.class(member);
        let sum = self.sums.get(&class).map(|&sum| (sum, self.saturation.graph.facts[sum].clone()));
        let postponed = self.postponed.iter().copied().find(|&own| self.saturation.graph.class(own) == class);
        let owner = sum.as_ref().map(|(_, fact)| fact.0).or(postponed);
        let Some(owner) = owner.filter(|_| self.seen.insert(class)) else { return };
        for (fact, is_backward) in self.merges(member, owner) {
            let merge = self.saturation.graph.facts[fact].1.clone();
            let Some(factor) = merge.as_equality() else { continue };
            if is_backward {
                naming = named_before(
                    factor,
                    &naming,
                    &self.saturation.graph.members[self.saturation.graph.facts[fact].0].system,
                );
            }
            self.add(fact, &naming, depth, is_backward);
            if !is_backward {
                naming = named_after(factor, &naming);
            }
            depth += 1;
        }
        let Some((sum, (_, identity))) = sum else {
            let steps = (self.apart)(&self.saturation.graph.members[owner].system, &|t| name_of(t, &naming));
            return self.append(steps, depth, false);
        };
        self.add(sum, &naming, depth, false);
        for factor in identity.summands.iter().flat_map(|summand| &summand.factors) {
            if let Some(number) = self.saturation.graph.number(&factor.system) {
                self.derive(number, named_after(factor, &naming), depth + 1);
            }
        }
    }

    /// egg's explanation of why two systems are in one class: some facts, each with whether it is used backwards.
    fn merges(&mut self, from: usize, to: usize) -> Vec<(usize, bool)> {
        let graph = &mut self.saturation.graph;
        let mut explanation =
            graph.classes.explain_id_equivalence(graph.members[from].id, graph.members[to].id);
        let reason = |term: &egg::FlatTerm<Node>| {
            Some((
                term.forward_rule.or(term.backward_rule)?.as_str().parse().ok()?,
                term.forward_rule.is_none(),
            ))
        };
        explanation.make_flat_explanation().iter().filter_map(reason).collect()
    }

    fn add(&mut self, fact: usize, naming: &Naming, depth: usize, is_backward: bool) {
        let (member, identity) = &self.saturation.graph.facts[fact];
        let system = &*self.saturation.graph.members[*member].system;
        let name = &|t: VarId| name_of(t, naming);
        let steps = match identity.step {
            None => (self.greedy)(system, name),
            Some((rule, choice)) => Vec::from_iter(self.theory.narrate(
                &State::thorough(system.clone()),
                (|id| id == rule, choice),
                name,
            )),
        };
        self.append(steps, depth, is_backward);
    }

    fn append(&mut self, steps: Vec<Narrated>, depth: usize, is_backward: bool) {
        let placed = |step: Narrated| Narrated {
            depth: depth + step.depth,
            is_backward: is_backward || step.is_backward,
            ..step
        };
        self.steps.extend(steps.into_iter().map(placed));
    }
}

fn named_after(factor: &Factor, naming: &Naming) -> Naming {
    factor.origins.iter().map(|&t| name_of(t, naming)).collect()
}

/// A step may bring in one new variable.
fn name_of(t: VarId, naming: &Naming) -> Formula {
    naming.get(t.index()).cloned().or_else(|| unused(naming).next()).unwrap_or_default()
}

fn unused(naming: &Naming) -> impl Iterator<Item = Formula> {
    (1..).map(|k| Formula::indexed('u', k)).filter(|name| !naming.contains(name))
}

/// For the system from which a step has led to the factor. A variable that the step has eliminated needs a new name.
fn named_before(factor: &Factor, naming: &Naming, system: &System) -> Naming {
    let mut unused = unused(naming);
    let name = |t| factor.origins.iter().position(|&own| own == t).map(|place| naming[place].clone());
    system.variables().iter().filter_map(|t| name(t).or_else(|| unused.next())).collect()
}
