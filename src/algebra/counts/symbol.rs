//! The functions of q by which a polynomial may be multiplied in a count.

use std::sync::Arc;

use super::dirichlet::Dirichlet;
use crate::algebra::{Poly, System, Weierstrass};

/// A number that depends on q, and is no polynomial on residue classes as far as is known.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown {
    /// The number of roots of a monic polynomial in the first variable.
    Roots(Poly),
    /// q less the number of solutions of a minimal equation.
    Trace(Arc<Weierstrass>),
    /// The number of points of a compact system.
    Variety(Arc<System>),
    /// Whatever the rules have not counted. Two of these must never cancel, so a ledger gives each a number of its own.
    Open(usize),
}

impl Unknown {
    /// Before it has a number.
    pub const OPEN: Unknown = Unknown::Open(0);
}

/// A function of q: a character times some unknowns.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    /// If there is one, the function is 0 in every other characteristic. So a count can hold at every prime.
    pub only: Option<i64>,
    pub character: Dirichlet,
    /// Sorted.
    pub unknowns: Vec<Unknown>,
}

impl Symbol {
    /// `None` if that is 0.
    pub(super) fn times(&self, other: &Symbol) -> Option<Symbol> {
        if self.only.zip(other.only).is_some_and(|(own, others)| own != others) {
            return None;
        }
        let mut unknowns = [&self.unknowns[..], &other.unknowns].concat();
        unknowns.sort();
        Some(Symbol {
            only: self.only.or(other.only),
            character: self.character.times(&other.character),
            unknowns,
        })
    }
}

impl From<Dirichlet> for Symbol {
    fn from(character: Dirichlet) -> Symbol {
        Symbol { character, ..Symbol::default() }
    }
}
