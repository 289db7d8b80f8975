//! The thorough count of a system on which the greedy search is stuck, in an e-graph.
//!
//! An e-class is some systems that have one number of points. A node is a system, or a sum of multiples of products of
//! classes. Every rule that applies to a system adds a sum to its class, and one that only changes variables merges two
//! classes. So a loop of the rules does no harm, and a system that is met twice is counted once.
//!
//! The whole graph would be infinite. So the search goes back and forth: it extracts the derivation that seems nearest
//! to its end, and applies a further rule to each system at which that stops. A system whose multiples cancel is left
//! alone. Whatever is still there at the limit of work stays in the count as a variety, so the count is always exact.
//!
//! Start at [`Saturation::of`].

mod derivation;
mod extraction;
mod graph;
mod growth;
mod identities;
mod narration;

pub use derivation::Saturation;
pub use identities::{Expander, is_open, weight};
