//! The Kazhdan-Lusztig basis of the parabolic module of the Hecke algebra.
//!
//! Polynomials are kept as the classical P_(y,x) in q. Soergel's m_(y,x)(v) is v^(l(x) - l(y)) P_(y,x)(1/v²).
//! In A3, for example, y = 2 and x = 2132 have P = 1 + q.
//!
//! The basis element M_x is M_x' C_s, for a descent s of x = x's, less multiples of shorter basis elements.
//! Those are stored while they fit (`table.rs`). Any other is computed without them (`stepwise.rs`).
//!
//! **Invariant.** A coefficient is never cut off: the integers are widened before it could be. Neither a
//! result nor whether it fits in memory depends on the number of threads.
//!
//! **Entry points.** [`HeckeModule::below`], then [`HeckeBasis::new`] and [`HeckeBasis::column`].

mod basis;
mod classes;
mod lifts;
mod module;
mod pool;
mod recursion;
mod rows;
mod schedule;
mod stepwise;
mod table;

#[cfg(test)]
mod tests;

pub use basis::{BasisElement, HeckeBasis, Statistics, trimmed};
pub use module::{HeckeModule, ParabolicModule};
pub use pool::{Coefficient, PolynomialId};
