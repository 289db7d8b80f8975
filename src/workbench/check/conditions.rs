//! Theory conditions against the points of its systems.

use num_bigint::BigInt;
use num_rational::BigRational;
use rustc_hash::FxHashSet;

use super::examples::Example;
use super::families::{module, shapes};
use super::log::Log;
use super::walk::{Judge, Trial, Walk};
use crate::algebra::{Conditions, Formula, Primes, Ring, System, VarId, VarSet};
use crate::finite::counter::{self, Lanes, Problem, StepAllowance};
use crate::finite::{FiniteField, Point, Scalar};
use crate::jobs::Points;
use crate::rules::eval::Meter;
use crate::rules::{Program, Rule, RuleId};
use crate::search::{Monitor, Path, Search, Share};
use crate::theories::RuleSet;
use crate::theories::conditions::{self, ConditionsTheory, Extension, Question, State};
use crate::theories::core::Resolver;
use crate::theories::group::{self, Conjugation, GroupTheory};
use crate::theories::orbit::{self, OrbitTheory};
use crate::theories::parameters::{Goal, Mismatch, PointComparison, Side, Verdict, Weight};
use crate::theories::quattern::Method;
use crate::workbench::target::Subject;

/// The most points that are tried for one system.
const MAX_POINTS: usize = 750;
/// A type with more roots lends only the conditions of its cores, since its classes take long.
const MAX_CLASS_ROOTS: usize = 36;
/// The most steps of the direct counter for a system with more points than that.
const MAX_STEPS: u64 = 100_000;
/// Branches are followed while they are this small, which ends a rule that makes them grow.
const MAX_SIZE: usize = 60;

/// The systems that the standard rules meet in a type, or the one that has been asked for.
pub fn arising(example: &Example) -> Vec<System> {
    let rules = RuleSet::standard();
    let solver = example.solver(&rules).recording();
    if let Some(Subject::Conditions(text)) = &example.subject {
        let system = |own: Conditions| own.normalised(solver.watch(), &mut Primes::default()).ok()?;
        return Vec::from_iter(Points::new(text, &rules).conditions().ok().and_then(system));
    }
    let Some(system) = example.system() else { return Vec::new() };
    // At a bad prime the classes cost as much as those of a type twice as large.
    let is_bad = system.bad().contains(example.p);
    let most = if is_bad { MAX_CLASS_ROOTS * 2 / 3 + 1 } else { MAX_CLASS_ROOTS };
    match module(example).filter(|(module, within)| within.is_some() || module.dimension() <= most) {
        Some((module, within)) if is_bad => {
            let action = Conjugation::new(system, example.p, module.coordinates, module.columns);
            let theory = GroupTheory::new(&action, &solver, Goal::Count);
            let search = Search::new(&theory, solver.context()).within(within.as_ref());
            search.run(group::State::start(&action), Share::default());
        }
        Some((module, within)) => {
            let theory = OrbitTheory::new(&module, &solver, Goal::Count);
            if let Ok(start) = orbit::State::start(&module) {
                Search::new(&theory, solver.context()).within(within.as_ref()).whole(start, Path::default());
            }
        }
        None => {}
    }
    let resolver = Resolver::new(&solver, Goal::Count);
    for (shape, _) in shapes(example) {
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
    systems.sort_by_cached_key(|system| {
        (size(system), system.ring.characteristic(), system.formula(&name).to_string())
    });
    let meter = Meter::counting();
    let rules = trial.rules.metered(&meter);
    // No branch may be left out for want of a subfield, since one step is compared over several fields.
    let theory = ConditionsTheory::new(
        &rules.program,
        &rules.monitor,
        example.watch(),
        Extension::with_all_subfields(),
    );
    let (rewrites, targets): (Vec<_>, _) =
        trial.targets(conditions::NAME).into_iter().partition(|&id| rules.program.entry(id).is_rewrite);
    let mut walk = Walk::new(example, &rules, [targets, rewrites.clone()].concat());
    let lanes = example.orders.iter().map(|&q| Lanes::of(FiniteField::of_order(q))).collect();
    let mut judge = ByPoints {
        rules: &rules.program,
        monitor: &rules.monitor,
        lanes,
        seen: systems.iter().cloned().collect(),
    };
    for system in &systems {
        walk.run(&theory, &mut judge, State::start(system.clone(), true));
    }
    // The rules have easier ways with the systems that are linear in something.
    systems.retain(|system| system.zero.iter().all(|f| f.variables().iter().all(|t| f.degree_in(t) > 1)));
    judge.seen = systems.iter().cloned().collect();
    let mut thorough = Walk::new(example, &rules, trial.thorough_targets(conditions::NAME)).with_each_start();
    for system in systems {
        thorough.run(&theory, &mut judge, State::thorough(system));
    }
    // The e-graph compares the two sides of a rewrite each time that it applies one.
    for id in rewrites {
        let record = walk.log.of(id);
        (record.fired, record.compared) = (meter.reading(id).firings, meter.reading(id).firings);
    }
    walk.log.merge(thorough.log)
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

fn name(t: VarId) -> Formula {
    Formula::indexed('t', t.index() + 1)
}

struct ByPoints<'a> {
    rules: &'a Program,
    monitor: &'a Monitor,
    /// One for each field.
    lanes: Vec<Lanes>,
    seen: FxHashSet<System>,
}

impl ByPoints<'_> {
    /// Where the points are too many to be looked at, or a child is not just some points, their numbers are compared by
    /// the direct counter.
    fn compare_numbers(&self, field: &FiniteField, parent: &State, children: &[&State]) -> Option<Verdict> {
        let lanes = self.lanes.iter().find(|lanes| lanes.field().order() == field.order())?;
        let (all, allowance) = (variables(&parent.system), StepAllowance::new(0, MAX_STEPS, self.monitor));
        let count = |state: &State, variables| {
            let conditions = state.system.modulo(field.p.into());
            let problem: Problem = Box::new(|walk| counter::points(&conditions, variables, lanes, walk));
            let found = counter::Walk::count(&problem, field, [0, 1], &allowance)?.0;
            Some(found.numbers()?.into_values().sum::<BigInt>())
        };
        let share = |child: &&State| {
            let points = match child.points.as_ref().filter(|_| child.is_projective) {
                Some(points) => {
                    points.for_power(field.p.into(), field.degree as u32)?.at(&field.order().into())
                }
                None => count(child, child.variables(all))?,
            };
            let values = BigInt::from(field.order()).pow(child.averaged.len() as u32);
            Some(BigRational::new(if child.subtracts { -points } else { points }, values))
        };
        let direct = BigRational::from(count(parent, all)?);
        let by_rule = children.iter().map(share).sum::<Option<BigRational>>()?;
        Some(if direct == by_rule {
            Verdict::Agrees
        } else {
            let (counted, direct, by_rule) =
                ("points".to_owned(), direct.to_string(), Some(by_rule.to_string()));
            Verdict::Differs(Mismatch { q: field.order(), counted, direct, by_rule, detail: String::new() })
        })
    }
}

impl Judge<State> for ByPoints<'_> {
    fn compare(
        &self,
        field: &FiniteField,
        rule: RuleId,
        parent @ State { system, .. }: &State,
        children: &[&State],
    ) -> Verdict {
        let is_here = |state: &&State| state.residues.iter().all(|own| own.holds_for(field.order() as usize));
        if !is_here(&parent) {
            return Verdict::Unknown;
        }
        let children: Vec<&State> = children.iter().copied().filter(is_here).collect();
        // A rule that is used only for counting need not keep the points themselves.
        let (all, is_pointwise) = (variables(system), !self.rules.rule(rule).is_some_and(Rule::only_counts));
        let key = |point: &Point| all.iter().filter(|_| is_pointwise).map(|t| point[t.index()]).collect();
        let mut comparison = PointComparison::<Vec<Scalar>>::default();
        let are_plain = children.iter().all(|child| !child.is_projective && child.averaged.is_empty());
        let Some(points) =
            are_plain.then(|| field.points(all, &system.zero, &system.units, MAX_POINTS)).flatten()
        else {
            return self.compare_numbers(field, parent, &children).unwrap_or(Verdict::Unknown);
        };
        points.iter().for_each(|point| comparison.enter(Side::Direct, key(point), Weight::ONE));
        for child @ State { system, substitutions, subtracts, .. } in children {
            let Some(points) = field.points(
                all - child.eliminated(),
                &system.zero,
                &system.units,
                MAX_POINTS * field.order() as usize,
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
                comparison.enter(
                    Side::Rule,
                    key(&point),
                    if *subtracts { -Weight::ONE } else { Weight::ONE },
                );
            }
        }
        comparison.verdict(field, "points", 1.into(), |values| {
            Formula::list(all.iter().zip(values).map(|(t, &value)| name(t).equals(field.written(value))))
        })
    }

    fn size(&self, child: &State) -> usize {
        size(&child.system)
    }

    fn follows(&mut self, child: &State, in_turn: bool) -> bool {
        in_turn
            && child.points.is_none()
            && size(&child.system) <= MAX_SIZE
            && self.seen.insert(child.system.compact())
    }
}
