//! Theory conditions: solving and counting systems of polynomial equations and inequations over F_q.
//!
//! A rule matches some conditions, up to the identities that an e-graph finds, and replaces them by
//! disjoint cases. A system is solved when only inequations are left, and counted when only `t != 0` are.
//!
//! The search is greedy. A *thorough* solver, which is asked where that is stuck, counts in an e-graph of systems instead.
//!
//! Each answer is a pure function of its question up to renaming, limits included. So threads can share
//! the answers, and forget them, without changing any output.
//!
//! Start at [`Solver`], through which the other theories ask.

mod egraph;
mod extension;
mod matcher;
mod memo;
mod names;
mod narration;
mod proof;
mod purpose;
mod remainder;
mod residues;
mod roots;
mod saturation;
mod selection;
mod solver;
mod state;
mod theory;
mod thorough;
mod views;
mod vocabulary;

pub use extension::Extension;
pub use memo::Memo;
pub use names::Names;
pub use narration::{Narrated, Question};
pub use proof::Rewriting;
pub use purpose::Purpose;
pub use remainder::RemainderTerm;
pub use roots::{cancel_roots, require_counted};
pub use saturation::is_open;
pub use solver::{Derived, Solver};
pub use state::{Case, State};
pub use theory::ConditionsTheory;
pub use vocabulary::{NAME, vocabulary};
