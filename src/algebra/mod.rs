//! Exact arithmetic: integers, polynomials over Z and F_p, counts in v = q - 1, tori, and the formulas that show them.
//!
//! Nothing here knows of a group or a rule, and nothing is rounded: a computation that meets a limit
//! fails with [`TooLarge`]. Begin at [`Ring`] for polynomials, at [`Count`] for numbers of points, and at
//! [`Formula`] for printing either.

pub mod budget;
mod counts;
mod curves;
mod fields;
mod formulas;
mod int;

mod polynomials;
mod torus;

#[cfg(test)]
mod tests;

pub use counts::*;
pub use curves::*;
pub use fields::*;
pub(crate) use formulas::*;
pub use int::Int;

pub use polynomials::*;
pub use torus::Torus;
