//! What has been done with a folder of snapshots, written out.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::file::Snapshot;
use crate::error::{self, Error};
use crate::report::{Format, SCHEMA, Table, counted, list_of};
use crate::workbench::change::{Change, Difference};
use crate::workbench::run::Command;

/// What [`Snapshots`](crate::Snapshots) has pinned or found. It serialises as the JSON of `quattern snapshot`.
#[derive(Debug, Serialize)]
pub struct SnapshotReport {
    schema: u32,
    job: &'static str,
    folder: String,
    differs: bool,
    snapshots: Vec<Row>,
}

#[derive(Debug, Serialize)]
pub struct Row {
    file: String,
    #[serde(rename = "type")]
    system: String,
    job: Command,
    p: Option<String>,
    complete: bool,
    families: Option<usize>,
    assumes: Vec<String>,
    /// From what was pinned before, if anything was.
    change: Option<Change>,
    /// Why the run has no result, where one of its own checks has failed.
    failure: Option<String>,
    #[serde(skip)]
    run: String,
    #[serde(skip)]
    was_complete: bool,
}

impl Row {
    pub fn new(path: &Path, Snapshot { run, results }: &Snapshot, old: Option<&Snapshot>) -> Row {
        Row {
            file: PathBuf::from(path.file_name().unwrap_or_default()).display().to_string(),
            system: run.target.name().to_owned(),
            job: run.command,
            p: run.field.p.as_ref().map(ToString::to_string),
            complete: results.is_complete(),
            families: results.sections.as_ref().map(|_| results.families()),
            assumes: results.assumes.clone(),
            change: old.map(|old| Change::between(run, &old.results, results)),
            failure: None,
            run: run.to_string(),
            was_complete: old.is_none_or(|old| old.results.is_complete()),
        }
    }

    pub fn failed(path: &Path, old: &Snapshot, reason: &str) -> Row {
        let failure = Some(error::reason(&reason));
        Row { failure, complete: false, families: None, ..Row::new(path, old, None) }
    }

    pub fn differs(&self) -> bool {
        self.failure.is_some()
            || self.change.as_ref().is_some_and(|change| change.differs_in != Difference::Nothing)
    }

    fn counts_differ(&self) -> bool {
        self.failure.is_some()
            || self.change.as_ref().is_some_and(|change| change.differs_in == Difference::Counts)
    }

    fn verdict(&self) -> &'static str {
        match &self.change {
            Some(change) => change.verdict([self.was_complete, self.complete]),
            None if self.failure.is_some() => "the run FAILS",
            None if self.complete => "",
            None => "the result is incomplete",
        }
    }
}

impl SnapshotReport {
    pub(super) fn new(job: &'static str, folder: &Path, snapshots: Vec<Row>) -> SnapshotReport {
        let (folder, differs) = (folder.display().to_string(), snapshots.iter().any(Row::differs));
        SnapshotReport { schema: SCHEMA, job, folder, differs, snapshots }
    }

    /// Whether some run differs in any way from what was pinned before.
    pub fn differs(&self) -> bool {
        self.differs
    }

    /// Whether some run contradicts what was pinned, or fails a check of its own. If so, a rule is unsound.
    pub fn counts_differ(&self) -> bool {
        self.snapshots.iter().any(Row::counts_differ)
    }

    /// Whether no run leaves anything unresolved.
    pub fn is_complete(&self) -> bool {
        self.snapshots.iter().all(|row| row.complete)
    }

    /// Writes it as text, JSON or RON.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("snapshot")?;
        match (format, self.job) {
            (Format::Text, "snapshot check") => self.write_check(out),
            (Format::Text, _) => self.write_pinned(out),
            _ => format.serialise(self, out),
        }
    }

    fn write_pinned(&self, out: &mut dyn Write) -> Result<(), Error> {
        let SnapshotReport { folder, snapshots, .. } = self;
        if snapshots.is_empty() {
            return Ok(writeln!(
                out,
                "There is nothing to accept in {folder}: no check has left a result that differs."
            )?);
        }
        writeln!(out, "Pinned {} in {folder}.\n", counted(snapshots.len(), "result", "results"))?;
        let cells = |row: &Row| {
            vec![
                row.file.clone(),
                row.families.map_or("-".to_owned(), |n| n.to_string()),
                row.verdict().to_owned(),
            ]
        };
        Table::new(out, &["file", "families", ""]).finish(snapshots.iter().map(cells))?;
        self.write_assumptions(out)
    }

    fn write_check(&self, out: &mut dyn Write) -> Result<(), Error> {
        let SnapshotReport { folder, snapshots, .. } = self;
        let differing: Vec<&Row> = snapshots.iter().filter(|row| row.differs()).collect();
        for row in &differing {
            writeln!(out, "{}: {}.\n", row.run, row.verdict())?;
            row.failure.iter().try_for_each(|reason| writeln!(out, "  {reason}\n"))?;
            row.change.iter().try_for_each(|change| change.write(out))?;
        }
        let all = counted(snapshots.len(), "snapshot", "snapshots");
        match differing.len() {
            0 => writeln!(out, "Nothing has changed in the {all} of {folder}.")?,
            n => {
                writeln!(out, "{n} of the {all} in {folder} {}.", if n == 1 { "differs" } else { "differ" })?
            }
        }
        if differing.iter().any(|row| row.failure.is_none()) {
            writeln!(
                out,
                "What was found is in the files that end in .new, and `quattern snapshot accept {folder}` pins it."
            )?;
        }
        self.write_assumptions(out)
    }

    fn write_assumptions(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut names: Vec<&String> = self.snapshots.iter().flat_map(|row| &row.assumes).collect();
        names.sort();
        names.dedup();
        if !names.is_empty() {
            writeln!(out, "\nThese rules of yours fired: {}.", list_of(&names))?;
        }
        Ok(())
    }
}
