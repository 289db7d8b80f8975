//! Polynomials over denominators that vanish nowhere on a branch.

use crate::algebra::{
    Checked, Formula, Fraction, Int, Monomial, Poly, Ring, Substitution, TooLarge, Units, VarId, VarSet,
};

const MAX_CONJUGATES: usize = 64;

/// A polynomial divided by a unit. It vanishes exactly where its numerator does.
/// Two are equal if they are written alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ratio {
    pub numerator: Poly,
    /// `None` for 1, which it nearly always is.
    denominator: Option<Box<Poly>>,
}

impl From<Poly> for Ratio {
    fn from(numerator: Poly) -> Ratio {
        Ratio { numerator, denominator: None }
    }
}

impl From<Ratio> for Fraction {
    fn from(Ratio { numerator, denominator }: Ratio) -> Fraction {
        Fraction { numerator, denominator: denominator.map_or_else(Poly::one, |f| *f) }
    }
}

impl Ratio {
    pub fn variable(t: VarId) -> Ratio {
        Poly::variable(t).into()
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn denominator(&self) -> Option<&Poly> {
        self.denominator.as_deref()
    }

    pub fn formula(&self, name: &dyn Fn(VarId) -> Formula) -> Formula {
        let top = self.numerator.formula(name);
        self.denominator().into_iter().fold(top, |top, below| top.over(below.formula(name)))
    }

    pub fn variables(&self) -> VarSet {
        self.numerator.variables() | self.denominator().map_or(VarSet::EMPTY, Poly::variables)
    }

    /// The product with a variable that is in no denominator, unit or equation, so that nothing cancels.
    pub fn times_variable(mut self, t: VarId) -> Checked<Ratio> {
        for term in &mut self.numerator.0 {
            term.monomial = term.monomial.times(&Monomial::variable(t)).ok_or(TooLarge::Exponent)?;
        }
        Ok(self)
    }

    /// The coefficient of `t^k`, for a variable that is not in the denominator.
    pub fn coefficient(&self, t: VarId, k: u32) -> Ratio {
        let numerator = self.numerator.coefficient(t, k);
        Ratio { denominator: self.denominator.clone().filter(|_| !numerator.is_zero()), numerator }
    }
}

/// A polynomial ring with some units inverted. Cancelling only those needs no polynomial gcd.
#[derive(Clone, Copy)]
pub struct Localisation<'a> {
    pub ring: Ring,
    pub units: &'a Units,
    /// Monic polynomials, each in one variable, that vanish. Products are reduced by them.
    pub zero: &'a [Poly],
}

impl Localisation<'_> {
    /// The denominator must vanish nowhere.
    pub fn ratio(self, mut numerator: Poly, mut denominator: Poly) -> Ratio {
        let ring = self.ring;
        if numerator.is_zero() || denominator.is_one() {
            return numerator.into();
        }
        if !self.zero.is_empty() {
            // It can vanish only on an empty branch.
            denominator =
                self.reduced(denominator.clone()).ok().filter(|f| !f.is_zero()).unwrap_or(denominator);
        }
        if denominator.terms().len() > 1
            && let Some(quotient) = ring.quotient_if_found(&numerator, &denominator)
        {
            return quotient.into();
        }
        self.units.cancel_common(ring, &mut [&mut numerator, &mut denominator]);
        let lead = &denominator.terms()[0].coefficient;
        let scalar = match ring.characteristic() {
            Some(_) => lead.clone(),
            None => Int::from(if lead.is_negative() { -1 } else { 1 }),
        };
        if !scalar.is_one() {
            [&mut numerator, &mut denominator].into_iter().for_each(|f| ring.cancel(f, &scalar));
        }
        Ratio { numerator, denominator: (!denominator.is_one()).then(|| denominator.into()) }
    }

    fn times(self, f: &Poly, g: Option<&Poly>) -> Checked<Poly> {
        g.map_or_else(|| Ok(f.clone()), |g| self.ring.mul(f, g))
    }

    #[inline]
    pub fn reduced(self, f: Poly) -> Checked<Poly> {
        self.zero.iter().try_fold(f, |f, modulus| self.ring.remainder(f, modulus))
    }

    pub fn neg(self, a: &Ratio) -> Ratio {
        Ratio { numerator: self.ring.neg(&a.numerator), denominator: a.denominator.clone() }
    }

    pub fn scale(self, a: Ratio, factor: i64) -> Ratio {
        if factor == 1 { a } else { Ratio { numerator: self.ring.scale(&a.numerator, &factor.into()), ..a } }
    }

    pub fn add(self, a: &Ratio, b: &Ratio) -> Checked<Ratio> {
        if a.is_zero() {
            return Ok(b.clone());
        }
        let (below_a, below_b) = (a.denominator(), b.denominator());
        if below_a == below_b {
            let sum = self.ring.add(&a.numerator, &b.numerator);
            return Ok(match below_a {
                Some(denominator) => self.ratio(sum, denominator.clone()),
                None => sum.into(),
            });
        }
        let sum = self.ring.add(&self.times(&a.numerator, below_b)?, &self.times(&b.numerator, below_a)?);
        Ok(self.ratio(self.reduced(sum)?, self.times(below_a.unwrap_or(&Poly::one()), below_b)?))
    }

    pub fn sub(self, a: &Ratio, b: &Ratio) -> Checked<Ratio> {
        self.add(a, &self.neg(b))
    }

    #[inline]
    pub fn mul(self, a: &Ratio, b: &Ratio) -> Checked<Ratio> {
        let product = self.reduced(self.ring.mul(&a.numerator, &b.numerator)?)?;
        Ok(match (a.denominator(), b.denominator()) {
            (None, None) => product.into(),
            (Some(f), g) | (g, Some(f)) => self.ratio(product, self.times(f, g)?),
        })
    }

    /// The divisor must vanish nowhere.
    pub fn div(self, a: &Ratio, divisor: &Ratio) -> Checked<Ratio> {
        let numerator = self.reduced(self.times(&a.numerator, divisor.denominator())?)?;
        Ok(self.ratio(numerator, self.times(&divisor.numerator, a.denominator())?))
    }

    pub fn pow(self, a: &Ratio, exponent: u64) -> Checked<Ratio> {
        let denominator = a.denominator().filter(|_| exponent > 0).map(|f| self.ring.pow(f, exponent));
        let numerator = self.reduced(self.ring.pow(&a.numerator, exponent)?)?;
        Ok(Ratio { numerator, denominator: denominator.transpose()?.map(Box::new) })
    }

    /// The product with the m-th power of the denominator.
    pub fn cleared(self, a: &Ratio, m: u32) -> Checked<Poly> {
        let power = a.denominator().map(|f| self.ring.pow(f, m.saturating_sub(1).into())).transpose()?;
        self.times(&a.numerator, power.as_ref())
    }

    /// The variables that have an equation. Frobenius permutes their values, so they have every root.
    pub fn algebraic(self) -> VarSet {
        self.zero.iter().fold(VarSet::EMPTY, |all, f| all | f.variables())
    }

    /// The m-th root, for m a power of p, if there is one. The `digits` are their own roots.
    pub fn root(self, a: &Ratio, m: u32, digits: VarSet) -> Checked<Option<Ratio>> {
        if !self.ring.is_frobenius_power(m) {
            return Ok(None);
        }
        let Some(root) = self.ring.root(&self.cleared(a, m)?, m, digits | self.algebraic()) else {
            return Ok(None);
        };
        let mut root = Ratio::from(root);
        for t in self.algebraic().iter() {
            let Some(conjugate) = self.conjugate_root(t, m)? else { return Ok(None) };
            root = self.compose(&root, &[(t, &conjugate)])?;
        }
        Ok(Some(self.ratio(root.numerator, a.denominator().cloned().unwrap_or_else(Poly::one))))
    }

    /// The conjugate of an algebraic number whose m-th power is that number, if it is among the first.
    fn conjugate_root(self, t: VarId, m: u32) -> Checked<Option<Ratio>> {
        let mut conjugate = Ratio::variable(t);
        for _ in 0..MAX_CONJUGATES {
            let next = self.pow(&conjugate, m.into())?;
            if next.numerator == Poly::variable(t) {
                return Ok(Some(conjugate));
            }
            conjugate = next;
        }
        Ok(None)
    }

    /// `f` with values for some variables that are not in its denominator, all put in at once.
    pub fn compose(self, f: &Ratio, values: &[(VarId, &Ratio)]) -> Checked<Ratio> {
        let replaced: VarSet = values.iter().map(|(t, _)| *t).collect();
        let mut sum = Ratio::default();
        for term in f.numerator.terms() {
            let mut product = Poly::term(term.coefficient.clone(), term.monomial.without(replaced)).into();
            for &(t, value) in values {
                product = match term.monomial.exponent(t) {
                    0 => product,
                    1 => self.mul(&product, value)?,
                    k => self.mul(&product, &self.pow(value, k.into())?)?,
                };
            }
            sum = if sum.is_zero() { product } else { self.add(&sum, &product)? };
        }
        f.denominator().map_or(Ok(()), |below| self.div(&sum, &below.clone().into()).map(|all| sum = all))?;
        Ok(sum)
    }

    /// Carries out substitutions, after which the units are those of this localisation.
    pub fn substitute(self, f: &mut Ratio, substitutions: &[Substitution]) -> Checked<()> {
        let variables = f.variables();
        if self.zero.is_empty()
            && substitutions.iter().all(|substitution| !variables.contains(substitution.variable))
        {
            return Ok(());
        }
        let Fraction { mut numerator, mut denominator } = std::mem::take(f).into();
        for substitution in substitutions {
            let degree =
                numerator.degree_in(substitution.variable).max(denominator.degree_in(substitution.variable));
            numerator = substitution.cleared(self.ring, &numerator, degree)?;
            if self.ring == Ring::INTEGERS {
                numerator = crate::algebra::entry(numerator)?;
            }
            denominator = substitution.cleared(self.ring, &denominator, degree)?;
        }
        *f = self.ratio(self.reduced(numerator)?, denominator);
        Ok(())
    }
}
