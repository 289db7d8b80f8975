//! Taking the steps of a recorded path again, and writing each down.

use serde::{Serialize, Serializer};

use super::saved::Place;
use crate::algebra::Formula;
use crate::error::Error;
use crate::groups::RootId;
use crate::rules::{RuleId, RuleSet};
use crate::search::Turn;
use crate::theories::calculus::{Application, Calculus};
use crate::theories::conditions::{self, Question, Solver};

#[derive(Serialize)]
pub struct Derivation {
    /// Among the families, or among the unresolved ones.
    pub number: usize,
    #[serde(serialize_with = "in_unicode")]
    pub family: Formula,
    pub antichain: Option<Vec<usize>>,
    /// How many members it has, and of which degree or centraliser order.
    pub result: Option<String>,
    /// Why it is unresolved.
    pub reason: Option<String>,
    pub steps: Vec<Step>,
    /// The state after the last step.
    pub end: Option<String>,
    /// The steps that count its members.
    pub counting: Vec<Step>,
    pub assumes: Vec<String>,
    #[serde(skip)]
    pub marks: Vec<(RootId, Mark)>,
    /// How it is saved, if it is unresolved.
    #[serde(skip)]
    pub place: Option<Place>,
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
    /// egg's explanation of each condition that was rewritten to fit the pattern.
    pub rewriting: Vec<Vec<Form>>,
}

#[derive(Serialize)]
pub struct Form {
    pub form: String,
    /// Without one, it has the same normal form as the form before.
    pub rewrite: Option<String>,
    pub place: Option<String>,
}

pub struct Narrator<'a> {
    rules: &'a RuleSet,
    steps: Vec<Step>,
    assumes: Vec<String>,
    end: Option<String>,
    counting: Vec<Step>,
}

impl<'a> Narrator<'a> {
    pub fn new(rules: &'a RuleSet) -> Narrator<'a> {
        Narrator { rules, steps: Vec::new(), assumes: Vec::new(), end: None, counting: Vec::new() }
    }

    pub fn finish(mut self, family: Formula) -> Derivation {
        self.assumes.sort();
        self.assumes.dedup();
        let (number, antichain, result, reason, marks, place) = Default::default();
        Derivation {
            number,
            family,
            antichain,
            result,
            reason,
            steps: self.steps,
            end: self.end,
            counting: self.counting,
            assumes: self.assumes,
            marks,
            place,
        }
    }

    /// Without a branch, the step has them all.
    fn step(
        &mut self,
        id: RuleId,
        state: String,
        bindings: Vec<(String, String)>,
        branch: Option<usize>,
    ) -> Step {
        let entry = self.rules.entry(id);
        self.assumes.extend(entry.assumes.iter().cloned());
        let branch =
            branch.map_or_else(|| entry.branches.join(" | "), |number| entry.branches[number].clone());
        let (theory, rule, place) = (entry.theory.name(), entry.name.clone(), entry.place.clone());
        Step { depth: 0, theory, state, rule, place, bindings, branch, rewriting: Vec::new() }
    }

    pub fn add<C: Calculus>(
        &mut self,
        calculus: &C,
        state: &C::State,
        application: &Application<C::State>,
        branch: Option<usize>,
    ) {
        let step =
            self.step(application.rule, calculus.describe(state), application.bindings.clone(), branch);
        self.steps.push(step);
    }

    pub fn add_conditions(&mut self, steps: Vec<conditions::Step>, deeper: usize) {
        for conditions::Step { depth, system, rule, bindings, proofs } in steps {
            let mut form = |form: conditions::Form| {
                let entry = form.rewrite.map(|id| self.rules.entry(id));
                self.assumes.extend(entry.iter().flat_map(|entry| entry.assumes.iter().cloned()));
                Form {
                    form: form.written,
                    rewrite: entry.map(|entry| entry.name.clone()),
                    place: entry.map(|entry| entry.place.clone()),
                }
            };
            let rewriting =
                proofs.into_iter().map(|proof| proof.into_iter().map(&mut form).collect()).collect();
            let step = Step { depth: depth + deeper, rewriting, ..self.step(rule, system, bindings, None) };
            self.steps.push(step);
        }
    }

    fn answer<'q, C: Calculus>(
        &mut self,
        calculus: &C,
        solver: &Solver,
        state: &C::State,
        questions: impl Iterator<Item = &'q Question>,
    ) {
        for question in questions {
            self.add_conditions(solver.narrate(question, &|t| calculus.name(state, t)), 1);
        }
    }

    /// Follows a path, and returns the state at its end. The solver must be recording.
    pub fn replay<C: Calculus>(
        &mut self,
        calculus: &C,
        solver: &Solver,
        mut state: C::State,
        turns: &[Turn],
        modulo: impl Fn(&C::State, i64) -> Option<C::State>,
    ) -> Result<C::State, Error> {
        let lost = || Error::check("a derivation could not be repeated, which is a bug in Quattern");
        let is_solving = |question: &&Question| matches!(question, Question::Solve(_));
        for turn in turns {
            let (choice, child) = match *turn {
                Turn::Step { choice, child } => (choice, child),
                Turn::Modulo(p) => {
                    state = modulo(&state, p).ok_or_else(lost)?;
                    continue;
                }
            };
            let applications = calculus.apply(&state, &|_| true).unwrap_or_default();
            let application = applications.get(choice).ok_or_else(lost)?;
            let (branch, next) = application.children.iter().flatten().nth(child).ok_or_else(lost)?;
            self.add(calculus, &state, application, Some(*branch));
            self.answer(calculus, solver, &state, application.questions[*branch].iter().filter(is_solving));
            state = next.clone();
        }
        let last = calculus.apply(&state, &|_| true).unwrap_or_default().into_iter().next();
        match last.filter(|application| application.children.is_err()) {
            Some(failed) => {
                self.add(calculus, &state, &failed, failed.questions.len().checked_sub(1));
                self.answer(
                    calculus,
                    solver,
                    &state,
                    failed.questions.last().into_iter().flatten().filter(is_solving),
                );
            }
            None => self.end = Some(calculus.describe(&state)),
        }
        Ok(state)
    }

    /// Adds the steps by which `count` finds the number of members of the family at the end of a path.
    pub fn add_count<C: Calculus>(
        &mut self,
        calculus: &C,
        solver: &Solver,
        state: &C::State,
        count: impl FnOnce(),
    ) {
        solver.take_questions();
        count();
        let questions = solver.take_questions();
        // The others are recounts modulo a prime, in variables that have lost their names.
        let is_own = |question: &&Question| question.ring() == questions[0].ring();
        let length = self.steps.len();
        self.answer(calculus, solver, state, questions.iter().filter(is_own));
        self.counting = self.steps.split_off(length);
    }
}
