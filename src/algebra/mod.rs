//! Exact arithmetic: integers, sparse polynomials, counts in v = q - 1 and tori.

mod count;
mod degrees;
mod factor;
mod field;
mod frobenius;
mod int;
mod monomial;
mod notation;
mod poly;
mod primes;
mod ratio;
mod ring;
mod substitution;
mod torus;
mod units;
mod univariate;

#[cfg(test)]
mod tests;

pub use count::Count;
pub use degrees::{Degree, Degrees};
pub use field::{Field, Residues};
pub use int::Int;
pub use monomial::{MAX_EXPONENT, MAX_VARIABLES, Monomial, VarId, VarSet};
pub use notation::{quotient, sum_of_terms, typeset};
pub use poly::Poly;
pub use primes::{Primes, Watch};
pub use ratio::{Localisation, Ratio};
pub use ring::{Checked, MAX_BINDINGS, Ring, TooLarge};
pub use substitution::{Fraction, Renaming, Substitution};
pub use torus::Torus;
pub use units::Units;
pub use univariate::roots_by_degree;
