//! What a step rests on, and why a step could not be taken.

use std::sync::Arc;

use crate::algebra::{Primes, TooLarge};
use crate::rules::{RuleId, RuleSet};
use crate::search::Path;

/// The conditions under which a derivation is a proof.
#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    /// It treats these primes as invertible.
    pub primes: Primes,
    /// It uses these rules, which a user wrote or altered.
    rules: Vec<RuleId>,
    /// What its conditions have cost, whether or not their answers were remembered.
    pub work: usize,
}

impl Assumptions {
    #[inline]
    pub fn fired(&mut self, id: RuleId, rules: &RuleSet) {
        if !rules.entry(id).assumes.is_empty() {
            self.insert(id);
        }
        if let Some(meter) = &rules.monitor.meter {
            meter.fired(id.0);
        }
    }

    fn insert(&mut self, id: RuleId) {
        if let Err(place) = self.rules.binary_search(&id) {
            self.rules.insert(place, id);
        }
    }

    pub fn extend(&mut self, other: &Assumptions) {
        self.primes.extend(&other.primes);
        self.work = self.work.saturating_add(other.work);
        self.extend_rules(other);
    }

    pub fn extend_rules(&mut self, other: &Assumptions) {
        other.rules.iter().for_each(|&id| self.insert(id));
    }

    /// The sorted names of the user's rules and `def`s.
    pub fn assumes(&self, rules: &RuleSet) -> Vec<String> {
        let mut names: Vec<_> = self.rules.iter().flat_map(|&id| rules.entry(id).assumes.clone()).collect();
        names.sort();
        names.dedup();
        names
    }
}

/// Why a state is unresolved.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub reason: Arc<str>,
    /// A rule has been caught being unsound, so the whole run must fail.
    pub is_fatal: bool,
    /// The rule whose step is not defined, or the rewrite that is false.
    pub culprit: Option<RuleId>,
    /// Where the search was, if it records that.
    pub path: Path,
}

impl Stuck {
    pub fn because(reason: impl Into<Arc<str>>) -> Stuck {
        Stuck { reason: reason.into(), is_fatal: false, culprit: None, path: Path::default() }
    }

    /// A rule whose step is not defined: `complaint` continues "rule `name` …".
    pub fn rule(id: RuleId, rules: &RuleSet, complaint: &str) -> Stuck {
        Stuck { culprit: Some(id), ..Stuck::beyond(id, rules, complaint) }
    }

    /// The same for a rule that may be right, but that the engine cannot follow.
    pub fn beyond(id: RuleId, rules: &RuleSet, complaint: &str) -> Stuck {
        Stuck::because(format!("rule `{}` {complaint}", rules.entry(id).name))
    }

    /// Says where this happened, unless that is known already.
    pub fn at(self, path: &Path) -> Stuck {
        if self.path.is_recorded() { self } else { Stuck { path: path.clone(), ..self } }
    }

    pub fn spent() -> Stuck {
        Stuck::because("its conditions have reached the limit of work, which `--effort` raises")
    }

    pub fn looping(id: RuleId, rules: &RuleSet) -> Stuck {
        Stuck::beyond(id, rules, "loops: it leads back to a state that it came from")
    }
}

impl From<TooLarge> for Stuck {
    fn from(limit: TooLarge) -> Stuck {
        Stuck::because(limit.to_string())
    }
}

/// Why a step is not defined. The text continues "rule `name` …".
pub enum Refusal {
    Undefined(&'static str),
    /// It may be defined, but the engine cannot take it.
    Beyond(&'static str),
    Limit(TooLarge),
}

impl From<TooLarge> for Refusal {
    fn from(limit: TooLarge) -> Refusal {
        Refusal::Limit(limit)
    }
}

impl Refusal {
    pub fn in_rule(self, id: RuleId, rules: &RuleSet) -> Stuck {
        match self {
            Refusal::Undefined(complaint) => Stuck::rule(id, rules, complaint),
            Refusal::Beyond(complaint) => Stuck::beyond(id, rules, complaint),
            Refusal::Limit(limit) => limit.into(),
        }
    }
}
