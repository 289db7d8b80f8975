//! The theories: kinds of state, each with the functions and the actions that its rules can use.
//!
//! | theory | a state stands for | and ends as |
//! |---|---|---|
//! | [`conditions`] | the solutions of some equations and inequations | cases, or a count |
//! | [`orbit`] | orbits on a module that agree up to some coordinate | families of representatives |
//! | [`group`] | the same in the group itself, at a bad prime | families of representatives |
//! | [`quattern`] | the characters of a quattern group over part of its centre | cores |
//! | [`core`] | the characters of a family of groups with centre F_q | families of characters |
//!
//! Each has a `vocabulary.rs`, with one entry for each function and action, and a `theory.rs`, which
//! implements [`Theory`](crate::search::Theory). Which step comes next is decided in `rules/`, never
//! here. An action is refused if it is not defined, such as a division by something that may vanish.
//!
//! Start at [`RuleSet`], which checks the rules against these vocabularies.

pub mod conditions;
pub mod parameters;

pub mod group;
pub mod orbit;
pub mod quattern;

pub mod core;

mod rule_set;

#[cfg(test)]
mod tests;

pub use rule_set::{RuleSet, RuleSetBuilder};
