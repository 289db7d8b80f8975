//! What has been seen of each rule.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;

use crate::algebra::Formula;
use crate::error;
use crate::groups::RootSystem;
use crate::rules::{Program, RuleId};
use crate::theories::parameters::Mismatch;

/// A step that is wrong, or that the engine refuses.
#[derive(Clone, Default, Serialize)]
pub struct Counterexample {
    /// `None` for conditions that were made up to fit a pattern.
    #[serde(rename = "type")]
    pub system: Option<String>,
    pub state: String,
    pub bindings: Vec<(String, String)>,
    /// Whether no earlier rule applies to the state.
    pub in_turn: bool,
    /// `None` where the step fails over every field.
    pub q: Option<u32>,
    pub counted: Option<String>,
    pub direct: Option<String>,
    pub by_rule: Option<String>,
    pub detail: String,
    /// Of the type, and of the state.
    #[serde(skip)]
    pub sizes: [usize; 2],
}

impl Counterexample {
    /// A state of some size, which a rule has met in its turn.
    pub fn at(system: Option<&RootSystem>, state: &dyn Display, size: usize) -> Counterexample {
        Counterexample {
            system: system.map(|system| system.name().to_owned()),
            state: state.to_string(),
            in_turn: true,
            sizes: [system.map_or(0, RootSystem::root_count), size],
            ..Counterexample::default()
        }
    }

    pub fn with(self, bindings: &[(String, Formula)]) -> Counterexample {
        Counterexample {
            bindings: bindings.iter().map(|(name, value)| (name.clone(), value.to_string())).collect(),
            ..self
        }
    }

    /// With two counts, or else with the reason why the step cannot be taken.
    pub fn showing(self, fault: Result<Mismatch, String>) -> Counterexample {
        match fault {
            Ok(Mismatch { q, counted, direct, by_rule, detail }) => Counterexample {
                q: Some(q),
                counted: Some(counted),
                direct: Some(direct),
                by_rule,
                detail,
                ..self
            },
            Err(reason) => Counterexample { detail: error::reason(&reason), ..self },
        }
    }

    /// Least is best. Within one type, two totals that differ say more than one point that does.
    fn rank(&self) -> impl Ord + use<> {
        let has_two_counts = self.by_rule.is_some() && self.by_rule != self.direct;
        (self.sizes[0], !has_two_counts, !self.in_turn, self.q, self.sizes[1])
    }
}

#[derive(Clone, Default)]
pub struct Record {
    /// As the first rule that applies.
    pub fired: u64,
    /// With a direct computation, in turn or not.
    pub compared: u64,
    /// The number of roots and the name of the largest type in which that was.
    pub largest: Option<(usize, String)>,
    pub counterexample: Option<Counterexample>,
}

impl Record {
    pub fn compare(&mut self, system: Option<&RootSystem>) {
        self.compared += 1;
        if let Some(system) =
            system.filter(|own| self.largest.as_ref().is_none_or(|old| old.0 < own.root_count()))
        {
            self.largest = Some((system.root_count(), system.name().to_owned()));
        }
    }

    /// Keeps the smaller counterexample, and of two equal ones the earlier.
    pub fn fail(&mut self, new: Counterexample) {
        if self.counterexample.as_ref().is_none_or(|old| new.rank() < old.rank()) {
            self.counterexample = Some(new);
        }
    }
}

#[derive(Default)]
pub struct Log {
    records: BTreeMap<RuleId, Record>,
    /// The first result that is wrong although no step was seen to be, with the rules under test that fired for it.
    pub together: Option<(Counterexample, Vec<RuleId>)>,
}

impl Log {
    pub fn of(&mut self, id: RuleId) -> &mut Record {
        self.records.entry(id).or_default()
    }

    pub fn record(&self, id: RuleId) -> Record {
        self.records.get(&id).cloned().unwrap_or_default()
    }

    pub fn has_failed(&self, id: RuleId) -> bool {
        self.records.get(&id).is_some_and(|record| record.counterexample.is_some())
    }

    /// Enters a wrong result. If one rule of the user's alone has fired for it, that is at fault.
    pub fn blame(&mut self, wrong: Counterexample, fired: Vec<RuleId>, rules: &Program) {
        match fired[..] {
            [only] if rules.entry(only).is_users() => self.of(only).fail(wrong),
            _ => _ = self.together.get_or_insert((wrong, fired)),
        }
    }

    pub fn merge(mut self, later: Log) -> Log {
        self.together = self.together.or(later.together);
        for (id, Record { fired, compared, largest, counterexample }) in later.records {
            let record = self.of(id);
            (record.fired, record.compared) = (record.fired + fired, record.compared + compared);
            record.largest = record.largest.take().max(largest);
            counterexample.into_iter().for_each(|new| record.fail(new));
        }
        self
    }
}
