//! The fields F_q for which a run answers.
//!
//! A computation over the integers holds in every characteristic that divides none of the constants that it
//! has taken to be non-zero. Each such constant goes through [`Watch::record`], so the [`Primes`] that come
//! out are all for which the result is not proved. Begin at [`Field`], which is the user's choice of p or q.

mod field;
mod finite;
mod primes;

pub use field::{Field, Residues};
pub use finite::{FiniteField, Scalar};
pub use primes::{Primes, Watch};
#[cfg(test)]
pub use primes::{is_prime, prime_power};
