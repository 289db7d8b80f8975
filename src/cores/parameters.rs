//! The parameters of a family of groups: their conditions, and the torus that scales them.

use std::rc::Rc;

use super::Shape;
use super::collector::OTHER_ARGUMENT;
use crate::algebra::{
    Checked, Count, Localisation, MAX_VARIABLES, Monomial, Poly, Ratio, Ring, Substitution, TooLarge, Torus,
    Units, VarId, VarSet,
};
use crate::conditions::{Case, Conditions, Solver, System};
use crate::plan::{ARGUMENT, Grounds, Stuck};
use crate::roots::RootId;

#[derive(Clone)]
pub struct Parameters {
    pub ring: Ring,
    pub variables: VarSet,
    /// The generator on which each gave the value of μ when it came in.
    pub origins: [RootId; MAX_VARIABLES],
    pub units: Units,
    /// Each is a (p - 1)th power, or is none, as its flag says.
    pub powers: Vec<(Ratio, bool)>,
    /// The non-zero variables that the torus scales through all of F_q^×.
    pub primitive: VarSet,
    /// How many have been set to 1.
    normalised: usize,
    /// Every relation and every condition is homogeneous for it.
    torus: Torus,
    weights: Rc<[Vec<i64>]>,
}

impl Parameters {
    pub fn none(shape: &Shape, ring: Ring) -> Parameters {
        let ((torus, weights), (variables, origins, units, powers, primitive)) =
            (shape.torus(), Default::default());
        Parameters {
            ring,
            variables,
            origins,
            units,
            powers,
            primitive,
            normalised: 0,
            torus,
            weights: weights.into(),
        }
    }

    pub fn local(&self) -> Localisation<'_> {
        Localisation { ring: self.ring, units: &self.units }
    }

    fn unused(used: VarSet) -> Checked<VarId> {
        (VarSet::ALL - used - [OTHER_ARGUMENT, ARGUMENT].into_iter().collect())
            .first()
            .ok_or(TooLarge::Parameters)
    }

    pub fn introduce(&mut self, origin: RootId, nonzero: bool) -> Checked<VarId> {
        let a = Parameters::unused(self.variables)?;
        (self.variables, self.origins[a.index()]) = (self.variables | VarSet::of(a), origin);
        if nonzero {
            self.units.insert(Poly::variable(a));
            self.primitive = self.primitive | self.primitive_among(VarSet::of(a));
        }
        Ok(a)
    }

    fn weight(&self, a: VarId) -> &[i64] {
        &self.weights[self.origins[a.index()].index()]
    }

    fn primitive_among(&self, nonzero: VarSet) -> VarSet {
        nonzero.iter().filter(|&a| self.torus.index(self.weight(a)) == 1).collect()
    }

    /// Sets a primitive variable to 1, and returns that substitution.
    pub fn normalise(&mut self, a: VarId) -> Checked<Case> {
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
        Ok(Case { substitutions: vec![substitution], units })
    }

    /// Shrinks the torus until it scales two monomials alike.
    fn balance(&mut self, [m, n]: [&Monomial; 2]) {
        let mut excess = vec![0; self.torus.ambient_rank()];
        for a in (m.variables() | n.variables()).iter() {
            let k = i64::from(m.exponent(a)) - i64::from(n.exponent(a));
            excess.iter_mut().zip(self.weight(a)).for_each(|(sum, w)| *sum += k * w);
        }
        if self.torus.index(&excess) != 0 {
            self.torus.stabilise(&excess);
        }
    }

    fn homogenise(&mut self, f: &Poly) {
        f.terms().windows(2).for_each(|pair| self.balance([&pair[0].monomial, &pair[1].monomial]));
    }

    /// Restricts to one case of some conditions.
    pub fn restrict(&mut self, Case { substitutions, units }: &Case) -> Checked<()> {
        for substitution in substitutions {
            let (a, value) = (substitution.variable, &substitution.value);
            let scaled = self.ring.mul(&value.denominator, &Poly::variable(a))?;
            self.homogenise(&scaled);
            for term in value.numerator.terms() {
                self.balance([&scaled.terms()[0].monomial, &term.monomial]);
            }
            if substitution.eliminates() {
                self.variables = self.variables - VarSet::of(a);
            }
        }
        units.polys.iter().for_each(|f| self.homogenise(f));
        self.units = units.clone();
        self.primitive = self.primitive_among(units.variables);
        let local = Localisation { ring: self.ring, units };
        self.powers.iter_mut().try_for_each(|(d, _)| local.substitute(d, substitutions))
    }

    /// The number of values that the parameters take, those that were normalised included.
    pub fn count(&self, solver: &Solver, grounds: &mut Grounds) -> Result<Count, Stuck> {
        let known = System::new(self.ring, self.units.clone());
        let conditions = Conditions { known, zero: Vec::new(), nonzero: Vec::new() };
        let count = self.count_powers(&self.powers, conditions, self.variables, solver, grounds)?;
        Ok(count.times_cell(self.normalised, 0))
    }

    /// A (p - 1)th power has p - 1 roots, so the values at which d is one are counted by the pairs
    /// of a value and a root.
    fn count_powers(
        &self,
        powers: &[(Ratio, bool)],
        conditions: Conditions,
        variables: VarSet,
        solver: &Solver,
        grounds: &mut Grounds,
    ) -> Result<Count, Stuck> {
        let (Some(((d, is_power), rest)), Some(p)) = (powers.split_first(), self.ring.characteristic())
        else {
            return solver.count_conditions(conditions, variables, grounds);
        };
        let (e, mut rooted, local) = (Parameters::unused(variables)?, conditions.clone(), self.local());
        rooted.zero.push(local.sub(&local.pow(&Ratio::variable(e), p.unsigned_abs() - 1)?, d)?.numerator);
        rooted.nonzero.push(Poly::variable(e));
        let pairs = self.count_powers(rest, rooted, variables | VarSet::of(e), solver, grounds)?;
        let with_root = pairs.times_power(p - 1, -1);
        if *is_power {
            return Ok(with_root);
        }
        let mut count = self.count_powers(rest, conditions, variables, solver, grounds)?;
        count.subtract(&with_root);
        Ok(count)
    }
}
