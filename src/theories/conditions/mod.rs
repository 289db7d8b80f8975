//! Theory conditions: solving and counting systems of polynomial conditions by rule.

mod debts;
mod derivation;
mod egraph;
mod extension;
mod matcher;
mod memo;
mod narration;
mod proof;
mod roots;
mod solver;
mod step;
mod views;

pub use crate::algebra::{Conditions, System};
pub use debts::{DeferredCounts, Settlement};
pub use derivation::Case;
pub use extension::Extension;
pub use memo::Memo;
pub use narration::{Question, Step};
pub use proof::Form;
pub use roots::{cancel_roots, require_counted};
pub use solver::Solver;
pub use step::{Child, Stepper};
