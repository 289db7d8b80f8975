//! The theories whose states are families, tested at each value of their parameters.

use rustc_hash::FxHashSet;

use super::examples::{Example, FEW_ROOTS, WORDS};
use super::log::Log;
use super::quatterns::tables;
use super::walk::{Judge, Trial, Walk};
use crate::algebra::Ring;
use crate::finite::FiniteField;
use crate::groups::{RootId, RootSystem};
use crate::rules::RuleId;
use crate::search::{Assumptions, Stuck, Theory};
use crate::theories::RuleSet;
use crate::theories::conditions::Solver;
use crate::theories::core::{self, Resolver, Shape, coadjoint};
use crate::theories::group::{self, Conjugation, GroupTheory};
use crate::theories::orbit::{self, Module, OrbitTheory};
use crate::theories::parameters::{Goal, Parametrised, Verdict, compare_parameters};
use crate::theories::quattern::{Antichains, Method, Quattern, Tables, Visitor};

/// The most antichains that are searched for cores.
const MAX_ANTICHAINS: usize = 5_000;

/// The conjugacy classes of a type, counted and listed.
pub fn classes(trial: &Trial, example: &Example) -> Log {
    let Some(system) = &example.system else { return Log::default() };
    let (roots, solver) = (system.roots.ids().collect::<Vec<_>>(), example.solver(&trial.rules));
    if !system.bad().contains(example.p) {
        let module = Module::adjoint(system, roots.clone(), roots);
        return orbits(trial, example, &solver, &[module]);
    }
    let action = Conjugation::new(system, example.p, roots.clone(), roots);
    let walks = [Goal::Count, Goal::List].map(|goal| {
        let theory = GroupTheory::new(&action, &solver, goal);
        let mut walk = Walk::new(example, &trial.rules, trial.targets(group::NAME));
        walk.run(&theory, &mut Masses(&theory, |state| state.next), group::State::start(&action));
        walk.log
    });
    walks.into_iter().fold(Log::default(), Log::merge)
}

/// Counting and listing over the integers, and counting modulo p.
fn orbits(trial: &Trial, example: &Example, solver: &Solver, modules: &[Module]) -> Log {
    let walks = [(Goal::Count, false), (Goal::List, false), (Goal::Count, true)].map(|(goal, is_modular)| {
        let mut walk = Walk::new(example, &trial.rules, trial.targets(orbit::NAME));
        for module in modules {
            let start = orbit::State::start(module).and_then(|start| match is_modular {
                true => start.modulo(example.p, solver.watch()),
                false => Ok(Some(start)),
            });
            if let Ok(Some(start)) = start {
                walk.run(&OrbitTheory::new(module, solver, goal), &mut Ranks(module), start);
            }
        }
        walk.log
    });
    walks.into_iter().fold(Log::default(), Log::merge)
}

/// The nonabelian cores of a type, by theory core and on the coadjoint side.
pub fn cores(trial: &Trial, example: &Example) -> Log {
    let Some(system) = &example.system else { return Log::default() };
    let (shapes, solver) = (shapes(system, example.p), example.solver(&trial.rules));
    let over = |ring, goal| {
        let (resolver, mut walk) =
            (Resolver::new(&solver, goal), Walk::new(example, &trial.rules, trial.targets(core::NAME)));
        for (shape, roots) in &shapes {
            let theory = resolver.theory(shape, roots);
            if let Some(Ok(start)) = (!walk.is_spent()).then(|| theory.start(ring)) {
                walk.run(&theory, &mut Masses(&theory, core::State::size), start);
            }
        }
        walk.log
    };
    let goals = [Goal::Count, Goal::List];
    let mut logs = Vec::from(goals.map(|goal| over(Ring::modulo(example.p), goal)));
    if !system.very_bad().contains(example.p) {
        logs.extend(goals.map(|goal| over(Ring::INTEGERS, goal)));
        let modules: Vec<Module> = shapes.iter().map(|(shape, roots)| coadjoint(shape, roots)).collect();
        logs.push(orbits(trial, example, &solver, &modules));
    }
    logs.into_iter().fold(Log::default(), Log::merge)
}

/// A direct factor of a core, with the root of each generator.
pub type Factor = (Shape, Vec<RootId>);

/// The different factors of the cores that the standard rules leave, and in a small type of its quotients too.
pub fn shapes(system: &RootSystem, p: i64) -> Vec<Factor> {
    let (tables, rules) = (tables(system, p), RuleSet::standard());
    let (reducer, mut factors) =
        (rules.reducer(&tables), Factors { tables: &tables, seen: FxHashSet::default(), found: Vec::new() });
    for antichain in Antichains::new(&tables, tables.all).take(MAX_ANTICHAINS) {
        let start = Quattern::of(&tables, antichain);
        if system.root_count() <= FEW_ROOTS {
            factors.hand_over(&start, Method::Core).unwrap_or_default();
        }
        reducer.reduce(start, &mut Assumptions::default(), &mut factors);
    }
    factors.found
}

struct Factors<'a> {
    tables: &'a Tables<'a, WORDS>,
    seen: FxHashSet<Shape>,
    found: Vec<Factor>,
}

impl Visitor<WORDS> for Factors<'_> {
    fn abelian(&mut self, _: &Quattern<WORDS>) {}

    fn hand_over(&mut self, core: &Quattern<WORDS>, _: Method) -> Result<(), Stuck> {
        let roots: Vec<RootId> = core.s.iter().collect();
        let shape = Shape::of(self.tables, core.s, core.z)?;
        let new = shape.factors().filter(|(factor, _)| self.seen.insert(factor.clone()));
        self.found
            .extend(new.map(|(factor, order)| (factor, order.iter().map(|x| roots[x.index()]).collect())));
        Ok(())
    }

    fn unresolved(&mut self, _: &Quattern<WORDS>, _: Stuck) {}
}

/// Linear algebra at each point.
struct Ranks<'a>(&'a Module);

impl Judge<orbit::State> for Ranks<'_> {
    fn compare(
        &self,
        field: &FiniteField,
        _: RuleId,
        parent: &orbit::State,
        children: &[&orbit::State],
    ) -> Verdict {
        parent.compare(self.0, field, children.iter().copied())
    }

    fn size(&self, state: &orbit::State) -> usize {
        state.next + state.parameters.variables.len()
    }
}

/// Each value of the parameters must be accounted for once. With the theory comes the size of a state without them.
struct Masses<'a, T: Theory>(&'a T, fn(&T::State) -> usize);

impl<T: Theory<State: Parametrised>> Judge<T::State> for Masses<'_, T> {
    fn compare(&self, field: &FiniteField, _: RuleId, parent: &T::State, children: &[&T::State]) -> Verdict {
        compare_parameters(field, parent.mass(), children.iter().map(|child| child.mass()), |a| {
            self.0.name(parent, a)
        })
    }

    fn size(&self, state: &T::State) -> usize {
        self.1(state) + state.mass().parameters.variables.len()
    }

    fn prepare(&self, state: &mut T::State) {
        state.parameters().trace();
    }
}
