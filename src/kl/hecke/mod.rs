//! The Kazhdan-Lusztig basis of the parabolic module of the Hecke algebra.
//!
//! Polynomials are kept as the classical P_(y,x) in q. Soergel's m_(y,x)(v) is v^(l(x) - l(y)) P_(y,x)(1/v²).

mod basis;
mod classes;
mod lifts;
mod pool;
mod recursion;
mod schedule;
mod stepwise;
mod table;

#[cfg(test)]
mod tests;

pub use basis::{Basis, Column, Module, Statistics};
