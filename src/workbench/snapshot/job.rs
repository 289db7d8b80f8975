//! Recording, checking and accepting a folder of snapshots.

use std::fs;
use std::path::{Path, PathBuf};

use super::file::{Snapshot, file_name};
use super::output::{Row, SnapshotReport};
use crate::error::{self, Error};
use crate::groups::RootSystem;
use crate::report::{naming, require_writable, write_whole};
use crate::theories::RuleSet;
use crate::workbench::results::Detail;
use crate::workbench::run::{self, Run};
use crate::workbench::{Job, Target};

const PINNED: &str = ".snapshot";
/// What a check adds to the name of a file, for what it has found instead.
const FOUND: &str = ".new";

/// A folder in which results are pinned, with one readable file for each type, job and prime.
///
/// ```
/// use quattern::{RootSystem, RuleSet, Snapshots};
///
/// let folder = tempfile::tempdir()?;
/// let pinned = Snapshots::new(&folder, &RuleSet::standard());
/// pinned.record(&[RootSystem::new("B3")?])?;
/// assert!(!pinned.check()?.differs());
///
/// let rules = RuleSet::builder().file("rules/examples/free-coordinates.rules").build()?;
/// let report = Snapshots::new(&folder, &rules).check()?;
/// assert!(report.differs() && !report.counts_differ());
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Snapshots {
    folder: PathBuf,
    rules: RuleSet,
    counts_only: bool,
    only: Option<Job>,
    threads: usize,
}

impl Snapshots {
    /// The rules are those with which the runs are made.
    pub fn new(folder: impl AsRef<Path>, rules: &RuleSet) -> Self {
        Snapshots {
            folder: folder.as_ref().to_owned(),
            rules: rules.clone(),
            counts_only: false,
            only: None,
            threads: 0,
        }
    }

    /// Whether [`record`](Self::record) leaves out the families.
    pub fn counts_only(self, counts_only: bool) -> Self {
        Snapshots { counts_only, ..self }
    }

    /// Has [`record`](Self::record) pin only the classes, or only the characters.
    pub fn only(self, job: Job) -> Self {
        Snapshots { only: Some(job), ..self }
    }

    /// The number of threads, or 0 for one for each core. No file depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Snapshots { threads, ..self }
    }

    /// Pins the classes and characters of each type, at the good primes and at each bad one. The folder is made
    /// if it is missing, and the files of other types stay.
    pub fn record(&self, systems: &[RootSystem]) -> Result<SnapshotReport, Error> {
        let runs = self.runs(systems)?;
        fs::create_dir_all(&self.folder).map_err(|cause| naming(&self.folder, cause))?;
        let paths: Vec<PathBuf> = runs.iter().map(|run| self.folder.join(file_name(run))).collect();
        paths.first().into_iter().try_for_each(|path| require_writable(path))?;
        let detail = if self.counts_only { Detail::Nothing } else { Detail::Lines };
        let make = |run: &Run, rules: &RuleSet, threads| Snapshot::of(run, detail, (rules, threads));
        let found = run::for_each(&runs, (&self.rules, self.threads), "snapshot record", make)?;
        let found = found.into_iter().collect::<Result<Vec<Snapshot>, Error>>()?;
        let row = |(path, found): (&PathBuf, &Snapshot)| {
            let old = Snapshot::read(path).ok().filter(|old| old.detail() == detail);
            Row::new(path, found, old.as_ref())
        };
        let rows = paths.iter().zip(&found).map(row).collect();
        write_whole(paths.iter().cloned().zip(found.iter().map(|found| found.text().into_bytes())))?;
        paths.iter().try_for_each(|path| forget(path))?;
        Ok(SnapshotReport::new("snapshot record", &self.folder, rows))
    }

    fn runs(&self, systems: &[RootSystem]) -> Result<Vec<Run>, Error> {
        let mut runs = Vec::new();
        for (i, system) in systems.iter().enumerate() {
            // Some file systems do not tell upper from lower case.
            if let Some(twin) =
                systems[..i].iter().find(|other| other.name().eq_ignore_ascii_case(system.name()))
            {
                if (twin.name(), &twin.definition.text) == (system.name(), &system.definition.text) {
                    continue;
                }
                return Err(Error::input(format!(
                    "two of the types are called {}, and would share their files",
                    system.name()
                )));
            }
            let target = Target::group(system);
            for command in target.commands(self.only)? {
                let fields = target.subject.characteristics().into_iter();
                runs.extend(fields.map(|field| Run::new(&target, command, field)));
            }
        }
        Ok(runs)
    }

    /// Makes each pinned run again. What differs is written beside its file, with the further ending `.new`.
    pub fn check(&self) -> Result<SnapshotReport, Error> {
        let paths = self.pinned()?;
        let pinned = paths.iter().map(|path| Snapshot::read(path)).collect::<Result<Vec<_>, _>>()?;
        let make =
            |old: &Snapshot, rules: &RuleSet, threads| Snapshot::of(&old.run, old.detail(), (rules, threads));
        let found = run::for_each(&pinned, (&self.rules, self.threads), "snapshot check", make)?;
        let (mut rows, mut differing) = (Vec::new(), Vec::new());
        for ((path, old), found) in paths.iter().zip(&pinned).zip(found) {
            rows.push(match found {
                Ok(snapshot) => {
                    let row = Row::new(path, &snapshot, Some(old));
                    differing.extend(row.differs().then(|| (beside(path), snapshot.text().into_bytes())));
                    row
                }
                Err(Error::Check(reason)) => Row::failed(path, old, &reason),
                Err(other) => return Err(other),
            });
        }
        // The comparison is worth having even in a folder that cannot be written.
        if let Err(fault) =
            paths.iter().try_for_each(|path| forget(path)).and_then(|()| write_whole(differing))
        {
            self.rules.monitor.warn(&format!("what was found is not kept: {}", error::reason(&fault)));
        }
        Ok(SnapshotReport::new("snapshot check", &self.folder, rows))
    }

    /// Pins what the last [`check`](Self::check) has found. Nothing is run.
    pub fn accept(&self) -> Result<SnapshotReport, Error> {
        let mut paths = self.pinned()?;
        paths.retain(|path| beside(path).exists());
        let row = |path: &PathBuf| {
            let (old, new) = (Snapshot::read(path)?, Snapshot::read(&beside(path))?);
            if old.run.to_string() != new.run.to_string() {
                return Err(Error::input(format!(
                    "{} is not of the same run as {}",
                    beside(path).display(),
                    path.display()
                )));
            }
            let bytes = fs::read(beside(path)).map_err(|cause| naming(&beside(path), cause))?;
            Ok((Row::new(path, &new, Some(&old)), (path.clone(), bytes)))
        };
        let (rows, files): (Vec<Row>, Vec<_>) = paths.iter().map(row).collect::<Result<_, Error>>()?;
        write_whole(files)?;
        paths.iter().try_for_each(|path| forget(path))?;
        Ok(SnapshotReport::new("snapshot accept", &self.folder, rows))
    }

    /// In the order of their names. There is at least one.
    fn pinned(&self) -> Result<Vec<PathBuf>, Error> {
        let (folder, help) =
            (self.folder.display(), "pin some with `quattern snapshot record DIR --on TYPE`");
        let entries = fs::read_dir(&self.folder).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
        let entries = entries.map_err(|cause| {
            Error::input(format!("cannot read the folder {folder}: {cause}\n  = help: {help}"))
        })?;
        // An editor or a file manager may leave hidden files with the same ending.
        let is_pinned = |name: &str| name.ends_with(PINNED) && !name.starts_with('.');
        let own = entries.iter().filter(|entry| is_pinned(&entry.file_name().to_string_lossy()));
        let mut paths: Vec<PathBuf> = own.map(fs::DirEntry::path).collect();
        paths.sort();
        if paths.is_empty() {
            return Err(Error::input(format!("there is no snapshot in {folder}\n  = help: {help}")));
        }
        Ok(paths)
    }
}

fn beside(pinned: &Path) -> PathBuf {
    let mut name = pinned.as_os_str().to_owned();
    name.push(FOUND);
    name.into()
}

/// Removes what an earlier check has found for a file.
fn forget(pinned: &Path) -> Result<(), Error> {
    match fs::remove_file(beside(pinned)) {
        Err(cause) if beside(pinned).exists() => Err(naming(&beside(pinned), cause)),
        _ => Ok(()),
    }
}
