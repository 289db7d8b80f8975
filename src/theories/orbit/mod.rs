//! Theory orbit: the orbits of a unipotent group on a module, one coordinate at a time.

mod calculus;
mod centraliser;
mod direct;
mod family;
mod module;
mod search;
mod sparse;
mod state;
mod step;
mod tally;

pub use family::Representative;
pub use module::{Link, Module, Weights};
pub use search::{STACK_BYTES, Search};
pub use state::State;
pub use step::Stepper;
pub use tally::{Found, Tally, Validity};
