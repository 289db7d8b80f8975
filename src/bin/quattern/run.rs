//! From a command to the library's job.

use std::io::Write;
use std::path::PathBuf;

use quattern::{
    Characters, Classes, CoxeterGroup, Error, Explain, Field, Format, KazhdanLusztig, Lusztig, Merge,
    PaperTables, Points, Progress, RootSystem, RootTable, RuleCheck, RuleDiff, RuleSet, Verify,
};

use crate::arguments::{Command, ExplainCommand, RulesCommand};
use crate::manual;
use crate::options::{Antichain, Fields, GroupOptions, Rules, Subquotient};

/// The options that every command shares.
pub struct Invocation {
    pub format: Format,
    pub threads: usize,
    pub progress: Option<Progress>,
}

impl Invocation {
    /// Runs a command, and says whether it has left nothing unresolved.
    pub fn command(&self, command: &Command, out: &mut dyn Write) -> Result<bool, Error> {
        let format = self.format;
        match command {
            Command::Classes { group, families, total_only, subquotient, field, rules, long } => {
                let (system, rules) = self.load(group, rules)?;
                let job = self.classes(&system, &rules, subquotient, field)?;
                let job = long.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
                let job = long.checkpoint.iter().fold(job, Classes::checkpoint);
                Ok(job
                    .families(*families)
                    .total_only(*total_only)
                    .write(format, out)?
                    .unresolved()
                    .is_empty())
            }
            Command::Characters { group, families, cores, table, antichain, field, rules, long, retry } => {
                let (system, rules) = self.load(group, rules)?;
                let job = self.characters(&system, &rules, antichain, field)?;
                let job = long.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
                let job = retry
                    .iter()
                    .fold(long.checkpoint.iter().fold(job, Characters::checkpoint), Characters::retry);
                Ok(job
                    .families(*families)
                    .cores(*cores)
                    .table(*table)
                    .write(format, out)?
                    .unresolved()
                    .is_empty())
            }
            Command::Merge { files } => Ok(Merge::new(files).write(format, out)?.is_complete()),
            Command::Count { conditions, field, rules } => {
                let rules = self.rule_set(rules, &[])?;
                Ok(Points::new(conditions, &rules).field(field.load()?).write(format, out)?.is_complete())
            }
            Command::Roots { group, commutators, field } => {
                let system = group.load()?;
                RootTable::new(&system)
                    .commutators(*commutators)
                    .field(field.load()?)
                    .write(format, out)
                    .map(|()| true)
            }
            Command::Kl { name, x, y, all: _, parabolic, labelling, memory } => {
                let group = CoxeterGroup::labelled(name, labelling.get())?;
                let mut job = KazhdanLusztig::new(&group).threads(self.threads);
                job = match (y, x) {
                    (Some(y), Some(x)) => job.pair(&y.0, &x.0),
                    (None, Some(x)) => job.element(&x.0),
                    (_, None) => job,
                };
                job = parabolic.iter().fold(job, |job, nodes| job.parabolic(&nodes.0));
                job = memory.bytes.into_iter().fold(job, KazhdanLusztig::memory);
                self.progress.iter().fold(job, KazhdanLusztig::progress).write(format, out).map(|()| true)
            }
            Command::Lusztig { group, weight, sizes, list, p, memory } => {
                let (system, field) =
                    (group.load()?, p.as_deref().map(Field::of_characteristic).transpose()?);
                let mut job =
                    Lusztig::new(&system).field(field.unwrap_or_default()).sizes(*sizes).list(*list);
                job = weight.iter().fold(job, |job, weight| job.weight(weight));
                job = memory.bytes.into_iter().fold(job, Lusztig::memory).threads(self.threads);
                self.progress.iter().fold(job, Lusztig::progress).write(format, out).map(|()| true)
            }
            Command::Verify { group, field, job, sample, among, rules } => {
                let (system, rules) = self.load(group, rules)?;
                let verify = Verify::new(&system, &rules, field.load()?).threads(self.threads);
                let verify = sample.iter().fold(verify, |verify, cores| verify.sample(cores.get()));
                let verify = among.iter().fold(verify, Verify::among);
                job.get().into_iter().fold(verify, Verify::only).write(format, out)
            }
            Command::Tables { out: folder, all, rules } => {
                PaperTables::new(folder, &self.rule_set(rules, &[])?)
                    .all(*all)
                    .threads(self.threads)
                    .write(format, out)
            }
            Command::Rules(command) => self.rules(command, out),
            Command::Explain(command) => self.explain(command, out),
            Command::Completions { shell } => Ok(manual::completions(*shell, out).map(|()| true)?),
            Command::Man => Ok(manual::man_page(out).map(|()| true)?),
        }
    }

    fn rules(&self, command: &RulesCommand, out: &mut dyn Write) -> Result<bool, Error> {
        match command {
            RulesCommand::List(rules) => self.rule_set(rules, &[])?.write(self.format, out).map(|()| true),
            RulesCommand::Check { checked, on, labelling, rules } => {
                let rules = self.rule_set(rules, checked)?;
                let systems = on.iter().map(|name| labelling.load(name)).collect::<Result<Vec<_>, _>>()?;
                let check = systems.iter().fold(RuleCheck::new(&rules), RuleCheck::on);
                check.threads(self.threads).write(self.format, out).map(|()| true)
            }
            RulesCommand::Diff { file, on, labelling, job, term, field, rules, watch: _ } => {
                let system = labelling.load(on)?;
                let (before, after) =
                    (self.rule_set(rules, &[])?, self.rule_set(rules, std::slice::from_ref(file))?);
                let diff =
                    RuleDiff::new(&system, &before, &after).field(field.load()?).term(term.unwrap_or(0));
                job.get().into_iter().fold(diff, RuleDiff::only).write(self.format, out)
            }
        }
    }

    fn explain(&self, command: &ExplainCommand, out: &mut dyn Write) -> Result<bool, Error> {
        match command {
            ExplainCommand::Classes { group, choice, subquotient, field, rules } => {
                let (system, rules) = self.load(group, rules)?;
                choice
                    .of(Explain::classes(self.classes(&system, &rules, subquotient, field)?))
                    .write(self.format, out)
            }
            ExplainCommand::Characters { group, choice, antichain, field, rules } => {
                let (system, rules) = self.load(group, rules)?;
                choice
                    .of(Explain::characters(self.characters(&system, &rules, antichain, field)?))
                    .write(self.format, out)
            }
            ExplainCommand::Count { conditions, field, rules } => {
                let rules = self.rule_set(rules, &[])?;
                Explain::count(Points::new(conditions, &rules).field(field.load()?)).write(self.format, out)
            }
            ExplainCommand::Saved { file, choice, rules } => {
                choice.of(Explain::saved(file, &self.rule_set(rules, &[])?)).write(self.format, out)
            }
        }
    }

    fn rule_set(&self, rules: &Rules, further: &[PathBuf]) -> Result<RuleSet, Error> {
        let builder = further.iter().fold(rules.builder(), |builder, path| builder.file(path));
        self.progress.iter().fold(builder, |builder, progress| builder.progress(progress)).build()
    }

    fn load(&self, group: &GroupOptions, rules: &Rules) -> Result<(RootSystem, RuleSet), Error> {
        Ok((group.load()?, self.rule_set(rules, &[])?))
    }

    fn classes<'a>(
        &self,
        system: &'a RootSystem,
        rules: &'a RuleSet,
        part: &Subquotient,
        field: &Fields,
    ) -> Result<Classes<'a>, Error> {
        Ok(part.of(Classes::new(system, rules).field(field.load()?).threads(self.threads)))
    }

    fn characters<'a>(
        &self,
        system: &'a RootSystem,
        rules: &'a RuleSet,
        part: &Antichain,
        field: &Fields,
    ) -> Result<Characters<'a>, Error> {
        Ok(part.of(Characters::new(system, rules).field(field.load()?).threads(self.threads)))
    }
}
