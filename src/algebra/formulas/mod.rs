//! Formulas as trees: sums, products, quotients and powers of names and numbers, with the words between them.
//!
//! Whatever is computed is put into a [`Formula`] as a tree, and is printed last. The tree alone decides
//! where brackets and signs go, when it is laid out as a line of [`Atom`]s. Each format then spells those
//! atoms: ASCII and Unicode here, and LaTeX, Markdown and SVG beside their pages.
//!
//! Begin at [`Formula::term`] and [`Formula::sum`], or at [`formula!`] for fixed notation around them.

mod atom;
mod read;
mod tree;

#[cfg(test)]
mod tests;

pub use atom::{Atom, Script};
pub(crate) use read::formula;
pub use tree::Formula;
