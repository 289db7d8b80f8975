//! What is left of a count that the rules do not finish.
//!
//! A search of theory conditions is resolved as a whole or not at all. But its steps are identities between numbers of
//! points, so at one q they can take a system apart as far as that makes a direct count cheaper.

use super::{Solver, State};
use crate::algebra::{Count, System, VarSet, budget};
use crate::search::{Assumptions, Move, Product, Theory};

/// A system that takes fewer steps is counted at once.
const CHEAP: f64 = 3e7;
/// The most systems that are looked at, and the most terms that one may become.
const MAX_SYSTEMS: usize = 300;
const MAX_TERMS: usize = 300;
/// The [arithmetic](budget) that one step of a rule may take.
const ARITHMETIC: usize = 1_000_000;

/// A multiple of the product of the numbers of points of some systems, each in its own variables.
#[derive(Clone)]
pub struct RemainderTerm {
    pub multiple: Count,
    /// Each with the steps of its direct count.
    pub systems: Vec<(System, f64)>,
}

struct Reduction<'r, 'a> {
    solver: &'r Solver<'a>,
    steps: &'r dyn Fn(&System) -> f64,
    assumptions: &'r mut Assumptions,
    /// The systems that have led here, to which no step may return.
    path: Vec<System>,
    systems_left: usize,
}

impl Solver<'_> {
    /// The number of points of a system modulo p as a sum of terms, given the `steps` of a direct count.
    pub fn remainder(
        &self,
        system: System,
        variables: VarSet,
        steps: &dyn Fn(&System) -> f64,
        assumptions: &mut Assumptions,
    ) -> Vec<RemainderTerm> {
        let mut reduction =
            Reduction { solver: self, steps, assumptions, path: Vec::new(), systems_left: MAX_SYSTEMS };
        reduction.product(State::start(system, true).product(variables))
    }
}

impl RemainderTerm {
    fn of_count(multiple: Count) -> RemainderTerm {
        RemainderTerm { multiple, systems: Vec::new() }
    }

    fn times(&self, other: &RemainderTerm) -> RemainderTerm {
        RemainderTerm {
            multiple: self.multiple.times(&other.multiple),
            systems: [&self.systems[..], &other.systems].concat(),
        }
    }
}

impl Reduction<'_, '_> {
    fn product(&mut self, product: Product<State>) -> Vec<RemainderTerm> {
        product.factors.into_iter().fold(vec![RemainderTerm::of_count(product.multiple)], |terms, state| {
            let steps = (self.steps)(&state.system);
            let is_better = |own: &Vec<RemainderTerm>| {
                let own_steps: f64 = own.iter().flat_map(|term| &term.systems).map(|system| system.1).sum();
                own_steps < steps && own.len() * terms.len() <= MAX_TERMS
            };
            let whole = || {
                vec![RemainderTerm { multiple: Count::one(), systems: vec![(state.system.clone(), steps)] }]
            };
            let own = (steps > CHEAP)
                .then(|| self.reduced(&state))
                .flatten()
                .filter(is_better)
                .unwrap_or_else(whole);
            terms
                .iter()
                .flat_map(|term| own.iter().map(|other| term.times(other)))
                .filter(|term| !term.multiple.is_zero())
                .collect()
        })
    }

    /// Its count, or else the sum over its children.
    fn reduced(&mut self, state: &State) -> Option<Vec<RemainderTerm>> {
        self.systems_left =
            self.systems_left.checked_sub(1).filter(|_| !self.path.contains(&state.system))?;
        let theory = self.solver.theory();
        let rules = self.solver.context().rules;
        let system = &state.system;
        if let Ok(count) = self.solver.count(system, system.variables(), self.assumptions) {
            return Some(vec![RemainderTerm::of_count(count)]);
        }
        let (products, cost) = budget::within(ARITHMETIC, || {
            theory.cost(state).ok()?;
            let firing = theory.select(state, |_| true).ok()??;
            theory.products(rules, state, &Move::new(&firing, 0), self.assumptions).ok()
        });
        let products = cost.and(products)?;
        self.path.push(system.clone());
        let terms = products.into_iter().flat_map(|product| self.product(product)).collect();
        self.path.pop();
        Some(terms)
    }
}
