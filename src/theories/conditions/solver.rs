//! What the rest of the engine asks of theory conditions, with the answers remembered.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::roots::require_counted;
use super::saturation::Expander;
use super::{Case, ConditionsTheory, Extension, Memo, Names, Narrated, Purpose, Question, State};
use crate::algebra::{
    Conditions, Count, Degree, Formula, Poly, Renaming, Ring, System, VarId, VarSet, Watch, budget,
};
use crate::rules::Program;
use crate::search::{
    Assumptions, Context, Monitor, Outcome, Path, Search, StopReason, Stuck, Visit, for_all_primes,
};

const MEMO_CAPACITY: usize = 100_000;
/// The work that one question may take at effort 1.
const WORK: usize = 1_000_000;
/// The [arithmetic](budget) that it may take.
const ARITHMETIC: usize = 1_000_000_000;

/// An answer, and what it rests on.
pub type Derived<T> = (Result<T, Stuck>, Assumptions);
type Trace = Vec<Visit<State>>;

pub(super) struct Thorough {
    pub purpose: Purpose,
    pub expander: Expander,
}

/// Solves and counts systems of conditions. Questions that differ only by an order-preserving
/// renaming of variables, or by conditions on unrelated variables, are answered once.
pub struct Solver<'a> {
    theory: ConditionsTheory<'a>,
    rules: &'a Program,
    monitor: &'a Monitor,
    limit: usize,
    /// The arithmetic that is left for all its questions together, where one thread asks them in turn.
    ration: Option<&'a AtomicUsize>,
    solved: Memo<Conditions, Derived<Vec<Case>>>,
    counted: Memo<System, Derived<Count>>,
    /// What has been asked, if that is being recorded.
    questions: Option<Mutex<Vec<Question>>>,
    thorough: Option<Thorough>,
}

impl<'a> Solver<'a> {
    pub fn new(rules: &'a Program, monitor: &'a Monitor, watch: Watch, extension: Extension) -> Solver<'a> {
        Solver {
            theory: ConditionsTheory::new(rules, monitor, watch, extension),
            rules,
            monitor,
            limit: WORK.saturating_mul(rules.effort),
            ration: None,
            solved: Memo::holding(MEMO_CAPACITY, monitor),
            counted: Memo::holding(MEMO_CAPACITY, monitor),
            questions: None,
            thorough: None,
        }
    }

    /// The solver for a second, thorough search of what this one leaves open, unless the user wants none. Its counts
    /// hold for all fields and rely on no prime, but may have unknowns.
    pub fn thorough(&self, purpose: Purpose) -> Option<Solver<'a>> {
        let solver = || Solver::new(self.rules, self.monitor, self.watch().clone(), Extension::every());
        let thorough =
            (!self.rules.is_greedy).then(|| Thorough { purpose, expander: Expander::new(self.monitor) })?;
        Some(Solver { limit: self.limit, thorough: Some(thorough), ..solver() })
    }

    pub fn is_thorough(&self) -> bool {
        self.thorough.is_some()
    }

    /// For the conditions of a user, whose variables have names. Each question may take three quarters of
    /// what is left of a ration of arithmetic, so that one that is hopeless leaves some for a rerun.
    pub fn for_user(mut self, names: Names, ration: &'a AtomicUsize) -> Solver<'a> {
        self.theory.names = Some(names);
        Solver { ration: Some(ration), ..self }
    }

    /// That of every search that asks it.
    pub fn context(&self) -> Context<'_> {
        Context { rules: self.rules, monitor: self.monitor, watch: self.watch() }
    }

    /// Lowers the limit of work, for a search so large that its few hopeless questions would take all the time.
    pub fn sparing(self, work: usize) -> Solver<'a> {
        Solver { limit: work.saturating_mul(self.rules.effort), ..self }
    }

    /// The work that all the questions about one core may take, over all the choices that are tried.
    pub fn allowance(&self) -> usize {
        let least = if self.is_thorough() { WORK.saturating_mul(self.rules.effort) } else { 0 };
        self.limit.saturating_mul(2).max(least)
    }

    /// Has it keep its questions until they are [taken](Self::take_questions).
    pub fn recording(self) -> Solver<'a> {
        Solver { questions: Some(Mutex::default()), ..self }
    }

    fn record(&self, question: impl FnOnce() -> Question) {
        if let Some(questions) = &self.questions {
            questions.lock().unwrap_or_else(PoisonError::into_inner).push(question());
        }
    }

    pub fn take_questions(&self) -> Vec<Question> {
        let take = |questions: &Mutex<_>| {
            std::mem::take(&mut *questions.lock().unwrap_or_else(PoisonError::into_inner))
        };
        self.questions.as_ref().map(take).unwrap_or_default()
    }

    /// The steps by which a question is answered, or by which its first choices get stuck.
    pub fn narrate(&self, question: &Question, name: &dyn Fn(VarId) -> Formula) -> Vec<Narrated> {
        match (question, &self.thorough) {
            (Question::Count(system), Some(thorough)) => {
                let parts = State::start(system.clone(), true).product(system.variables()).factors;
                let steps = |part: &State| {
                    self.narrate_thoroughly(&part.system, thorough, &|t| name(part.names[t.index()]))
                };
                parts.iter().flat_map(steps).collect()
            }
            (Question::Count(system), None) => self.narrate_greedy_count(system, name),
            (Question::Solve(conditions), _) => {
                self.narrate_trace(self.derive_cases(conditions, true).1, name)
            }
        }
    }

    pub(super) fn narrate_greedy_count(
        &self,
        system: &System,
        name: &dyn Fn(VarId) -> Formula,
    ) -> Vec<Narrated> {
        self.narrate_trace(self.derive_count(system, true).1, name)
    }

    fn narrate_trace(&self, trace: Trace, name: &dyn Fn(VarId) -> Formula) -> Vec<Narrated> {
        let step = |Visit { state, choice, depth }| {
            Some(Narrated { depth, ..self.theory.narrate(&state, (|_| true, choice), name)? })
        };
        trace.into_iter().filter_map(step).collect()
    }

    /// One question may take exactly its limit of work.
    fn search(&self, is_traced: bool) -> Search<'_, ConditionsTheory<'a>> {
        Search::new(&self.theory, self.context()).allowing(self.limit.saturating_add(1)).traced(is_traced)
    }

    /// Runs a derivation within the budget of arithmetic. Where that ends depends on what is remembered,
    /// so one that passes it leaves nothing behind but its trace.
    fn budgeted<T>(&self, derive: impl FnOnce() -> (Derived<T>, Trace)) -> (Derived<T>, Trace) {
        let limit = match self.ration {
            Some(left) => left.load(Relaxed) / 4 * 3,
            None => ARITHMETIC.saturating_mul(self.rules.effort),
        };
        let ((derived, trace), cost) = budget::within(limit, derive);
        self.ration.inspect(|left| _ = left.fetch_sub(cost.unwrap_or(limit), Relaxed));
        if cost.is_some() {
            return (derived, trace);
        }
        let mut spent = Assumptions::default();
        spent.work = self.limit;
        ((Err(StopReason::WorkLimit.into()), spent), trace)
    }

    fn derive_cases(&self, conditions: &Conditions, is_traced: bool) -> (Derived<Vec<Case>>, Trace) {
        self.budgeted(|| self.search_cases(conditions, is_traced))
    }

    fn search_cases(&self, conditions: &Conditions, is_traced: bool) -> (Derived<Vec<Case>>, Trace) {
        let (search, mut assumptions) = (self.search(is_traced), Assumptions::default());
        let outcome = match conditions.clone().normalised(self.watch(), &mut assumptions.primes) {
            Ok(system) => system
                .map(|system| search.whole(State::start(system, false), Path::default()))
                .unwrap_or_default(),
            Err(limit) => return ((Err(limit.into()), assumptions), Vec::new()),
        };
        assumptions.extend(&outcome.assumptions);
        assumptions.work = search.work();
        let stuck = outcome.stuck().cloned();
        let cases = outcome.families.into_iter().map(|family| family.members).collect();
        ((stuck.map_or(Ok(cases), Err), assumptions), outcome.trace)
    }

    fn derive_count(&self, system: &System, is_traced: bool) -> (Outcome<(), ()>, Trace) {
        let ((counts, assumptions), trace) = self.budgeted(|| {
            let search = self.search(is_traced);
            let (mut outcome, resolved) =
                search.product(State::start(system.clone(), true).product(system.variables()));
            outcome.assumptions.work = search.work();
            ((resolved.map(|()| outcome.counts), outcome.assumptions), outcome.trace)
        });
        (Outcome::of(counts, assumptions), trace)
    }

    pub(super) fn theory(&self) -> &ConditionsTheory<'a> {
        &self.theory
    }

    pub fn watch(&self) -> &Watch {
        &self.theory.watch
    }

    /// The cases into which further conditions cut the set where some inequations hold, and the
    /// variables that the answer may have looked at.
    pub fn solve(
        &self,
        conditions: &Conditions,
        assumptions: &mut Assumptions,
    ) -> Result<(Vec<Case>, VarSet), Stuck> {
        let Conditions { known, zero, nonzero } = conditions;
        let touched =
            known.linked(zero.iter().chain(nonzero).fold(VarSet::EMPTY, |all, f| all | f.variables()));
        self.record(|| Question::Solve(Conditions { known: known.part(touched), ..conditions.clone() }));
        let (there, back) = Renaming::compacting(touched);
        let rename = |polys: &[Poly]| polys.iter().map(|f| there.poly(f)).collect();
        let key = Conditions {
            known: known.part(touched).renamed(&there),
            zero: rename(zero),
            nonzero: rename(nonzero),
        };
        let solved = self.solved.get(key, |key| self.derive_cases(key, false).0);
        let System { zero: kept, units: untouched, .. } = known.part(VarSet::ALL - touched);
        let restore = |case: &Case| {
            let mut units = case.units.renamed(&back);
            units.variables = units.variables | untouched.variables;
            untouched.polys.iter().for_each(|f| units.insert(f.clone()));
            let mut zero: Vec<Poly> =
                case.zero.iter().map(|f| back.poly(f)).chain(kept.iter().cloned()).collect();
            zero.sort();
            Case {
                substitutions: case.substitutions.iter().map(|s| back.substitution(s)).collect(),
                units,
                zero,
            }
        };
        Ok((adopt(&solved, assumptions)?.iter().map(restore).collect(), touched))
    }

    /// The number of solutions of a system in normal form. A prime goes into the assumptions only if
    /// the same count could not be derived in that characteristic.
    pub fn count(
        &self,
        system: &System,
        variables: VarSet,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        let constrained = system.variables();
        let (nonzero, free) = system.unconstrained(variables);
        if constrained.is_empty() {
            return Ok(Count::cell(nonzero, free));
        }
        self.record(|| Question::Count(system.part(constrained)));
        let key = if self.theory.names.is_some() { system.part(constrained) } else { system.compact() };
        let counted = self.counted.get(key, |system| {
            if let Some(thorough) = &self.thorough {
                return self.count_parts(system, thorough);
            }
            let (mut outcome, _) = self.derive_count(system, false);
            outcome.confirm(|p| self.outcome(system.modulo(p), system.variables()));
            total(outcome)
        });
        Ok(adopt(&counted, assumptions)?.times_cell(nonzero, free))
    }

    /// The number of solutions of conditions as they come.
    pub fn count_conditions(
        &self,
        conditions: Conditions,
        variables: VarSet,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        let system = conditions.normalised(self.watch(), &mut assumptions.primes)?;
        system.map_or(Ok(Count::default()), |system| self.count(&system, variables, assumptions))
    }

    /// The same as a polynomial with no unknown number of roots in it, for the primes of the run apart
    /// from those that are assumed. With it come the conditions over the ring in which it was found.
    pub fn count_for_all_primes(
        &self,
        conditions: &Conditions,
        variables: VarSet,
    ) -> (Derived<Count>, Conditions) {
        let over =
            |ring: Ring| ring.characteristic().map_or_else(|| conditions.clone(), |p| conditions.modulo(p));
        let last = std::cell::Cell::new(Ring::INTEGERS);
        let outcome = for_all_primes(self.watch(), |ring| {
            last.set(ring);
            self.outcome(over(ring), variables)
        });
        (total(outcome), over(if self.watch().only().is_some() { last.get() } else { Ring::INTEGERS }))
    }

    /// A count in the form in which reruns compare it.
    fn outcome(&self, conditions: Conditions, variables: VarSet) -> Outcome<(), ()> {
        let mut assumptions = Assumptions::default();
        let count = self.count_conditions(conditions, variables, &mut assumptions);
        let count =
            count.and_then(|count| require_counted(&count, self.theory.names.as_ref()).map(|()| count));
        Outcome::of(count.map(|count| [(Degree::default(), count)].into_iter().collect()), assumptions)
    }
}

/// The count, and assumptions that have the primes for which it is not proved.
fn total(mut outcome: Outcome<(), ()>) -> Derived<Count> {
    outcome.assumptions.primes = outcome.excluded();
    let count = outcome.counts.iter().map(|(_, count)| count.clone()).sum();
    (outcome.stuck().cloned().map_or(Ok(count), Err), outcome.assumptions)
}

/// The value of a remembered derivation, whose assumptions become the caller's.
fn adopt<'m, T>(derived: &'m Arc<Derived<T>>, assumptions: &mut Assumptions) -> Result<&'m T, Stuck> {
    let (value, used) = derived.as_ref();
    assumptions.extend(used);
    value.as_ref().map_err(Stuck::clone)
}
