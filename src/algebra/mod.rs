//! Exact arithmetic: integers, sparse polynomials, counts in v = q - 1 and tori.

mod counts;
mod fields;
mod formulas;
mod int;
mod notation;
mod polynomials;
mod torus;

#[cfg(test)]
mod tests;

pub use counts::*;
pub use fields::*;
pub(crate) use formulas::*;
pub use int::Int;
pub use notation::{sum_of_terms, typeset};
pub use polynomials::*;
pub use torus::Torus;
