//! The theories whose states are families, tested at each value of their parameters.

use rustc_hash::FxHashSet;

use super::examples::{Example, FEW_ROOTS, WORDS};
use super::log::Log;
use super::quatterns::tables;
use super::walk::{Judge, Trial, Walk};
use crate::algebra::Ring;
use crate::finite::FiniteField;
use crate::groups::RootId;
use crate::rules::RuleId;
use crate::search::{Assumptions, Stuck, Support, Theory};
use crate::theories::RuleSet;
use crate::theories::conditions::{Purpose, Solver};
use crate::theories::core::{self, Resolver, Shape, coadjoint};
use crate::theories::group::{self, Conjugation, GroupTheory};
use crate::theories::orbit::{self, Module, OrbitTheory};
use crate::theories::parameters::{Goal, Parametrised, Verdict, compare_parameters};
use crate::theories::quattern::{Method, Quattern, Tables, Visitor};
use crate::workbench::target::Part;

/// The most antichains that are searched for cores.
const MAX_ANTICHAINS: usize = 5_000;
/// The most different factors that are taken from them.
const MAX_FACTORS: usize = 5_000;

/// The conjugacy classes of a type, counted and listed.
pub fn classes(trial: &Trial, example: &Example) -> Log {
    let Some(system) = example.system() else { return Log::default() };
    let Some((module, within)) = module(example) else { return Log::default() };
    let solver = example.solver(&trial.rules);
    if !system.bad().contains(example.p)
        && !system.small_primes(&module.coordinates, &module.columns).contains(example.p)
    {
        return orbits(trial, example, &solver, (&[module], within.as_ref()));
    }
    let action = Conjugation::new(system, example.p, module.coordinates, module.columns);
    let walks = [Goal::Count, Goal::List].map(|goal| {
        let theory = GroupTheory::new(&action, &solver, goal);
        let mut walk = Walk::new(example, &trial.rules, trial.targets(group::NAME)).within(within.as_ref());
        walk.run(&theory, &mut Masses(&theory, |state| state.next), group::State::start(&action));
        walk.log
    });
    walks.into_iter().fold(Log::default(), Log::merge)
}

/// That on which the classes of an example are orbits, and the part of it that is wanted.
pub fn module(example: &Example) -> Option<(Module, Option<Support>)> {
    let system = example.system()?;
    match example.part() {
        Part::Whole => Some((Module::adjoint(system, system.ids().collect(), system.ids().collect()), None)),
        Part::Support(saved) => saved.load(system).ok().map(|(module, support)| (module, Some(support))),
        Part::Core(_) => None,
    }
}

/// Counting and listing over the integers, counting modulo p, and counting thoroughly.
fn orbits(
    trial: &Trial,
    example: &Example,
    solver: &Solver,
    (modules, within): (&[Module], Option<&Support>),
) -> Log {
    let walk = |solver: &Solver, goal, is_modular| {
        let targets = if solver.is_thorough() { Trial::thorough_targets } else { Trial::targets };
        let mut walk = Walk::new(example, &trial.rules, targets(trial, orbit::NAME)).within(within);
        for module in modules {
            let theory = OrbitTheory::new(module, solver, goal);
            let start = theory.first_state().and_then(|start| match is_modular {
                true => start.modulo(example.p, solver.watch()),
                false => Ok(Some(start)),
            });
            if let Ok(Some(start)) = start {
                walk.run(&theory, &mut Ranks(module), start);
            }
        }
        walk.log
    };
    let first = [(Goal::Count, false), (Goal::List, false), (Goal::Count, true)]
        .map(|(goal, is_modular)| walk(solver, goal, is_modular));
    let second = solver.thorough(Purpose::Classes).map(|second| walk(&second, Goal::Count, false));
    first.into_iter().chain(second).fold(Log::default(), Log::merge)
}

/// The nonabelian cores of a type, by theory core and on the coadjoint side.
pub fn cores(trial: &Trial, example: &Example) -> Log {
    let Some(system) = example.system() else { return Log::default() };
    let (shapes, solver) = (shapes(example), example.solver(&trial.rules));
    let second = solver.thorough(Purpose::Core);
    let search = |solver, targets, ring, goal| {
        let (resolver, mut walk) = (Resolver::new(solver, goal), Walk::new(example, &trial.rules, targets));
        for (shape, roots) in &shapes {
            let theory = resolver.theory(shape, roots);
            if let Some(Ok(start)) = (!walk.is_spent()).then(|| theory.start(ring)) {
                walk.run(&theory, &mut Masses(&theory, core::State::size), start);
            }
        }
        walk.log
    };
    let over = |ring, goal| search(&solver, trial.targets(core::NAME), ring, goal);
    let goals = [Goal::Count, Goal::List];
    let mut logs = Vec::from(goals.map(|goal| over(Ring::modulo(example.p), goal)));
    let mut rings = vec![Ring::modulo(example.p)];
    if !system.very_bad().contains(example.p) {
        rings.push(Ring::INTEGERS);
        logs.extend(goals.map(|goal| over(Ring::INTEGERS, goal)));
        let modules: Vec<Module> = shapes.iter().map(|(shape, roots)| coadjoint(shape, roots)).collect();
        logs.push(orbits(trial, example, &solver, (&modules, None)));
    }
    for (thorough, ring) in second.iter().flat_map(|own| rings.iter().map(move |&ring| (own, ring))) {
        logs.push(search(thorough, trial.thorough_targets(core::NAME), ring, Goal::Count));
    }
    logs.into_iter().fold(Log::default(), Log::merge)
}

/// A direct factor of a core, with the root of each generator.
pub type Factor = (Shape, Vec<RootId>);

/// The different factors of the cores that the standard rules leave, and in a small type of its quotients too.
pub fn shapes(example: &Example) -> Vec<Factor> {
    let Some(system) = example.system() else { return Vec::new() };
    let (tables, rules) = (tables(system, example.p), RuleSet::standard());
    let (reducer, mut factors) =
        (rules.reducer(&tables), Factors { tables: &tables, seen: FxHashSet::default(), found: Vec::new() });
    for start in example.starts(&tables).take(MAX_ANTICHAINS) {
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

    fn is_satisfied(&self) -> bool {
        self.found.len() >= MAX_FACTORS
    }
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
pub struct Masses<'a, T: Theory>(pub &'a T, pub fn(&T::State) -> usize);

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
