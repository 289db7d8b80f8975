//! Imposing conditions on the parameters of a state.

use super::{Mass, Parameters};
use crate::algebra::{Checked, Conditions, Poly};
use crate::search::{Assumptions, Stuck};
use crate::theories::conditions::{Case, Solver};

/// A state in which other things depend on the parameters.
pub trait Parametrised: Clone {
    fn parameters(&mut self) -> &mut Parameters;

    /// What each value of them accounts for.
    fn mass(&self) -> Mass<'_>;

    /// Restricts the family to one case of some conditions on them.
    fn restrict(&mut self, case: &Case) -> Checked<()>;
}

/// A state, and the equations and inequations that its parameters have yet to be given.
pub struct Cover<S> {
    pub state: S,
    pub zero: Vec<Poly>,
    pub nonzero: Vec<Poly>,
}

impl<S> From<S> for Cover<S> {
    fn from(state: S) -> Cover<S> {
        Cover { state, zero: Vec::new(), nonzero: Vec::new() }
    }
}

impl<S: Parametrised> Cover<S> {
    /// The state in each case of those conditions.
    pub fn states(self, solver: &Solver, assumptions: &mut Assumptions) -> Result<Vec<S>, Stuck> {
        let Cover { mut state, zero, nonzero } = self;
        if zero.is_empty() && nonzero.is_empty() {
            return Ok(vec![state]);
        }
        let known = state.parameters().system();
        let (cases, _) = solver.solve(&Conditions { known, zero, nonzero }, assumptions)?;
        let copies = std::iter::repeat_n(state, cases.len()).zip(&cases);
        Ok(copies.map(|(mut state, case)| state.restrict(case).map(|()| state)).collect::<Checked<_>>()?)
    }
}
