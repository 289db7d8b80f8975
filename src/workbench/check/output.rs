//! The findings of `rules check`, written out.

use std::io::{self, Write};

use serde::Serialize;

use super::log::{Counterexample, Log, Record};
use super::whole::{Finding, WholeRun};
use crate::error::Error;
use crate::report::{Format, SCHEMA, Table, counted, equations, list_of};
use crate::rules::{Program, RuleId};

/// Lists of runs are broken into lines of about this length.
const WIDTH: usize = 96;

/// What [`RuleCheck`](crate::RuleCheck) has seen of each rule. It serialises as the JSON of `quattern rules check`.
#[derive(Serialize)]
pub struct CheckReport {
    schema: u32,
    job: &'static str,
    passed: bool,
    rules: Vec<RuleRow>,
    never_fired: Vec<String>,
    never_compared: Vec<String>,
    /// A whole run or a whole core that goes wrong.
    together: Option<Counterexample>,
    /// The rules that fired in it.
    suspects: Vec<String>,
    runs: Vec<WholeRun>,
}

#[derive(Serialize)]
struct RuleRow {
    theory: &'static str,
    name: String,
    place: String,
    fired: u64,
    compared: u64,
    /// In which it has been compared.
    largest_type: Option<String>,
    counterexample: Option<Counterexample>,
}

impl CheckReport {
    pub(super) fn new(rules: &Program, targets: &[RuleId], log: &Log, runs: Vec<WholeRun>) -> Self {
        let row = |id: RuleId| {
            let (entry, Record { fired, compared, largest, counterexample }) =
                (rules.entry(id), log.record(id));
            RuleRow {
                theory: entry.theory,
                name: entry.name.clone(),
                place: entry.place.clone(),
                fired,
                compared,
                largest_type: largest.map(|(_, name)| name),
                counterexample,
            }
        };
        let (together, suspects) = log.together.clone().unzip();
        let suspects = suspects.into_iter().flatten().map(|id| rules.entry(id).name.clone()).collect();
        let rules: Vec<RuleRow> = targets.iter().copied().map(row).collect();
        let without = |number: fn(&RuleRow) -> u64| {
            let rows = rules.iter().filter(|row| number(row) == 0 && row.counterexample.is_none());
            rows.map(|row| row.name.clone()).collect()
        };
        let passed = together.is_none() && rules.iter().all(|row| row.counterexample.is_none());
        CheckReport {
            schema: SCHEMA,
            job: "rules check",
            passed,
            never_fired: without(|row| row.fired),
            never_compared: without(|row| row.compared),
            rules,
            together,
            suspects,
            runs,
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

    /// The names of the rules of which nothing is known, since no state that they apply to could be counted.
    pub fn never_compared(&self) -> &[String] {
        &self.never_compared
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
        let compared = self.rules.len() - self.never_compared.len();
        if self.passed && compared > 0 {
            let rules = counted(compared, "rule", "rules");
            writeln!(out, "No counterexample was found to {rules}. That is evidence, and no proof.\n")?;
        }
        let cells = |row: &RuleRow| {
            let verdict = match (&row.counterexample, row.compared) {
                (Some(_), _) => "FAILS",
                (None, _) if self.suspects.contains(&row.name) => "suspect",
                (None, 0) => "untested",
                (None, _) => "passes",
            };
            let largest = row.largest_type.as_deref().unwrap_or("-");
            [row.theory, &row.name, &row.fired.to_string(), &row.compared.to_string(), largest, verdict]
                .map(str::to_owned)
                .into()
        };
        Table::new(out, &["theory", "rule", "fired", "compared", "up to", ""])
            .finish(self.rules.iter().map(cells))?;
        self.write_runs(out)?;
        let help = "`--on` adds a type, an antichain, a saved family or some conditions.";
        if !self.never_compared.is_empty() {
            writeln!(
                out,
                "\nWarning: never compared, and so not checked at all: {}.\n{help}",
                list_of(&self.never_compared)
            )?;
        }
        let out_of_turn: Vec<_> =
            self.never_fired.iter().filter(|name| !self.never_compared.contains(name)).collect();
        if !out_of_turn.is_empty() {
            writeln!(
                out,
                "\nNever fired, and compared only where an earlier rule applies: {}.\n{help}",
                list_of(&out_of_turn)
            )?;
        }
        Ok(())
    }

    fn write_runs(&self, out: &mut dyn Write) -> io::Result<()> {
        let headings = [
            (Finding::Differs, "These whole runs are WRONG"),
            (Finding::AgreesWithStandardRules, "These whole runs agree with the standard rules"),
            (Finding::AgreesWithDirectCount, "These whole runs agree with a direct count"),
            (Finding::NotCompared, "These whole runs have no numbers that could be compared"),
            (Finding::LeftOut, "These would take minutes, and are run only with `--p` or `--only`"),
        ];
        let found = |finding| self.runs.iter().filter(move |run| run.finding == finding).collect::<Vec<_>>();
        let incomplete = (
            self.runs.iter().filter(|run| run.incomplete).collect(),
            "These leave families unresolved, and `rules diff` says whether the standard rules do too",
        );
        for (runs, heading) in
            headings.map(|(finding, heading)| (found(finding), heading)).into_iter().chain([incomplete])
        {
            let mut lines: Vec<String> = Vec::new();
            for WholeRun { run, .. } in runs {
                match lines.last_mut().filter(|line| line.chars().count() + run.chars().count() < WIDTH) {
                    Some(line) => *line += &format!("; {run}"),
                    None => lines.push(run.clone()),
                }
            }
            if !lines.is_empty() {
                writeln!(out, "\n{heading}:\n  {}.", lines.join(";\n  "))?;
            }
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
