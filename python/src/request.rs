//! The arguments of a function, as `quattern/_arguments.py` has checked them, and the inputs that they name.

use std::path::PathBuf;

use bytesize::ByteSize;
use quattern::{CoxeterGroup, Error, Field, Job, Labelling, Numbers, RootSystem, RuleSet, Target};
use serde::Deserialize;

use crate::call::Worker;

/// Each field is the keyword of that name, and a function gives only those that it has.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    /// The name of the function.
    pub job: String,
    pub jobs: usize,
    memory: Option<String>,

    group: Option<Source>,
    labelling: String,
    radical: Option<List>,
    pattern: Option<List>,
    kernel: Option<List>,
    p: Option<String>,
    q: Option<String>,

    pub rules: Vec<Source>,
    pub added: Vec<Source>,
    without: Vec<String>,
    effort: u32,
    greedy: bool,

    pub families: bool,
    pub total_only: bool,
    pub term: usize,
    pub within: Option<List>,
    pub modulo: Option<List>,
    pub acting: Option<List>,
    pub antichain: Option<List>,
    pub max_degree: Option<usize>,
    pub cores: bool,
    pub table: bool,
    pub conditions: String,
    pub variables: Option<String>,
    pub commutators: bool,

    pub budget: Option<f64>,
    pub symbolic: bool,
    pub direct: bool,
    pub shard: Option<(u32, u32)>,
    pub checkpoint: Option<PathBuf>,
    pub retry: Vec<PathBuf>,
    pub files: Vec<PathBuf>,

    pub x: Option<List>,
    pub y: Option<List>,
    pub r: bool,
    pub inverse: bool,
    pub all: bool,
    pub parabolic: Option<List>,
    pub module: String,
    pub cosets: String,
    pub one_line: bool,
    pub side: String,
    pub weight: Option<String>,
    pub sizes: bool,
    pub list: bool,
    pub scratch: Option<PathBuf>,

    /// What `explain` derives.
    pub of: String,
    pub in_q: bool,
    pub file: PathBuf,
    pub family: Option<usize>,
    pub unresolved: Option<usize>,
    pub support: Option<List>,
    pub save: Option<PathBuf>,
    only: Option<String>,
    pub sample: Option<usize>,
    pub among: Vec<PathBuf>,
    on: Vec<Source>,
    pub names: Vec<String>,
    pub folder: Option<PathBuf>,
    pub counts_only: bool,
}

/// A group, or some rules.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Source {
    /// As on the command line: a type or a path.
    Named(String),
    /// What a file would hold, with the name that results and errors give it.
    Text { name: String, text: String },
}

/// Roots, nodes or a word.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum List {
    Numbers(Vec<usize>),
    /// As on the command line.
    Written(String),
}

impl List {
    /// `read` says what a text means, and the user is told how it was read.
    pub fn numbers(
        &self,
        worker: &Worker,
        read: impl Fn(&str) -> Result<Numbers, Error>,
    ) -> Result<Vec<usize>, Error> {
        match self {
            List::Numbers(numbers) => Ok(numbers.clone()),
            List::Written(text) => {
                let numbers = read(text)?;
                worker.tell(numbers.messages());
                Ok(numbers.list().to_vec())
            }
        }
    }

    pub fn roots(&self, system: &RootSystem, worker: &Worker) -> Result<Vec<usize>, Error> {
        self.numbers(worker, |text| system.read_roots(text))
    }

    /// As ranges, since digits alone could be the coefficients of a root.
    fn written_roots(&self) -> String {
        match self {
            List::Numbers(numbers) => Vec::from_iter(numbers.iter().map(|n| format!("{n}..{n}"))).join(","),
            List::Written(text) => text.clone(),
        }
    }
}

pub fn refusal(message: &str) -> Error {
    Error::Input(message.to_owned())
}

impl Request {
    fn labelling(&self) -> Labelling {
        if self.labelling == "chevie" { Labelling::Chevie } else { Labelling::Bourbaki }
    }

    fn group(&self) -> Result<&Source, Error> {
        self.group.as_ref().ok_or_else(|| refusal("this job needs a group"))
    }

    pub fn folder(&self) -> Result<&PathBuf, Error> {
        self.folder.as_ref().ok_or_else(|| refusal("this job needs a folder"))
    }

    pub fn system(&self, worker: &Worker) -> Result<RootSystem, Error> {
        let mut system = match self.group()? {
            Source::Named(name) => RootSystem::labelled(name, self.labelling())?,
            Source::Text { name, text } => RootSystem::from_text(name, text)?,
        };
        worker.tell(system.messages());
        if let Some(nodes) = &self.radical {
            system = system.radical(&nodes.numbers(worker, |text| system.read_nodes(text))?)?;
        }
        if let Some(roots) = &self.pattern {
            system = system.pattern(&roots.roots(&system, worker)?)?;
        }
        if let Some(roots) = &self.kernel {
            system = system.kernel(&roots.roots(&system, worker)?)?;
        }
        Ok(system)
    }

    pub fn coxeter_group(&self, worker: &Worker) -> Result<CoxeterGroup, Error> {
        let group = match self.group()? {
            Source::Named(name) => CoxeterGroup::labelled(name, self.labelling())?,
            Source::Text { name, text } => CoxeterGroup::from_text(name, text)?,
        };
        worker.tell(group.messages());
        Ok(group)
    }

    pub fn targets(&self, worker: &Worker) -> Result<Vec<Target>, Error> {
        let mut targets = Vec::new();
        for source in &self.on {
            match source {
                Source::Named(list) => targets.extend(Target::read(list, self.labelling())?),
                Source::Text { name, text } => {
                    targets.push(Target::group(&RootSystem::from_text(name, text)?))
                }
            }
        }
        if let Some(roots) = self.antichain.as_ref().map(List::written_roots) {
            targets = targets.into_iter().map(|target| target.antichain(&roots)).collect::<Result<_, _>>()?;
        }
        targets.iter().for_each(|target| worker.tell(target.messages()));
        Ok(targets)
    }

    pub fn field(&self) -> Result<Field, Error> {
        let field = self.p.as_deref().map_or(Ok(Field::default()), Field::of_characteristic)?;
        self.q.iter().try_fold(field, |field, q| field.with_order(q))
    }

    /// Those of `rules=`, and some further ones.
    pub fn rule_set(&self, further: &[Source], worker: &Worker) -> Result<RuleSet, Error> {
        let mut builder =
            RuleSet::builder().effort(self.effort).greedy(self.greedy).progress(&worker.progress);
        for source in self.rules.iter().chain(further) {
            builder = match source {
                Source::Named(path) => builder.file(path),
                Source::Text { name, text } => builder.text(name, text),
            };
        }
        self.without.iter().fold(builder, |builder, name| builder.without(name)).build()
    }

    pub fn memory(&self) -> Result<Option<u64>, Error> {
        let size = self.memory.as_deref().map(str::parse::<ByteSize>).transpose();
        let size =
            size.map_err(|_| refusal("`memory` takes a number of bytes, or a size such as '500M' or '8GB'"))?;
        Ok(size.map(|size| size.as_u64()))
    }

    pub fn only(&self) -> Option<Job> {
        self.only.as_deref().map(|name| if name == "classes" { Job::Classes } else { Job::Characters })
    }
}
