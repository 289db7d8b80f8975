//! Proving that one elliptic curve is isogenous to a quadratic twist of another, by Vélu's formulas.

use num_bigint::BigInt;
use num_prime::nt_funcs::is_prime64;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::Weierstrass;
use crate::algebra::{Checked, Fraction, Int, Monomial, Poly, Ring, Substitution, VarId};

const Z: Ring = Ring::INTEGERS;
const X: VarId = VarId(0);
/// The prime degrees of the isogenies that are looked for. For each, 2 generates the units up to sign.
const DEGREES: [usize; 4] = [2, 3, 5, 7];
/// Curves whose traces differ in size at a prime below this are not compared any further.
const MAX_WITNESS: i64 = 150;

/// The curve y² = x³ + Ax + B, by A and B.
#[derive(Clone)]
struct Short([BigInt; 2]);

impl Weierstrass {
    /// A d such that its trace is that of the `other` times the quadratic character of d, wherever q is prime to d and
    /// to both discriminants. `None` proves nothing.
    pub fn twist_of(&self, other: &Weierstrass) -> Checked<Option<Int>> {
        let primes = (5..MAX_WITNESS).filter(|&p| is_prime64(p as u64));
        let mut good = primes.filter(|&p| !self.is_singular_at(p) && !other.is_singular_at(p));
        if good.any(|p| self.trace(p).map(i64::abs) != other.trace(p).map(i64::abs)) {
            return Ok(None);
        }
        let (own, mut class) = (Short::of(self), vec![Short::of(other)]);
        // A curve over the rationals is isogenous to at most eight.
        for next in 0..8 {
            let Some(curve) = class.get(next).cloned() else { break };
            if let Some(d) = own.twist_of(&curve) {
                return Ok(Some(d.into()));
            }
            for image in curve.isogenous()? {
                if class.iter().all(|known| image.twist_of(known).is_none()) {
                    class.push(image);
                }
            }
        }
        Ok(None)
    }
}

impl Short {
    fn of(curve: &Weierstrass) -> Short {
        let [c4, c6] = curve.invariants();
        Short([-27 * c4, -54 * c6])
    }

    /// Up to a square, the d for which it has the coefficients d²A and d³B of the other.
    fn twist_of(&self, other: &Short) -> Option<BigInt> {
        let ratio = |i: usize| {
            (!other.0[i].is_zero()).then(|| BigRational::new(self.0[i].clone(), other.0[i].clone()))
        };
        let root = |r: BigRational, k| BigRational::new(r.numer().nth_root(k), r.denom().nth_root(k));
        let d = match (ratio(0), ratio(1)) {
            (Some(square), Some(cube)) if !square.is_zero() => cube / square,
            (Some(square), _) => root(square.abs(), 2),
            (None, cube) => root(cube?, 3),
        };
        let is_twist = |i: usize| d.pow(i as i32 + 2) * &other.0[i] == self.0[i].clone().into();
        (is_twist(0) && is_twist(1)).then(|| d.numer() * d.denom())
    }

    /// From its coefficients, the highest first.
    fn polynomial(coefficients: &[BigInt]) -> Poly {
        let term = |(k, c): (u32, &BigInt)| Poly::term(c.clone().into(), Monomial::ONE.with(X, k));
        (0..).zip(coefficients.iter().rev()).map(term).fold(Poly::zero(), |sum, own| Z.add(&sum, &own))
    }

    fn cubic(&self) -> Poly {
        let [a, b] = self.0.clone();
        Short::polynomial(&[1.into(), 0.into(), a, b])
    }

    /// For each of the degrees, the polynomial whose roots are the x of the points of that order.
    fn division_polynomials(&self) -> Checked<[Poly; DEGREES.len()]> {
        let [a, b] = &self.0;
        let third = Short::polynomial(&[3.into(), 0.into(), 6 * a, 12 * b, -a * a]);
        // The even ones are divided by 2y.
        let fourth =
            [2.into(), 0.into(), 10 * a, 40 * b, -10 * a * a, -8 * a * b, -16 * b * b - 2 * a.pow(3)];
        let fourth = Short::polynomial(&fourth);
        let lost = Z.scale(&Z.pow(&self.cubic(), 2)?, &16.into());
        let fifth = Z.sub(&Z.mul(&lost, &fourth)?, &Z.pow(&third, 3)?);
        let seventh = Z.sub(&Z.mul(&fifth, &Z.pow(&third, 3)?)?, &Z.mul(&lost, &Z.pow(&fourth, 3)?)?);
        Ok([self.cubic(), third, fifth, seventh])
    }

    /// Its quotients by the rational subgroups of those orders.
    fn isogenous(&self) -> Checked<Vec<Short>> {
        let [a, b] = &self.0;
        let numerator = Short::polynomial(&[1.into(), 0.into(), -2 * a, -8 * b, a * a]);
        let value = Fraction { numerator, denominator: Z.scale(&self.cubic(), &4.into()) };
        let doubling = Substitution { variable: X, value };
        let mut images = Vec::new();
        for (order, torsion) in DEGREES.into_iter().zip(self.division_polynomials()?) {
            let mut torsion = torsion;
            Z.normalise(&mut torsion);
            for kernel in Z.divisors(&torsion)? {
                // The roots are those of one subgroup if doubling permutes them.
                if kernel.degree() as usize == order / 2
                    && Z.is_canonical(&kernel)
                    && (order == 2 || Z.divide(&doubling.apply(Z, &kernel)?, &kernel)?.is_some())
                {
                    images.push(self.quotient(&kernel, order));
                }
            }
        }
        Ok(images)
    }

    /// By the subgroup whose points have the roots of the `kernel` for their x.
    fn quotient(&self, kernel: &Poly, order: usize) -> Short {
        let n = kernel.degree();
        let coefficient = |k: u32| kernel.coefficient(X, k).as_constant().map(Int::big).unwrap_or_default();
        // With x scaled by u², the roots are algebraic integers. These are their elementary symmetric functions.
        let u = coefficient(n);
        let symmetric =
            |k: u32| n.checked_sub(k).map_or(BigInt::ZERO, |low| coefficient(low) * (-&u * &u).pow(k) / &u);
        let (a, b, [e1, e2, e3]) = (&self.0[0] * u.pow(4), &self.0[1] * u.pow(6), [1, 2, 3].map(symmetric));
        let squares: BigInt = &e1 * &e1 - 2 * &e2;
        let cubes: BigInt = e1.pow(3) - 3 * &e1 * &e2 + 3 * e3;
        let t: BigInt = 6 * squares + 2 * &a * n;
        let w: BigInt = 10 * cubes + 6 * &a * e1 + 4 * &b * n;
        // A point of order 2 is its own negative, and so has been counted twice.
        let repeats = if order == 2 { 2 } else { 1 };
        Short([a - 5 * t / repeats, b - 7 * w / repeats])
    }
}
