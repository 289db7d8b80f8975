//! From text to syntax trees, and the diagnostics that point back into the text.
//!
//! There are four kinds of text: a `.rules` file, a `.roots` file, a Coxeter matrix, and a list of conditions
//! such as `a*d - b*c != 0`. They share one language of expressions, whose grammar is in `grammar/`.
//! Nothing here knows what a name means.
//!
//! **Invariant.** Every [`Span`] is a range of the text of one [`Source`], and every tree has a bounded depth,
//! so later stages may recurse on it. A fault is a [`Diagnostic`], and one fault hides no other.
//!
//! **Entry points.** [`rules::parse_items`], [`roots::parse_statements`], [`parse_matrix`] and
//! [`parse_conditions`]. The embedded files have been through the parser already, in `build.rs`.

mod conditions;
mod diagnostic;
mod expression;
mod fault;
mod grammar;
pub mod lists;
mod matrix;
mod parser;
pub mod roots;
pub mod rules;
pub mod shipped;
mod source;

pub use conditions::parse_conditions;
pub use diagnostic::{Diagnostic, Diagnostics, closest};
pub use expression::{Binder, Expr, ExprKind, Operator, Quantifier};
pub use fault::{Fault, Faults};
pub use matrix::parse_matrix;
pub use source::{Name, Source, Span, decode, with_plain_digits};
