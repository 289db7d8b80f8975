//! The derivation of a family, rule by rule.
//!
//! A search records only the path to each family: which choice and which child it took at each step.
//! Taking those steps again, through the same trait, gives the derivation that the count rests on.
//!
//! Start at [`Explain::run`].

mod characters;
mod classes;
mod core;
mod derivation;
mod explanation;
mod job;
mod picture;
mod text;

pub(super) use classes::unresolved_within;
pub use explanation::Explanation;
pub use job::Explain;
