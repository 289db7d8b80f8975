//! Conjugacy classes, and orbits on subquotients.
//!
//! At a good prime they are orbits in the Lie algebra, which theory orbit finds, and at a bad prime theory
//! group works in the group itself. Either way the sizes of the orbits must add up to that of the module.
//!
//! Start at [`Classes::run`].

mod family;
mod job;
mod search;
mod theory;
mod thorough;

pub use family::ClassFamily;
pub use job::Classes;
pub use theory::ClassTheory;
pub(crate) use theory::with_theory;
pub use thorough::Searches;
