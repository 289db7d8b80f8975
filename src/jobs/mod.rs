//! The jobs: from a root system and rules, through the search and the checks, to a report.

mod cases;
mod characters;
mod checks;
mod classes;
mod kl;
mod lusztig;
mod points;
mod resources;
mod storage;
mod sum;
mod task;
pub mod threads;
mod weights;

pub use cases::extension_of;
pub use characters::{CharacterFamily, Characters, Lister, Setting, antichains, sets};
pub use classes::{ClassFamily, Classes};
pub use kl::KazhdanLusztig;
pub use lusztig::Lusztig;
pub use points::Points;
pub use storage::Merge;
