//! Theory core: the characters of a nonabelian core, by arms, legs and radicals.

mod arms;
mod brackets;
mod collector;
mod construction;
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

pub use construction::{Construction, Curve, Label};
pub use resolver::Resolver;
pub use shape::Shape;
pub use tally::{Family, Members, Tally};
