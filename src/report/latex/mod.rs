//! LaTeX, in ASCII, to be put into a document of any width.
//!
//! No text of a user's reaches TeX as markup, and no table is wider than the line. Begin at [`Latex`].

mod characters;
mod formula;
mod layout;
mod page;

pub use page::Latex;
