//! Numbers of points as functions of q: polynomials in v = q - 1, times Dirichlet characters of q where a
//! polynomial has roots in some fields only.
//!
//! A [`Count`] is exact and in lowest terms, so two are equal just when they are written alike. What
//! no character describes stays in it as an [`Unknown`]. That may cancel, and is otherwise named in a formula.
//! Begin at [`Count::cell`], and at [`Degrees`] for counts that are split by a degree.

mod congruence;
mod count;
mod degrees;
mod dirichlet;
mod exact;
mod logarithms;
mod naming;
mod number_field;
mod packing;
mod reciprocity;
mod symbol;
mod unknowns;
mod varying;

pub use congruence::Congruence;
pub use count::{Count, Variable};
pub use degrees::{Degree, Degrees};
pub use dirichlet::{Dirichlet, MAX_CONDUCTOR};
pub use exact::StoredTerm;
pub use logarithms::Logarithms;
pub use naming::{Expression, Named, moebius};
pub use number_field::same_field;
pub use packing::{StoredCount, pack, unpack};
pub use reciprocity::abelian_roots;
pub use symbol::{Symbol, Unknown};
pub use varying::modular_roots;
