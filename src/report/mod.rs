//! Results, and writing them as text, JSON, RON or GAP.

mod characters;
mod data;
mod files;
mod format;
mod gap;
mod result;
mod roots;
mod rules;
mod table;
mod text;
mod unresolved;
mod words;

pub use characters::{Character, CharacterTable};
pub use data::SCHEMA;
pub use files::{require_writable, write_whole};
pub use format::{Format, Listed, write};
pub use result::{Cores, Part, Report, Subject};
pub use roots::RootTable;
pub use table::Table;
pub use unresolved::{CoreSets, Place, Unresolved};
pub use words::{counted, list_of, only_for, order, power_of_q, primes_other_than, set_of, with_conditions};
