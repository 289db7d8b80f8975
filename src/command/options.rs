//! The groups of options that several commands share.

use std::path::PathBuf;

use crate::{
    Characters, Classes, Error, Explain, Field, Job, Labelling, Numbers, Points, RootSystem, RuleSet,
    RuleSetBuilder, Target,
};
use bytesize::ByteSize;
use clap::{Args, ValueEnum, ValueHint};

use super::messages::say;

#[derive(Args)]
pub struct GroupOptions {
    #[command(flatten)]
    of: TypeOptions,
    /// Take the unipotent radical of a parabolic: the roots with a non-zero coefficient at one of these nodes
    #[arg(long, value_name = "N,…", group = "part", allow_hyphen_values = true)]
    radical: Option<String>,
    /// Take the pattern group X_P, for the closed set P that these roots generate; a root is written as 5, 1100 or a1+a2
    #[arg(long, value_name = "R,…", group = "part")]
    pattern: Vec<String>,
    /// Work modulo X_K, for the normal subset K of P that these roots generate
    #[arg(long, value_name = "R,…")]
    kernel: Vec<String>,
}

#[derive(Args)]
pub struct TypeOptions {
    /// A type such as F4, A2xB3 or Sp6, or the path of a .roots file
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
    pub p: Option<String>,
    /// Also give the numbers at this prime power, written as 25 or 5^2; implies --p
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    pub q: Option<String>,
}

#[derive(Args)]
pub struct Budget {
    /// With --q: the most steps of direct counting [default: 1e12, about thirty minutes on one core]
    #[arg(long = "budget", value_name = "N", value_parser = steps, allow_negative_numbers = true)]
    pub steps: Option<f64>,
}

#[derive(Args)]
pub struct AtQOptions {
    #[command(flatten)]
    pub budget: Budget,
    /// With --q: leave unresolved what the rules leave open, and count nothing directly
    #[arg(long)]
    pub symbolic: bool,
}

#[derive(Args)]
pub struct ConditionOptions {
    /// Equations and inequations, separated by commas; each variable ranges over all of F_q
    #[arg(allow_hyphen_values = true)]
    conditions: String,
    /// Fix the variables, so that a name such as `ad` is a product [default: each name is one]
    #[arg(long, value_name = "NAME,…")]
    variables: Option<String>,
    #[command(flatten)]
    pub field: Fields,
    #[command(flatten)]
    pub rules: Rules,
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
    pub effort: u32,
    /// Leave open what the first search does not resolve, with no second and thorough one
    #[arg(long)]
    pub greedy: bool,
}

#[derive(Args)]
pub struct Subquotient {
    /// Take the orbits on the roots of height greater than L
    #[arg(long, value_name = "L", conflicts_with = "within")]
    term: Option<usize>,
    /// Take the orbits on the ideal M that these roots generate; a root is written as 5, 1100 or a1+a2
    #[arg(long, value_name = "R,…")]
    within: Option<Vec<String>>,
    /// Work modulo the ideal N that these roots generate
    #[arg(long, value_name = "R,…")]
    modulo: Vec<String>,
    /// Act by the normal subgroup that these roots generate, in place of U
    #[arg(long, value_name = "R,…")]
    acting: Option<Vec<String>>,
}

#[derive(Args)]
pub struct Antichain {
    /// Keep only the characters of this antichain; a root is written as 5, 1100 or a1+a2, and '' is the empty one
    #[arg(long, value_name = "R,…")]
    antichain: Option<String>,
}

#[derive(Args)]
pub struct Targets {
    /// What to run whole: types such as B3,F4, a family that `explain --save` wrote, or conditions such as 'x^3 = y^2' (repeatable)
    #[arg(long, value_name = "TYPE,…", value_hint = ValueHint::FilePath, allow_hyphen_values = true)]
    pub on: Vec<String>,
    /// Take only the characters of this antichain of each type; a root is written as 5, 1100 or a1+a2
    #[arg(long, value_name = "R,…", requires = "on")]
    antichain: Option<String>,
    #[command(flatten)]
    pub labelling: Labels,
}

#[derive(Args)]
pub struct LongRun {
    /// Do only part I, from 1, of N, and write it as JSON for `merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u32, u32)>,
    /// Save the progress in this folder, and resume from what is there
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// With --q: count everything directly, and look for no polynomial
    #[arg(long, requires = "q", conflicts_with_all = ["symbolic", "families"])]
    pub direct: bool,
    /// Check the input and any checkpoint, say how large the job looks, and search nothing
    #[arg(long)]
    pub dry_run: bool,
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
    /// The unresolved family with the number N in the result
    #[arg(long, value_name = "N", conflicts_with = "support")]
    unresolved: Option<usize>,
    /// The families whose representative has just these roots, or whose core has them as Z
    #[arg(long, value_name = "R,…")]
    support: Option<String>,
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

/// The numbers, once the user has been told how they were read.
pub fn told(numbers: Numbers) -> Vec<usize> {
    numbers.messages().iter().for_each(|message| say(message));
    numbers.list().to_vec()
}

/// The roots of an option that may be repeated.
fn roots(system: &RootSystem, lists: &[String]) -> Result<Vec<usize>, Error> {
    Ok(lists.iter().map(|list| system.read_roots(list).map(told)).collect::<Result<Vec<_>, _>>()?.concat())
}

fn shard(text: &str) -> Result<(u32, u32), String> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
    numbers.ok_or_else(|| "expected a part and the number of parts, such as 3/8".to_owned())
}

fn steps(text: &str) -> Result<f64, String> {
    let text = text.trim().replace('_', "");
    let number =
        text.strip_prefix("10^").map_or(text.clone(), |exponent| format!("1e{exponent}")).parse().ok();
    number
        .filter(|steps| (0.0..=f64::MAX).contains(steps))
        .ok_or_else(|| "expected a number of steps, such as 1e12".to_owned())
}

fn size(text: &str) -> Result<u64, String> {
    text.parse::<ByteSize>()
        .map(|size| size.as_u64())
        .map_err(|_| "expected a size such as 500M, 8GB or 2GiB".to_owned())
}

impl GroupOptions {
    pub fn load(&self) -> Result<RootSystem, Error> {
        let mut group = self.of.load()?;
        if let Some(nodes) = &self.radical {
            group = group.radical(group.read_nodes(nodes)?.list())?;
        }
        if !self.pattern.is_empty() {
            group = group.pattern(&roots(&group, &self.pattern)?)?;
        }
        if !self.kernel.is_empty() {
            group = group.kernel(&roots(&group, &self.kernel)?)?;
        }
        Ok(group)
    }
}

impl TypeOptions {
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
        let system = RootSystem::labelled(type_or_path, self.get())?;
        system.messages().iter().for_each(|message| say(message));
        Ok(system)
    }

    fn read(&self, lists: &[String]) -> Result<Vec<Target>, Error> {
        Ok(lists.iter().map(|list| Target::read(list, self.get())).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Those of an option that takes only whole types.
    pub fn load_all(&self, lists: &[String]) -> Result<Vec<RootSystem>, Error> {
        let system = |target: Target| {
            target.messages().iter().for_each(|message| say(message));
            let refusal =
                || Error::Input(format!("error: only types can be pinned, and `{}` is none", target.name()));
            target.system().cloned().ok_or_else(refusal)
        };
        self.read(lists)?.into_iter().map(system).collect()
    }
}

impl Targets {
    pub fn load(&self) -> Result<Vec<Target>, Error> {
        let targets = self.labelling.read(&self.on)?.into_iter();
        let targets = targets
            .map(|target| self.antichain.iter().try_fold(target, |target, roots| target.antichain(roots)));
        let targets = targets.collect::<Result<Vec<_>, _>>()?;
        targets.iter().flat_map(Target::messages).for_each(|message| say(message));
        Ok(targets)
    }
}

impl Fields {
    pub fn load(&self) -> Result<Field, Error> {
        let field = self.p.as_deref().map_or(Ok(Field::default()), Field::of_characteristic)?;
        self.q.iter().try_fold(field, |field, q| field.with_order(q))
    }
}

impl Rules {
    /// Whether any of these options is given.
    pub fn are_given(&self) -> bool {
        !self.files.is_empty() || !self.without.is_empty() || self.effort > 1 || self.greedy
    }

    pub fn builder(&self) -> RuleSetBuilder {
        let builder = self
            .files
            .iter()
            .fold(RuleSet::builder().effort(self.effort).greedy(self.greedy), |builder, path| {
                builder.file(path)
            });
        self.without.iter().fold(builder, |builder, name| builder.without(name))
    }
}

impl ConditionOptions {
    pub fn job<'a>(&self, rules: &RuleSet) -> Result<Points<'a>, Error> {
        let job = Points::new(&self.conditions, rules).field(self.field.load()?);
        Ok(self.variables.iter().fold(job, |job, list| job.variables(list)))
    }
}

impl Subquotient {
    pub fn of<'a>(&self, system: &RootSystem, mut job: Classes<'a>) -> Result<Classes<'a>, Error> {
        if let Some(lists) = &self.within {
            job = job.within(&roots(system, lists)?);
        }
        if let Some(lists) = &self.acting {
            job = job.acting(&roots(system, lists)?);
        }
        Ok(job.term(self.term.unwrap_or(0)).modulo(&roots(system, &self.modulo)?))
    }
}

impl Antichain {
    pub fn of<'a>(&self, system: &RootSystem, job: Characters<'a>) -> Result<Characters<'a>, Error> {
        self.antichain.iter().try_fold(job, |job, list| Ok(job.antichain(&told(system.read_roots(list)?))))
    }
}

impl LongRun {
    /// A dry run begins no checkpoint.
    pub fn checkpoint(&self) -> Option<&PathBuf> {
        self.checkpoint.as_ref().filter(|folder| !self.dry_run || folder.exists())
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
        explain = self.support.iter().fold(explain, |explain, roots| explain.written_support(roots));
        self.save.iter().fold(explain, Explain::save)
    }
}
