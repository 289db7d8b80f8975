//! Theory core: the characters of a nonabelian core, by arms, legs and radicals.
//!
//! If the commutators of a generator y lie in the centre, and the form that they give pairs y with a
//! generator x, then the characters are induced from the centraliser of y and inflated over y (Goodwin, Le,
//! Magaard and Paolini, "Constructing characters of Sylow p-subgroups of finite Chevalley groups", 2016).
//!
//! Each step keeps the characters that lie over φ, with their degrees. The first search resolves a core as a whole or
//! not at all, and a [thorough](ThoroughResolver) one then finds what it can of each degree.
//!
//! Start at [`Resolver`].

mod arms;
mod at_q;
mod blocks;
mod bounds;
mod brackets;
mod canonical;
mod coadjoint;
mod construction;
mod curves;
mod direct;
mod family;
mod form;
mod presentation;
mod radicals;
mod relations;
mod resolver;
mod shape;
mod state;
mod strata;
mod theory;
mod thorough;
mod vocabulary;

#[cfg(test)]
mod tests;

pub use coadjoint::coadjoint;
pub use construction::{Construction, Curve, Label};
pub use direct::coadjoint_orbits;
pub use family::{Family, Members, Tally};
pub use resolver::{Resolver, Tallies};
pub use shape::Shape;
pub use state::State;
pub use theory::CoreTheory;
pub use thorough::{ThoroughResolver, better, tidied};
pub use vocabulary::{NAME, vocabulary};
