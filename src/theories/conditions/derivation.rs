//! Applying the rules of theory conditions until a system is solved, or counted.

use rustc_hash::FxHashMap;

use super::System;
use super::narration::{Narration, Step};
use super::roots::written;
use super::step::{Child, Stepper};
use crate::algebra::{Count, Poly, Renaming, Ring, Substitution, Units, VarId, VarSet};
use crate::rules::eval::{Assumptions, Stuck};

/// Limits on one derivation, which end a rule set that never finishes.
const MAX_DEPTH: usize = 200;
const MAX_STEPS: usize = 100_000;
/// A step costs about as much as the terms of its system, or as their square if they are many.
/// A coefficient beyond a machine word costs as much as this many terms.
const LONG: usize = 32;
/// The factor by which a degree may grow. A number of terms may grow by its square.
const MAX_GROWTH: usize = 10;
/// How many second choices one line of a derivation may take.
const PATIENCE: usize = 2;

/// A piece of a solution set: the image, under some substitutions, of a set cut out by inequations.
#[derive(Clone, Debug)]
pub struct Case {
    pub substitutions: Vec<Substitution>,
    pub units: Units,
    /// Equations, each in one variable, whose roots lie outside the prime field.
    pub zero: Vec<Poly>,
}

/// One run of the rules. It depends on nothing but the system that it starts from.
pub struct Derivation<'a> {
    stepper: &'a Stepper<'a>,
    pub assumptions: Assumptions,
    pub narration: Option<Narration>,
    ancestors: Vec<System>,
    steps: usize,
    work: usize,
    limit: usize,
    patience: usize,
    counted: FxHashMap<System, (Count, Assumptions)>,
}

impl<'a> Derivation<'a> {
    pub fn new(stepper: &'a Stepper<'a>, limit: usize) -> Derivation<'a> {
        let (assumptions, ancestors, counted) = Default::default();
        Derivation {
            stepper,
            assumptions,
            narration: None,
            ancestors,
            steps: 0,
            work: 0,
            limit,
            patience: PATIENCE,
            counted,
        }
    }

    pub fn into_assumptions(self) -> Assumptions {
        let mut assumptions = self.assumptions;
        assumptions.work = self.work;
        assumptions
    }

    /// Disjoint cases that cover the solutions.
    pub fn solve(&mut self, system: &System) -> Result<Vec<Case>, Stuck> {
        let cases = self.step(system, false, |derivation, children| {
            let mut cases = Vec::new();
            for Child { system, substitutions, points, .. } in children {
                if points.is_some() {
                    if !system.is_algebraic() {
                        return Err(no_rule(&system));
                    }
                    cases.push(Case { substitutions, units: system.units, zero: system.zero });
                    continue;
                }
                for mut case in derivation.solve(&system)? {
                    case.substitutions.splice(0..0, substitutions.iter().cloned());
                    cases.push(case);
                }
            }
            Ok(cases)
        })?;
        match cases {
            Some(cases) => Ok(cases),
            None if system.zero.is_empty() => {
                Ok(vec![Case { substitutions: Vec::new(), units: system.units.clone(), zero: Vec::new() }])
            }
            None => Err(no_rule(system)),
        }
    }

    /// The number of solutions in the given variables: a product over the independent parts.
    pub fn count(&mut self, system: &System, variables: VarSet) -> Result<Count, Stuck> {
        let mut constrained = system.variables();
        let (nonzero, free) = system.unconstrained(variables);
        let mut product = Count::cell(nonzero, free);
        let mut stuck = None;
        while let Some(t) = constrained.first() {
            let part = system.linked(VarSet::of(t));
            constrained = constrained - part;
            let names = self.narration.as_mut().map(|narration| narration.compact(part));
            let count = self.count_connected(system.part(part).renamed(&Renaming::compacting(part).0));
            self.narration.iter_mut().zip(names).for_each(|(narration, names)| narration.names = names);
            match count {
                Ok(count) => product = product.times(&count),
                Err(reason) => stuck = stuck.filter(|first: &Stuck| first.is_fatal).or(Some(reason)),
            }
        }
        // An empty part settles the count whatever the others are.
        stuck.filter(|stuck| stuck.is_fatal || !product.is_zero()).map_or(Ok(product), Err)
    }

    fn count_connected(&mut self, system: System) -> Result<Count, Stuck> {
        if let Some((count, assumptions)) = self.counted.get(&system) {
            self.assumptions.extend(assumptions);
            return Ok(count.clone());
        }
        let outer = std::mem::take(&mut self.assumptions);
        let count = self.step(&system, true, |derivation, children| {
            let mut total = Count::default();
            for child in children {
                if let Some(points) = child.points {
                    if child.system.variables().len() > 1 || !child.system.units.polys.is_empty() {
                        return Err(no_rule(&child.system));
                    }
                    // A root at 0 would have been divided out, unless it arises modulo p.
                    if !child.system.units.variables.is_empty() && child.system.ring == Ring::INTEGERS {
                        let constant = child.system.zero[0].coefficient(VarId(0), 0).content();
                        derivation.stepper.watch.record(&constant, &mut derivation.assumptions.primes)?;
                    }
                    total.add(&points);
                    continue;
                }
                let eliminated = child.substitutions.iter().filter(|s| s.eliminates()).map(|s| s.variable);
                let count = derivation.count(&child.system, system.variables() - eliminated.collect())?;
                if child.subtracts { total.subtract(&count) } else { total.add(&count) }
            }
            Ok(total)
        });
        let assumptions = std::mem::replace(&mut self.assumptions, outer);
        self.assumptions.extend(&assumptions);
        let count = count?.ok_or_else(|| no_rule(&system))?;
        self.counted.insert(system, (count.clone(), assumptions));
        Ok(count)
    }

    /// Fires the first rule that applies, if any, and has `finish` deal with its branches.
    fn step<T>(
        &mut self,
        system: &System,
        counting: bool,
        finish: impl Fn(&mut Self, Vec<Child>) -> Result<T, Stuck>,
    ) -> Result<Option<T>, Stuck> {
        if let Some(first) = self.ancestors.first() {
            let ([degree, terms], [first_degree, first_terms]) = (system.size(), first.size());
            if degree > MAX_GROWTH * (first_degree + 1) || terms > MAX_GROWTH.pow(2) * (first_terms + 1) {
                return Err(Stuck::because(
                    "the rules keep raising the degree or the length of the conditions",
                ));
            }
        }
        let cost = |(f, _): (&Poly, _)| {
            let words: usize =
                f.terms().iter().map(|term| if term.coefficient.small().is_some() { 1 } else { LONG }).sum();
            words * (1 + f.terms().len() / LONG)
        };
        self.work += system.conditions().map(cost).sum::<usize>();
        if self.work > self.limit {
            return Err(Stuck::spent());
        }
        let stepper = self.stepper;
        let Some(firing) = stepper.select(system, counting, |_| true)? else { return Ok(None) };
        self.steps += 1;
        if self.ancestors.contains(system) {
            return Err(Stuck::looping(firing.rule.id, stepper.rules));
        }
        if self.ancestors.len() >= MAX_DEPTH || self.steps > MAX_STEPS {
            let complaint =
                format!("is still firing at the limit of {MAX_DEPTH} steps in a row or {MAX_STEPS} in all");
            return Err(Stuck::beyond(firing.rule.id, stepper.rules, &complaint));
        }
        let (patience, before) = (self.patience, (self.assumptions.clone(), self.narration.clone()));
        self.ancestors.push(system.clone());
        let attempt = |derivation: &mut Self, choice| {
            (derivation.assumptions, derivation.narration) = before.clone();
            if let Some(Narration { names, steps }) = &mut derivation.narration {
                let step = stepper.narrate(system, &firing, choice, &|t| names[t.index()].clone());
                steps.push(Step { depth: derivation.ancestors.len() - 1, ..step });
            }
            let children = stepper.fire(system, &firing, choice, &mut derivation.assumptions)?;
            finish(derivation, children)
        };
        let mut outcome = attempt(self, &firing.choices[0]);
        let first = (self.assumptions.clone(), self.narration.clone());
        for choice in firing.choices[1..].iter().filter(|_| patience > 0) {
            if !outcome.as_ref().is_err_and(|stuck| !stuck.is_fatal) {
                break;
            }
            self.patience = patience - 1;
            match attempt(self, choice) {
                // The first choice gives the reason that a reader expects.
                Err(stuck) if !stuck.is_fatal => (self.assumptions, self.narration) = first.clone(),
                settled => outcome = settled,
            }
        }
        self.patience = patience;
        self.ancestors.pop();
        outcome.map(Some)
    }
}

fn no_rule(system: &System) -> Stuck {
    let system = system.renamed(&Renaming::compacting(system.variables() | system.units.variables).0);
    let (f, vanishes) = system
        .conditions()
        .min_by_key(|(f, vanishes)| (!vanishes, f.variables().len() == 1))
        .expect("a system that needs a rule has a condition");
    let relation = if vanishes { "=" } else { "!=" };
    Stuck::because(format!("no rule of theory conditions applies to {} {relation} 0", written(f)))
}
