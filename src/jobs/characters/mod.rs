//! Irreducible characters: from antichains, through cores, to counts by degree.
//!
//! The maximal roots outside the kernel of a character are an antichain, so the antichains partition the
//! characters. Theory quattern reduces each to cores, and theory core counts each direct factor of a core
//! once. A count in a large group takes many antichains at once, and remembers the factors of its states too.
//! The squares of the degrees must add up to the order of the group.
//!
//! Start at [`Characters::run`].

mod census;
mod direct;
mod family;
mod job;
mod list;
mod memory;
mod retry;
mod sample;
mod search;
mod table;
mod trial;
mod values;

#[cfg(test)]
mod tests;

pub use census::{Census, Counter, Lister, Setting, sets, state};
pub use direct::DistinctCores;
pub use family::CharacterFamily;
pub use job::Characters;
pub use memory::{Memory, Piece};
