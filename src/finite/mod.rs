//! One finite group U(q) or a quotient of it, element by element. Nothing here reads a rule.

mod classes;
mod cyclotomic;
mod field;
mod group;
mod induction;
mod subgroup;

pub use classes::{Class, classes};
pub use cyclotomic::Cyclotomic;
pub use field::{FiniteField, Scalar};
pub use group::{Element, Group};
pub use induction::Induction;
