//! Common factors and repeated factors of polynomials in several variables.
//!
//! Each is confirmed by exact division. Where the work grows too large, a smaller one is given.

use std::cell::Cell;

use super::poly::Term;
use super::univariate::common_degree;
use crate::algebra::{Int, Monomial, Poly, Ring, VarId, budget};

/// Euclid's algorithm gives up after so many products of terms, over all its levels.
const MAX_PRODUCTS: usize = 100_000;
/// One with a coefficient beyond a machine word counts as so many.
const BIG_PRODUCT: usize = 30;

impl Ring {
    pub fn derivative(self, f: &Poly, t: VarId) -> Poly {
        let lowered = |term: &Term| {
            let k = term.monomial.exponent(t);
            let coefficient = &term.coefficient * &Int::from(i64::from(k));
            Some(Term { monomial: term.monomial.with(t, k.checked_sub(1)?), coefficient })
        };
        self.collect(f.terms().iter().filter_map(lowered).collect())
    }

    /// A common factor, which is normalised, and nearly always the greatest.
    pub fn gcd(self, f: &Poly, g: &Poly) -> Poly {
        self.gcd_within(f, g, &Cell::new(MAX_PRODUCTS))
    }

    fn gcd_within(self, f: &Poly, g: &Poly, fuel: &Cell<usize>) -> Poly {
        let mut common = if f.is_zero() || g.is_zero() {
            self.add(f, g)
        } else {
            let (mut f, mut g, m, n) = (f.clone(), g.clone(), f.common_monomial(), g.common_monomial());
            f.cancel(&m);
            g.cancel(&n);
            let rest = self.gcd_of_sums(f, g, fuel).unwrap_or_else(Poly::one);
            self.mul(&rest, &Poly::term(Int::ONE, m.gcd(&n))).unwrap_or(rest)
        };
        self.normalise(&mut common);
        common
    }

    /// The common factor of the coefficients of `f` in `t`.
    pub fn content_in(self, f: &Poly, t: VarId) -> Poly {
        self.content_within(&[f], t, &Cell::new(MAX_PRODUCTS))
    }

    fn content_within(self, polys: &[&Poly], t: VarId, fuel: &Cell<usize>) -> Poly {
        let coefficients = polys.iter().flat_map(|f| (0..=f.degree_in(t)).map(|k| f.coefficient(t, k)));
        let mut coefficients: Vec<Poly> = coefficients.filter(|c| !c.is_zero()).collect();
        coefficients.sort();
        coefficients
            .iter()
            .fold(Poly::zero(), |all, c| if all.is_one() { all } else { self.gcd_within(&all, c, fuel) })
    }

    /// For polynomials that no variable divides.
    fn gcd_of_sums(self, mut f: Poly, mut g: Poly, fuel: &Cell<usize>) -> Option<Poly> {
        if f.is_constant() || g.is_constant() || fuel.get() == 0 || budget::is_spent() {
            return None;
        }
        [&mut f, &mut g].into_iter().for_each(|h| drop(self.normalise(h)));
        if let Some((_, divisor)) =
            [(&f, &g), (&g, &f)].into_iter().find(|(a, b)| self.quotient_if_found(a, b).is_some())
        {
            return Some(divisor.clone());
        }
        // Values for the other variables bound the degree in each, and mostly show that it is 0.
        let variables = f.variables() | g.variables();
        let absent = (variables - (f.variables() & g.variables())).first();
        if let Some(t) = absent.or_else(|| variables.iter().find(|&t| common_degree(self, [&f, &g], t) == 0))
        {
            return Some(self.content_within(&[&f, &g], t, fuel));
        }
        let excess = |t| f.degree_in(t).min(g.degree_in(t)).saturating_sub(common_degree(self, [&f, &g], t));
        let t = variables.iter().min_by_key(|&t| (excess(t), f.degree_in(t) + g.degree_in(t)))?;
        let primitive = |h: &Poly| {
            let mut part = self.quotient_if_found(h, &self.content_within(&[h], t, fuel))?;
            self.normalise(&mut part);
            Some(part)
        };
        let (mut a, mut b) = (primitive(&f)?, primitive(&g)?);
        while b.degree_in(t) > 0
            && (self.quotient_if_found(&f, &b).is_none() || self.quotient_if_found(&g, &b).is_none())
        {
            let remainder = self.pseudo_remainder(a, &b, t, fuel)?;
            (a, b) = (b, primitive(&remainder)?);
        }
        self.mul(if b.degree_in(t) > 0 { &b } else { &a }, &self.content_within(&[&f, &g], t, fuel))
            .ok()
            .filter(|common| [&f, &g].iter().all(|h| self.quotient_if_found(h, common).is_some()))
    }

    fn pseudo_remainder(self, mut f: Poly, g: &Poly, t: VarId, fuel: &Cell<usize>) -> Option<Poly> {
        let degree = g.degree_in(t);
        let lead = g.coefficient(t, degree);
        while let Some(shift) = f.degree_in(t).checked_sub(degree) {
            let is_small = f.terms().iter().all(|term| term.coefficient.small().is_some());
            let products = f.terms().len() * g.terms().len() * if is_small { 1 } else { BIG_PRODUCT };
            fuel.set(fuel.get().saturating_sub(products));
            if fuel.get() == 0 {
                return None;
            }
            let power = Poly::term(Int::ONE, Monomial::ONE.with(t, shift));
            let top = self.mul(&f.coefficient(t, degree + shift), &power).ok()?;
            f = self.sub(&self.mul(&f, &lead).ok()?, &self.mul(&top, g).ok()?);
        }
        Some(f)
    }

    /// Each irreducible factor once less often than `f` has it, in characteristic 0.
    fn repetitions(self, f: &Poly) -> Poly {
        let shared = |all: Poly, t| if all.is_one() { all } else { self.gcd(&all, &self.derivative(f, t)) };
        let mut variables: Vec<VarId> = f.variables().iter().collect();
        variables.sort_by_key(|&t| f.degree_in(t));
        variables.into_iter().fold(f.clone(), shared)
    }

    /// A normalised polynomial whose square divides `f`, and nearly always the greatest.
    pub fn repeated(self, f: &Poly) -> Poly {
        let further = || {
            let many = Some(self.repetitions(f)).filter(|many| !many.is_constant())?;
            let once =
                self.quotient_if_found(&many, &self.repetitions(&many)).filter(|once| !once.is_constant())?;
            let rest = self.quotient_if_found(&self.quotient_if_found(f, &once)?, &once)?;
            self.mul(&once, &self.repeated(&rest)).ok()
        };
        further().unwrap_or_else(Poly::one)
    }
}
