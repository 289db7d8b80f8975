//! Theory group: conjugacy classes in bad characteristic, found in the group itself.

mod action;
mod calculus;
mod family;
mod finite;
mod search;
mod state;
mod step;

pub use action::Conjugation;
pub use family::{Basis, Description, Transversal};
pub use search::{Found, Search, Tally};
pub use state::State;
pub use step::Stepper;
