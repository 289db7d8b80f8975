//! Coxeter groups, their words and their Bruhat intervals, from the Coxeter matrix alone.

mod affine;
mod group;
mod interval;
mod memory;
mod orbit;
mod symmetry;
mod words;

pub use affine::{Alcoves, Weight};
pub use group::{CoxeterGroup, Node, Nodes, members};
pub use memory::{Full, Memory};
pub use orbit::{Element, OUTSIDE, Orbit};
pub use symmetry::Symmetry;
pub use words::Words;
