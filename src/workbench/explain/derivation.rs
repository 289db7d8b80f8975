//! Taking the steps of a recorded path again, and writing each down.

use serde::{Serialize, Serializer};

use super::core::CoreAccount;
use crate::algebra::Formula;
use crate::error::Error;
use crate::groups::RootId;
use crate::rules::{Program, RuleId};
use crate::search::{Application, Assumptions, Path, StopKind, StopReason, Theory, Turn, applications};
use crate::theories::conditions::{Narrated, Question, Rewriting, Solver};
use crate::workbench::saved::SavedPlace;

#[derive(Default, Serialize)]
pub struct Derivation {
    /// Among the families, or among the unresolved ones.
    pub number: usize,
    #[serde(serialize_with = "in_unicode")]
    pub family: Formula,
    pub antichain: Option<Vec<usize>>,
    /// How many members it has, and of which degree or centraliser order.
    pub result: Option<String>,
    /// What the names in that stand for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// Whether the steps have been extracted from the e-graph of a thorough count.
    #[serde(rename = "thorough", skip_serializing_if = "std::ops::Not::not")]
    pub is_thorough: bool,
    /// Why it is unresolved.
    pub reason: Option<String>,
    #[serde(serialize_with = "in_words")]
    pub kind: Option<StopKind>,
    pub steps: Vec<Step>,
    /// For characters that come from a nonabelian core.
    pub core: Option<CoreAccount>,
    /// The state after the last step.
    pub end: Option<String>,
    /// The steps that count its members.
    pub counting: Vec<Step>,
    pub assumes: Vec<String>,
    #[serde(skip)]
    pub marks: Vec<(RootId, Mark)>,
    /// How it is saved, if it is unresolved.
    #[serde(skip)]
    pub place: Option<SavedPlace>,
}

/// RON would write a bare name.
fn in_words<S: Serializer>(kind: &Option<StopKind>, serializer: S) -> Result<S::Ok, S::Error> {
    kind.map(|kind| serde_json::json!(kind)).serialize(serializer)
}

fn in_unicode<S: Serializer>(formula: &Formula, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(formula)
}

/// What a root is to a family. One without a mark is open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Centre,
    Arm,
    Leg,
    Kernel,
    CoreArm,
    CoreLeg,
    Nonzero,
    Arbitrary,
    Zero,
    Outside,
    /// A root of the type that the group does not have.
    Absent,
}

/// One firing. What it asks of theory conditions follows it, one level deeper.
#[derive(Serialize)]
pub struct Step {
    pub depth: usize,
    pub theory: &'static str,
    pub state: String,
    pub rule: String,
    pub place: String,
    pub bindings: Vec<(String, String)>,
    /// As it is written. Theory conditions follows all its branches, and has them all here.
    pub branch: String,
    /// Whether the step leads from its state to the system that is being counted, which so has as many points.
    #[serde(rename = "backward", skip_serializing_if = "std::ops::Not::not")]
    pub is_backward: bool,
    /// egg's explanation of each condition that was rewritten to fit the pattern.
    pub rewriting: Vec<Vec<WrittenForm>>,
}

#[derive(Serialize)]
pub struct WrittenForm {
    pub form: String,
    /// Without one, it has the same normal form as the form before.
    pub rewrite: Option<String>,
    pub place: Option<String>,
}

impl Derivation {
    pub fn stuck(self, reason: &StopReason) -> Derivation {
        Derivation { reason: Some(reason.to_string()), kind: Some(reason.kind()), ..self }
    }
}

/// For a number that is a polynomial.
pub fn so_many(number: &Formula, one: &str, many: &str) -> String {
    format!("{number} {}", if *number == Formula::number(1) { one } else { many })
}

pub struct Narrator<'a> {
    rules: &'a Program,
    so_far: Derivation,
}

impl<'a> Narrator<'a> {
    pub fn new(rules: &'a Program) -> Narrator<'a> {
        Narrator { rules, so_far: Derivation::default() }
    }

    pub fn steps(&self) -> usize {
        self.so_far.steps.len()
    }

    pub fn finish(mut self, family: Formula) -> Derivation {
        self.so_far.assumes.sort();
        self.so_far.assumes.dedup();
        Derivation { family, ..self.so_far }
    }

    /// Without a branch, the step has them all.
    fn step(
        &mut self,
        id: RuleId,
        state: &Formula,
        bindings: &[(String, Formula)],
        branch: Option<usize>,
    ) -> Step {
        let entry = self.rules.entry(id);
        self.so_far.assumes.extend(entry.assumes.iter().cloned());
        Step {
            depth: 0,
            theory: entry.theory,
            state: state.to_string(),
            rule: entry.name.clone(),
            place: entry.place.clone(),
            bindings: bindings.iter().map(|(name, value)| (name.clone(), value.to_string())).collect(),
            branch: branch
                .map_or_else(|| entry.branches.join(" | "), |number| entry.branches[number].clone()),
            is_backward: false,
            rewriting: Vec::new(),
        }
    }

    pub fn add<T: Theory, N>(
        &mut self,
        theory: &T,
        state: &T::State,
        application: &Application<T::State, N>,
        branch: Option<usize>,
    ) {
        let step = self.step(application.rule, &theory.describe(state), &application.bindings, branch);
        self.so_far.steps.push(step);
    }

    pub fn add_conditions(&mut self, steps: Vec<Narrated>, deeper: usize) {
        for Narrated { depth, system, rule, is_backward, bindings, proofs } in steps {
            let mut form = |form: Rewriting| {
                let entry = form.rewrite.map(|id| self.rules.entry(id));
                self.so_far.assumes.extend(entry.iter().flat_map(|entry| entry.assumes.iter().cloned()));
                let (rewrite, place) = entry.map(|entry| (entry.name.clone(), entry.place.clone())).unzip();
                WrittenForm { form: form.written.to_string(), rewrite, place }
            };
            let rewriting =
                proofs.into_iter().map(|proof| proof.into_iter().map(&mut form).collect()).collect();
            let step = Step {
                depth: depth + deeper,
                is_backward,
                rewriting,
                ..self.step(rule, &system, &bindings, None)
            };
            self.so_far.steps.push(step);
        }
    }

    /// Follows a path, and returns the state at its end. The solver must be recording.
    pub fn replay<T: Theory>(
        &mut self,
        theory: &T,
        solver: &Solver,
        mut state: T::State,
        path: &Path,
    ) -> Result<T::State, Error> {
        let lost = || Error::check("a derivation could not be repeated, which is a bug in Quattern");
        let next = |state: &T::State| {
            applications((theory, solver.context().rules), state, &|_| true, || solver.take_questions())
                .unwrap_or_default()
        };
        let answer = |narrator: &mut Self, state: &T::State, question: &Question| {
            narrator.add_conditions(solver.narrate(question, &|t| theory.name(state, t)), 1);
        };
        let add = |narrator: &mut Self,
                   state: &T::State,
                   application: &Application<T::State, Vec<Question>>,
                   branch: usize| {
            narrator.add(theory, state, application, Some(branch));
            let solved =
                application.notes[branch].iter().filter(|question| matches!(question, Question::Solve(_)));
            solved.for_each(|question| answer(narrator, state, question));
        };
        for turn in path.turns() {
            solver.context().monitor.unless_cancelled()?;
            state = match turn {
                Turn::Modulo(p) => theory.modulo(&state, p).ok().flatten().ok_or_else(lost)?,
                Turn::Step { choice, child } => {
                    let application = next(&state).into_iter().nth(choice).ok_or_else(lost)?;
                    match application.successors.iter().find(|successor| successor.child == child) {
                        Some(successor) => {
                            add(self, &state, &application, successor.branch);
                            successor.state.clone()
                        }
                        // The path ends in a step that could not be taken.
                        None if application.stuck.is_some() => break,
                        None => return Err(lost()),
                    }
                }
            };
        }
        match next(&state).first().filter(|application| application.stuck.is_some()) {
            Some(failed) => add(self, &state, failed, failed.notes.len() - 1),
            None => self.so_far.end = Some(theory.describe(&state).to_string()),
        }
        if theory.is_finished(&state) {
            solver.take_questions();
            drop(theory.end(&state, &mut Assumptions::default()));
            let (questions, length) = (solver.take_questions(), self.so_far.steps.len());
            // The others are recounts modulo a prime, in variables that have lost their names.
            let own = questions.iter().filter(|question| question.ring() == questions[0].ring());
            own.for_each(|question| answer(self, &state, question));
            self.so_far.counting = self.so_far.steps.split_off(length);
        }
        Ok(state)
    }
}
