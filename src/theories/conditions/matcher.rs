//! Matching the `on` patterns against a condition, after saturating its e-graph with the rewrites.

use std::sync::Arc;

use egg::{Id, Pattern, Searcher, Subst};
use rustc_hash::FxHashSet;

use super::egraph::{Graph, Node, NormalForm, instantiate, pattern, pattern_variable, rebuild};
use super::memo::Memo;
use super::names::unnamed;
use super::proof::{Rewriting, chain};
use super::views::{Instance, Template};
use super::vocabulary::{NAME, Surroundings, context};
use crate::algebra::{Formula, Poly, Renaming, Ring, System, Units, VarId, VarSet, Watch, afford};
use crate::rules::eval::{Evaluator, NoValue, RuleContext, Selection, Value};
use crate::rules::{Clauses, On, Program, Rewrite, Slot, Term};
use crate::search::{Assumptions, Monitor, StopReason, Stuck};

/// A match is found for one polynomial, whatever system it is in.
const ALONE: &Surroundings =
    &Surroundings { shared: VarSet::EMPTY, residues: Vec::new(), is_thorough: false, fresh: None };

/// Limits on saturation. None is a time, so runs repeat exactly.
const MAX_ITERATIONS: usize = 6;
const MAX_NODES: usize = 5_000;
const MAX_MATCHES: usize = 256;
const MEMO_CAPACITY: usize = 40_000;
/// What it takes from the budget to set up an e-graph and search it.
const GRAPH_COST: usize = 1_000;

/// Values for the variables of one pattern, in the order of their slots.
pub type Binding = Box<[Poly]>;

/// Every way in which the patterns match one polynomial.
pub struct Matches {
    /// Indexed by what [`Matcher::add`] returned.
    pub bindings: Vec<Vec<Binding>>,
    /// The user's rewrites that took part.
    pub assumptions: Assumptions,
}

/// A pattern, ready to seed an e-graph and to search it.
struct Compiled<'a> {
    on: &'a On,
    slots: Vec<Slot>,
    pattern: Pattern<Node>,
    shape: Template,
    settled_guards: Vec<&'a Term>,
}

impl<'a> Compiled<'a> {
    fn new(clauses: &'a Clauses, selection: &Selection<'a>, index: usize) -> Compiled<'a> {
        let (on, settled_guards) = (&clauses.on[index], selection.settled_guards(index));
        let slots = on.normal_form.variables().iter().map(|x| Slot(x.index())).collect();
        Compiled {
            on,
            slots,
            pattern: pattern(&on.pattern),
            shape: Template::new(on, &settled_guards),
            settled_guards,
        }
    }

    /// A pattern such as `?f * ?g`, which is matched against factors.
    fn is_product(&self) -> bool {
        self.on.normal_form.terms().len() == 1
    }

    fn passes(&self, evaluator: &mut Evaluator<Surroundings>) -> Result<bool, Stuck> {
        for guard in &self.settled_guards {
            match evaluator.truth(guard) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Undefined) => return Ok(false),
                Err(NoValue::Limit(limit)) => return Err(limit.into()),
            }
        }
        Ok(true)
    }

    /// The polynomials of a match. A constant is no factor, as conditions hold up to a scalar.
    fn binding(&self, graph: &Graph, subst: &Subst) -> Option<Binding> {
        let value = |&slot: &Slot| graph[subst[pattern_variable(slot)]].data.clone().ok();
        let binding: Binding = self.slots.iter().map(value).collect::<Option<_>>()?;
        (!self.is_product() || !binding.iter().any(Poly::is_constant)).then_some(binding)
    }

    /// The term of a match, joined in an explanation to the nodes that were matched.
    fn instance(&self, graph: &mut Graph, evaluator: &mut Evaluator<Surroundings>) -> Option<Id> {
        for &slot in &self.slots {
            instantiate(graph, evaluator, &Term::Local(slot)).ok()?;
        }
        rebuild(graph);
        instantiate(graph, evaluator, &self.on.pattern).ok()
    }

    fn bind(&self, evaluator: &mut Evaluator<Surroundings>, binding: &[Poly]) {
        for (slot, value) in self.slots.iter().zip(binding) {
            evaluator.set(*slot, Value::Poly(value.clone()));
        }
    }
}

pub struct Matcher<'a> {
    rules: &'a Program,
    watch: Watch,
    patterns: Vec<Compiled<'a>>,
    rewrites: Vec<(&'a Rewrite, Selection<'a>, Compiled<'a>)>,
    memo: Memo<(Ring, Poly, bool), Result<Matches, Stuck>>,
}

impl<'a> Matcher<'a> {
    pub fn new(rules: &'a Program, monitor: &Monitor, watch: Watch) -> Matcher<'a> {
        let rewrite = |rewrite: &'a Rewrite| {
            let selection = Selection::new(&rewrite.clauses, 1);
            let left = Compiled::new(&rewrite.clauses, &selection, 0);
            (rewrite, selection, left)
        };
        let rewrites = rules.rewrites_of(NAME).iter().map(rewrite).collect();
        Matcher { rules, watch, patterns: Vec::new(), rewrites, memo: Memo::holding(MEMO_CAPACITY, monitor) }
    }

    /// Registers a pattern of a rule, and returns its number.
    pub fn add(&mut self, clauses: &'a Clauses, selection: &Selection<'a>, index: usize) -> usize {
        self.patterns.push(Compiled::new(clauses, selection, index));
        self.patterns.len() - 1
    }

    pub fn slots(&self, pattern: usize) -> &[Slot] {
        &self.patterns[pattern].slots
    }

    /// The matches of the equation or the inequation of `f`, which are found once for all renamings of its variables.
    pub fn matches(&self, ring: Ring, f: &Poly, vanishes: bool) -> Arc<Result<Matches, Stuck>> {
        self.memo.get((ring, f.clone(), vanishes), |_| {
            let (there, back) = Renaming::compacting(f.variables());
            if there.is_identity() {
                return self.search(ring, f, vanishes);
            }
            let compact = self.matches(ring, &there.poly(f), vanishes);
            let Matches { bindings, assumptions } = compact.as_ref().as_ref().map_err(Stuck::clone)?;
            let rename = |binding: &Binding| binding.iter().map(|value| back.poly(value)).collect();
            let bindings = bindings.iter().map(|found| found.iter().map(rename).collect()).collect();
            Ok(Matches { bindings, assumptions: assumptions.clone() })
        })
    }

    fn search(&self, ring: Ring, f: &Poly, vanishes: bool) -> Result<Matches, Stuck> {
        let nothing = System::new(ring, Units::default());
        let context = context(&nothing, &self.watch);
        afford(GRAPH_COST)?;
        let mut graph = Graph::new(NormalForm { ring, applying: None });
        let roots = self.seed(&mut graph, context, f, vanishes)?;
        let assumptions = self.saturate(&mut graph, context)?;
        let mut bindings = Vec::new();
        for compiled in &self.patterns {
            let found = roots.iter().filter(|_| compiled.on.vanishes == vanishes).filter_map(|&root| {
                compiled.pattern.search_eclass_with_limit(&graph, graph.find(root), MAX_MATCHES)
            });
            let substs = found.flat_map(|found| found.substs);
            let mut found: Vec<Binding> =
                substs.filter_map(|subst| compiled.binding(&graph, &subst)).collect();
            found.sort();
            found.dedup();
            let mut passed = Vec::new();
            let mut evaluator = Evaluator::new(context, ALONE, Default::default());
            for binding in found {
                compiled.bind(&mut evaluator, &binding);
                if compiled.passes(&mut evaluator)? {
                    passed.push(binding);
                }
            }
            bindings.push(passed);
        }
        Ok(Matches { bindings, assumptions })
    }

    /// How the rewrites take `f` to a pattern, whose variables have these values.
    pub fn explain(
        &self,
        ring: Ring,
        f: &Poly,
        pattern: usize,
        slots: &[Value],
        name: &dyn Fn(VarId) -> Formula,
    ) -> Vec<Rewriting> {
        let nothing = System::new(ring, Units::default());
        let context = context(&nothing, &self.watch);
        let graph = Graph::new(NormalForm { ring, applying: None }).with_explanations_enabled();
        let mut graph = graph.without_explanation_length_optimization();
        let saturated = self
            .seed(&mut graph, context, f, self.patterns[pattern].on.vanishes)
            .and_then(|_| self.saturate(&mut graph, context));
        let instance =
            self.patterns[pattern].instance(&mut graph, &mut Evaluator::new(context, ALONE, slots.into()));
        let Some((instance, Ok(form))) = saturated.ok().and(instance).map(|id| (id, graph[id].data.clone()))
        else {
            return Vec::new();
        };
        let normal = graph.add_uncanonical(Node::Normal(form));
        chain(&mut graph, [normal, instance], self.rules.rewrites_of(NAME), name)
    }

    /// Adds the factored and collected views of `f`. Returns its class, and that of its negative
    /// if that has views too.
    fn seed(
        &self,
        graph: &mut Graph,
        context: RuleContext,
        f: &Poly,
        vanishes: bool,
    ) -> Result<Vec<Id>, Stuck> {
        let ring = context.local.ring;
        let mut roots = vec![graph.add(Node::Normal(f.clone()))];
        for factor in ring.common_factors(f)? {
            let Some(cofactor) = ring.divide(f, &factor)? else { continue };
            let [a, b] = [factor, cofactor].map(|part| graph.add(Node::Normal(part)));
            graph.add(Node::Multiply([a, b]));
            graph.add(Node::Multiply([b, a]));
        }
        let negative = ring.neg(f);
        let whole = self
            .patterns
            .iter()
            .filter(|compiled| compiled.on.vanishes == vanishes)
            .map(|compiled| (compiled, true));
        let partial = self.rewrites.iter().map(|(_, _, left)| (left, false));
        for (compiled, must_be_whole) in whole.chain(partial).filter(|(compiled, _)| !compiled.is_product()) {
            let mut evaluator = Evaluator::new(context, ALONE, Default::default());
            for target in [f, &negative].into_iter().take(1 + usize::from(compiled.shape.is_signed())) {
                for Instance { values, rest } in compiled.shape.views(ring, target) {
                    values.into_iter().for_each(|(x, value): (VarId, _)| {
                        evaluator.set(Slot(x.index()), Value::Poly(value))
                    });
                    if must_be_whole && !rest.is_zero() || !compiled.passes(&mut evaluator)? {
                        continue;
                    }
                    let Ok(mut view) = instantiate(graph, &mut evaluator, &compiled.on.pattern) else {
                        continue;
                    };
                    if !rest.is_zero() {
                        let rest = graph.add(Node::Normal(rest));
                        view = graph.add(Node::Add([view, rest]));
                    }
                    if roots.len() == 1 && target != f && graph[view].data.as_ref() == Ok(target) {
                        roots.push(view);
                    }
                }
            }
        }
        rebuild(graph);
        Ok(roots)
    }

    fn saturate(&self, graph: &mut Graph, context: RuleContext) -> Result<Assumptions, Stuck> {
        let mut assumptions = Assumptions::default();
        let mut tried = FxHashSet::default();
        for _ in 0..MAX_ITERATIONS {
            afford(graph.total_size() * self.rewrites.len() * 10)?;
            let mut found = Vec::new();
            for (index, (_, _, left)) in self.rewrites.iter().enumerate() {
                for matches in left.pattern.search_with_limit(graph, MAX_NODES) {
                    let bindings = matches.substs.iter().filter_map(|subst| left.binding(graph, subst));
                    found.extend(bindings.map(|binding| (index, binding, matches.eclass)));
                }
            }
            found.sort();
            let mut changed = false;
            for (index, binding, class) in found {
                let (rewrite, selection, left) = &self.rewrites[index];
                let _lap = self.rules.time(rewrite.id);
                let mut evaluator = Evaluator::new(context, ALONE, Default::default());
                left.bind(&mut evaluator, &binding);
                if graph.total_size() > MAX_NODES || !tried.insert((index, binding)) {
                    continue;
                }
                let mut choices = Vec::new();
                selection.choose(&mut evaluator, 0, &mut choices)?;
                let Some(choice) = choices.pop() else { continue };
                evaluator.slots = choice.slots;
                if graph.are_explanations_enabled() {
                    graph.analysis.applying = left.instance(graph, &mut evaluator).map(|id| (rewrite.id, id));
                }
                let right = instantiate(graph, &mut evaluator, &rewrite.right);
                graph.analysis.applying = None;
                let Ok(right) = right else { continue };
                if let (Ok(before), Ok(after)) = (&graph[class].data, &graph[right].data)
                    && before != after
                {
                    let [before, after] = [before, after].map(unnamed);
                    return Err(Stuck::by(self.rules, rewrite.id, |rewrite| StopReason::UnsoundRewrite {
                        rewrite,
                        before,
                        after,
                    }));
                }
                assumptions.fired(rewrite.id, self.rules);
                changed = true;
            }
            rebuild(graph);
            if !changed {
                break;
            }
        }
        Ok(assumptions)
    }
}
