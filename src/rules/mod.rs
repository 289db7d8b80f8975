//! From syntax trees to checked rules.

mod actions;
mod assemble;
mod checker;
pub mod eval;
mod items;
mod operators;
mod set;
mod shadow;
mod term;
mod vocabulary;

pub use actions::{Action, Branch, Method};
pub use items::{Clauses, On, Rewrite, Rule, RuleId};
pub(crate) use set::Entry;
pub use set::{RuleSet, RuleSetBuilder};
pub use term::{Combination, Op, Slot, Term};
pub use vocabulary::Theory;
