//! The fields F_q for which a run answers.

mod field;
mod primes;

pub use field::{Field, Residues};
pub use primes::{Primes, Watch};
#[cfg(test)]
pub use primes::{is_prime, prime_power};
