//! The theories whose states are families, tested at each value of their parameters.

use rustc_hash::FxHashSet;

use super::Trial;
use super::examples::{Example, FEW_ROOTS, WORDS};
use super::log::Log;
use super::quatterns::tables;
use super::walk::{Judge, Walk};
use crate::algebra::{Ring, VarId};
use crate::finite::FiniteField;
use crate::groups::{RootId, RootSystem};
use crate::rules::eval::{Assumptions, Quattern, Stuck, Tables};
use crate::rules::{Method, RuleId, RuleSet, Theory};
use crate::theories::calculus::{Calculus, Verdict, compare_parameters};
use crate::theories::conditions::Solver;
use crate::theories::core::{self as cores, Brackets, Core, Presentation, Relations, Shape, coadjoint};
use crate::theories::group::{self, Conjugation};
use crate::theories::orbit::{self, Module};
use crate::theories::quattern::{Antichains, Reducer, Visitor};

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
    let walks = [false, true].map(|listing| {
        let stepper = group::Stepper::new(&action, &trial.rules, &solver, listing);
        let mut walk = Walk::new(example, trial.targets(Theory::Group));
        walk.run(&stepper, &mut Masses(&stepper), group::State::start(&action));
        walk.log
    });
    walks.into_iter().fold(Log::default(), Log::merge)
}

/// Counting and listing over the integers, and counting modulo p.
fn orbits(trial: &Trial, example: &Example, solver: &Solver, modules: &[Module]) -> Log {
    let walks = [(false, false), (true, false), (false, true)].map(|(listing, is_modular)| {
        let mut walk = Walk::new(example, trial.targets(Theory::Orbit));
        for module in modules {
            let mut start = orbit::State::start(module);
            let start = start.pass_nonzero(module).and_then(|()| match is_modular {
                true => start.modulo(example.p, solver.watch()),
                false => Ok(Some(start)),
            });
            if let Ok(Some(start)) = start {
                walk.run(
                    &orbit::Stepper::new(module, &trial.rules, solver, listing),
                    &mut Ranks(module),
                    start,
                );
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
    let modular = Ring::modulo(example.p);
    let mut logs = [false, true]
        .map(|listing| over::<Presentation>(trial, example, &solver, &shapes, modular, listing))
        .into_iter()
        .collect::<Vec<_>>();
    if !system.very_bad().contains(example.p) {
        logs.push(over::<Brackets>(trial, example, &solver, &shapes, Ring::INTEGERS, false));
        logs.push(over::<Presentation>(trial, example, &solver, &shapes, Ring::INTEGERS, true));
        let modules: Vec<Module> = shapes.iter().map(|(shape, roots)| coadjoint(shape, roots)).collect();
        logs.push(orbits(trial, example, &solver, &modules));
    }
    logs.into_iter().fold(Log::default(), Log::merge)
}

fn over<R: Relations>(
    trial: &Trial,
    example: &Example,
    solver: &Solver,
    shapes: &[Factor],
    ring: Ring,
    listing: bool,
) -> Log {
    let mut walk = Walk::new(example, trial.targets(Theory::Core));
    for (shape, roots) in shapes {
        let core = Core::<R>::new(&trial.rules, solver, listing, roots);
        if let Some(Ok(start)) = (!walk.is_spent()).then(|| core.start(shape, ring)) {
            walk.run(&core, &mut Masses(&core), start);
        }
    }
    walk.log
}

/// A direct factor of a core, with the root of each generator.
pub type Factor = (Shape, Vec<RootId>);

/// The different factors of the cores that the standard rules leave, and in a small type of its quotients too.
pub fn shapes(system: &RootSystem, p: i64) -> Vec<Factor> {
    let (tables, rules) = (tables(system, p), RuleSet::standard());
    let (reducer, mut factors) = (
        Reducer::new(&tables, &rules),
        Factors { tables: &tables, seen: FxHashSet::default(), found: Vec::new() },
    );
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
        state.next + state.parameters.len()
    }
}

/// Each value of the parameters must be accounted for once.
struct Masses<'a, C>(&'a C);

impl Judge<group::State> for Masses<'_, group::Stepper<'_>> {
    fn compare(
        &self,
        field: &FiniteField,
        _: RuleId,
        parent: &group::State,
        children: &[&group::State],
    ) -> Verdict {
        let name = |a: VarId| self.0.name(parent, a);
        compare_parameters(field, parent.mass(), children.iter().map(|child| child.mass()), name)
    }

    fn size(&self, state: &group::State) -> usize {
        state.next + state.parameters.variables.len()
    }
}

impl<R: Relations> Judge<cores::State<R>> for Masses<'_, Core<'_, R>> {
    fn compare(
        &self,
        field: &FiniteField,
        _: RuleId,
        parent: &cores::State<R>,
        children: &[&cores::State<R>],
    ) -> Verdict {
        let name = |a: VarId| self.0.name(parent, a);
        compare_parameters(field, parent.mass(), children.iter().map(|child| child.mass()), name)
    }

    fn size(&self, state: &cores::State<R>) -> usize {
        state.size() + state.parameters.variables.len()
    }
}
