//! From checked rules to plans, and running a plan on one state.
//!
//! Rules about roots compile to operations on bit masks. Rules about polynomials compile to
//! nested loops with each guard placed as early as it can go.

mod assumptions;
mod evaluate;
mod form;
mod masks;
mod movement;
mod planner;
mod scene;
mod selection;
mod sets;
mod sieve;
mod tables;

#[cfg(test)]
mod tests;

pub use assumptions::{Assumptions, Refusal, Stuck};
pub use evaluate::{Evaluator, Halt, Value};
pub use form::{ARGUMENT, Form, Generators, Pairing};
pub use masks::{Frame, Quattern, RootPlan, RootStep};
pub use movement::Movement;
pub use planner::compile;
pub use scene::{Entry, Position, RuleContext};
pub use selection::{Agenda, Choice, Selection};
pub use tables::{Source, Tables};
