//! Theory quattern: reducing the characters of U, antichain by antichain, to cores.

mod antichains;
mod reduction;

pub use antichains::Antichains;
pub use reduction::{Reducer, Visitor};
