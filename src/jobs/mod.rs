//! The jobs: from a root system and rules, through the search and the checks, to a report.

mod cases;
mod characters;
mod checks;
mod classes;
mod points;
mod threads;

pub use characters::{CharacterFamily, Characters};
pub use classes::{ClassFamily, Classes};
pub use points::Points;
