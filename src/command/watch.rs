//! Waiting for files to be saved.

use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, SystemTime};

/// Polling works on the network file systems of clusters too, where no change is announced.
const POLL: Duration = Duration::from_millis(150);

/// The time and the size of each file, or `None` while an editor has it moved aside.
pub type Stamps = Vec<Option<(SystemTime, u64)>>;

pub fn stamps(files: &[PathBuf]) -> Stamps {
    let stamp = |path: &PathBuf| path.metadata().and_then(|data| Ok((data.modified()?, data.len()))).ok();
    files.iter().map(stamp).collect()
}

/// Returns once some file has changed, and then stayed the same for a moment.
pub fn until_saved(files: &[PathBuf], before: &Stamps) {
    let mut last = before.clone();
    loop {
        sleep(POLL);
        let now = stamps(files);
        if now != *before && now == last {
            return;
        }
        last = now;
    }
}
