//! Root systems and pattern groups, with their structure constants and commutator relations.

mod chevalley;
mod collection;
mod diagram;
mod file;
mod poset;
mod positive;
mod series;
mod set;
mod system;
mod table;

#[cfg(test)]
mod tests;

pub use chevalley::Factor;
pub use diagram::Diagram;
pub use positive::{MAX_RANK, PositiveRoots, RootId};
pub use series::{Labelling, named};
pub use set::{RootSet, set_of};
pub use system::{Definition, RootSystem, unknown_type};
