//! Substituting fractions for variables, and renaming variables.

use super::poly::Term;
use crate::algebra::{Checked, Int, MAX_VARIABLES, Monomial, Poly, Ring, VarId, VarSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub numerator: Poly,
    pub denominator: Poly,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Fraction {
        Fraction { numerator, denominator: Poly::one() }
    }
}

impl Fraction {
    pub fn variables(&self) -> VarSet {
        self.numerator.variables() | self.denominator.variables()
    }

    pub fn inverse(self) -> Option<Fraction> {
        (!self.numerator.is_zero())
            .then_some(Fraction { numerator: self.denominator, denominator: self.numerator })
    }

    pub fn times(&self, ring: Ring, other: &Fraction) -> Checked<Fraction> {
        Ok(Fraction {
            numerator: ring.mul(&self.numerator, &other.numerator)?,
            denominator: ring.mul(&self.denominator, &other.denominator)?,
        })
    }

    pub fn plus(&self, ring: Ring, other: &Fraction) -> Checked<Fraction> {
        let left = ring.mul(&self.numerator, &other.denominator)?;
        let right = ring.mul(&other.numerator, &self.denominator)?;
        let denominator = ring.mul(&self.denominator, &other.denominator)?;
        Ok(Fraction { numerator: ring.add(&left, &right), denominator })
    }
}

/// `variable := value`. It eliminates the variable, or changes it if the value involves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution {
    pub variable: VarId,
    pub value: Fraction,
}

impl Substitution {
    pub fn eliminates(&self) -> bool {
        !self.value.variables().contains(self.variable)
    }

    /// The image of `f`, times the least power of the denominator that clears it in general.
    pub fn apply(&self, ring: Ring, f: &Poly) -> Checked<Poly> {
        self.cleared(ring, f, f.degree_in(self.variable))
    }

    /// The image of `f` times `denominator^degree`, where `degree` is at least that of `f`.
    pub fn cleared(&self, ring: Ring, f: &Poly, degree: u32) -> Checked<Poly> {
        if degree == 0 {
            return Ok(f.clone());
        }
        if self.value.denominator.is_one() && !f.variables().contains(self.variable) {
            return Ok(f.clone());
        }
        // The torus and most splits set a variable to 1 or 0, and most entries have one term.
        if let ([term], Some(value @ Int::Small(0 | 1))) = (f.terms(), self.value.numerator.as_constant())
            && self.value.denominator.is_one()
        {
            return Ok(Poly::term(&term.coefficient * value, term.monomial.with(self.variable, 0)));
        }
        let mut image = f.coefficient(self.variable, degree);
        let mut scale = Poly::one();
        for k in (0..degree).rev() {
            scale = ring.mul(&scale, &self.value.denominator)?;
            let lower = ring.mul(&f.coefficient(self.variable, k), &scale)?;
            image = ring.add(&ring.mul(&image, &self.value.numerator)?, &lower);
        }
        Ok(image)
    }
}

impl Ring {
    /// `form` with a polynomial for each variable, unless one has none or the result is too large.
    pub fn evaluate<'a>(self, form: &Poly, value: impl Fn(VarId) -> Option<&'a Poly>) -> Option<Poly> {
        form.terms().iter().try_fold(Poly::zero(), |sum, term| {
            let product = term.monomial.powers().try_fold(Poly::one(), |product, (x, k)| {
                self.mul(&product, &self.pow(value(x)?, k.into()).ok()?).ok()
            })?;
            Some(self.add_multiple(&sum, &term.coefficient, &product))
        })
    }
}

/// A renaming of variables that keeps their order, and so keeps normal forms.
#[derive(Clone, Copy)]
pub struct Renaming {
    images: [VarId; MAX_VARIABLES],
    is_identity: bool,
}

impl Renaming {
    /// The renaming of `variables` to 0, 1, 2, …, and its inverse.
    pub fn compacting(variables: VarSet) -> (Renaming, Renaming) {
        let is_identity = variables.iter().enumerate().all(|(i, t)| t.index() == i);
        let mut there = Renaming { images: [VarId(0); MAX_VARIABLES], is_identity };
        let mut back = there;
        for (i, t) in variables.iter().enumerate() {
            there.images[t.index()] = VarId(i as u8);
            back.images[i] = t;
        }
        (there, back)
    }

    pub fn is_identity(&self) -> bool {
        self.is_identity
    }

    pub fn variable(&self, t: VarId) -> VarId {
        self.images[t.index()]
    }

    pub fn set(&self, variables: VarSet) -> VarSet {
        variables.iter().map(|t| self.variable(t)).collect()
    }

    pub fn poly(&self, f: &Poly) -> Poly {
        let mut image = f.clone();
        if !self.is_identity {
            for Term { monomial, .. } in &mut image.0 {
                *monomial = monomial.powers().fold(Monomial::ONE, |m, (t, k)| m.with(self.variable(t), k));
            }
        }
        image
    }

    pub fn substitution(&self, Substitution { variable, value }: &Substitution) -> Substitution {
        let (numerator, denominator) = (self.poly(&value.numerator), self.poly(&value.denominator));
        Substitution { variable: self.variable(*variable), value: Fraction { numerator, denominator } }
    }
}
