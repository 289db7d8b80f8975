//! What the rules of theory conditions can read and do.

use std::sync::LazyLock;

use super::{Extension, Names, State, roots};
use crate::algebra::{Fraction, Localisation, Poly, Primes, Substitution, System, VarSet, Watch};
use crate::rules::eval::{Body, Evaluator, RuleContext, View, polynomial_functions};
use crate::rules::vocabulary::{Action, Function, Imposition, NUMBER, POLY, Placement, table};
use crate::rules::{Branch, Term, Vocabulary};
use crate::search::Refusal;

pub const NAME: &str = "conditions";

pub fn vocabulary() -> Vocabulary {
    let sorts = &[("polynomial", POLY), ("number", NUMBER)];
    Vocabulary::new(NAME, sorts, &FUNCTIONS, &ACTIONS, &[Imposition::Bare, Imposition::Subtract])
}

/// The variables that are in several conditions.
pub struct Shared(pub VarSet);

impl View for Shared {
    fn functions() -> &'static [Function<Body<Self>>] {
        &FUNCTIONS
    }
}

pub fn context<'a>(system: &'a System, watch: &'a Watch) -> RuleContext<'a> {
    let local = Localisation { ring: system.ring, units: &system.units, zero: &[] };
    RuleContext { local, watch, pinned: system.pinned(), digits: VarSet::EMPTY }
}

static FUNCTIONS: LazyLock<Vec<Function<Body<Shared>>>> = LazyLock::new(|| {
    let own = table![Function<Body<Shared>>;
        /// t is in no two conditions, apart from `t != 0`
        "isolated(t)" [POLY].reading_conditions() =>
            Body::Truth(|e, x| Ok(!e.view.0.contains(e.variable(&x[0])?))),
    ];
    own.into_iter().chain(polynomial_functions()).collect()
});

/// Where an action is taken: a system without the conditions that its rule has matched.
pub struct Site<'s, 'e> {
    pub state: State,
    pub branch: &'s Branch,
    pub rule: &'s mut Evaluator<'e, Shared>,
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
            let substitution = site.substitution(x)?;
            if !substitution.eliminates() {
                return Err(Refusal::Undefined("lets a variable equal something that involves it"));
            }
            site.substitute(substitution)
        }),
        /// substitute (a·t + b)/d or a/t for t, with a and d proved non-zero, or t^p
        "change ?t to VALUE" [POLY, POLY].placed(Placement::Anywhere) =>
            Take(Phase::AfterConditions, |site, x| {
                let substitution = site.substitution(x)?;
                if !site.is_bijective(&substitution)? {
                    return Err(Refusal::Undefined(
                        "changes a variable by a map that is not proved bijective",
                    ));
                }
                site.substitute(substitution)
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
    ]
});

impl Site<'_, '_> {
    fn is_unit(&mut self, f: &Poly) -> Result<bool, Refusal> {
        let system = &self.state.system;
        Ok(system.units.prove(system.ring, f, self.rule.context.watch, self.primes)?)
    }

    /// The one that some operands give, if it is defined on the whole of the system.
    fn substitution(&mut self, operands: &[Term]) -> Result<Substitution, Refusal> {
        let substitution = self.rule.substitution(&operands[0], &operands[1])?;
        if self.state.eliminated().meets(substitution.value.variables() | VarSet::of(substitution.variable)) {
            return Err(Refusal::Undefined("uses a variable that it has just eliminated"));
        }
        if !self.is_unit(&substitution.value.denominator)? {
            return Err(Refusal::Undefined("divides by something that is not proved non-zero"));
        }
        Ok(substitution)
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

    /// Finds the number of values that the first equation in one variable, and any others in it, leave
    /// for it. A branch that does anything else goes on as if it had not asked.
    fn enumerate(&mut self) -> Result<bool, Refusal> {
        if self.branch.actions.len() > 1 || self.branch.subtracts {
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
