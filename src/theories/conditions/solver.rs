//! What the rest of the engine asks of theory conditions, with the answers remembered.

use std::sync::{Arc, Mutex, PoisonError};

use super::Extension;
use super::derivation::{Case, Derivation};
use super::memo::Memo;
use super::narration::{Narration, Question, Step};
use super::step::Stepper;
use super::{Conditions, System};
use crate::algebra::{Count, Poly, Renaming, VarId, VarSet, Watch};
use crate::rules::RuleSet;
use crate::rules::eval::{Assumptions, Stuck};

const MEMO_CAPACITY: usize = 100_000;
/// The work that one question may take at effort 1.
const WORK: usize = 1_000_000;

type Derived<T> = (Result<T, Stuck>, Assumptions);

/// Solves and counts systems of conditions. Questions that differ only by an order-preserving
/// renaming of variables, or by conditions on unrelated variables, are answered once.
pub struct Solver<'a> {
    stepper: Stepper<'a>,
    limit: usize,
    solved: Memo<Conditions, Derived<Vec<Case>>>,
    counted: Memo<System, Derived<Count>>,
    /// What has been asked, if that is being recorded.
    questions: Option<Mutex<Vec<Question>>>,
}

impl<'a> Solver<'a> {
    pub fn new(rules: &'a RuleSet, watch: Watch, extension: Extension) -> Solver<'a> {
        let (solved, counted) = (Memo::holding(MEMO_CAPACITY), Memo::holding(MEMO_CAPACITY));
        let limit = WORK.saturating_mul(rules.recipe.effort());
        Solver { stepper: Stepper::new(rules, watch, extension), limit, solved, counted, questions: None }
    }

    /// Lowers that limit, for a search so large that its few hopeless questions would take all the time.
    pub fn sparing(self, work: usize) -> Solver<'a> {
        Solver { limit: work.saturating_mul(self.stepper.rules.recipe.effort()), ..self }
    }

    /// The work that all the questions about one core may take, over all the choices that are tried.
    pub fn allowance(&self) -> usize {
        self.limit.saturating_mul(2)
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
    pub fn narrate(&self, question: &Question, name: &dyn Fn(VarId) -> String) -> Vec<Step> {
        let mut derivation = Derivation::new(&self.stepper, self.limit);
        derivation.narration = Some(Narration::new(name));
        match question {
            Question::Count(system) => drop(derivation.count(system, system.variables())),
            Question::Solve(conditions) => drop(self.derive_cases(&mut derivation, conditions)),
        }
        derivation.narration.map(|narration| narration.steps).unwrap_or_default()
    }

    fn derive_cases(&self, derivation: &mut Derivation, conditions: &Conditions) -> Result<Vec<Case>, Stuck> {
        let system = conditions.clone().normalised(self.watch(), &mut derivation.assumptions.primes)?;
        system.map_or(Ok(Vec::new()), |system| derivation.solve(&system))
    }

    pub fn watch(&self) -> &Watch {
        &self.stepper.watch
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
        let solved = self.solved.get(key, |key| {
            let mut derivation = Derivation::new(&self.stepper, self.limit);
            (self.derive_cases(&mut derivation, key), derivation.into_assumptions())
        });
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
        let key = system.compact();
        let counted = self.counted.get(key, |system| {
            let mut derivation = Derivation::new(&self.stepper, self.limit);
            let count = derivation.count(system, system.variables()).and_then(|count| {
                self.confirm(|p| system.modulo(p), system.variables(), &count, &mut derivation.assumptions)?;
                Ok(count)
            });
            (count, derivation.into_assumptions())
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

    /// Recounts modulo each prime of the assumptions, and drops those for which the count is the same.
    pub fn confirm(
        &self,
        modulo: impl Fn(i64) -> Conditions,
        variables: VarSet,
        count: &Count,
        assumptions: &mut Assumptions,
    ) -> Result<(), Stuck> {
        for p in std::mem::take(&mut assumptions.primes).iter() {
            let mut further = Assumptions::default();
            match self.count_conditions(modulo(p), variables, &mut further) {
                Ok(recount) if recount == count.in_characteristic(p) => assumptions.extend_rules(&further),
                Err(stuck) if stuck.is_fatal => return Err(stuck),
                _ => assumptions.primes.insert(p),
            }
        }
        Ok(())
    }
}

/// The value of a remembered derivation, whose assumptions become the caller's.
fn adopt<'m, T>(derived: &'m Arc<Derived<T>>, assumptions: &mut Assumptions) -> Result<&'m T, Stuck> {
    let (value, used) = derived.as_ref();
    assumptions.extend(used);
    value.as_ref().map_err(Stuck::clone)
}
