//! Sparse polynomials over the integers or F_p, their factors, and systems of conditions on them.
//!
//! A [`Poly`] is always in normal form, so equality is structural. Factors are found in images over finite fields, in
//! `modular/`, and each is confirmed by exact division.
//! Begin at [`Ring`], which does the arithmetic, and at [`Localisation`] for division by what cannot vanish.

mod canonical;
mod factor;
mod frobenius;
mod gcd;
mod grading;
mod lifting;
mod long;
mod modular;
mod monomial;
mod pfaffian;
mod poly;
mod ratio;
mod ring;
mod simultaneous;
mod substitution;
mod system;
mod units;

#[cfg(test)]
mod tests;

pub use grading::Grading;
pub use modular::roots_by_degree;
pub use monomial::{MAX_EXPONENT, MAX_VARIABLES, Monomial, VarId, VarSet};
pub use poly::Poly;
#[cfg(test)]
pub use poly::Term;
pub use ratio::{Localisation, Ratio};
pub use ring::{Checked, MAX_BINDINGS, Ring, TooLarge, afford, bounded, entry};
pub use simultaneous::Simultaneous;
pub use substitution::{Fraction, Renaming, Substitution};
pub use system::{Conditions, System};
pub use units::Units;
