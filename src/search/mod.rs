//! The search.

mod meter;
mod monitor;
mod path;
mod progress;

pub use meter::{Lap, Meter, Reading};
pub use monitor::Monitor;
pub use path::{Path, Turn};
pub use progress::{Progress, Share};
