//! States that are too large for a count element by element, against the direct counter.

use std::collections::BTreeMap;

use super::examples::{Example, WORDS};
use super::families::{Masses, shapes};
use super::log::{Counterexample, Log};
use super::quatterns::tables;
use super::walk::{Trial, Walk};
use crate::algebra::{Degree, Degrees};
use crate::finite::FiniteField;
use crate::finite::counter::{self, Histogram, Lanes, StepAllowance};
use crate::groups::{RootId, set_of};
use crate::jobs::DistinctCores;
use crate::rules::RuleId;
use crate::rules::eval::Meter;
use crate::search::{Assumptions, Monitor, Move, StopReason, Stuck, Theory, applications, successors};
use crate::theories::RuleSet;
use crate::theories::core::{self, Resolver, Shape};
use crate::theories::parameters::{Goal, Mismatch, Verdict};
use crate::theories::quattern::{
    ByDegree, Method, Quattern, Reducer, Stage, Visitor, compare_degrees, fault_of_branch,
};

/// The most steps of the direct counter for one state of a rule of the user's. That is a tenth of a second.
const STEPS: u64 = 50_000_000;
/// The same for a standard rule, whose states cannot first be cut into cores by the standard rules.
const STEPS_UNCUT: u64 = 1_000_000;
/// The most states of theory quattern that are visited in one type. E7 has fewer.
const MAX_STATES: usize = 2_000_000;
/// The most cores into which one state is cut.
const MAX_CORES: usize = 200_000;

/// The characters of states over one prime field.
struct Counter<'a> {
    /// Of the standard rules.
    reducer: Reducer<'a, WORDS>,
    lanes: Lanes,
    monitor: &'a Monitor,
}

#[derive(Default)]
struct Cores(Vec<Quattern<WORDS>>);

impl Visitor<WORDS> for Cores {
    fn abelian(&mut self, core: &Quattern<WORDS>) {
        self.0.push(*core);
    }

    fn hand_over(&mut self, core: &Quattern<WORDS>, _: Method) -> Result<(), Stuck> {
        self.0.push(*core);
        Ok(())
    }

    fn unresolved(&mut self, core: &Quattern<WORDS>, _: Stuck) {
        self.0.push(*core);
    }

    fn is_satisfied(&self) -> bool {
        self.0.len() >= MAX_CORES
    }
}

impl Counter<'_> {
    /// With `cuts`, the standard rules first cut the state into cores, which brings E7 within reach.
    fn characters(&self, (state, is_abelian): &Stage<WORDS>, cuts: bool) -> Option<Histogram> {
        if *is_abelian {
            let count = state.linear_characters();
            return Some(Histogram::in_field(Degree::of_q(state.arms.len()), &count, self.lanes.field()));
        }
        let mut cores = Cores::default();
        match cuts {
            true => self.reducer.reduce(*state, &mut Assumptions::default(), &mut cores),
            false => cores.0.push(*state),
        }
        let allowance = StepAllowance::new(0, if cuts { STEPS } else { STEPS_UNCUT }, self.monitor);
        DistinctCores::of(self.reducer.tables, &cores.0)
            .filter(|_| !cores.is_satisfied())?
            .count(&self.lanes, &allowance)
    }

    /// A branch with a `fault` is counted only if it ends at once, since it may be no group.
    fn compare(
        &self,
        parent: &Stage<WORDS>,
        children: &[Stage<WORDS>],
        fault: Option<String>,
        cuts: bool,
    ) -> Option<Verdict> {
        let direct = self.characters(parent, cuts)?.numbers()?;
        let part =
            |child: &Stage<WORDS>| (fault.is_none() || child.1).then(|| self.characters(child, cuts))?;
        let claimed =
            children.iter().try_fold(Histogram::default(), |sum, child| Some(sum.plus(&part(child)?)));
        let claimed: Option<ByDegree> = claimed.and_then(|claimed| claimed.numbers());
        (claimed.is_some() || fault.is_some())
            .then(|| compare_degrees(self.lanes.field(), &direct, claimed.as_ref(), fault))
    }
}

/// A step that is wrong, and why. It may still lack its numbers.
struct WrongStep {
    parent: Stage<WORDS>,
    children: Vec<Stage<WORDS>>,
    fault: Result<Mismatch, String>,
}

/// Takes every step of theory quattern in a type. Each step of a rule under test must be defined in the group,
/// and its first ones at each size are counted.
pub fn quatterns(trial: &Trial, example: &Example) -> Log {
    let Some(system) = example.system() else { return Log::default() };
    let (tables, standard, monitor) = (tables(system, example.p), RuleSet::standard(), &trial.rules.monitor);
    let (reducer, program) = (trial.rules.reducer(&tables), &*trial.rules.program);
    let targets = trial.targets(reducer.theory());
    if targets.is_empty() {
        return Log::default();
    }
    let lanes = Lanes::of(FiniteField::of_order(example.orders[0]));
    let counter = Counter { reducer: standard.reducer(&tables), lanes, monitor };
    let (mut log, mut wrong) = (Log::default(), BTreeMap::<RuleId, WrongStep>::new());
    let mut firings_by_size = BTreeMap::<(RuleId, usize), u64>::new();
    let mut starts = example.starts(&tables).map(|start| (start, false));
    let mut open: Vec<Stage<WORDS>> = Vec::new();
    for _ in (0..MAX_STATES).take_while(|_| !monitor.is_cancelled()) {
        let Some(parent) = open.pop().or_else(|| starts.next()) else { break };
        let Ok(Some(firing)) = reducer.select(&parent, |_| true) else { continue };
        let (id, size, mut states) = (firing.rule.id, parent.0.s.len(), Vec::new());
        let taken = successors(
            (&reducer, program),
            &parent,
            &Move::new(&firing, 0),
            &mut Assumptions::default(),
            &mut states,
        );
        let children: Vec<Stage<WORDS>> = states.into_iter().flatten().collect();
        let mut fault = None;
        if targets.contains(&id) {
            log.of(id).fired += 1;
            let number = firings_by_size.entry((id, size)).and_modify(|n| *n += 1).or_insert(1);
            let refusal =
                taken.err().filter(|stuck| stuck.culprit() == Some(id)).map(|stuck| stuck.reason.to_string());
            fault = refusal
                .or_else(|| children.iter().find_map(|child| fault_of_branch(&tables, &parent.0, child)))
                .map(Err);
            let is_users = program.entry(id).is_users();
            let is_due =
                if is_users { [1, 2, 16, 256].contains(number) } else { *number == 1 && size % 3 == 0 };
            if is_due && fault.is_none() && !children.is_empty() && !wrong.contains_key(&id) {
                let verdict = counter.compare(&parent, &children, None, is_users);
                verdict.iter().for_each(|_| log.of(id).compare(Some(system)));
                fault =
                    if let Some(Verdict::Differs(mismatch)) = verdict { Some(Ok(mismatch)) } else { None };
            }
        }
        match fault {
            None => open.extend(children.into_iter().filter(|(_, has_ended)| !has_ended)),
            Some(_) if wrong.get(&id).is_some_and(|old| old.parent.0.s.len() <= size) => {}
            Some(fault) => _ = wrong.insert(id, WrongStep { parent, children, fault }),
        }
    }
    for (id, WrongStep { parent, children, fault }) in wrong {
        let counted = |reason: String| match counter.compare(&parent, &children, Some(reason.clone()), true) {
            Some(Verdict::Differs(mismatch)) if !children.is_empty() => {
                log.of(id).compare(Some(system));
                Ok(mismatch)
            }
            _ => Err(reason),
        };
        let (fault, step) =
            (fault.or_else(counted), applications((&reducer, program), &parent, &|_| true, || ()));
        let bindings = step.iter().flatten().next().map_or(&[][..], |step| &step.bindings);
        let found = Counterexample::at(Some(system), &reducer.describe(&parent), parent.0.s.len());
        log.of(id).fail(found.with(bindings).showing(fault));
    }
    log
}

/// Counts each different factor of the cores of a type by the rules, and by the direct counter.
pub fn cores(trial: &Trial, example: &Example) -> Log {
    let (meter, targets) = (Meter::counting(), trial.targets(core::NAME));
    let rules = trial.rules.metered(&meter);
    let (solver, lanes) = (example.solver(&rules), Lanes::of(FiniteField::of_order(example.orders[0])));
    let (resolver, field, mut log) = (Resolver::new(&solver, Goal::Count), lanes.field(), Log::default());
    let firings = || targets.iter().map(|&id| meter.reading(id).firings).collect::<Vec<u64>>();
    let second = resolver.thorough.as_ref().filter(|_| !trial.thorough_targets(core::NAME).is_empty());
    let (shapes, searches) = (shapes(example), [None].into_iter().chain(second.map(Some)));
    let searches = searches.flat_map(|thorough| shapes.iter().map(move |factor| (thorough, factor)));
    for (thorough, (shape, roots)) in searches.take_while(|_| !rules.monitor.is_cancelled()) {
        let before = firings();
        let degrees = match thorough {
            None => resolver
                .resolve(Method::Core, shape, &[])
                .map(|tally| tally.assumptions.primes.is_empty().then_some(tally.degrees)),
            Some(thorough) => {
                let exact = thorough.count(shape.clone(), None, Default::default());
                exact
                    .as_ref()
                    .as_ref()
                    .map(|exact| in_field(exact.degrees.as_ref()?, field))
                    .map_err(Stuck::clone)
            }
        };
        let mut fired = Vec::new();
        for ((&id, after), before) in
            targets.iter().zip(firings()).zip(before).filter(|((_, after), before)| after > before)
        {
            log.of(id).fired += after - before;
            fired.push(id);
        }
        let degrees = match degrees {
            Ok(Some(degrees)) if !fired.is_empty() => degrees,
            Err(stuck) if matches!(*stuck.reason, StopReason::Mass) => {
                let found = whole_core(example, shape, roots).showing(Err(stuck.reason.to_string()));
                log.blame(found, fired, &rules.program);
                break;
            }
            Err(stuck) if let Some(id) = stuck.culprit().filter(|id| targets.contains(id)) => {
                log.of(id).fail(whole_core(example, shape, roots).showing(Err(stuck.reason.to_string())));
                continue;
            }
            _ => continue,
        };
        let parts = degrees.iter().map(|(degree, count)| Histogram::in_field(degree, count, field));
        let claimed = parts.fold(Histogram::default(), |sum, part| sum.plus(&part));
        let allowance = StepAllowance::new(0, STEPS, &rules.monitor);
        let direct = counter::Walk::count(&shape.characters(&lanes), field, [0, 1], &allowance);
        let Some(direct) = direct.and_then(|(found, _)| found.numbers()) else { continue };
        fired.iter().for_each(|&id| log.of(id).compare(example.system()));
        let claimed = claimed.numbers();
        let fault =
            claimed.is_none().then(|| "some degree does not have a natural number of characters".to_owned());
        if let Verdict::Differs(mismatch) = compare_degrees(field, &direct, claimed.as_ref(), fault) {
            // One step says more than the whole core.
            let (theory, mut walk) =
                (resolver.theory(shape, roots), Walk::new(example, &trial.rules, fired.clone()));
            theory
                .start(theory.ring())
                .into_iter()
                .for_each(|start| walk.run(&theory, &mut Masses(&theory, core::State::size), start));
            match fired.iter().any(|&id| walk.log.has_failed(id)) {
                true => log = log.merge(walk.log),
                false => {
                    log.blame(whole_core(example, shape, roots).showing(Ok(mismatch)), fired, &rules.program)
                }
            }
            break;
        }
    }
    log
}

/// Exact counts as polynomials with their values over one field, unless they name something that has none.
fn in_field(degrees: &Degrees, field: &FiniteField) -> Option<Degrees> {
    degrees
        .iter()
        .map(|(degree, count)| Some((degree, count.for_power(field.p.into(), field.degree as u32)?)))
        .collect()
}

fn whole_core(example: &Example, shape: &Shape, roots: &[RootId]) -> Counterexample {
    let numbers = |places: &mut dyn Iterator<Item = usize>| {
        let mut numbers: Vec<usize> = places.map(|x| roots[x].number()).collect();
        numbers.sort_unstable();
        set_of(numbers)
    };
    let core = format!(
        "the core with S = {}, Z = {}",
        numbers(&mut (0..shape.size)),
        numbers(&mut shape.z.iter().map(|x| x.index()))
    );
    Counterexample::at(example.system(), &core, shape.size)
}
