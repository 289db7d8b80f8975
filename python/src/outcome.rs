//! What a job has found, kept as the library's value until Python asks for some form of it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use pyo3::prelude::*;
use quattern::{
    CellsReport, Characters, CheckReport, Classes, DiffReport, Error, Explanation, Format, KazhdanLusztig,
    KazhdanLusztigReport, LusztigReport, PaperFiles, Progress, Report, RootTable, RuleSet, SnapshotReport,
    VerifyReport,
};
use serde::Serialize;
use serde_json::Value;

use crate::call::{Call, Worker};
use crate::errors::{InputError, exception};
use crate::request::refusal;

const FORMATS: [(&str, Format); 9] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("ron", Format::Ron),
    ("latex", Format::Latex),
    ("gap", Format::Gap),
    ("sage", Format::Sage),
    ("html", Format::Html),
    ("svg", Format::Svg),
    ("dot", Format::Dot),
];

/// A report keeps its job where that can list something.
pub enum Found {
    Classes(Report, Classes<'static>),
    Characters(Report, Characters<'static>),
    Count(Report),
    Roots(RootTable<'static>),
    Kl(KazhdanLusztigReport, KazhdanLusztig<'static>),
    Cells(CellsReport),
    Lusztig(LusztigReport),
    Verify(VerifyReport),
    Explanation(Explanation),
    Tables(PaperFiles),
    Rules(RuleSet),
    Check(CheckReport),
    Diff(DiffReport),
    Snapshots(SnapshotReport),
    Text(Vec<u8>),
}

/// The fields of the command's JSON, which become dictionaries and lists.
struct Fields(Value);

impl Fields {
    fn of(value: &impl Serialize) -> Result<Fields, Error> {
        Ok(Fields(serde_json::to_value(value).map_err(io::Error::other)?))
    }
}

impl<'py> IntoPyObject<'py> for Fields {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize::pythonize(py, &self.0)?)
    }
}

impl Found {
    pub fn of_classes(job: Classes<'static>) -> Result<Found, Error> {
        Ok(Found::Classes(job.run()?, job))
    }

    pub fn of_characters(job: Characters<'static>) -> Result<Found, Error> {
        Ok(Found::Characters(job.run()?, job))
    }

    fn fields(&self) -> Result<Fields, Error> {
        match self {
            Found::Classes(report, _) | Found::Characters(report, _) | Found::Count(report) => {
                Fields::of(report)
            }
            Found::Roots(table) => Fields::of(table),
            Found::Kl(report, _) => Fields::of(report),
            Found::Cells(report) => Fields::of(report),
            Found::Lusztig(report) => Fields::of(report),
            Found::Verify(report) => Fields::of(report),
            Found::Explanation(explanation) => Fields::of(explanation),
            Found::Tables(files) => Fields::of(files),
            Found::Rules(rules) => Fields::of(rules),
            Found::Check(report) => Fields::of(report),
            Found::Diff(report) => Fields::of(report),
            Found::Snapshots(report) => Fields::of(report),
            Found::Text(_) => Err(refusal("this is only a text")),
        }
    }

    fn write(
        &self,
        format: Format,
        in_q: bool,
        progress: &Progress,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let chosen = |report: &Report| report.clone().in_q(in_q);
        match self {
            Found::Classes(report, job) => {
                job.clone().progress(progress).write_report(&chosen(report), format, out)
            }
            Found::Characters(report, job) => {
                job.clone().progress(progress).write_report(&chosen(report), format, out)
            }
            Found::Count(report) => chosen(report).write(format, out),
            Found::Roots(table) => table.write(format, out),
            Found::Kl(report, _) => report.write(format, out),
            Found::Cells(report) => report.write(format, out),
            Found::Lusztig(report) => report.write(format, out),
            Found::Verify(report) => report.write(format, out),
            Found::Explanation(explanation) => explanation.write(format, out),
            Found::Tables(_) => Err(refusal("the tables are in `files`, as LaTeX and as Markdown")),
            Found::Rules(rules) => rules.write(format, out),
            Found::Check(report) => report.write(format, out),
            Found::Diff(report) => report.write(format, out),
            Found::Snapshots(report) => report.write(format, out),
            Found::Text(text) => Ok(out.write_all(text)?),
        }
    }

    /// The same job, counted in the way in which its families are derived.
    fn with_families(&self, progress: &Progress) -> Result<Found, Error> {
        match self {
            Found::Classes(_, job) => {
                Found::of_classes(job.clone().progress(progress).total_only(false).families(true))
            }
            Found::Characters(_, job) => Found::of_characters(job.clone().progress(progress).families(true)),
            _ => Err(refusal("only `classes` and `characters` have families")),
        }
    }

    fn list(&self, worker: &Worker) -> Result<(), Error> {
        let progress = &worker.progress;
        match self {
            Found::Classes(_, job) => {
                job.clone().progress(progress).for_each_family(|family| worker.send(Fields::of(&family)?))
            }
            Found::Characters(_, job) => {
                job.clone().progress(progress).for_each_family(|family| worker.send(Fields::of(&family)?))
            }
            Found::Kl(_, job) => job.clone().progress(progress).for_each_pair(|y, x, coefficients| {
                worker.send((y.to_vec(), x.to_vec(), coefficients.to_vec()))
            }),
            _ => Err(refusal("this result lists nothing")),
        }
    }
}

/// A text that takes only so many more lines, and then fails, so that the rest is not worked out.
struct Beginning {
    text: Vec<u8>,
    room: usize,
    is_cut: bool,
}

impl Write for Beginning {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.is_cut = self.room == 0;
            if self.is_cut {
                return Err(io::ErrorKind::WriteZero.into());
            }
            self.text.extend_from_slice(line);
            self.room -= usize::from(line.ends_with(b"\n"));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A result. Each method that may take long starts a [`Call`].
#[pyclass(frozen, module = "quattern._native")]
pub struct Outcome(Arc<Found>);

impl From<Found> for Outcome {
    fn from(found: Found) -> Outcome {
        Outcome(found.into())
    }
}

#[pymethods]
impl Outcome {
    /// As the command's JSON has them, without any families.
    fn fields(&self, py: Python<'_>) -> PyResult<Fields> {
        py.detach(|| self.0.fields()).map_err(exception)
    }

    /// Those of the group that was counted.
    fn bad_primes(&self) -> Vec<u64> {
        match &*self.0 {
            Found::Classes(report, _) | Found::Characters(report, _) | Found::Count(report) => {
                report.bad_primes().to_vec()
            }
            _ => Vec::new(),
        }
    }

    /// The text of each of the papers' tables, by the name of its file.
    fn files(&self) -> BTreeMap<&str, &str> {
        if let Found::Tables(tables) = &*self.0 { tables.files().collect() } else { BTreeMap::new() }
    }

    /// Gives the text in a format, or at most so many lines of it, and whether it was cut off.
    #[pyo3(signature = (format, in_q, lines))]
    fn write(&self, format: &str, in_q: bool, lines: Option<usize>) -> PyResult<Call> {
        let Some(&(_, format)) = FORMATS.iter().find(|(name, _)| *name == format) else {
            let names = FORMATS.map(|(name, _)| name).join(", ");
            return Err(InputError::new_err(format!(
                "there is no format `{format}`; these are all: {names}"
            )));
        };
        let found = Arc::clone(&self.0);
        Call::start(move |worker| {
            let mut out = Beginning { text: Vec::new(), room: lines.unwrap_or(usize::MAX), is_cut: false };
            let outcome = found.write(format, in_q, &worker.progress, &mut out);
            if !out.is_cut {
                outcome?;
            }
            worker.send((String::from_utf8_lossy(&out.text).into_owned(), out.is_cut))
        })
    }

    /// Gives the outcome of the same job with `families=True`.
    fn with_families(&self) -> PyResult<Call> {
        let found = Arc::clone(&self.0);
        Call::start(move |worker| worker.send(Outcome::from(found.with_families(&worker.progress)?)))
    }

    /// Gives each family, or each pair of elements with its polynomial.
    fn listed(&self) -> PyResult<Call> {
        let found = Arc::clone(&self.0);
        Call::start(move |worker| found.list(worker))
    }
}
