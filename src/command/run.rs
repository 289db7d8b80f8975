//! From a command to the library's job.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{
    Characters, Classes, Error, Explain, Field, Format, Merge, PaperTables, Points, Progress, Report,
    RootSystem, RootTable, RuleCheck, RuleDiff, RuleFiles, RuleSet, Snapshots, Verify,
};

use super::arguments::{Command, ExplainCommand, Pinned, RulesCommand, SnapshotCommand};
use super::manual;
use super::options::{Antichain, Fields, GroupOptions, LongRun, Rules, Subquotient};

/// The options that every command shares.
pub struct Invocation {
    pub format: Format,
    pub in_q: bool,
    pub threads: usize,
    pub progress: Progress,
}

impl Invocation {
    /// Runs a command, and says whether it has left nothing unresolved.
    pub fn command(&self, command: &Command, out: &mut dyn Write) -> Result<bool, Error> {
        let format = self.format;
        match command {
            Command::Classes {
                group,
                families,
                total_only,
                subquotient,
                field,
                at_q,
                rules,
                long,
                memory,
            } => {
                let (system, rules) = self.load(group, rules)?;
                let mut job = self.classes(&system, &rules, subquotient, field)?;
                job = job.families(*families).total_only(*total_only).in_q(self.in_q);
                job = long.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
                job = long.checkpoint().into_iter().fold(job, Classes::checkpoint);
                job = at_q
                    .budget
                    .steps
                    .into_iter()
                    .fold(job, Classes::budget)
                    .symbolic(at_q.symbolic)
                    .direct(long.direct);
                job = memory.bytes.into_iter().fold(job, Classes::memory);
                self.long_run(long, out, |out| job.write(format, out))
            }
            Command::Characters {
                group,
                families,
                cores,
                table,
                max_degree,
                antichain,
                field,
                at_q,
                rules,
                long,
                memory,
                retry,
            } => {
                let (system, rules) = self.load(group, rules)?;
                let mut job = self.characters(&system, &rules, antichain, field)?;
                job = job.families(*families).cores(*cores).table(*table).in_q(self.in_q);
                job = max_degree.iter().copied().fold(job, Characters::max_degree);
                job = long.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
                job = long.checkpoint().into_iter().fold(job, Characters::checkpoint);
                job = retry.iter().fold(job, Characters::retry);
                job = at_q
                    .budget
                    .steps
                    .into_iter()
                    .fold(job, Characters::budget)
                    .symbolic(at_q.symbolic)
                    .direct(long.direct);
                job = memory.bytes.into_iter().fold(job, Characters::memory);
                self.long_run(long, out, |out| job.write(format, out))
            }
            Command::Merge { files } => {
                Ok(Merge::new(files).in_q(self.in_q).write(format, out)?.is_complete())
            }
            Command::Count { conditions, at_q } => {
                let job = conditions
                    .job(&self.rule_set(&conditions.rules, &[])?)?
                    .in_q(self.in_q)
                    .threads(self.threads);
                let job = at_q.budget.steps.into_iter().fold(job, Points::budget).symbolic(at_q.symbolic);
                Ok(job.write(format, out)?.is_complete())
            }
            Command::Roots { group, commutators, field } => {
                let system = group.load()?;
                RootTable::new(&system)
                    .commutators(*commutators)
                    .field(field.load()?)
                    .write(format, out)
                    .map(|()| true)
            }
            Command::Kl(options) => options
                .job()?
                .threads(self.threads)
                .progress(&self.progress)
                .write(format, out)
                .map(|()| true),
            Command::Cells(options) => options
                .job()?
                .threads(self.threads)
                .progress(&self.progress)
                .write(format, out)
                .map(|()| true),
            Command::Lusztig(options) => options
                .job()?
                .threads(self.threads)
                .progress(&self.progress)
                .write(format, out)
                .map(|()| true),
            Command::Verify { group, field, job, sample, among, budget, rules } => {
                let (system, rules) = self.load(group, rules)?;
                let verify = Verify::new(&system, &rules, field.load()?).threads(self.threads);
                let verify = sample.iter().fold(verify, |verify, cores| verify.sample(cores.get()));
                let verify = budget.steps.into_iter().fold(verify, Verify::budget);
                let verify = among.iter().fold(verify, Verify::among);
                job.get().into_iter().fold(verify, Verify::only).write(format, out)
            }
            Command::Tables { out: folder, only, all, scratch, rules } => {
                let tables = PaperTables::new(
                    folder.as_deref().unwrap_or(Path::new(".")),
                    &self.rule_set(rules, &[])?,
                );
                let tables = scratch.iter().fold(tables, PaperTables::scratch);
                only.iter()
                    .fold(tables, |tables, name| tables.only(name))
                    .all(*all)
                    .threads(self.threads)
                    .write(format, out)
            }
            Command::Rules(command) => self.rules(command, out),
            Command::Snapshot(command) => self.snapshot(command, out),
            Command::Explain(command) => self.explain(command, out),
            Command::Completions { shell } => Ok(manual::completions(*shell, out).map(|()| true)?),
            Command::Man => Ok(manual::man_page(out).map(|()| true)?),
        }
    }

    fn rules(&self, command: &RulesCommand, out: &mut dyn Write) -> Result<bool, Error> {
        match command {
            RulesCommand::List(rules) => self.rule_set(rules, &[])?.write(self.format, out).map(|()| true),
            RulesCommand::Show { names } => RuleFiles::show(names, self.format, out).map(|()| true),
            RulesCommand::Export { folder } => RuleFiles::export(folder, self.format, out).map(|()| true),
            RulesCommand::Check { checked, targets, job, p, rules } => {
                let rules = self.rule_set(rules, checked)?;
                let field = p.as_deref().map(Field::of_characteristic).transpose()?.unwrap_or_default();
                let check = targets.load()?.into_iter().fold(RuleCheck::new(&rules), RuleCheck::target);
                let check = job.get().into_iter().fold(check.field(field), RuleCheck::only);
                check.threads(self.threads).write(self.format, out).map(|()| true)
            }
            RulesCommand::Diff { file, targets, job, term, field, rules, watch: _ } => {
                let targets = targets.load()?;
                let (before, after) =
                    (self.rule_set(rules, &[])?, self.rule_set(rules, std::slice::from_ref(file))?);
                let diff =
                    RuleDiff::on(targets, &before, &after).field(field.load()?).term(term.unwrap_or(0));
                job.get().into_iter().fold(diff, RuleDiff::only).write(self.format, out)
            }
        }
    }

    fn snapshot(&self, command: &SnapshotCommand, out: &mut dyn Write) -> Result<bool, Error> {
        if !matches!(self.format, Format::Text | Format::Json | Format::Ron) {
            return Err(Error::Input("error: `snapshot` has only the formats text, json and ron".to_owned()));
        }
        let snapshots = |folder, rules| {
            Ok::<_, Error>(Snapshots::new(folder, &self.rule_set(rules, &[])?).threads(self.threads))
        };
        match command {
            SnapshotCommand::Record { folder, on, counts_only, job, labelling, rules } => {
                let snapshots = job.get().into_iter().fold(snapshots(folder, rules)?, Snapshots::only);
                let report = snapshots.counts_only(*counts_only).record(&labelling.load_all(on)?)?;
                report.write(self.format, out).map(|()| report.is_complete())
            }
            SnapshotCommand::Check(Pinned { folder, rules }) => {
                let report = snapshots(folder, rules)?.check()?;
                report.write(self.format, out)?;
                match (report.counts_differ(), report.differs()) {
                    (true, _) => Err(Error::Check(
                        "error: a count has changed\n  = help: run `rules check`".to_owned(),
                    )),
                    (false, true) => {
                        Err(Error::Check("error: the results are not as they were pinned".to_owned()))
                    }
                    (false, false) => Ok(true),
                }
            }
            SnapshotCommand::Accept(Pinned { folder, rules }) => {
                let snapshots = snapshots(folder, rules)?;
                if rules.are_given() {
                    snapshots.check()?;
                }
                snapshots.accept()?.write(self.format, out).map(|()| true)
            }
        }
    }

    fn explain(&self, command: &ExplainCommand, out: &mut dyn Write) -> Result<bool, Error> {
        let explain = match command {
            ExplainCommand::Classes { group, choice, families, subquotient, field, rules } => {
                let (system, rules) = self.load(group, rules)?;
                choice.of(Explain::classes(
                    self.classes(&system, &rules, subquotient, field)?.families(*families),
                ))
            }
            ExplainCommand::Characters { group, choice, families, antichain, field, rules } => {
                let (system, rules) = self.load(group, rules)?;
                choice.of(Explain::characters(
                    self.characters(&system, &rules, antichain, field)?.families(*families),
                ))
            }
            ExplainCommand::Count(count) => Explain::count(count.job(&self.rule_set(&count.rules, &[])?)?),
            ExplainCommand::Saved { file, choice, rules } => {
                choice.of(Explain::saved(file, &self.rule_set(rules, &[])?))
            }
        };
        explain.in_q(self.in_q && !matches!(self.format, Format::Json | Format::Ron)).write(self.format, out)
    }

    /// A job checks all its input before its first step, so a dry run is one that has been cancelled already.
    fn long_run(
        &self,
        long: &LongRun,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<Report, Error>,
    ) -> Result<bool, Error> {
        if !long.dry_run {
            return Ok(write(out)?.unresolved().is_empty());
        }
        self.progress.cancel();
        match write(&mut io::sink()) {
            Ok(_) | Err(Error::Cancelled) => {
                let size = self.progress.size().map(|size| format!(": {size}"));
                Ok(writeln!(out, "The input is good{}.", size.unwrap_or_default()).map(|()| true)?)
            }
            Err(error) => Err(error),
        }
    }

    fn rule_set(&self, rules: &Rules, further: &[PathBuf]) -> Result<RuleSet, Error> {
        let builder = further.iter().fold(rules.builder(), |builder, path| builder.file(path));
        builder.progress(&self.progress).build()
    }

    fn load(&self, group: &GroupOptions, rules: &Rules) -> Result<(RootSystem, RuleSet), Error> {
        Ok((group.load()?, self.rule_set(rules, &[])?))
    }

    fn classes<'a>(
        &self,
        system: &RootSystem,
        rules: &RuleSet,
        part: &Subquotient,
        field: &Fields,
    ) -> Result<Classes<'a>, Error> {
        part.of(system, Classes::new(system, rules).field(field.load()?).threads(self.threads))
    }

    fn characters<'a>(
        &self,
        system: &RootSystem,
        rules: &RuleSet,
        part: &Antichain,
        field: &Fields,
    ) -> Result<Characters<'a>, Error> {
        part.of(system, Characters::new(system, rules).field(field.load()?).threads(self.threads))
    }
}
