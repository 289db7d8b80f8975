//! The parameters of a family: their conditions, and the torus that scales them.

use std::sync::Arc;

use super::clause::{self, Clause};
use crate::algebra::{
    Checked, Conditions, Count, Fraction, Localisation, MAX_VARIABLES, Monomial, Poly, Primes, Ratio, Ring,
    Substitution, System, TooLarge, Torus, Units, VarId, VarSet, Watch,
};
use crate::finite::{FiniteField, Point};
use crate::groups::{ARGUMENT, RootId};
use crate::rules::eval::RuleContext;
use crate::search::{Assumptions, Locus, Refusal, Stuck};
use crate::theories::conditions::{Case, Solver};

/// The most values of the parameters that are tried one by one.
const MAX_POINTS: usize = 1_500;

#[derive(Clone)]
pub struct Parameters {
    pub ring: Ring,
    pub variables: VarSet,
    /// The coordinate at which each came in. A root of a polynomial has none.
    pub origins: [Option<RootId>; MAX_VARIABLES],
    /// Branches share these, and the scaling, until one changes them.
    pub units: Arc<Units>,
    /// Equations, each in one variable, whose roots lie outside F_p.
    pub zero: Vec<Poly>,
    pub clauses: Vec<Clause>,
    /// The non-zero variables that the torus scales through all of F_q^×.
    pub primitive: VarSet,
    /// How many have been set to 1.
    pub normalised: usize,
    /// The family counts this many times too often, for each entry.
    pub repeats: Vec<i64>,
    /// What the variables of an earlier state have become, if they are being [traced](Self::trace).
    pub traced: Vec<Ratio>,
    scaling: Arc<Scaling>,
}

/// Everything that involves the parameters is homogeneous for this torus.
#[derive(Clone)]
struct Scaling {
    torus: Torus,
    /// By coordinate.
    weights: Arc<[Vec<i64>]>,
}

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Count,
    /// A count by the derivation that lists the families, so that its checks speak for the list.
    CountAsListed,
    List,
}

impl Goal {
    pub fn counting(as_listed: bool) -> Goal {
        if as_listed { Goal::CountAsListed } else { Goal::Count }
    }

    /// What the rules see as `listing`.
    pub fn is_listing(self) -> bool {
        self != Goal::Count
    }
}

impl Parameters {
    pub fn none(ring: Ring, (torus, weights): (Torus, Vec<Vec<i64>>)) -> Parameters {
        let (variables, origins, units, zero, clauses, primitive, repeats) = Default::default();
        Parameters {
            ring,
            variables,
            origins,
            units,
            zero,
            clauses,
            primitive,
            normalised: 0,
            repeats,
            traced: Vec::new(),
            scaling: Scaling { torus, weights: weights.into() }.into(),
        }
    }

    pub fn local(&self) -> Localisation<'_> {
        Localisation { ring: self.ring, units: &self.units, zero: &self.zero }
    }

    #[inline]
    pub fn context<'a>(&'a self, watch: &'a Watch) -> RuleContext<'a> {
        RuleContext { local: self.local(), watch, pinned: self.local().algebraic(), digits: VarSet::EMPTY }
    }

    /// Whether it is seen to vanish nowhere. Over the integers this relies on the primes of its content.
    pub fn is_unit(&self, f: &Poly) -> bool {
        self.units.cofactor(self.ring, f).is_some()
    }

    /// A new parameter in F_q or F_q^×, which is none of the variables that are `taken`.
    pub fn introduce(&mut self, origin: Option<RootId>, nonzero: bool, taken: VarSet) -> Checked<VarId> {
        // Conditions are solved for their last variable, which should be the newest.
        let free = VarSet::ALL - self.variables - taken - VarSet::of(ARGUMENT);
        let a = free
            .iter()
            .find(|&a| self.variables.iter().all(|old| old < a))
            .or(free.first())
            .ok_or(TooLarge::Variables)?;
        self.introduce_as(a, origin, nonzero);
        Ok(a)
    }

    /// The same with a given variable.
    pub fn introduce_as(&mut self, a: VarId, origin: Option<RootId>, nonzero: bool) {
        (self.variables, self.origins[a.index()]) = (self.variables | VarSet::of(a), origin);
        if nonzero {
            Arc::make_mut(&mut self.units).insert(Poly::variable(a));
            self.primitive = self.primitive | self.primitive_among(VarSet::of(a));
        }
    }

    fn weight(&self, a: VarId) -> &[i64] {
        self.origins[a.index()].map_or(&[], |origin| &self.scaling.weights[origin.index()])
    }

    /// Shrinks the torus until it fixes a variable, and returns a cocharacter that it has lost, if any.
    pub fn fix(&mut self, a: VarId) -> Option<Vec<i32>> {
        let origin = self.origins[a.index()].filter(|_| self.scaling.torus.index(self.weight(a)) != 0)?;
        let Scaling { torus, weights } = Arc::make_mut(&mut self.scaling);
        let lost = torus.stabilise(&weights[origin.index()]);
        self.primitive = self.primitive_among(self.primitive);
        lost
    }

    fn primitive_among(&self, nonzero: VarSet) -> VarSet {
        nonzero.iter().filter(|&a| self.scaling.torus.index(self.weight(a)) == 1).collect()
    }

    /// Sets a primitive variable to 1, and returns that substitution.
    pub fn normalise(&mut self, a: VarId, goal: Goal) -> Result<Case, Refusal> {
        if goal.is_listing() || !self.primitive.contains(a) {
            return Err(Refusal::Undefined(
                "normalises a parameter that is not primitive, or is being listed",
            ));
        }
        let substitution = Substitution { variable: a, value: Poly::one().into() };
        let mut units = Units { variables: self.units.variables - VarSet::of(a), polys: Vec::new() };
        for f in &self.units.polys {
            // It is homogeneous and `a` has a weight, so its terms stay apart.
            let mut image = units.strip(self.ring, substitution.apply(self.ring, f)?);
            self.ring.normalise(&mut image);
            if !image.is_constant() {
                units.insert(image);
            }
        }
        self.normalised += 1;
        Ok(Case { substitutions: vec![substitution], units, zero: self.zero.clone() })
    }

    /// Replaces a by a^p, which is a bijection, and returns that substitution.
    pub fn twist(&self, a: VarId) -> Checked<Case> {
        let p = self.ring.characteristic().map_or(1, i64::unsigned_abs);
        let substitution = Substitution { variable: a, value: self.ring.pow(&Poly::variable(a), p)?.into() };
        let mut units = Units { variables: self.units.variables, polys: Vec::new() };
        for f in &self.units.polys {
            units.insert(self.ring.without_frobenius(substitution.apply(self.ring, f)?, VarSet::EMPTY));
        }
        Ok(Case { substitutions: vec![substitution], units, zero: self.zero.clone() })
    }

    /// Those of some variables that are in no equation and no inequation.
    pub fn arbitrary(variables: VarSet, local: Localisation) -> VarSet {
        let conditions = local.units.polys.iter().chain(local.zero);
        conditions.fold(variables - local.units.variables, |rest, f| rest - f.variables())
    }

    /// For f = hb + r, replaces b by b - r/h, and returns that substitution. It is a bijection that takes f to hb.
    pub fn shift(&self, b: VarId, f: &Poly, watch: &Watch, primes: &mut Primes) -> Result<Case, Refusal> {
        let (h, r) = (f.coefficient(b, 1), f.coefficient(b, 0));
        let is_defined = Parameters::arbitrary(self.variables, self.local()).contains(b)
            && (f.variables() - self.variables).is_empty()
            && f.degree_in(b) == 1
            && self.units.prove(self.ring, &h, watch, primes)?;
        if !is_defined {
            return Err(Refusal::Undefined("shifts a parameter by a map that is not proved bijective"));
        }
        let numerator = self.ring.sub(&self.ring.mul(&h, &Poly::variable(b))?, &r);
        let substitution = Substitution { variable: b, value: Fraction { numerator, denominator: h } };
        Ok(Case {
            substitutions: vec![substitution],
            units: Units::clone(&self.units),
            zero: self.zero.clone(),
        })
    }

    /// Shrinks the torus until it scales two monomials alike.
    fn balance(&mut self, [m, n]: [&Monomial; 2]) {
        let mut excess = vec![0; self.scaling.torus.ambient_rank()];
        for a in (m.variables() | n.variables()).iter() {
            let k = i64::from(m.exponent(a)) - i64::from(n.exponent(a));
            excess.iter_mut().zip(self.weight(a)).for_each(|(sum, w)| *sum += k * w);
        }
        if self.scaling.torus.index(&excess) != 0 {
            Arc::make_mut(&mut self.scaling).torus.stabilise(&excess);
        }
    }

    fn homogenise(&mut self, f: &Poly) {
        f.terms().windows(2).for_each(|pair| self.balance([&pair[0].monomial, &pair[1].monomial]));
    }

    /// Restricts to one case of some conditions.
    pub fn restrict(&mut self, case @ Case { substitutions, units, zero }: &Case) -> Checked<()> {
        for substitution in substitutions {
            let (a, value) = (substitution.variable, &substitution.value);
            let scaled = self.ring.mul(&value.denominator, &Poly::variable(a))?;
            self.homogenise(&scaled);
            for term in value.numerator.terms() {
                self.balance([&scaled.terms()[0].monomial, &term.monomial]);
            }
        }
        units.polys.iter().chain(zero).for_each(|f| self.homogenise(f));
        self.primitive = self.primitive_among(units.variables);
        self.adopt(case)
    }

    /// The same where the torus already fixes every variable that the case is about.
    pub fn adopt(&mut self, Case { substitutions, units, zero }: &Case) -> Checked<()> {
        self.variables =
            self.variables - substitutions.iter().filter(|s| s.eliminates()).map(|s| s.variable).collect();
        (self.units, self.zero) = (units.clone().into(), zero.clone());
        let local = Localisation { ring: self.ring, units, zero };
        self.clauses
            .iter_mut()
            .flat_map(Clause::ratios)
            .chain(&mut self.traced)
            .try_for_each(|f| local.substitute(f, substitutions))
    }

    /// Whether their conditions are hard to count, and have no clause, so that the count can be put off.
    #[inline]
    pub fn is_hard(&self) -> bool {
        self.clauses.is_empty() && System::is_hard_with(&self.zero, &self.units.polys)
    }

    /// Their conditions, without the clauses.
    pub fn system(&self) -> System {
        System { ring: self.ring, zero: self.zero.clone(), units: Units::clone(&self.units) }
    }

    pub fn locus(&self) -> Locus {
        Locus { system: self.system(), variables: self.variables, normalised: self.normalised }
    }

    /// The same modulo p, for parameters over the integers. `None` if they have no values there.
    pub fn modulo(&self, p: i64, watch: &Watch) -> Checked<Option<Parameters>> {
        let system = self.system().modulo(p).normalised(watch, &mut Primes::default())?;
        Ok(system.map(|System { ring, units, zero }| Parameters {
            ring,
            units: units.into(),
            zero,
            ..self.clone()
        }))
    }

    /// Whether a case of some conditions is the whole family.
    pub fn is_whole(&self, case: &Case) -> bool {
        case.substitutions.is_empty() && case.units == *self.units && case.zero == self.zero
    }

    /// Whether the family is seen to be empty. Only a count can show that of a condition that is not solved.
    pub fn is_empty(&self, solver: &Solver, assumptions: &mut Assumptions) -> bool {
        // A stratum ends its branch, and is counted there.
        let is_stratum = matches!(self.clauses.last(), Some(Clause::Stratum { .. }));
        let is_solved = self.clauses.is_empty() && self.zero.is_empty();
        !is_solved && !is_stratum && self.count(solver, assumptions).is_ok_and(|count| count.is_zero())
    }

    pub fn require(&mut self, mut clause: Clause) {
        let ratios: Vec<Ratio> = clause.ratios().map(|f| f.clone()).collect();
        // Its polynomials need not scale together, so the torus must fix what they involve.
        for a in ratios.iter().fold(VarSet::EMPTY, |all, f| all | f.variables()).iter() {
            self.balance([&Monomial::variable(a), &Monomial::ONE]);
        }
        self.primitive = self.primitive_among(self.primitive);
        self.clauses.push(clause);
    }

    /// Records that so many values of the parameters now stand for one.
    pub fn repeat(&mut self, times: i64) {
        self.repeats.extend((times > 1).then_some(times));
    }

    /// Follows the present variables through the substitutions to come.
    pub fn trace(&mut self) {
        self.traced = self.variables.iter().map(Ratio::variable).collect();
    }

    /// Their values in a small field. `None` if those are too many, or something is undefined at one.
    pub fn points(&self, field: &FiniteField) -> Option<Vec<Point>> {
        let holds = |point: &Point| {
            self.clauses.iter().try_fold(true, |all, clause| Some(all && clause.holds(field, point)?))
        };
        let mut points = Vec::new();
        for point in field.points(self.variables, &self.zero, &self.units, MAX_POINTS)? {
            points.extend(holds(&point)?.then_some(point));
        }
        Some(points)
    }

    /// The number of values that the parameters stand for.
    pub fn count(&self, solver: &Solver, assumptions: &mut Assumptions) -> Result<Count, Stuck> {
        let conditions = Conditions { known: self.system(), zero: Vec::new(), nonzero: Vec::new() };
        let count =
            clause::count(&self.clauses, (conditions, self.variables), self.local(), solver, assumptions)?;
        Ok(self.standing_for(count))
    }

    /// The number of values that so many points of the conditions stand for.
    pub fn standing_for(&self, points: Count) -> Count {
        self.repeats
            .iter()
            .fold(points.times_cell(self.normalised, 0), |count, &times| count.times_power(times, -1))
    }
}
