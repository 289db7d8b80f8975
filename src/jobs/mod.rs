//! The jobs: from a root system and rules, through the search and the checks, to a report.
//!
//! A count is the sum of its work units. It becomes a report only after it has satisfied the mass formula,
//! and has a total only if nothing is unresolved. With a q, the direct counter finishes what is.
//! A job owns its inputs, and can be cancelled.
//!
//! Start at [`Classes::run`], [`Characters::run`] or [`Points::run`].

mod cases;
mod characters;
mod checks;
mod classes;
mod coxeter;
mod direct;
mod ledger;
mod memory;
mod points;
mod size;
mod storage;
mod sum;
mod task;
pub mod threads;

pub use cases::{Runs, extension_at, extension_of, has_cases};
pub use characters::{
    Census, CharacterFamily, Characters, Counter, DistinctCores, Lister, Memory, Piece, Setting, sets, state,
};
pub use checks::Checks;
pub(crate) use classes::with_theory;
pub use classes::{ClassFamily, ClassTheory, Classes, Searches};
pub use coxeter::{Cells, KazhdanLusztig, Lusztig};
pub use direct::{Afforded, DirectCounter, DirectOptions};
pub use ledger::Ledger;
pub use points::Points;
pub use storage::{Merge, States};
pub use sum::Sum;
