//! The tables of the five papers that Quattern follows: numbers of classes and characters, their families,
//! and the sizes and the cohomology that Lusztig's character formula gives.
//!
//! This module knows the rows of each table and none of their values. Every entry comes from a fresh run,
//! and one that is unresolved or conditional says so. Begin at [`PaperTables::run`].

mod appendix;
mod bad_primes;
mod characters;
mod files;
mod good_primes;
mod kazhdan_lusztig;
mod roots;
mod runs;
mod sheet;
mod tables;

pub use tables::{PaperFiles, PaperTables};
