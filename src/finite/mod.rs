//! One field F_q, and counts over it. Nothing here reads a rule.
//!
//! The direct [`counter`] is for what is large. The rest takes a small group U(q), or a quotient of it, element
//! by element. An element is a product x_1(t_1) ⋯ x_N(t_N) with each t_i in F_q, and elements are multiplied by collection.
//! Classes are lifted through one central root subgroup at a time, and character degrees come from Clifford
//! theory along a chief series. For B2 and q = 2, both give 10.
//!
//! **Invariant.** Those counts share only the commutator relations with the rules: no rule, no symbolic
//! collection and no Lie algebra takes part. That is what makes them a check.
//!
//! **Entry points.** [`Group::new`], and then [`centralisers`], [`degrees()`], [`classes()`] or [`Induction`].

mod classes;
pub mod counter;
mod cyclotomic;
mod degrees;
mod evaluation;
mod group;
mod induction;
mod spectrum;
mod subgroup;

pub use crate::algebra::{FiniteField, Scalar};
pub use classes::{Class, centralisers, classes};
pub use cyclotomic::Cyclotomic;
pub use degrees::degrees;
pub use evaluation::Point;
pub use group::{Element, Group};
pub use induction::Induction;
pub use spectrum::Spectrum;
