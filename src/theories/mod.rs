//! The theories.

pub mod calculus;
pub mod conditions;
pub mod core;
pub mod group;
pub mod orbit;
pub mod parameters;
pub mod quattern;

pub use crate::rules::{RuleSet, RuleSetBuilder};
