//! Exact arithmetic: integers, sparse polynomials, counts in v = q - 1 and tori.

mod count;
mod degrees;
mod dirichlet;
mod factor;
mod field;
mod frobenius;
mod gcd;
mod grading;
mod int;
mod monomial;
mod notation;
mod number_field;
mod poly;
mod primes;
mod ratio;
mod reciprocity;
mod ring;
mod substitution;
mod torus;
mod units;
mod univariate;
mod varying;

#[cfg(test)]
mod tests;

pub use count::Count;
pub use degrees::{Degree, Degrees};
pub use dirichlet::{Dirichlet, MAX_CONDUCTOR};
pub use field::{Field, Residues};
pub use grading::Grading;
pub use int::Int;
pub use monomial::{MAX_EXPONENT, MAX_VARIABLES, Monomial, VarId, VarSet};
pub use notation::{quotient, sum_of_terms, typeset};
pub use number_field::same_field;
pub use poly::Poly;
pub use primes::{Primes, Watch};
pub use ratio::{Localisation, Ratio};
pub use reciprocity::{abelian_roots, modular_roots};
pub use ring::{Checked, MAX_BINDINGS, Ring, TooLarge, entry};
pub use substitution::{Fraction, Renaming, Substitution};
pub use torus::Torus;
pub use units::Units;
pub use univariate::roots_by_degree;
