//! From checked rules to plans, and running a plan on one state.
//!
//! Rules about roots compile to operations on bit masks. Rules about polynomials compile to
//! nested loops with each guard placed as early as it can go.

mod evaluate;
mod form;
mod grounds;
mod masks;
mod movement;
mod planner;
mod selection;
mod sieve;
mod tables;

#[cfg(test)]
mod tests;

pub use evaluate::{Entry, Evaluator, Halt, Position, Scene, Value};
pub use form::{ARGUMENT, Form, Generators, Pairing};
pub use grounds::{Grounds, Refusal, Stuck};
pub use masks::{Frame, Quattern, RootPlan, RootStep};
pub use movement::Movement;
pub use planner::compile;
pub use selection::{Choice, Selection};
pub use tables::{Source, Tables};
