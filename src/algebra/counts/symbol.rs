//! The functions of q by which a polynomial may be multiplied in a count.

use super::dirichlet::Dirichlet;
use crate::algebra::Poly;

/// A function of q: a character, times the numbers of roots of some polynomials that are not counted.
/// Those must cancel before there is a result.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    pub character: Dirichlet,
    /// Sorted. Each is monic, in the first variable.
    pub uncounted: Vec<Poly>,
}

impl Symbol {
    pub(super) fn times(&self, other: &Symbol) -> Symbol {
        let mut uncounted = [&self.uncounted[..], &other.uncounted].concat();
        uncounted.sort();
        Symbol { character: self.character.times(&other.character), uncounted }
    }
}

impl From<Dirichlet> for Symbol {
    fn from(character: Dirichlet) -> Symbol {
        Symbol { character, uncounted: Vec::new() }
    }
}
