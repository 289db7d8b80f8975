//! The greatest common divisor of polynomials in several variables.
//!
//! An image in one variable x that keeps the degrees bounds the degree in x of every common factor. So a common
//! factor of that degree, of polynomials that have no content in x, is the greatest.

use fastrand::Rng;

use super::modular::{Dense, Image, Point, Scalars, reconstruct};
use super::poly::Term;
use crate::algebra::{Checked, Int, Poly, Ring, TooLarge, VarId, VarSet};

/// After so many unlucky attempts, the polynomials are too large for the fields that there are.
pub(super) const ATTEMPTS: usize = 24;

impl Ring {
    pub fn derivative(self, f: &Poly, t: VarId) -> Poly {
        let lowered = |term: &Term| {
            let k = term.monomial.exponent(t);
            let coefficient = &term.coefficient * &Int::from(i64::from(k));
            Some(Term { monomial: term.monomial.with(t, k.checked_sub(1)?), coefficient })
        };
        self.collect(f.terms().iter().filter_map(lowered).collect())
    }

    /// It is normalised, and so leaves out a common constant.
    pub fn gcd(self, f: &Poly, g: &Poly) -> Checked<Poly> {
        let mut common = if f.is_zero() || g.is_zero() {
            self.add(f, g)
        } else {
            let (mut f, mut g, m, n) = (f.clone(), g.clone(), f.common_monomial(), g.common_monomial());
            f.cancel(&m);
            g.cancel(&n);
            self.mul(&self.gcd_of_sums(f, g)?, &Poly::term(Int::ONE, m.gcd(&n)))?
        };
        self.normalise(&mut common);
        Ok(common)
    }

    /// The common factor of the coefficients in `t` of some polynomials.
    pub fn content_in(self, polys: &[&Poly], t: VarId) -> Checked<Poly> {
        let coefficients = polys.iter().flat_map(|f| (0..=f.degree_in(t)).map(|k| f.coefficient(t, k)));
        let mut coefficients: Vec<Poly> = coefficients.filter(|c| !c.is_zero()).collect();
        coefficients.sort();
        coefficients
            .iter()
            .try_fold(Poly::zero(), |all, c| if all.is_one() { Ok(all) } else { self.gcd(&all, c) })
    }

    /// Normalised, and without its content in `t`.
    pub(super) fn primitive_in(self, f: &Poly, t: VarId) -> Checked<Poly> {
        let mut part = self.divide(f, &self.content_in(&[f], t)?)?.unwrap_or_default();
        self.normalise(&mut part);
        Ok(part)
    }

    /// For polynomials that no variable divides.
    fn gcd_of_sums(self, mut f: Poly, mut g: Poly) -> Checked<Poly> {
        if f.is_constant() || g.is_constant() {
            return Ok(Poly::one());
        }
        [&mut f, &mut g].into_iter().for_each(|h| drop(self.normalise(h)));
        for (multiple, divisor) in [(&f, &g), (&g, &f)] {
            if self.quotient_if_found(multiple, divisor).is_some() {
                return Ok(divisor.clone());
            }
        }
        let variables = f.variables() | g.variables();
        if let Some(absent) = (variables - (f.variables() & g.variables())).first() {
            return self.content_in(&[&f, &g], absent);
        }
        let mut rng = Rng::with_seed(0);
        let field = Scalars::series(self).next().ok_or(TooLarge::Arithmetic)?;
        let point = field.random_point(variables, &mut rng);
        let degree =
            |x| common_image(&[&f, &g].map(|h| Image::of(&field, h, x)), &point).map(|own| own.len() - 1);
        if let Some(x) = variables.iter().find(|&x| degree(x) == Some(0)) {
            return self.content_in(&[&f, &g], x);
        }
        // What is interpolated has the common factor of the leading coefficients in it, so those should be short.
        let lead = |h: &Poly, x| h.coefficient(x, h.degree_in(x)).terms().len();
        let x = variables.iter().min_by_key(|&x| lead(&f, x).min(lead(&g, x))).ok_or(TooLarge::Variables)?;
        let primitive = [self.primitive_in(&f, x)?, self.primitive_in(&g, x)?];
        self.mul(&self.primitive_gcd(&primitive, x, &mut rng)?, &self.content_in(&[&f, &g], x)?)
    }

    /// For polynomials without content in `x`.
    fn primitive_gcd(self, pair @ [f, g]: &[Poly; 2], x: VarId, rng: &mut Rng) -> Checked<Poly> {
        // The leading coefficient of the gcd divides this, by which each monic image is therefore multiplied.
        let [a, b] = pair.each_ref().map(|h| h.coefficient(x, h.degree_in(x)));
        let lead = self.scale(&self.gcd(&a, &b)?, &a.content().gcd(&b.content()));
        let others = (f.variables() | g.variables()) - VarSet::of(x);
        for fields in attempts(self) {
            let images = pair.each_ref().map(|h| Image::of(&fields[0], h, x));
            let Some(first) = common_image(&images, &fields[0].random_point(others, rng)) else { continue };
            let guess = reconstruct(
                (self, &fields),
                (x, others),
                &|y| f.degree_in(y).min(g.degree_in(y)),
                &|field| {
                    let [f, g, lead] = [f, g, &lead].map(|h| Image::of(field, h, x));
                    let images = [f, g];
                    Some(Box::new(move |point| {
                        Some(field.scaled(&common_image(&images, point)?, lead.at(point)[0]))
                    }))
                },
                rng,
            )?;
            let Some(guess) =
                guess.filter(|own| !own.is_zero() && own.degree_in(x) as usize + 1 == first.len())
            else {
                continue;
            };
            let common = self.primitive_in(&guess, x)?;
            if self.divide(f, &common)?.is_some() && self.divide(g, &common)?.is_some() {
                return Ok(common);
            }
        }
        Err(TooLarge::Arithmetic)
    }
}

/// The monic gcd at a point, unless a leading coefficient vanishes there.
fn common_image([f, g]: &[Image; 2], point: &Point) -> Option<Dense> {
    Some(f.field.gcd(&f.of_full_degree(point)?, &g.of_full_degree(point)?))
}

/// The fields of each attempt. Over the integers they are ever more, so that larger coefficients are reached.
pub(super) fn attempts(ring: Ring) -> impl Iterator<Item = Vec<Scalars>> {
    /// So many primes have a product beyond every coefficient.
    const MOST: usize = 1 << 11;
    let mut fields = Scalars::series(ring);
    let number = move |attempt: usize| if ring == Ring::INTEGERS { MOST.min(1 << attempt) } else { 1 };
    (0..ATTEMPTS).map(move |attempt| fields.by_ref().take(number(attempt)).collect())
}
