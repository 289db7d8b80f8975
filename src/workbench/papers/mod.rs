//! The tables of the five papers, from fresh runs. This module knows their rows, and none of their values.

mod bad_primes;
mod characters;
mod folder;
mod good_primes;
mod kazhdan_lusztig;
mod roots;
mod runs;
mod sheet;

use std::io::Write;
use std::path::{Path, PathBuf};

use folder::Folder;
use runs::Runs;
use serde::Serialize;
use sheet::{Paper, Sheet};

use crate::error::Error;
use crate::report::{Column, Format, Page, Phrase, SCHEMA, Text, conditional_on, counted};
use crate::theories::RuleSet;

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
    rules: &'a RuleSet,
    all: bool,
    threads: usize,
}

#[derive(Serialize)]
struct Summary<'a> {
    schema: u32,
    job: &'static str,
    all: bool,
    complete: bool,
    assumes: Vec<String>,
    main: &'static str,
    tables: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    file: String,
    rows: usize,
    not_computed: usize,
    unresolved: usize,
    assumes: &'a [String],
}

impl<'a> PaperTables<'a> {
    /// The tables, to go into a folder that is made if it is missing.
    pub fn new(folder: impl AsRef<Path>, rules: &'a RuleSet) -> Self {
        PaperTables { folder: folder.as_ref().to_owned(), rules, all: false, threads: 0 }
    }

    /// Whether to compute the rows that take minutes too.
    pub fn all(self, all: bool) -> Self {
        PaperTables { all, ..self }
    }

    /// The number of threads, or 0 for one for each core. No file depends on it.
    pub fn threads(self, threads: usize) -> Self {
        PaperTables { threads, ..self }
    }

    /// Writes the files, each whole or not at all, and then a list of them to `out` as text, JSON or RON.
    /// Says whether everything that was run is resolved. If a check fails, no file is written.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        format.require_plain("tables")?;
        let folder = Folder::open(&self.folder)?;
        let mut runs = Runs::new(self.rules, self.threads, self.all);
        let papers = [
            good_primes::up_to_rank_five(&mut runs)?,
            good_primes::ranks_six_and_seven(&mut runs)?,
            characters::paper(&mut runs)?,
            bad_primes::paper(&mut runs)?,
            kazhdan_lusztig::paper(&mut runs)?,
        ];
        folder.write(&papers)?;
        let summary = Summary::of(&papers, runs.all);
        match format {
            Format::Text => summary.show(&self.folder, &mut Text::new(out))?,
            _ => format.serialise(&summary, out)?,
        }
        Ok(summary.complete)
    }
}

impl<'a> Summary<'a> {
    fn of(papers: &'a [Paper], all: bool) -> Summary<'a> {
        let entry = |(paper, sheet): (&Paper, &'a Sheet)| Entry {
            file: paper.file(sheet),
            rows: sheet.rows.len(),
            not_computed: sheet.rows_with(sheet::NOT_COMPUTED),
            unresolved: sheet.rows_with(sheet::UNRESOLVED),
            assumes: &sheet.assumes,
        };
        let sheets = papers.iter().flat_map(|paper| paper.sheets.iter().map(move |sheet| (paper, sheet)));
        let tables: Vec<Entry> = sheets.map(entry).collect();
        let mut assumes: Vec<String> = tables.iter().flat_map(|table| table.assumes).cloned().collect();
        assumes.sort();
        assumes.dedup();
        let complete = tables.iter().all(|table| table.unresolved == 0);
        Summary { schema: SCHEMA, job: "tables", all, complete, assumes, main: folder::MAIN, tables }
    }

    fn show(&self, folder: &Path, page: &mut dyn Page) -> Result<(), Error> {
        let (tables, main) = (counted(self.tables.len(), "table", "tables"), self.main);
        let written = Phrase::new(format!("Wrote {tables} to "))
            + Phrase::literal(folder.display().to_string())
            + Phrase::new(format!(", each as .tex and .md. They are together in {main}.tex and {main}.md."));
        let mut sentences = vec![written];
        sentences.extend((!self.complete).then(|| Phrase::new("Incomplete: some rows are unresolved.")));
        sentences.extend(conditional_on(&self.assumes));
        page.paragraph(&sentences)?;
        let mut rows = self.tables.iter().map(|table| {
            let numbers = [table.rows, table.not_computed, table.unresolved];
            let numbers = numbers.map(|n| if n == 0 { String::new() } else { n.to_string() });
            [table.file.clone()].into_iter().chain(numbers).collect()
        });
        page.table(&Column::formulas(&["table", "rows", sheet::NOT_COMPUTED, sheet::UNRESOLVED]), &mut rows)
    }
}
