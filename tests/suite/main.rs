//! The integration tests, in one binary so that they link once.

mod bad_primes;
mod common;
mod cores;
mod count;
mod exports;
mod families;
mod fuzz;
mod groups;
mod interface;
mod invariance;
mod jobs;
mod kl;
mod layout;
mod long_runs;
mod manual;
mod mutants;
mod output;
mod papers;
mod published;
mod released_api;
mod rules;
mod tables;
mod values;
mod workbench;
