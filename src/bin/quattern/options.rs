//! The groups of options that several commands share.

use std::path::PathBuf;

use bytesize::ByteSize;
use clap::{Args, ValueEnum, ValueHint};
use quattern::{
    Characters, Classes, Error, Explain, Field, Job, Labelling, RootSystem, RuleSet, RuleSetBuilder,
};

#[derive(Args)]
pub struct GroupOptions {
    /// A type such as F4 or A2xB3, or the path of a .roots file
    #[arg(value_name = "TYPE", value_hint = ValueHint::FilePath)]
    name: String,
    #[command(flatten)]
    labelling: Labels,
}

#[derive(Args)]
pub struct Labels {
    /// How the nodes are numbered
    #[arg(long, value_enum, ignore_case = true, default_value_t, display_order = 50)]
    labelling: LabellingName,
}

#[derive(Args)]
pub struct Fields {
    /// The characteristic [default: every good prime at once]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    p: Option<String>,
    /// Also evaluate at this prime power, written as 25 or 5^2; implies --p
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    q: Option<String>,
}

#[derive(Args)]
pub struct Rules {
    /// Add the rules of a file; one with a standard name replaces the standard one (repeatable)
    #[arg(long = "rules", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Switch one rule off (repeatable)
    #[arg(long, value_name = "NAME")]
    without: Vec<String>,
    /// Multiply the limits on the work that conditions may take
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
}

#[derive(Args)]
pub struct Subquotient {
    /// Take the orbits on the roots of height greater than L
    #[arg(long, value_name = "L", conflicts_with = "within")]
    term: Option<usize>,
    /// Take the orbits on the ideal M that these roots generate
    #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
    within: Option<Vec<usize>>,
    /// Work modulo the ideal N that these roots generate
    #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
    modulo: Vec<usize>,
    /// Act by the normal subgroup that these roots generate, in place of U
    #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
    acting: Option<Vec<usize>>,
}

#[derive(Args)]
pub struct Antichain {
    /// Keep only the characters of this antichain ('' is the empty one)
    #[arg(long, value_name = "R,…", value_parser = root_numbers)]
    antichain: Option<RootNumbers>,
}

#[derive(Args)]
pub struct LongRun {
    /// Do only part I, from 1, of N, and write it as JSON for `merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u32, u32)>,
    /// Save the progress in this folder, and resume from what is there
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
}

#[derive(Args)]
pub struct Jobs {
    /// Take only the classes, or only the characters
    #[arg(long, value_enum, value_name = "JOB")]
    only: Option<JobName>,
}

#[derive(Args)]
pub struct FamilyChoice {
    /// The family in row N of --families [default: the first unresolved ones, or else the first]
    #[arg(long, value_name = "N", conflicts_with_all = ["unresolved", "support"])]
    family: Option<usize>,
    /// The unresolved family in place N
    #[arg(long, value_name = "N", conflicts_with = "support")]
    unresolved: Option<usize>,
    /// The families whose representative has just these roots, or whose core has them as Z
    #[arg(long, value_name = "R,…", value_parser = root_numbers)]
    support: Option<RootNumbers>,
    /// Save the first unresolved family that is shown, for `explain saved`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

#[derive(Args)]
pub struct MemoryLimit {
    /// The most memory to use, such as 500M or 8G; less can take longer [default: three quarters of what is free]
    #[arg(long = "memory", value_name = "SIZE", value_parser = size)]
    pub bytes: Option<u64>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum LabellingName {
    #[default]
    Bourbaki,
    Chevie,
}

#[derive(Clone, Copy, ValueEnum)]
enum JobName {
    Classes,
    Characters,
}

/// A list that is one argument, so that it can be empty.
#[derive(Clone)]
struct RootNumbers(Vec<usize>);

fn root_number(text: &str) -> Result<usize, String> {
    text.trim()
        .parse()
        .map_err(|_| "expected root numbers such as 11,13; `quattern roots TYPE` lists them".to_owned())
}

fn root_numbers(text: &str) -> Result<RootNumbers, String> {
    let numbers = text.split(',').filter(|_| !text.trim().is_empty());
    numbers.map(root_number).collect::<Result<_, _>>().map(RootNumbers)
}

/// Node numbers.
#[derive(Clone)]
pub struct NodeNumbers(pub Vec<usize>);

pub fn word(text: &str) -> Result<NodeNumbers, String> {
    let letters = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|letter| !letter.is_empty() && text.trim() != "e");
    let numbers = letters.map(str::parse).collect::<Result<_, _>>();
    numbers.map(NodeNumbers).map_err(|_| "expected node numbers such as 2,1,3,2, or e for none".to_owned())
}

fn shard(text: &str) -> Result<(u32, u32), String> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
    numbers.ok_or_else(|| "expected a part and the number of parts, such as 3/8".to_owned())
}

fn size(text: &str) -> Result<u64, String> {
    text.parse::<ByteSize>()
        .map(|size| size.as_u64())
        .map_err(|_| "expected a size such as 500M, 8GB or 2GiB".to_owned())
}

impl GroupOptions {
    pub fn load(&self) -> Result<RootSystem, Error> {
        self.labelling.load(&self.name)
    }
}

impl Labels {
    pub fn get(&self) -> Labelling {
        match self.labelling {
            LabellingName::Bourbaki => Labelling::Bourbaki,
            LabellingName::Chevie => Labelling::Chevie,
        }
    }

    pub fn load(&self, type_or_path: &str) -> Result<RootSystem, Error> {
        RootSystem::labelled(type_or_path, self.get())
    }
}

impl Fields {
    pub fn load(&self) -> Result<Field, Error> {
        let field = self.p.as_deref().map_or(Ok(Field::default()), Field::of_characteristic)?;
        self.q.iter().try_fold(field, |field, q| field.with_order(q))
    }
}

impl Rules {
    pub fn builder(&self) -> RuleSetBuilder {
        let builder = self
            .files
            .iter()
            .fold(RuleSet::builder().effort(self.effort), |builder, path| builder.file(path));
        self.without.iter().fold(builder, |builder, name| builder.without(name))
    }
}

impl Subquotient {
    pub fn of<'a>(&self, mut job: Classes<'a>) -> Classes<'a> {
        job = self.within.iter().fold(job, |job, roots| job.within(roots));
        job = self.acting.iter().fold(job, |job, roots| job.acting(roots));
        job.term(self.term.unwrap_or(0)).modulo(&self.modulo)
    }
}

impl Antichain {
    pub fn of<'a>(&self, job: Characters<'a>) -> Characters<'a> {
        self.antichain.iter().fold(job, |job, roots| job.antichain(&roots.0))
    }
}

impl Jobs {
    pub fn get(&self) -> Option<Job> {
        self.only.map(|name| match name {
            JobName::Classes => Job::Classes,
            JobName::Characters => Job::Characters,
        })
    }
}

impl FamilyChoice {
    pub fn of<'a>(&self, mut explain: Explain<'a>) -> Explain<'a> {
        explain = self.family.into_iter().fold(explain, Explain::family);
        explain = self.unresolved.into_iter().fold(explain, Explain::unresolved);
        explain = self.support.iter().fold(explain, |explain, roots| explain.support(&roots.0));
        self.save.iter().fold(explain, Explain::save)
    }
}
