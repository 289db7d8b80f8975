//! Theory core: the characters of a nonabelian core, by arms, legs and radicals.

mod arms;
mod bounds;
mod brackets;
mod calculus;
mod collector;
mod construction;
mod direct;
mod orbits;
mod presentation;
mod radicals;
mod relations;
mod resolver;
mod search;
mod shape;
mod state;
mod step;
mod tally;

#[cfg(test)]
mod tests;

pub use brackets::Brackets;
pub use calculus::Core;
pub use construction::{Construction, Curve, Label};
pub use direct::coadjoint_orbits;
pub use orbits::coadjoint;
pub use presentation::Presentation;
pub use relations::Relations;
pub use resolver::Resolver;
pub use shape::Shape;
pub use state::State;
pub use tally::{Family, Members, Tally};
