//! The job that computes the tables, and its result.

use std::io::Write;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::files::{MAIN, files};
use super::runs::Runs;
use super::sheet::{Computed, NOT_COMPUTED, Paper, UNRESOLVED};
use super::{bad_primes, characters, good_primes, kazhdan_lusztig};
use crate::algebra::Formula;
use crate::error::Error;
use crate::report::{
    Column, Format, Page, Phrase, SCHEMA, Text, conditional_on, counted, naming, phrase, require_writable,
    write_whole,
};
use crate::syntax::closest;
use crate::theories::RuleSet;

static PAPERS: [&Paper; 5] = [
    &good_primes::FIRST_PAPER,
    &good_primes::SECOND_PAPER,
    &characters::PAPER,
    &bad_primes::PAPER,
    &kazhdan_lusztig::PAPER,
];

/// The results tables of the papers that Quattern follows, as files of LaTeX and Markdown.
///
/// ```no_run
/// use quattern::{Format, PaperTables, RuleSet};
///
/// let is_resolved = PaperTables::new("tables", &RuleSet::standard()).write(Format::Text, &mut std::io::stdout())?;
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PaperTables<'a> {
    folder: PathBuf,
    rules: RuleSet,
    all: bool,
    only: Vec<String>,
    scratch: Option<PathBuf>,
    threads: usize,
    /// The job owns its inputs, so this can be any lifetime.
    lifetime: PhantomData<&'a ()>,
}

/// What [`PaperTables`] gives: each table in LaTeX and in Markdown, and the two documents that hold them all.
/// It serialises to the list that the command gives as JSON.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct PaperFiles {
    #[serde(skip)]
    files: Vec<(String, String)>,
    summary: TablesReport,
}

#[derive(Clone, Debug, Serialize)]
struct TablesReport {
    schema: u32,
    job: &'static str,
    all: bool,
    complete: bool,
    assumes: Vec<String>,
    /// `None` where only some tables are made.
    main: Option<&'static str>,
    tables: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize)]
struct Entry {
    file: String,
    rows: usize,
    not_computed: usize,
    unresolved: usize,
    assumes: Vec<String>,
}

impl PaperTables<'_> {
    /// The tables, to go into a folder that is made if it is missing.
    pub fn new(folder: impl AsRef<Path>, rules: &RuleSet) -> Self {
        let folder = folder.as_ref().to_owned();
        PaperTables {
            folder,
            rules: rules.clone(),
            all: false,
            only: Vec::new(),
            scratch: None,
            threads: 0,
            lifetime: PhantomData,
        }
    }

    /// Whether to compute the rows that take minutes too.
    pub fn all(self, all: bool) -> Self {
        PaperTables { all, ..self }
    }

    /// Makes only the table with this name, which is that of its files without the ending, and no main
    /// documents. Each further call adds a table.
    pub fn only(mut self, name: &str) -> Self {
        self.only.push(name.strip_suffix(".tex").or(name.strip_suffix(".md")).unwrap_or(name).to_owned());
        self
    }

    /// Takes the slow rows of H¹ from the runs that have finished in a [scratch folder](crate::Lusztig::scratch).
    /// Those that [`all`](Self::all) has computed are kept there.
    pub fn scratch(self, folder: impl AsRef<Path>) -> Self {
        PaperTables { scratch: Some(folder.as_ref().to_owned()), ..self }
    }

    /// The number of threads, or 0 for one for each core. No file depends on it.
    pub fn threads(self, threads: usize) -> Self {
        PaperTables { threads, ..self }
    }

    /// Computes the tables, and leaves the folder alone.
    pub fn run(&self) -> Result<PaperFiles, Error> {
        self.require_known()?;
        let mut runs = Runs::new(&self.rules, self.threads, self.all, self.scratch.as_deref());
        let mut tables = Vec::new();
        for paper in PAPERS {
            for &(name, compute) in paper.tables {
                if self.only.is_empty() || self.only.contains(&paper.file(name)) {
                    tables.push(Computed { paper, name, sheet: compute(&mut runs)? });
                }
            }
        }
        self.rules.monitor.unless_cancelled()?;
        let main = self.only.is_empty().then_some(MAIN);
        Ok(PaperFiles {
            files: files(&tables, main.is_some())?,
            summary: TablesReport::of(&tables, self.all, main),
        })
    }

    fn require_known(&self) -> Result<(), Error> {
        if let Some(folder) = self.scratch.as_ref().filter(|folder| !self.all && !folder.is_dir()) {
            return Err(Error::input(format!(
                "there is no folder {}\n  = help: `lusztig TYPE --scratch DIR` makes one",
                folder.display()
            )));
        }
        let names: Vec<String> =
            PAPERS.iter().flat_map(|paper| paper.tables.iter().map(|(name, _)| paper.file(name))).collect();
        let Some(unknown) = self.only.iter().find(|name| !names.contains(name)) else { return Ok(()) };
        let likely =
            closest(unknown, names.iter().map(String::as_str)).map(|name| format!("did you mean `{name}`? "));
        Err(Error::input(format!(
            "there is no table `{unknown}`\n  = help: {}These are all:\n    {}",
            likely.unwrap_or_default(),
            names.join("\n    ")
        )))
    }

    /// Computes the tables and writes their files, each whole or not at all. If a check fails, none is written.
    pub fn save(&self) -> Result<PaperFiles, Error> {
        self.require_known()?;
        prepare(&self.folder, self.only.first().map_or(MAIN, String::as_str))?;
        let tables = self.run()?;
        write_whole(tables.files().map(|(name, text)| (self.folder.join(name), text.as_bytes().to_vec())))?;
        Ok(tables)
    }

    /// [Saves](Self::save) the files, and then writes a list of them to `out` as text, JSON or RON.
    /// Says whether everything that was run is resolved.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        format.require_plain("tables")?;
        let summary = self.save()?.summary;
        match format {
            Format::Text => summary.show(&self.folder, &mut Text::new(out))?,
            _ => format.serialise(&summary, out)?,
        }
        Ok(summary.complete)
    }
}

/// Makes the folder. It fails now if it can, and not after the runs.
fn prepare(folder: &Path, file: &str) -> Result<(), Error> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::input(format!("{} is not a folder", folder.display())));
    }
    std::fs::create_dir_all(folder).map_err(|cause| naming(folder, cause))?;
    require_writable(&folder.join(file).with_extension("tex"))
}

impl PaperFiles {
    /// The name of each file, such as `bradley-goodwin-table-1.tex`, with its text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (&name[..], &text[..]))
    }

    /// Whether everything that was run is resolved.
    pub fn is_complete(&self) -> bool {
        self.summary.complete
    }
}

impl TablesReport {
    fn of(computed: &[Computed], all: bool, main: Option<&'static str>) -> TablesReport {
        let entry = |Computed { paper, name, sheet }: &Computed| Entry {
            file: paper.file(name),
            rows: sheet.rows.len(),
            not_computed: sheet.rows_with(NOT_COMPUTED),
            unresolved: sheet.rows_with(UNRESOLVED),
            assumes: sheet.assumes.clone(),
        };
        let tables: Vec<Entry> = computed.iter().map(entry).collect();
        let mut assumes: Vec<String> = tables.iter().flat_map(|table| &table.assumes).cloned().collect();
        assumes.sort();
        assumes.dedup();
        let complete = tables.iter().all(|table| table.unresolved == 0);
        TablesReport { schema: SCHEMA, job: "tables", all, complete, assumes, main, tables }
    }

    fn show(&self, folder: &Path, page: &mut dyn Page) -> Result<(), Error> {
        let together = self.main.map(|main| phrase!(" They are together in {}.tex and {}.md.", main, main));
        let each = if self.tables.len() > 1 { "each " } else { "" };
        let tables = counted(self.tables.len(), "table", "tables");
        let mut sentences = vec![phrase!(
            "Wrote {} to {}, {}as .tex and .md.{}",
            tables,
            folder.display().to_string(),
            each,
            together
        )];
        sentences.extend((!self.complete).then(|| Phrase::new("Incomplete: some rows are unresolved.")));
        sentences.extend(conditional_on(&self.assumes));
        page.paragraph(&sentences)?;
        let mut rows = self.tables.iter().map(|table| {
            let numbers = [table.rows, table.not_computed, table.unresolved];
            let numbers = numbers.map(|n| if n == 0 { Formula::default() } else { n.into() });
            [Formula::verbatim(&table.file)].into_iter().chain(numbers).collect()
        });
        page.table(&Column::named(&["table", "rows", NOT_COMPUTED, UNRESOLVED]), &mut rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Progress;

    #[test]
    fn the_job_outlives_its_rules_and_can_be_cancelled() {
        let progress = Progress::default();
        let job: PaperTables<'static> = {
            let rules = RuleSet::builder().progress(&progress).build().unwrap();
            PaperTables::new("tables", &rules)
        };
        progress.cancel();
        assert!(matches!(job.run(), Err(Error::Cancelled)));
    }
}
