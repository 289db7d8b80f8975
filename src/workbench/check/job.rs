//! The rounds of `rules check`.

use std::io::Write;
use std::marker::PhantomData;

use rayon::prelude::*;

use super::examples::{self, Example, Ground};
use super::hints::Hints;
use super::log::Log;
use super::walk::Trial;
use super::whole::WholeRuns;
use super::{CheckReport, conditions, families, instances, large, quatterns};
use crate::algebra::Field;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::threads;
use crate::report::{Format, list_of};
use crate::rules::RuleId;
use crate::theories::RuleSet;
use crate::workbench::{Job, Target};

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
    targets: Vec<Target>,
    field: Field,
    only: Option<Job>,
    threads: usize,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> RuleCheck<'a> {
    /// Takes the states from a fixed list of types, from A2 to E7.
    pub fn new(rules: &RuleSet) -> Self {
        RuleCheck {
            rules: rules.clone(),
            targets: Vec::new(),
            field: Field::default(),
            only: None,
            threads: 0,
            lifetime: PhantomData,
        }
    }

    /// Takes states from this type as well, and compares whole runs on it.
    pub fn on(self, system: &RootSystem) -> Self {
        self.target(Target::group(system))
    }

    /// The same for a type, an antichain, a saved family or some conditions.
    pub fn target(mut self, target: Target) -> Self {
        self.targets.push(target);
        self
    }

    /// Takes the targets in one characteristic, however long that lasts. Otherwise they are taken at the good
    /// primes, and at each bad one that is quick.
    pub fn field(self, field: Field) -> Self {
        RuleCheck { field, ..self }
    }

    /// Runs only the classes of the targets whole, or only their characters.
    pub fn only(self, job: Job) -> Self {
        RuleCheck { only: Some(job), ..self }
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        RuleCheck { threads, ..self }
    }

    /// What has been seen of each rule. A counterexample is part of that, and no error. A rule that has never
    /// been compared gives a [warning](crate::Progress::on_message).
    pub fn run(&self) -> Result<CheckReport, Error> {
        let mut targets = Vec::new();
        for target in &self.targets {
            target.commands(self.only)?;
            targets.push((target.clone(), Field { q: None, ..target.field(&self.field)? }));
        }
        let (rules, tested, threads) = (&self.rules, &self.tested(), self.threads);
        let mut log = threads::pool(threads)?.install(|| self.test_steps(tested, &targets))?;
        let runs = WholeRuns { rules, tested, targets: &targets, only: self.only, threads }.make(&mut log)?;
        let report = CheckReport::new(&rules.program, tested, &log, runs);
        for name in report.never_compared() {
            rules.monitor.warn(&format!(
                "`{name}` was never compared with anything, so this check says nothing of it"
            ));
        }
        Ok(report)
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

    fn tested(&self) -> Vec<RuleId> {
        let enabled = self.rules.program.entries().filter(|(_, entry)| entry.enabled);
        let (own, standard): (Vec<_>, Vec<_>) = enabled.partition(|(_, entry)| entry.is_users());
        if own.is_empty() { standard } else { own }.into_iter().map(|(id, _)| id).collect()
    }

    /// A rule that has failed takes no further part, so that no other is blamed for what it does.
    fn trial(&self, targets: &[RuleId], log: &Log) -> Trial {
        let rules = self.rules.unseen().changed(|program| program.retain(|id| !log.has_failed(id)));
        Trial { rules, targets: targets.iter().copied().filter(|&id| !log.has_failed(id)).collect() }
    }

    fn test_steps(&self, targets: &[RuleId], asked: &[(Target, Field)]) -> Result<Log, Error> {
        let hints = Hints::of(&self.rules.program, targets);
        let (mut log, rounds) = (Log::default(), examples::rounds(asked, &hints)?);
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
                    Ground::LargeQuatterns => large::quatterns(&trial, example),
                    Ground::LargeCores => large::cores(&trial, example),
                    Ground::Cores => families::cores(&trial, example),
                    Ground::Classes => families::classes(&trial, example),
                }
            };
            log = log.merge(round.par_iter().with_max_len(1).map(test).reduce(Log::default, Log::merge));
            self.rules.monitor.unless_cancelled()?;
        }
        Ok(log)
    }
}
