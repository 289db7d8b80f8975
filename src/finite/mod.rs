//! One finite group U(q) or a quotient of it, element by element. Nothing here reads a rule.

mod classes;
mod cyclotomic;
mod degrees;
mod field;
mod group;
mod induction;
mod spectrum;
mod subgroup;

pub use classes::{Class, centralisers, classes};
pub use cyclotomic::Cyclotomic;
pub use degrees::degrees;
pub use field::{FiniteField, Point, Scalar};
pub use group::{Element, Group};
pub use induction::Induction;
pub use spectrum::Spectrum;
