//! Numbers of points as functions of q.

mod count;
mod degrees;
mod dirichlet;
mod number_field;
mod reciprocity;
mod varying;

pub use count::Count;
pub use degrees::{Degree, Degrees};
pub use dirichlet::{Dirichlet, MAX_CONDUCTOR};
pub use number_field::same_field;
pub use reciprocity::{abelian_roots, modular_roots};
