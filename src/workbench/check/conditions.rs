//! Theory conditions against the points of its systems.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Trial;
use super::examples::Example;
use super::families::shapes;
use super::log::Log;
use super::walk::{Judge, Walk};
use crate::algebra::{Primes, Ring, VarId, VarSet, typeset};
use crate::finite::{FiniteField, Point, Scalar};
use crate::rules::eval::{Assumptions, Stuck};
use crate::rules::{Method, Rule, RuleId, RuleSet, Theory};
use crate::search::{Meter, Monitor, Share};
use crate::theories::calculus::{Admits, Application, Calculus, PointComparison, Side, Verdict, Weight};
use crate::theories::conditions::{Child, Extension, Question, Stepper, System};
use crate::theories::core::Resolver;
use crate::theories::group::{self, Conjugation};
use crate::theories::orbit::{self, Module};

/// The most points that are tried for one system.
const MAX_POINTS: usize = 750;
/// A type with more roots lends only the conditions of its cores, since its classes take long.
const MAX_CLASS_ROOTS: usize = 36;
const MAX_CORES: usize = 5_000;
/// Branches are followed while they are this small, which ends a rule that makes them grow.
const MAX_SIZE: usize = 60;

/// The systems that the standard rules meet in a type.
pub fn arising(example: &Example) -> Vec<System> {
    let Some(system) = &example.system else { return Vec::new() };
    let (rules, roots) = (RuleSet::standard(), system.roots.ids().collect::<Vec<_>>());
    let (solver, is_bad) = (example.solver(&rules).recording(), system.bad().contains(example.p));
    // At a bad prime the classes cost as much as those of a type twice as large.
    if is_bad && roots.len() * 3 <= MAX_CLASS_ROOTS * 2 + 3 {
        let action = Conjugation::new(system, example.p, roots.clone(), roots);
        group::Search::new(&action, &rules, &solver, false).run(Share::default());
    } else if !is_bad && roots.len() <= MAX_CLASS_ROOTS {
        orbit::Search::new(&Module::adjoint(system, roots.clone(), roots), &rules, &solver, false)
            .whole(false);
    }
    let resolver = Resolver::new(&rules, &solver, false);
    for (shape, _) in shapes(system, example.p).into_iter().take(MAX_CORES) {
        resolver.count(Method::Core, shape);
    }
    let asked = solver.take_questions().into_iter().filter_map(|question| match question {
        Question::Count(system) => Some(system),
        Question::Solve(conditions) => conditions.normalised(solver.watch(), &mut Primes::default()).ok()?,
    });
    asked.collect()
}

pub fn test(trial: &Trial, example: &Example, systems: Vec<System>) -> Log {
    // The order in which threads ask must not matter, so the systems are sorted.
    let mut systems: Vec<System> = systems
        .iter()
        .filter_map(|system| in_characteristic(system, example))
        .flatten()
        .collect::<FxHashSet<_>>()
        .into_iter()
        .collect();
    systems.sort_by_cached_key(|system| (size(system), system.ring.characteristic(), system.written(&name)));
    let meter = Arc::new(Meter::new(trial.rules.entries.len()));
    let rules = trial.rules.monitored(Monitor { meter: Some(Arc::clone(&meter)), ..Monitor::default() });
    // No branch may be left out for want of a subfield, since one step is compared over several fields.
    let stepper = Stepper::new(&rules, example.watch(), Extension::with_all_subfields());
    let (rewrites, targets): (Vec<_>, _) =
        trial.targets(Theory::Conditions).into_iter().partition(|&id| rules.entry(id).is_rewrite);
    let mut walk = Walk::new(example, [targets, rewrites.clone()].concat());
    let mut judge = Points { rules: &rules, seen: systems.iter().cloned().collect() };
    for system in systems {
        walk.run(
            &stepper,
            &mut judge,
            Child { system, substitutions: Vec::new(), subtracts: false, points: None },
        );
    }
    // The e-graph compares the two sides of a rewrite each time that it applies one.
    let readings = meter.readings();
    for id in rewrites {
        let record = walk.log.of(id);
        (record.fired, record.compared) = (readings[id.0].firings, readings[id.0].firings);
    }
    walk.log
}

/// A system with its variables renumbered, as it is and modulo p.
fn in_characteristic(system: &System, example: &Example) -> Option<Vec<System>> {
    let modular = system.modulo(example.p).normalised(&example.watch(), &mut Primes::default()).ok()?;
    let generic = (system.ring == Ring::INTEGERS).then(|| system.clone());
    Some(generic.into_iter().chain(modular).map(|system| system.compact()).collect())
}

fn variables(system: &System) -> VarSet {
    system.variables() | system.units.variables
}

fn size(system: &System) -> usize {
    let lengths = system.conditions().map(|(f, _)| f.terms().len() + f.degree() as usize);
    4 * variables(system).len() + system.units.variables.len() + lengths.sum::<usize>()
}

fn name(t: VarId) -> String {
    format!("t{}", t.index() + 1)
}

impl Calculus for Stepper<'_> {
    type State = Child;

    fn apply(&self, Child { system, .. }: &Child, admits: Admits) -> Result<Vec<Application<Child>>, Stuck> {
        let Some(firing) = self.select(system, true, admits)? else { return Ok(Vec::new()) };
        let applications = firing.choices.iter().map(|choice| {
            let mut assumptions = Assumptions::default();
            let children = self.fire(system, &firing, choice, &mut assumptions);
            Application {
                rule: firing.rule.id,
                bindings: choice.written(&firing.rule.clauses, &name, |_| String::new()),
                primes: assumptions.primes,
                questions: Vec::new(),
                children: children.map(|children| children.into_iter().enumerate().collect()),
            }
        });
        Ok(applications.collect())
    }

    fn describe(&self, Child { system, .. }: &Child) -> String {
        system.written(&name)
            + &system.ring.characteristic().map(|p| format!(", modulo {p}")).unwrap_or_default()
    }
}

struct Points<'a> {
    rules: &'a RuleSet,
    seen: FxHashSet<System>,
}

impl Judge<Child> for Points<'_> {
    fn compare(
        &self,
        field: &FiniteField,
        rule: RuleId,
        Child { system, .. }: &Child,
        children: &[&Child],
    ) -> Verdict {
        // A rule that is used only for counting need not keep the points themselves.
        let (all, is_pointwise) = (variables(system), !self.rules.rule(rule).is_some_and(Rule::subtracts));
        let key = |point: &Point| all.iter().filter(|_| is_pointwise).map(|t| point[t.index()]).collect();
        let mut ledger = PointComparison::<Vec<Scalar>>::default();
        let Some(points) = field.points(all, &system.zero, &system.units, MAX_POINTS) else {
            return Verdict::Unknown;
        };
        points.iter().for_each(|point| ledger.enter(Side::Direct, key(point), Weight::ONE));
        for Child { system, substitutions, subtracts, .. } in children {
            let eliminated = substitutions.iter().filter(|s| s.eliminates()).map(|s| s.variable).collect();
            let Some(points) = field.points(
                all - eliminated,
                &system.zero,
                &system.units,
                MAX_POINTS * usize::from(field.order()),
            ) else {
                return Verdict::Unknown;
            };
            for mut point in points {
                for substitution in substitutions.iter().rev() {
                    let at = |f| field.poly(f, &|t| point[t.index()]);
                    let value =
                        field.div(at(&substitution.value.numerator), at(&substitution.value.denominator));
                    let Some(value) = value else { return Verdict::Unknown };
                    point[substitution.variable.index()] = value;
                }
                ledger.enter(Side::Rule, key(&point), if *subtracts { -Weight::ONE } else { Weight::ONE });
            }
        }
        ledger.verdict(field, "points", 1.into(), |values| {
            let named =
                all.iter().zip(values).map(|(t, &value)| format!("{} = {}", name(t), field.written(value)));
            typeset(&named.collect::<Vec<_>>().join(", "))
        })
    }

    fn size(&self, child: &Child) -> usize {
        size(&child.system)
    }

    fn follows(&mut self, child: &Child, in_turn: bool) -> bool {
        in_turn
            && child.points.is_none()
            && size(&child.system) <= MAX_SIZE
            && self.seen.insert(child.system.compact())
    }
}
