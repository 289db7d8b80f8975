//! Kazhdan-Lusztig polynomials.

pub mod coxeter;
pub mod hecke;
