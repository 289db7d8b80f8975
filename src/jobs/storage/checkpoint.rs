//! The folder of a checkpoint. Its one file is only ever replaced by a whole new one.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::json;

use super::checksum;
use super::record::{Hashes, Record};
use crate::error::Error;
use crate::theories::RuleSet;

pub const FILE: &str = "checkpoint.json";
/// It has a fixed name, so that runs that are killed leave at most one behind.
const DRAFT: &str = "checkpoint.json.new";

#[derive(Deserialize)]
pub struct Contents {
    pub record: Record,
    /// The name and the text of each standard file. A shard has none.
    #[serde(default)]
    standard_rules: Vec<(String, String)>,
}

pub struct Checkpoint {
    folder: PathBuf,
    rules: RuleSet,
    /// The system releases it however the process ends.
    _lock: File,
}

fn unwritable(folder: &Path, cause: io::Error) -> Error {
    Error::input(format!(
        "cannot save the checkpoint in {}: {cause}\n  = help: what it held before is unchanged, and the same command resumes from that",
        folder.display()
    ))
}

fn lock(folder: &Path) -> Result<File, Error> {
    let create = || File::options().append(true).create(true).open(folder.join("lock"));
    let file = fs::create_dir_all(folder).and_then(|()| create()).map_err(|cause| {
        Error::input(format!("cannot use {} for a checkpoint: {cause}", folder.display()))
    })?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Error::input(format!("another run is using the checkpoint in {}", folder.display())))
        }
        // Some network file systems have no locks. The checksum still catches a file with two writers.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

impl Checkpoint {
    /// Puts what has been saved of a job into its record, which must be new.
    pub fn open(folder: &Path, rules: &RuleSet, record: &mut Record) -> Result<Checkpoint, Error> {
        let (_lock, path) = (lock(folder)?, folder.join(FILE));
        if path.symlink_metadata().is_err_and(|cause| cause.kind() == io::ErrorKind::NotFound) {
            let checkpoint = Checkpoint { folder: folder.to_owned(), rules: rules.clone(), _lock };
            return checkpoint.write(record).map(|()| checkpoint);
        }
        let Contents { record: saved, standard_rules } = checksum::read(&path)?;
        // The rules number the units, so a run ends with the standard ones with which it began.
        let rules = rules.over(&standard_rules).unwrap_or_else(|_| rules.clone());
        record.hashes.rules = Hashes::of_rules(&rules);
        let other_shard = || format!("shard {}, and not {}", saved.shard, record.shard);
        if let Some(difference) = saved.difference(record).or((saved.shard != record.shard).then(other_shard))
        {
            return Err(Error::input(format!(
                "the checkpoint in {} was made with {difference}\n  = help: it is unchanged; \
                 repeat the command that made it, or name another folder",
                folder.display()
            )));
        }
        record.runs = saved.runs;
        Ok(Checkpoint { folder: folder.to_owned(), rules, _lock })
    }

    pub fn rules(&self) -> &RuleSet {
        &self.rules
    }

    pub fn write(&self, record: &Record) -> Result<(), Error> {
        let standard = self.rules.recipe.standard();
        let text = checksum::seal([
            json!({ "format": checksum::FORMAT, "record": record, "standard_rules": standard }),
        ]);
        let draft = self.folder.join(DRAFT);
        let replace = || {
            let mut file = File::create(&draft)?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, self.folder.join(FILE))
        };
        replace().map_err(|cause| {
            // The draft only takes up room, and the first fault is the one to report.
            let _ = fs::remove_file(&draft);
            unwritable(&self.folder, cause)
        })
    }
}
