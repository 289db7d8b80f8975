//! Theory conditions, as the search sees it.

use std::convert::Infallible;
use std::sync::LazyLock;

use super::names::unnamed;
use super::selection::{Matched, Plans};
use super::vocabulary::{ACTIONS, NAME, Phase, Site, Surroundings, Take, context};
use super::{Case, Extension, Names, Narrated, State};
use crate::algebra::{Count, Degree, Formula, Poly, Renaming, Ring, System, VarId, Watch, afford, formula};
use crate::rules::eval::Evaluator;
use crate::rules::{Program, RuleId};
use crate::search::{
    Assumptions, Child, Children, End, Fired, HasPoints, Limits, Monitor, Move, Product, Refusal, Selected,
    StopReason, Stuck, Theory, bindings, successors,
};

/// A step costs about as much as the terms of its system, or as their square if they are many.
/// A coefficient beyond a machine word costs as much as this many terms.
const LONG: usize = 32;
/// What a step takes from the budget of arithmetic for each term that it copies, looks up or compares.
const STEP_COST: usize = 20;
/// The factor by which a degree may grow. A number of terms may grow by its square.
const MAX_GROWTH: usize = 10;

/// Whether the rules have made a system far larger than the one of this [size](System::size) from which they started.
pub(super) fn has_grown(system: &System, [first_degree, first_terms]: [usize; 2]) -> bool {
    let [degree, terms] = system.size();
    degree > MAX_GROWTH * (first_degree + 1) || terms > MAX_GROWTH.pow(2) * (first_terms + 1)
}

/// The rules of theory conditions, for the fields of one run.
pub struct ConditionsTheory<'a> {
    pub(super) watch: Watch,
    extension: Extension,
    pub(super) names: Option<Names>,
    plans: Box<dyn LazyPlans + 'a>,
}

/// Plans that are compiled when they are first needed, as many a small job asks nothing.
/// Behind a trait, the cell does not pin the lifetime of everything that holds a solver.
trait LazyPlans: Send + Sync {
    fn get(&self) -> &Plans<'_>;
}

impl<'a, F: FnOnce() -> Plans<'a> + Send> LazyPlans for LazyLock<Plans<'a>, F> {
    fn get(&self) -> &Plans<'_> {
        LazyLock::force(self)
    }
}

impl<'a> ConditionsTheory<'a> {
    pub fn new(rules: &'a Program, monitor: &'a Monitor, watch: Watch, extension: Extension) -> Self {
        let own = watch.clone();
        ConditionsTheory {
            watch,
            extension,
            names: None,
            plans: Box::new(LazyLock::new(|| Plans::new(rules, monitor, own))),
        }
    }

    /// The step of the first admitted rule with some choice, with these names for the variables of the first state.
    pub(super) fn narrate(
        &self,
        state: &State,
        (admits, choice): (impl Fn(RuleId) -> bool, usize),
        name: &dyn Fn(VarId) -> Formula,
    ) -> Option<Narrated> {
        let (system, firing) = (&state.system, self.select(state, admits).ok()??);
        let (choice, name) = (firing.choices.get(choice)?, |t: VarId| name(state.names[t.index()]));
        let matched =
            firing.view.places[choice.tag].iter().filter_map(|&place| system.conditions().nth(place));
        let proofs = matched.zip(self.plans.get().patterns(firing.rule.id)).map(|((f, _), pattern)| {
            self.plans.get().matcher.explain(system.ring, f, pattern, &choice.slots, &name)
        });
        Some(Narrated {
            depth: 0,
            is_backward: false,
            system: state.formula(&name),
            rule: firing.rule.id,
            bindings: bindings(firing.rule, choice, &name, &Formula::from),
            proofs: proofs.filter(|proof| !proof.is_empty()).collect(),
        })
    }

    /// The number of points of a state in a count, as a sum over the branches of one step.
    pub(super) fn products(
        &self,
        rules: &Program,
        state: &State,
        step: &Move<Matched>,
        assumptions: &mut Assumptions,
    ) -> Result<Vec<Product<State>>, Stuck> {
        let mut children = Vec::new();
        successors((self, rules), state, step, assumptions, &mut children)?;
        let product = |child: State| match self.factorise(state, &child) {
            Some(product) => Ok(product),
            None => {
                Ok(Product { multiple: self.end(&child, assumptions)?.count, over_q: 0, factors: Vec::new() })
            }
        };
        children.into_iter().flatten().map(product).collect()
    }

    /// Imposes the conditions of a branch and takes its actions. `false` means that no point is left.
    fn follow(&self, site: &mut Site) -> Result<bool, Refusal> {
        let act = |site: &mut Site, now: Phase| {
            for call in &site.branch.actions {
                let Take(phase, take) = ACTIONS[call.place].implementation;
                if phase == now && !take(site, &call.operands)? {
                    return Ok::<_, Refusal>(false);
                }
            }
            Ok(true)
        };
        let (zero, nonzero) = site.rule.conditions(site.branch)?;
        site.state.system.zero.extend(zero);
        Ok(site.assume_residues()?
            && act(site, Phase::BeforeConditions)?
            && site.state.system.exclude(nonzero, &self.watch, site.primes)?
            && act(site, Phase::AfterConditions)?
            && site.state.system.settle(&self.watch, site.primes)?
            && act(site, Phase::InNormalForm)?)
    }

    fn stuck_at(&self, state: &State) -> Stuck {
        let system = &state.system;
        let compacting = Renaming::compacting(system.variables() | system.units.variables).0;
        let written = |f: &Poly| match &self.names {
            Some(names) => f.formula(&|t| names.of(state.names[t.index()])),
            None => unnamed(&compacting.poly(f)),
        };
        let shown = system.conditions().min_by_key(|(f, vanishes)| (!vanishes, f.variables().len() == 1));
        let relation =
            |(f, vanishes)| if vanishes { written(f).equals_zero() } else { written(f).differs_from_zero() };
        Self::no_rule(shown.map(relation))
    }
}

impl Theory for ConditionsTheory<'_> {
    type State = State;
    type View = Matched;
    type Step = Infallible;
    type Family = Case;
    type Key = System;

    const NAME: &'static str = NAME;
    const LIMITS: Limits = Limits::overall(200, 100_000);

    fn is_finished(&self, state: &State) -> bool {
        state.points.is_some()
    }

    /// A rule that subtracts or branches on q is considered only in a count.
    fn select(&self, state: &State, admits: impl Fn(RuleId) -> bool) -> Selected<'_, Self> {
        self.plans.get().select(state, &self.watch, |rule| {
            (state.is_counting || !rule.only_counts())
                && (self.extension.has_cases() || !rule.branches_on_q())
                && admits(rule.id)
        })
    }

    fn fire(&self, state: &State, step: &Move<Matched>, assumptions: &mut Assumptions) -> Fired<Self> {
        let mut children = Children::<Self>::new();
        let (view, choice) = (&step.firing.view, step.choice);
        let (mut places, mut rest) = (view.places[choice.tag].clone(), state.system.clone());
        places.sort_unstable();
        for &place in places.iter().rev() {
            view.matches[place].iter().for_each(|matches| assumptions.extend(&matches.assumptions));
            match place.checked_sub(state.system.zero.len()) {
                Some(place) => rest.units.polys.remove(place),
                None => rest.zero.remove(place),
            };
        }
        let (shared, first_size) =
            (Surroundings::of(&rest, state), state.first_size.or_else(|| Some(state.system.size())));
        let rule = &mut Evaluator::new(context(&rest, &self.watch), &shared, choice.slots.clone());
        for branch in step.branches() {
            let start = State::start(rest.clone(), state.is_counting);
            let (residues, names) = (state.residues.clone(), state.names);
            let child = State {
                subtracts: branch.subtracts,
                is_thorough: state.is_thorough,
                residues,
                first_size,
                names,
                ..start
            };
            let mut site = Site {
                state: child,
                branch,
                rule,
                extension: &self.extension,
                names: self.names.as_ref(),
                primes: &mut assumptions.primes,
            };
            if self.follow(&mut site)? {
                site.require_average()?;
                if !state.is_counting {
                    site.state.substitutions.splice(0..0, state.substitutions.iter().cloned());
                }
                children.push(Child::Built(site.state.into()));
            }
        }
        Ok(children)
    }

    fn take(&self, _: &mut State, _: &Matched, step: Infallible, _: &mut Assumptions) -> HasPoints {
        match step {}
    }

    fn end(&self, state: &State, assumptions: &mut Assumptions) -> Result<End<Case>, Stuck> {
        let (system, System { ring, zero, units }) = (&state.system, &state.system);
        let (count, family) = match &state.points {
            _ if !state.is_counting
                && (zero.is_empty() || state.points.is_some() && system.is_algebraic()) =>
            {
                let case = Case {
                    substitutions: state.substitutions.clone(),
                    units: units.clone(),
                    zero: zero.clone(),
                };
                (Count::default(), Some(case))
            }
            Some(points) if state.is_projective => (state.signed(points.clone()), None),
            Some(points) if state.is_counting && system.variables().len() <= 1 && units.polys.is_empty() => {
                // A root at 0 would have been divided out, unless it arises modulo p.
                if !units.variables.is_empty() && *ring == Ring::INTEGERS {
                    self.watch
                        .record(&zero[0].coefficient(VarId(0), 0).content(), &mut assumptions.primes)?;
                }
                (points.clone(), None)
            }
            _ => return Err(self.stuck_at(state)),
        };
        Ok(End { degree: Degree::default(), count, is_deferred: false, family })
    }

    fn describe(&self, state: &State) -> Formula {
        let system = state.formula(&|t| self.name(state, t));
        match state.system.ring.characteristic() {
            Some(p) => formula!("{}, modulo {}", system, p.unsigned_abs()),
            None => system,
        }
    }

    fn cost(&self, state: &State) -> Result<usize, Stuck> {
        if state.first_size.is_some_and(|first| has_grown(&state.system, first)) {
            return Err(StopReason::Growth.into());
        }
        let cost = |(f, _): (&Poly, _)| {
            let words: usize =
                f.terms().iter().map(|term| if term.coefficient.small().is_some() { 1 } else { LONG }).sum();
            words * (1 + f.terms().len() / LONG)
        };
        afford(STEP_COST * (4 + state.system.conditions().map(|(f, _)| 4 + f.terms().len()).sum::<usize>()))?;
        Ok(state.system.conditions().map(cost).sum())
    }

    /// A count that assumes something of q is not that of its system.
    fn key<'s>(&self, state: &'s State) -> Option<&'s System> {
        state.residues.is_empty().then_some(&state.system)
    }

    fn factorise(&self, parent: &State, child: &State) -> Option<Product<State>> {
        (child.is_counting && child.points.is_none())
            .then(|| child.product(child.variables(parent.system.variables())))
    }
}
