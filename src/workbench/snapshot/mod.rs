//! Pinning results in files, and seeing what a change of the rules does to them.
//!
//! A file says which run it is of, so a folder needs no index. A check leaves what it finds beside each file
//! that differs, and only `accept` replaces a pinned one.
//!
//! Start at [`Snapshots::check`].

mod file;
mod job;
mod output;

pub use job::Snapshots;
pub use output::SnapshotReport;
