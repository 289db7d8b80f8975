//! Theory quattern: reducing the characters of U, antichain by antichain, to cores.

mod antichains;
mod calculus;
mod direct;
mod reduction;

pub use antichains::Antichains;
pub use calculus::Stage;
pub use direct::{Direct, defect};
pub use reduction::{Reducer, Visitor};
