//! The parameters of a family, with conditions on the kernels and images of additive polynomials.

mod clause;
mod parameters;

pub use clause::{Clause, bases, span};
pub use parameters::Parameters;
