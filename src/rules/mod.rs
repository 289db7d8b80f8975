//! The rule language: from syntax trees to checked rules, and from those to choices.
//!
//! A rule says "for all x in X, where A holds, the state is the disjoint union of these branches".
//! `check/` gives each name a sort and expands each `def`. `eval/` finds the values of x for which A is
//! proved, in the order that `pick` asks for.
//!
//! Nothing here knows the state of any theory. A theory brings its own [`Vocabulary`].
//!
//! Start at [`assemble`], which makes a [`Program`].

mod check;
pub mod eval;
mod program;
mod rule;

mod term;
pub mod vocabulary;

pub use check::assemble;
pub use program::{Entry, Program, Section};
pub use rule::{Branch, Call, Clauses, Key, On, Rewrite, Rule, RuleId};

pub use term::{Combination, Op, Slot, Term};
pub use vocabulary::Vocabulary;
