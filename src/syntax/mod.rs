//! From text to syntax trees, and the diagnostics that point back into the text.

mod diagnostic;
mod expression;
mod matrix;
mod parser;
pub mod roots;
pub mod rules;
mod source;

pub use diagnostic::{Diagnostic, Diagnostics, closest};
pub use expression::{Binder, Expr, ExprKind, Name, Operator, Quantifier, parse_conditions};
pub use matrix::parse_matrix;
pub use source::{Source, Span, decode};
