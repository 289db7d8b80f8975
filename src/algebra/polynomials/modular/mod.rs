//! Polynomials in one variable over a finite field, and the way back from those to many variables and the integers.
//!
//! A common factor or a factor is found in such *images*, at random values of the other variables. It is put together
//! by interpolation and the Chinese remainder theorem, and then confirmed by exact division. So unlucky values cost
//! only time, and as they come from a fixed seed they are the same in every run.
//!
//! Begin at [`reconstruct`].

mod dense;
mod hensel;
mod image;
mod interpolation;
mod irreducible;
mod scalars;
mod zassenhaus;

pub use dense::Dense;
pub use hensel::Splitting;
pub use image::{Image, Point};
pub use interpolation::reconstruct;
pub use irreducible::roots_by_degree;
pub use scalars::Scalars;
pub use zassenhaus::{integer_factors, subsets};
