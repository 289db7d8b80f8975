//! Results as data, and writing them as text, LaTeX, Markdown, HTML, JSON, RON, GAP or Sage.
//!
//! A [`Report`] has the numbers of classes or characters by order or degree, with the primes and the rules
//! on which they rest. It has a total only if nothing is unresolved, and every format says so if not.
//!
//! Formulas stay trees until a [`Page`] spells them for people, or serde does for programs. Begin at
//! [`write()`], which picks between the two.

mod account;
mod catching;
mod characters;
pub mod coxeter;
mod data;
mod direct;
mod exact;
mod files;
mod format;
mod formulas;
mod gap;
mod group;
mod html;
mod latex;
mod listed;
mod markdown;
mod nullable;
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
pub use coxeter::lusztig::weight;
pub use data::SCHEMA;
pub use direct::{Counted, Shortfall};
pub use files::{Draft, naming, require_writable, write_whole};
pub use format::{Format, write};
pub use formulas::{Formulas, Uncounted};
pub use html::escaped;
pub use latex::Latex;
pub use listed::Listed;
pub use markdown::Markdown;
pub use nullable::Nullable;
pub use page::{Column, Group, Page};
pub use phrase::Phrase;
pub(crate) use phrase::phrase;
pub use result::{Check, Cores, MANY_RESIDUES, Part, Report, Subject, Withheld};
pub use roots::RootTable;
pub use table::Table;
pub use text::Text;
pub use unresolved::{CoreSets, Place, Unresolved, antichain_cell};
pub use words::{
    conditional_on, counted, equations, list_of, only_for, order, polynomial_in, power_of_q,
    primes_other_than, proviso, with_conditions, word,
};
