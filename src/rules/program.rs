//! The checked rules of all the theories, in the order in which they are tried.

use std::sync::Arc;

use super::eval::{Lap, Meter};
use super::{Rewrite, Rule, RuleId};

/// What is known of a rule or a rewrite apart from its terms.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub theory: &'static str,
    /// The place of that theory among all of them.
    pub theory_number: usize,
    pub is_rewrite: bool,
    /// `file:line`
    pub place: String,
    /// As they are written, each on one line.
    pub branches: Vec<String>,
    pub enabled: bool,
    /// What a result is conditional on once this has fired: itself if it is the user's, and
    /// otherwise the user's `def`s that it uses.
    pub assumes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Indexed by [`RuleId`], and including what is switched off.
    pub entries: Vec<Entry>,
    pub rules: Vec<Rule>,
    pub rewrites: Vec<Rewrite>,
    /// The factor by which the limits of work are raised.
    pub effort: usize,
    /// Where the firings are being counted and timed.
    pub meter: Option<Arc<Meter>>,
}

impl Program {
    pub fn entry(&self, id: RuleId) -> &Entry {
        &self.entries[id.0]
    }

    /// `None` for a rewrite, and for what is switched off.
    pub fn rule(&self, id: RuleId) -> Option<&Rule> {
        self.rules.iter().find(|rule| rule.id == id)
    }

    pub fn of(&self, theory: &'static str) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(move |rule| self.entry(rule.id).theory == theory)
    }

    /// Charges the time to a rule, until this is dropped or another rule is called on.
    #[inline]
    pub fn time(&self, id: RuleId) -> Option<Lap<'_>> {
        self.meter.as_ref().map(|meter| meter.time(id.0))
    }
}
