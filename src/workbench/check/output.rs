//! The findings of `rules check`, written out.

use std::io::{self, Write};

use serde::Serialize;

use super::log::{Counterexample, Log, Record};
use crate::error::Error;
use crate::report::{Format, SCHEMA, Table, counted, equations, list_of};
use crate::rules::{Program, RuleId};

/// What [`RuleCheck`](crate::RuleCheck) has seen of each rule. It serialises as the JSON of `quattern rules check`.
#[derive(Serialize)]
pub struct CheckReport {
    schema: u32,
    job: &'static str,
    passed: bool,
    rules: Vec<RuleRow>,
    never_fired: Vec<String>,
    /// A whole run that goes wrong.
    together: Option<Counterexample>,
}

#[derive(Serialize)]
struct RuleRow {
    theory: &'static str,
    name: String,
    place: String,
    fired: u64,
    compared: u64,
    counterexample: Option<Counterexample>,
}

impl CheckReport {
    pub(super) fn new(
        rules: &Program,
        targets: &[RuleId],
        log: &Log,
        together: Option<Counterexample>,
    ) -> Self {
        let row = |id: RuleId| {
            let (entry, Record { fired, compared, counterexample }) = (rules.entry(id), log.record(id));
            RuleRow {
                theory: entry.theory,
                name: entry.name.clone(),
                place: entry.place.clone(),
                fired,
                compared,
                counterexample,
            }
        };
        let rules: Vec<RuleRow> = targets.iter().copied().map(row).collect();
        let idle = rules.iter().filter(|row| row.fired == 0 && row.counterexample.is_none());
        let passed = together.is_none() && rules.iter().all(|row| row.counterexample.is_none());
        CheckReport {
            schema: SCHEMA,
            job: "rules check",
            passed,
            never_fired: idle.map(|row| row.name.clone()).collect(),
            rules,
            together,
        }
    }

    /// Whether no counterexample was found, to a single rule or to all of them together.
    pub fn passed(&self) -> bool {
        self.passed
    }

    /// The names of the rules to which one was found.
    pub fn unsound(&self) -> Vec<&str> {
        self.rules.iter().filter(|row| row.counterexample.is_some()).map(|row| row.name.as_str()).collect()
    }

    /// Writes it as text, JSON or RON.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules check")?;
        if format != Format::Text {
            return format.serialise(self, out);
        }
        for RuleRow { name, place, counterexample, .. } in &self.rules {
            if let Some(counterexample) = counterexample {
                writeln!(out, "The rule `{name}` at {place} fails.")?;
                counterexample.write(out)?;
            }
        }
        if let Some(counterexample) = &self.together {
            writeln!(out, "No single step was seen to fail, but a whole run does.")?;
            counterexample.write(out)?;
        }
        if self.passed {
            let rules = counted(self.rules.len(), "rule", "rules");
            writeln!(out, "No counterexample was found to {rules}. That is evidence, and no proof.\n")?;
        }
        let cells = |row: &RuleRow| {
            let verdict = match (&row.counterexample, row.compared) {
                (Some(_), _) => "FAILS",
                (None, 0) => "untested",
                (None, _) => "passes",
            };
            [row.theory, &row.name, &row.fired.to_string(), &row.compared.to_string(), verdict]
                .map(str::to_owned)
                .into()
        };
        Table::new(out, &["theory", "rule", "fired", "compared", ""]).finish(self.rules.iter().map(cells))?;
        if !self.never_fired.is_empty() {
            writeln!(
                out,
                "\nNever fired: {}. `--on TYPE` adds the states of a type.",
                list_of(&self.never_fired)
            )?;
        }
        Ok(())
    }
}

impl Counterexample {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let lines = [
            ("type", self.system.clone()),
            ("state", Some(self.state.clone())),
            ("with", Some(equations(&self.bindings))),
            ("q", self.q.map(|q| q.to_string())),
            ("counting", self.counted.clone()),
            ("directly", self.direct.clone()),
            ("by the rule", self.by_rule.clone()),
            ("fault", Some(self.detail.clone())),
            ("note", (!self.in_turn).then(|| "an earlier rule applies here, and hides the fault".to_owned())),
        ];
        writeln!(out)?;
        for (label, text) in lines {
            text.iter()
                .filter(|text| !text.is_empty())
                .try_for_each(|text| writeln!(out, "  {label:13}{text}"))?;
        }
        writeln!(out)
    }
}
