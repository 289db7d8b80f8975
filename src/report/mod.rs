//! Results, and writing them as text, LaTeX, Markdown, JSON, RON, GAP or Sage.

mod account;
mod catching;
mod characters;
mod data;
mod files;
mod format;
mod gap;
pub mod kl;
mod latex;
mod listed;
pub mod lusztig;
mod markdown;
mod page;
mod phrase;
mod program;
mod result;
mod roots;
mod rules;
mod table;
mod text;
mod unresolved;
mod words;

pub use crate::groups::set_of;
pub use characters::{Character, CharacterTable};
pub use data::SCHEMA;
pub use files::{naming, require_writable, write_whole};
pub use format::{Format, write};
pub use latex::Latex;
pub use listed::Listed;
pub use lusztig::weight;
pub use markdown::Markdown;
pub use page::{Column, Page};
pub use phrase::Phrase;
pub(crate) use phrase::phrase;
pub use result::{Cores, Part, Report, Subject, Withheld};
pub use roots::RootTable;
pub use table::Table;
pub use text::Text;
pub use unresolved::{CoreSets, Place, Unresolved};
pub use words::{
    conditional_on, counted, list_of, only_for, order, polynomial_in, power_of_q, primes_other_than, proviso,
    with_conditions, word,
};
