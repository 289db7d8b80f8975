//! A checked set of rules, and how to ask for one.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use super::conditions::{Extension, Solver};
use super::quattern::{Reducer, Tables};
use super::{conditions, core, group, orbit, quattern};
use crate::algebra::Watch;
use crate::error::Error;
use crate::rules::eval::Meter;
use crate::rules::{Entry, Program, Section, Vocabulary, assemble};
use crate::search::{Monitor, Progress};
use crate::syntax::{Faults, Source, shipped};

/// A theory by its name, its vocabulary, and the name and the text of its standard file.
type Standard = (&'static str, fn() -> Vocabulary, &'static str, &'static str);

macro_rules! standard {
    ($name:expr, $vocabulary:expr, $file:literal) => {
        ($name, $vocabulary, $file, include_str!(concat!("../../", $file)))
    };
}

/// In the order in which they are listed.
const THEORIES: [Standard; 7] = [
    standard!(quattern::NAME, quattern::vocabulary, "rules/quattern.rules"),
    standard!(quattern::MODULAR, quattern::modular_vocabulary, "rules/modular.rules"),
    standard!(quattern::RING, quattern::ring_vocabulary, "rules/rings.rules"),
    standard!(core::NAME, core::vocabulary, "rules/cores.rules"),
    standard!(orbit::NAME, orbit::vocabulary, "rules/orbits.rules"),
    standard!(group::NAME, group::vocabulary, "rules/bad-primes.rules"),
    standard!(conditions::NAME, conditions::vocabulary, "rules/conditions.rules"),
];

pub static VOCABULARIES: LazyLock<[Vocabulary; THEORIES.len()]> =
    LazyLock::new(|| THEORIES.map(|theory| theory.1()));
static SOURCES: LazyLock<[Source; THEORIES.len()]> =
    LazyLock::new(|| THEORIES.map(|(.., file, text)| Source::new(file, text)));

/// The standard rules of one theory, which are checked once in a process, and only if they are used.
fn standard_section(theory: usize) -> Arc<Section> {
    static SECTIONS: [OnceLock<Arc<Section>>; THEORIES.len()] = [const { OnceLock::new() }; _];
    let check = || {
        let (.., file, text) = THEORIES[theory];
        let program = assemble(&*VOCABULARIES, &[Source::new(file, text)], 1, &[]);
        Arc::clone(program.expect("the embedded rules are checked by the tests").section(theory))
    };
    Arc::clone(SECTIONS[theory].get_or_init(check))
}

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
    /// `None` for the embedded ones.
    standard: Option<Vec<Source>>,
    added: Vec<Source>,
    without: Vec<String>,
    effort: Option<NonZero<u32>>,
    pub is_greedy: bool,
}

impl Recipe {
    /// The factor by which the limits of work are raised.
    pub fn effort(&self) -> usize {
        self.effort.map_or(1, |effort| effort.get() as usize)
    }

    fn build(self, monitor: Monitor) -> Result<RuleSet, Faults> {
        let mut program = match self.standard.is_none() && self.added.is_empty() && self.without.is_empty() {
            true => Program::lazy(THEORIES.iter().map(|theory| theory.0), standard_section),
            false => assemble(
                &*VOCABULARIES,
                &[self.sources(), &self.added].concat(),
                self.sources().len(),
                &self.without,
            )?,
        };
        (program.effort, program.is_greedy) = (self.effort(), self.is_greedy);
        Ok(RuleSet { program: program.into(), monitor, recipe: self.into() })
    }

    fn sources(&self) -> &[Source] {
        self.standard.as_deref().unwrap_or_else(|| &*SOURCES)
    }

    /// The name and the text of each standard file.
    pub fn standard(&self) -> Vec<(&str, &str)> {
        self.sources().iter().map(|source| (&*source.name, &*source.text)).collect()
    }

    /// All that a run depends on: the standard texts, the added ones, and the names that are switched off.
    pub fn texts(&self) -> [Vec<&str>; 3] {
        let [standard, added] =
            [self.sources(), &self.added].map(|all| all.iter().map(|source| &*source.text).collect());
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
        RuleSetBuilder {
            inputs: Vec::new(),
            without: Vec::new(),
            effort: None,
            is_greedy: false,
            progress: None,
        }
    }

    /// The same rules, with the jobs that run them saying here how far they have got, and stopping when
    /// that is [cancelled](Progress::cancel). Nothing is read or checked again.
    pub fn with_progress(&self, progress: &Progress) -> RuleSet {
        self.monitored(Monitor { progress: Some(progress.clone()), ..self.monitor.clone() })
    }

    /// Whether the user has added nothing, and switched nothing off.
    pub(crate) fn is_standard(&self) -> bool {
        self.recipe.added.is_empty() && self.recipe.without.is_empty()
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

    /// The same rules for a part of some larger job: it stops with that, but is no stage of its progress.
    pub(crate) fn unseen(&self) -> RuleSet {
        self.monitored(Monitor {
            progress: self.monitor.progress.as_ref().map(Progress::unseen),
            ..Monitor::default()
        })
    }

    /// The same rules, with their firings entered in a meter.
    pub(crate) fn metered(&self, meter: &Arc<Meter>) -> RuleSet {
        self.changed(|program| program.meter = Some(Arc::clone(meter)))
    }

    /// These rules with those of an embedded file that only breaks ties in other ways, and on which nothing is
    /// therefore conditional. `None` if the user has replaced one of its rules or their `def`s, or switched one off.
    pub(crate) fn choosing_as(&self, path: &str) -> Option<RuleSet> {
        // No file of the user's can have this name, even one that has the path.
        let name = format!("{path} (embedded)");
        let added = [&self.recipe.added[..], &[Source::new(&name, shipped::text(Path::new(path))?)]].concat();
        let recipe = Recipe {
            standard: self.recipe.standard.clone(),
            added,
            without: self.recipe.without.clone(),
            effort: self.recipe.effort,
            is_greedy: self.recipe.is_greedy,
        };
        let rules = recipe.build(self.monitor.clone()).ok()?;
        let is_chosen = |entry: &Entry| entry.place.starts_with(&name);
        let has_users_defs = |entry: &Entry| entry.is_users() && entry.assumes != [entry.name.clone()];
        let is_disturbed = rules.program.entries().any(|(_, entry)| is_chosen(entry) && !entry.enabled)
            || self.program.entries().any(|(_, entry)| {
                has_users_defs(entry) && [quattern::NAME, core::NAME].contains(&entry.theory)
            });
        (!is_disturbed).then(|| rules.changed(|program| program.trust(is_chosen)))
    }

    /// The user's changes, made to other standard files.
    pub(crate) fn over(&self, standard: &[(String, String)]) -> Result<RuleSet, Error> {
        let standard = Some(standard.iter().map(|(name, text)| Source::new(name, text)).collect());
        Recipe {
            standard,
            added: self.recipe.added.clone(),
            without: self.recipe.without.clone(),
            effort: self.recipe.effort,
            is_greedy: self.recipe.is_greedy,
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
    is_greedy: bool,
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

    /// Whether to leave open, with no second and thorough search, whatever the first one does not resolve.
    pub fn greedy(self, is_greedy: bool) -> Self {
        RuleSetBuilder { is_greedy, ..self }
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
        let added = self.inputs.into_iter().map(|input| match input {
            Input::File(path) => Source::read(&path),
            Input::Text(source) => Ok(source),
        });
        let recipe = Recipe {
            standard: None,
            added: added.collect::<Result<_, _>>()?,
            without: self.without,
            effort: self.effort,
            is_greedy: self.is_greedy,
        };
        recipe.build(Monitor { progress: self.progress, ..Monitor::default() })
    }
}
