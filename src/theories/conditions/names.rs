//! What the variables of a question are called in a message.

use std::sync::{Mutex, PoisonError};

use crate::algebra::{Formula, Poly, Renaming, VarId};

/// A polynomial whose variables no longer have the user's names.
pub fn unnamed(f: &Poly) -> Formula {
    f.formula(&|t| Formula::indexed('t', t.index() + 1))
}

/// The names that a user has given to the variables. A variable keeps its name when a rule changes it.
pub struct Names {
    names: Vec<Formula>,
    /// The equations whose roots have been counted, each in the first variable, with the one that it was about.
    enumerated: Mutex<Vec<(Poly, VarId)>>,
}

impl Names {
    pub fn new(names: Vec<Formula>) -> Names {
        Names { names, enumerated: Mutex::default() }
    }

    pub fn of(&self, t: VarId) -> Formula {
        self.names.get(t.index()).cloned().unwrap_or_else(|| unnamed(&Poly::variable(t)))
    }

    /// A count keeps such an equation without its variable, so that equal numbers of roots cancel.
    pub(super) fn remember(&self, equation: &Poly, t: VarId) {
        let equation = Renaming::compacting(equation.variables()).0.poly(equation);
        self.enumerated.lock().unwrap_or_else(PoisonError::into_inner).push((equation, t));
    }

    /// An equation from a count, in the variable that it was first about.
    pub(super) fn recall(&self, equation: &Poly) -> Formula {
        let enumerated = self.enumerated.lock().unwrap_or_else(PoisonError::into_inner);
        let known = enumerated.iter().find(|(known, _)| known == equation);
        known.map_or_else(|| unnamed(equation), |&(_, t)| equation.formula(&|_| self.of(t)))
    }
}
