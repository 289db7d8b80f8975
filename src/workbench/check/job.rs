//! The rounds of `rules check`.

use std::io::Write;
use std::marker::PhantomData;

use rayon::prelude::*;

use super::examples::{self, Example, Ground, MAX_ROOTS};
use super::log::{Counterexample, Log};
use super::walk::Trial;
use super::{CheckReport, conditions, families, instances, quatterns};
use crate::algebra::Field;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::threads;
use crate::report::{Format, list_of};
use crate::rules::RuleId;
use crate::search::{Monitor, Progress};
use crate::theories::RuleSet;
use crate::theories::parameters::Mismatch;
use crate::workbench::Verify;

/// Tests rules on real states over small fields, and gives the smallest counterexample to each that fails.
///
/// It tests your rules and those that use your `def`s, or every rule if there are none of yours.
/// To pass is evidence, and no proof.
///
/// ```
/// use quattern::{Error, Format, RuleCheck, RuleSet};
///
/// let careless = "theory conditions  rule cancel on ?f * ?g = 0 => ?f = 0";
/// let rules = RuleSet::builder().text("mine", careless).build()?;
/// assert!(matches!(RuleCheck::new(&rules).write(Format::Text, &mut Vec::new()), Err(Error::Check(_))));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RuleCheck<'a> {
    rules: RuleSet,
    systems: Vec<RootSystem>,
    threads: usize,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> RuleCheck<'a> {
    /// Takes the states from a fixed list of small types.
    pub fn new(rules: &RuleSet) -> Self {
        RuleCheck { rules: rules.clone(), systems: Vec::new(), threads: 0, lifetime: PhantomData }
    }

    /// Takes states from this type as well.
    pub fn on(mut self, system: &RootSystem) -> Self {
        self.systems.push(system.clone());
        self
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        RuleCheck { threads, ..self }
    }

    /// What has been seen of each rule. A counterexample is part of that, and no error.
    pub fn run(&self) -> Result<CheckReport, Error> {
        if let Some(large) = self.systems.iter().find(|system| system.root_count() > MAX_ROOTS) {
            let (name, roots) = (large.name(), large.root_count());
            return Err(Error::input(format!(
                "`rules check` takes up to {MAX_ROOTS} roots, and {name} has {roots}"
            )));
        }
        let targets = self.targets();
        let (log, together) = threads::pool(self.threads)?.install(|| self.test(&targets))?;
        Ok(CheckReport::new(&self.rules.program, &targets, &log, together))
    }

    /// Writes what was found. If that includes a counterexample, the outcome is [`Error::Check`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules check")?;
        let report = self.run()?;
        report.write(format, out)?;
        match report.unsound()[..] {
            [] if report.passed() => Ok(()),
            [] => Err(Error::check("the rules give a wrong result")),
            ref names => Err(Error::check(format!("there is a counterexample to {}", list_of(names)))),
        }
    }

    fn targets(&self) -> Vec<RuleId> {
        let enabled = self.rules.program.entries().filter(|(_, entry)| entry.enabled);
        let (own, standard): (Vec<_>, Vec<_>) = enabled.partition(|(_, entry)| !entry.assumes.is_empty());
        if own.is_empty() { standard } else { own }.into_iter().map(|(id, _)| id).collect()
    }

    /// A rule that has failed takes no further part, so that no other is blamed for what it does.
    fn trial(&self, targets: &[RuleId], log: &Log) -> Trial {
        // The searches of a round are no stages of the check's own progress, but stop with it.
        let progress = self.rules.monitor.progress.as_ref().map(Progress::unseen);
        let rules = self.rules.monitored(Monitor { progress, ..Monitor::default() });
        let rules = rules.changed(|program| program.retain(|id| !log.has_failed(id)));
        Trial { rules, targets: targets.iter().copied().filter(|&id| !log.has_failed(id)).collect() }
    }

    fn test(&self, targets: &[RuleId]) -> Result<(Log, Option<Counterexample>), Error> {
        let (mut log, rounds) = (Log::default(), examples::rounds(&self.systems)?);
        let shares =
            self.rules.monitor.begin(|| "rules check".to_owned()).divide(rounds.iter().map(Vec::len).sum());
        for round in &rounds {
            let trial = self.trial(targets, &log);
            let test = |example: &Example| {
                let _share = shares();
                match example.ground {
                    _ if self.rules.monitor.is_cancelled()
                        || example
                            .ground
                            .theories()
                            .iter()
                            .all(|&theory| trial.targets(theory).is_empty()) =>
                    {
                        Log::default()
                    }
                    Ground::Patterns => {
                        conditions::test(&trial, example, instances::of(&trial, example.p.unsigned_abs()))
                    }
                    Ground::Conditions => conditions::test(&trial, example, conditions::arising(example)),
                    Ground::Quatterns => quatterns::test(&trial, example),
                    Ground::Cores => families::cores(&trial, example),
                    Ground::Classes => families::classes(&trial, example),
                }
            };
            log = log.merge(round.par_iter().with_max_len(1).map(test).reduce(Log::default, Log::merge));
            self.rules.monitor.unless_cancelled()?;
        }
        let has_failure = targets.iter().any(|&id| log.has_failed(id));
        let together = if has_failure { None } else { whole_runs(&self.trial(targets, &log).rules)? };
        Ok((log, together))
    }
}

/// The first small group on which a whole run goes wrong, although no single step was seen to.
fn whole_runs(rules: &RuleSet) -> Result<Option<Counterexample>, Error> {
    let mut failures = examples::GROUPS.iter().map(|&(name, q)| {
        let (system, field) = (RootSystem::new(name)?, Field::of_order(&q.to_string())?);
        let mismatch = match Verify::new(&system, rules, field)
            .threads(rayon::current_num_threads())
            .compare()
        {
            Ok(comparisons) => comparisons.into_iter().find(|found| !found.agrees).map(|found| Mismatch {
                q,
                counted: found.job.name().to_owned(),
                direct: found.total.direct,
                by_rule: Some(found.total.by_rules),
                detail: format!("`quattern verify {name} --q {q}` has the parts"),
            }),
            Err(Error::Check(text)) => return Ok(Some(Counterexample::whole(name, Err(text)))),
            Err(other) => return Err(other),
        };
        Ok(mismatch.map(|mismatch| Counterexample::whole(name, Ok(mismatch))))
    });
    failures.find_map(Result::transpose).transpose()
}
