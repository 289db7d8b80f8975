//! The checked rules of all the theories, in the order in which they are tried.

use std::sync::{Arc, OnceLock};

use super::eval::{Lap, Meter};
use super::{Rewrite, Rule, RuleId};

/// What is known of a rule or a rewrite apart from its terms.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub theory: &'static str,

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

impl Entry {
    /// Whether it is a rule of the user's, or uses a `def` of theirs.
    pub fn is_users(&self) -> bool {
        !self.assumes.is_empty()
    }
}

/// The rules of one theory.
#[derive(Clone, Debug, Default)]
pub struct Section {
    /// By their places, and including what is switched off.
    pub entries: Vec<Entry>,
    pub rules: Vec<Rule>,
    pub rewrites: Vec<Rewrite>,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// Each after the name of its theory. One that is not there yet comes from `standard`.
    sections: Vec<(&'static str, OnceLock<Arc<Section>>)>,
    standard: fn(usize) -> Arc<Section>,
    /// Whether some entry assumes something.
    pub has_user_rules: bool,
    /// The factor by which the limits of work are raised.
    pub effort: usize,
    /// Whether what the first search leaves open gets no second one.
    pub is_greedy: bool,
    /// Where the firings are being counted and timed.
    pub meter: Option<Arc<Meter>>,
}

impl Program {
    /// Asks for the section with some number when that is first needed, so that a job pays only for its own theories.
    pub fn lazy(
        theories: impl Iterator<Item = &'static str>,
        standard: fn(usize) -> Arc<Section>,
    ) -> Program {
        let sections = theories.map(|name| (name, OnceLock::new())).collect();
        Program { sections, standard, has_user_rules: false, effort: 1, is_greedy: false, meter: None }
    }

    pub fn new(theories: impl Iterator<Item = &'static str>, sections: Vec<Section>) -> Program {
        let has_user_rules = sections.iter().flat_map(|section| &section.entries).any(Entry::is_users);
        let sections =
            theories.zip(sections).map(|(name, section)| (name, Arc::new(section).into())).collect();
        Program { sections, has_user_rules, ..Program::lazy(std::iter::empty(), |_| Arc::default()) }
    }

    pub fn section(&self, theory: usize) -> &Arc<Section> {
        self.sections[theory].1.get_or_init(|| (self.standard)(theory))
    }

    pub fn entry(&self, id: RuleId) -> &Entry {
        &self.section(id.theory).entries[id.place]
    }

    /// Theory by theory.
    pub fn entries(&self) -> impl Iterator<Item = (RuleId, &Entry)> {
        (0..self.sections.len()).flat_map(|theory| {
            self.section(theory)
                .entries
                .iter()
                .enumerate()
                .map(move |(place, entry)| (RuleId { theory, place }, entry))
        })
    }

    /// `None` for a rewrite, and for what is switched off.
    pub fn rule(&self, id: RuleId) -> Option<&Rule> {
        self.section(id.theory).rules.iter().find(|rule| rule.id == id)
    }

    fn named(&self, theory: &str) -> Option<&Arc<Section>> {
        self.sections.iter().position(|(name, _)| *name == theory).map(|number| self.section(number))
    }

    pub fn of(&self, theory: &str) -> &[Rule] {
        self.named(theory).map_or(&[], |section| &section.rules)
    }

    pub fn rewrites_of(&self, theory: &str) -> &[Rewrite] {
        self.named(theory).map_or(&[], |section| &section.rewrites)
    }

    /// Takes out some rules and rewrites, but not their entries.
    pub fn retain(&mut self, is_kept: impl Fn(RuleId) -> bool) {
        for theory in 0..self.sections.len() {
            let mut section = Section::clone(self.section(theory));
            section.rules.retain(|rule| is_kept(rule.id));
            section.rewrites.retain(|rewrite| is_kept(rewrite.id));
            self.sections[theory].1 = Arc::new(section).into();
        }
    }

    /// Makes no result conditional on some rules.
    pub fn trust(&mut self, is_trusted: impl Fn(&Entry) -> bool) {
        for theory in 0..self.sections.len() {
            let mut section = Section::clone(self.section(theory));
            section
                .entries
                .iter_mut()
                .filter(|entry| is_trusted(entry))
                .for_each(|entry| entry.assumes.clear());
            self.sections[theory].1 = Arc::new(section).into();
        }
    }

    /// Charges the time to a rule, until this is dropped or another rule is called on.
    #[inline]
    pub fn time(&self, id: RuleId) -> Option<Lap<'_>> {
        self.meter.as_ref().and_then(|meter| meter.time(id))
    }
}
