//! A checked set of rules, and how to ask for one.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::conditions::{Extension, Solver};
use super::quattern::{Reducer, Tables};
use super::{conditions, core, group, orbit, quattern};
use crate::algebra::Watch;
use crate::error::Error;
use crate::rules::{Program, Vocabulary, assemble};
use crate::search::{Monitor, Progress};
use crate::syntax::{Faults, Source};

const STANDARD: [(&str, &str); 6] = [
    ("rules/quattern.rules", include_str!("../../rules/quattern.rules")),
    ("rules/modular.rules", include_str!("../../rules/modular.rules")),
    ("rules/cores.rules", include_str!("../../rules/cores.rules")),
    ("rules/orbits.rules", include_str!("../../rules/orbits.rules")),
    ("rules/bad-primes.rules", include_str!("../../rules/bad-primes.rules")),
    ("rules/conditions.rules", include_str!("../../rules/conditions.rules")),
];

/// The vocabulary of each theory, in the order in which they are listed.
pub static THEORIES: LazyLock<[Vocabulary; 6]> = LazyLock::new(|| {
    [
        quattern::vocabulary(),
        quattern::modular_vocabulary(),
        core::vocabulary(),
        orbit::vocabulary(),
        group::vocabulary(),
        conditions::vocabulary(),
    ]
});

/// The rules that a job runs: the standard ones, with any of yours added and any switched off.
///
/// ```
/// use quattern::{Characters, RootSystem, RuleSet};
///
/// let rules = RuleSet::builder().without("nonabelian_core").without("orbit_method").build()?;
/// let report = Characters::new(&RootSystem::new("D4")?, &rules).run()?;
/// assert_eq!(report.total(), None);
/// assert_eq!(report.unresolved().len(), 1);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RuleSet {
    pub(crate) program: Arc<Program>,
    pub(crate) monitor: Monitor,
    pub(crate) recipe: Arc<Recipe>,
}

/// What a rule set is made from.
#[derive(Debug, Default)]
pub(crate) struct Recipe {
    standard: Vec<Source>,
    added: Vec<Source>,
    without: Vec<String>,
    effort: Option<NonZero<u32>>,
}

impl Recipe {
    /// The factor by which the limits of work are raised.
    pub fn effort(&self) -> usize {
        self.effort.map_or(1, |effort| effort.get() as usize)
    }

    fn build(self, monitor: Monitor) -> Result<RuleSet, Faults> {
        let sources = [&self.standard[..], &self.added].concat();
        let program = assemble(&*THEORIES, &sources, self.standard.len(), &self.without)?;
        Ok(RuleSet {
            program: Program { effort: self.effort(), ..program }.into(),
            monitor,
            recipe: self.into(),
        })
    }

    /// The name and the text of each standard file.
    pub fn standard(&self) -> Vec<(&str, &str)> {
        self.standard.iter().map(|source| (&*source.name, &*source.text)).collect()
    }

    /// All that a run depends on: the standard texts, the added ones, and the names that are switched off.
    pub fn texts(&self) -> [Vec<&str>; 3] {
        let [standard, added] =
            [&self.standard, &self.added].map(|all| all.iter().map(|source| &*source.text).collect());
        [
            standard,
            added,
            self.without.iter().map(String::as_str).collect::<BTreeSet<_>>().into_iter().collect(),
        ]
    }
}

impl RuleSet {
    /// The embedded rules, unchanged.
    pub fn standard() -> RuleSet {
        RuleSet::builder().build().expect("the embedded rules are checked by the tests")
    }

    /// Starts from the standard rules.
    pub fn builder() -> RuleSetBuilder {
        RuleSetBuilder { inputs: Vec::new(), without: Vec::new(), effort: None, progress: None }
    }

    /// The same rules, with the jobs that run them saying here how far they have got, and stopping when
    /// that is [cancelled](Progress::cancel). Nothing is read or checked again.
    pub fn with_progress(&self, progress: &Progress) -> RuleSet {
        self.monitored(Monitor { progress: Some(progress.clone()), ..self.monitor.clone() })
    }

    pub(crate) fn solver(&self, watch: Watch, extension: Extension) -> Solver<'_> {
        Solver::new(&self.program, &self.monitor, watch, extension)
    }

    pub(crate) fn reducer<'a, const W: usize>(&'a self, tables: &'a Tables<W>) -> Reducer<'a, W> {
        Reducer::new(tables, &self.program, &self.monitor)
    }

    /// The same rules after a change to their checked form.
    pub(crate) fn changed(&self, change: impl FnOnce(&mut Program)) -> RuleSet {
        let mut rules = self.clone();
        change(Arc::make_mut(&mut rules.program));
        rules
    }

    /// The same rules, watched in another way.
    pub(crate) fn monitored(&self, monitor: Monitor) -> RuleSet {
        RuleSet { monitor, ..self.clone() }
    }

    /// The user's changes, made to other standard files.
    pub(crate) fn over(&self, standard: &[(String, String)]) -> Result<RuleSet, Error> {
        let standard = standard.iter().map(|(name, text)| Source::new(name, text)).collect();
        Recipe {
            standard,
            added: self.recipe.added.clone(),
            without: self.recipe.without.clone(),
            effort: self.recipe.effort,
        }
        .build(self.monitor.clone())
        .map_err(Error::from)
    }
}

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Text(Source),
}

/// Changes to the standard rules. See [`RuleSet`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RuleSetBuilder {
    inputs: Vec<Input>,
    without: Vec<String>,
    effort: Option<NonZero<u32>>,
    progress: Option<Progress>,
}

impl RuleSetBuilder {
    /// Adds a `.rules` file. A rule or `def` with a standard name replaces the standard one.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::File(path.as_ref().to_owned()));
        self
    }

    /// Adds the text of a `.rules` file. Errors refer to it by `name`.
    pub fn text(mut self, name: &str, text: &str) -> Self {
        self.inputs.push(Input::Text(Source::new(name, text)));
        self
    }

    /// Switches off a rule or a rewrite.
    pub fn without(mut self, name: &str) -> Self {
        self.without.push(name.to_owned());
        self
    }

    /// Multiplies the limits on the work that conditions may take. That can only change what is resolved.
    pub fn effort(self, factor: u32) -> Self {
        RuleSetBuilder { effort: NonZero::new(factor), ..self }
    }

    /// Has every job that runs these rules say how far it has got.
    pub fn progress(self, progress: &Progress) -> Self {
        RuleSetBuilder { progress: Some(progress.clone()), ..self }
    }

    /// Reads and checks everything. An error lists every fault found.
    pub fn build(self) -> Result<RuleSet, Error> {
        Ok(self.checked()?)
    }

    /// Like [`build`](Self::build), but the faults come as values.
    pub fn checked(self) -> Result<RuleSet, Faults> {
        let standard = STANDARD.iter().map(|(name, text)| Source::new(name, text)).collect();
        let added = self.inputs.into_iter().map(|input| match input {
            Input::File(path) => Source::read(&path),
            Input::Text(source) => Ok(source),
        });
        let recipe = Recipe {
            standard,
            added: added.collect::<Result<_, _>>()?,
            without: self.without,
            effort: self.effort,
        };
        recipe.build(Monitor { progress: self.progress, ..Monitor::default() })
    }
}
