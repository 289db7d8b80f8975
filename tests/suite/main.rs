//! The integration tests, in one binary so that they link once.

mod common;
mod count;
mod families;
mod groups;
mod interface;
mod invariance;
mod manual;
mod output;
mod published;
mod rules;
