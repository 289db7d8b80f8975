//! What the rules of theory conditions can read and do.

use std::sync::LazyLock;

use super::{Extension, Names, State, residues, roots};
use crate::algebra::{
    Congruence, Count, Fraction, GenusOne, Localisation, Poly, Primes, Ring, Substitution, System, Units,
    Unknown, VarId, VarSet, Watch,
};
use crate::rules::eval::{Body, Evaluator, NoValue, RuleContext, View, polynomial_functions};
use crate::rules::vocabulary::{Action, Function, Imposition, NUMBER, POLY, POLYS, Placement, table};
use crate::rules::{Branch, Term, Vocabulary};
use crate::search::Refusal;

pub const NAME: &str = "conditions";

pub fn vocabulary() -> Vocabulary {
    let sorts = &[("polynomial", POLY), ("number", NUMBER)];
    Vocabulary::new(NAME, sorts, &FUNCTIONS, &ACTIONS, &[Imposition::Bare, Imposition::Subtract])
}

/// What a rule sees apart from the conditions that it matches.
pub struct Surroundings {
    /// The variables that are in several conditions.
    pub shared: VarSet,
    pub residues: Vec<Congruence>,
    pub is_thorough: bool,
    /// In a thorough count, a variable that the whole system lacks.
    pub fresh: Option<VarId>,
}

impl Surroundings {
    /// For the system of a state, or what a rule leaves of it.
    pub fn of(system: &System, state: &State) -> Surroundings {
        let State { system: whole, residues, is_thorough, .. } = state;
        let fresh = is_thorough.then(|| (VarSet::ALL - whole.variables() - whole.units.variables).first());
        Surroundings {
            shared: system.shared(),
            residues: residues.clone(),
            is_thorough: *is_thorough,
            fresh: fresh.flatten(),
        }
    }
}

impl View for Surroundings {
    fn functions() -> &'static [Function<Body<Self>>] {
        &FUNCTIONS
    }

    fn residues(&self) -> &[Congruence] {
        &self.residues
    }
}

pub fn context<'a>(system: &'a System, watch: &'a Watch) -> RuleContext<'a> {
    let local = Localisation { ring: system.ring, units: &system.units, zero: &[] };
    RuleContext { local, watch, pinned: system.pinned(), digits: VarSet::EMPTY }
}

static FUNCTIONS: LazyLock<Vec<Function<Body<Surroundings>>>> = LazyLock::new(|| {
    let own = table![Function<Body<Surroundings>>;
        /// t is in no two conditions, apart from `t != 0`
        "isolated(t)" [POLY].reading_conditions() =>
            Body::Truth(|e, x| Ok(!e.view.shared.contains(e.variable(&x[0])?))),
        /// the system is being counted in the [e-graph](formulas.md#the-thorough-search)
        "thorough" [].reading_conditions() => Body::Truth(|e, _| Ok(e.view.is_thorough)),
        /// in a thorough count, a variable that the system does not have
        "fresh" [].reading_conditions() =>
            Body::Poly(|e, _| e.view.fresh.map(Poly::variable).ok_or(NoValue::Undefined)),
        /// f has two variables, is a cubic or is ay² + h(x)·y + g(x) with a constant a and degrees at most 2 and 4,
        /// and its curve is smooth of genus 1
        "genus_one(f)" [POLY] => Body::Truth(|e, x| Ok(e.with(&x[0], GenusOne::of)??.is_some())),
    ];
    own.into_iter().chain(polynomial_functions()).collect()
});

/// Where an action is taken: a system without the conditions that its rule has matched.
pub struct Site<'s, 'e> {
    pub state: State,
    pub branch: &'s Branch,
    pub rule: &'s mut Evaluator<'e, Surroundings>,
    pub extension: &'s Extension,
    pub names: Option<&'s Names>,
    pub primes: &'s mut Primes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    BeforeConditions,
    AfterConditions,
    InNormalForm,
}

/// When an action is taken, and how. `false` means that no point is left.
pub struct Take(pub Phase, pub fn(&mut Site, &[Term]) -> Result<bool, Refusal>);

pub static ACTIONS: LazyLock<Vec<Action<Take>>> = LazyLock::new(|| {
    table![Action<Take>;
        /// eliminate t; the denominator must be proved non-zero
        "let ?t = VALUE" [POLY, POLY].placed(Placement::Anywhere) => Take(Phase::AfterConditions, |site, x| {
            let substitution = site.rule.substitution(&x[0], &x[1])?;
            site.require_defined(&substitution)?;
            if !substitution.eliminates() {
                return Err(Refusal::Undefined("lets a variable equal something that involves it"));
            }
            site.substitute(substitution)
        }),
        /// substitute (a·t + b)/d or a/t for t, with a and d proved non-zero, or t^p
        "change ?t to VALUE" [POLY, POLY].placed(Placement::Anywhere) =>
            Take(Phase::AfterConditions, |site, x| {
                let substitution = site.rule.substitution(&x[0], &x[1])?;
                site.change(substitution)
            }),
        /// substitute for two or more variables at once; elimination must take the map apart into changes of one
        "change (?s, ?t) to (A, B)" [POLYS, POLYS].placed(Placement::Anywhere) =>
            Take(Phase::AfterConditions, |site, x| {
                let steps = site.rule.simultaneous(&x[0], &x[1])?.in_steps(site.rule.ring())?;
                for step in steps.ok_or(NOT_BIJECTIVE)? {
                    if !site.change(step)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }),
        /// drop `t != 0`, before anything else; for a rule that subtracts
        "release ?t" [POLY].placed(Placement::Anywhere) => Take(Phase::BeforeConditions, |site, x| {
            let units = &mut site.state.system.units;
            units.variables = units.variables - VarSet::of(site.rule.variable(&x[0])?);
            Ok(true)
        }),
        /// count the roots of an equation in one variable by [cases](mathematics.md#cases), which over the
        /// integers must be monic; in solving, the equation is kept
        "enumerate" [] => Take(Phase::InNormalForm, |site, _| site.enumerate()),
        /// in a thorough count, give the one equation, for which `genus_one` must hold, the q + 1 - a(E) points of its
        /// smooth projective curve
        "projective" [] => Take(Phase::InNormalForm, |site, _| site.close_curve()),
        /// take the mean of the count over the q values of s, which must be `fresh`
        "average ?s" [POLY].placed(Placement::Anywhere) => Take(Phase::BeforeConditions, |site, x| {
            let fresh = Some(site.rule.variable(&x[0])?).filter(|&s| site.rule.view.fresh == Some(s));
            site.state.averaged = VarSet::of(fresh.ok_or(Refusal::Undefined("averages over a variable that is not new"))?);
            Ok(true)
        }),
    ]
});

const NOT_BIJECTIVE: Refusal = Refusal::Undefined("changes a variable by a map that is not proved bijective");

impl Site<'_, '_> {
    fn is_unit(&mut self, f: &Poly) -> Result<bool, Refusal> {
        let system = &self.state.system;
        Ok(system.units.prove(system.ring, f, self.rule.context.watch, self.primes)?)
    }

    /// Refuses a substitution that is not defined on the whole of the system.
    fn require_defined(&mut self, substitution: &Substitution) -> Result<(), Refusal> {
        if self.state.eliminated().meets(substitution.value.variables() | VarSet::of(substitution.variable)) {
            return Err(Refusal::Undefined("uses a variable that it has just eliminated"));
        }
        if !self.is_unit(&substitution.value.denominator)? {
            return Err(Refusal::Undefined("divides by something that is not proved non-zero"));
        }
        Ok(())
    }

    /// Refuses a branch that has a new variable, and does not say how to count its values.
    pub fn require_average(&self) -> Result<(), Refusal> {
        let Some(fresh) = self.rule.view.fresh.filter(|_| self.state.averaged.is_empty()) else {
            return Ok(());
        };
        let State { system, .. } = &self.state;
        let is_used = (system.variables() | system.units.variables | self.state.eliminated()).contains(fresh);
        if is_used {
            Err(Refusal::Undefined("has a new variable, and takes no `average` over it"))
        } else {
            Ok(())
        }
    }

    fn change(&mut self, substitution: Substitution) -> Result<bool, Refusal> {
        self.require_defined(&substitution)?;
        if !self.is_bijective(&substitution)? {
            return Err(NOT_BIJECTIVE);
        }
        self.substitute(substitution)
    }

    /// Restricts to the q that the branch assumes. `false` means that the run has none.
    pub fn assume_residues(&mut self) -> Result<bool, Refusal> {
        for term in &self.branch.residues {
            let (congruence, run) = (self.rule.congruence(term)?, (self.rule.context.watch, self.extension));
            let own = residues::indicator(&congruence, self.rule.ring(), run, self.primes)?;
            self.state.indicator = Some(self.state.indicator.iter().fold(own, |all, old| all.times(old)));
            self.state.residues.push(congruence);
        }
        Ok(!self.state.indicator.as_ref().is_some_and(Count::is_zero))
    }

    fn is_bijective(&mut self, substitution: &Substitution) -> Result<bool, Refusal> {
        let (t, Fraction { numerator, denominator }) = (substitution.variable, &substitution.value);
        Ok(match (numerator.degree_in(t), denominator.degree_in(t)) {
            (1, 0) => self.is_unit(&numerator.coefficient(t, 1))?,
            (k, 0) if denominator.is_one() => {
                self.rule.ring().root(numerator, k, VarSet::EMPTY) == Some(Poly::variable(t))
            }
            (0, 1) => denominator.coefficient(t, 0).is_zero() && self.is_unit(numerator)?,
            _ => false,
        })
    }

    fn substitute(&mut self, substitution: Substitution) -> Result<bool, Refusal> {
        let has_points = self.state.system.substitute(&substitution, self.rule.context.watch, self.primes)?;
        self.state.substitutions.push(substitution);
        Ok(has_points)
    }

    /// Counts the points of a curve of genus 1, with those at infinity.
    fn close_curve(&mut self) -> Result<bool, Refusal> {
        if !self.state.is_thorough {
            return Err(Refusal::Unsupported("names the trace of a curve, which only a thorough count can"));
        }
        let System { ring, zero, units } = &self.state.system;
        let is_alone = zero.len() == 1 && *units == Units::default() && self.branch.actions.len() == 1;
        let curve = zero.iter().find(|_| is_alone).map(|f| GenusOne::of(*ring, f)).transpose()?.flatten();
        let GenusOne { jacobian, ramified } =
            curve.ok_or(Refusal::Undefined("closes something other than one curve of genus 1"))?;
        if *ring == Ring::INTEGERS {
            self.rule.context.watch.record(&ramified, self.primes)?;
        }
        let mut points = Count::cell(0, 1);
        points.add(&Count::one());
        points.subtract(&Count::unknown(Unknown::Trace(jacobian.minimal()?.into())));
        (self.state.points, self.state.is_projective) = (Some(points), true);
        Ok(true)
    }

    /// Finds the number of values that the first equation in one variable, and any others in it, leave
    /// for it. A branch that does anything else goes on as if it had not asked.
    fn enumerate(&mut self) -> Result<bool, Refusal> {
        if self.branch.actions.len() > 1 || self.branch.subtracts || !self.branch.residues.is_empty() {
            return Ok(true);
        }
        let System { ring, zero, .. } = &self.state.system;
        let single = zero.iter().map(Poly::variables).find(|variables| variables.len() == 1);
        let t = single
            .and_then(VarSet::first)
            .ok_or(Refusal::Undefined("enumerates something other than one variable"))?;
        let equations: Vec<Poly> = zero.iter().filter(|f| f.variables() == VarSet::of(t)).cloned().collect();
        self.names.inspect(|names| names.remember(&equations[0], self.state.names[t.index()]));
        let run = (self.rule.context.watch, self.extension, self.names);
        let points = roots::count(*ring, &equations, t, run, self.primes)?;
        Ok(!self.state.points.insert(points).is_zero())
    }
}
