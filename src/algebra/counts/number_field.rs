//! Whether two polynomials define the same number field.
//!
//! Their complex roots only suggest an isomorphism. It is then proved in exact arithmetic.

use num_complex::Complex64;
use num_prime::nt_funcs::is_prime64;
use num_traits::ToPrimitive;

use super::reciprocity::discriminant;
use crate::algebra::{Int, Monomial, Poly, Ring, VarId, roots_by_degree};

const Z: Ring = Ring::INTEGERS;
const T: VarId = VarId(0);
/// Every matching of the roots is tried, so the degree must be small.
const MAX_DEGREE: u32 = 7;
/// The primes modulo which a polynomial may be seen to be irreducible are below this.
const MAX_WITNESS: i64 = 400;
const ITERATIONS: usize = 500;

/// For monic polynomials in the first variable that are proved to define one field: a number
/// away from whose primes they have equally many roots in each F_q.
pub fn same_field(f: &Poly, g: &Poly) -> Option<Int> {
    let n = Some(f.degree()).filter(|&n| n == g.degree() && n <= MAX_DEGREE)?;
    let is_inert = |p| roots_by_degree(p, std::slice::from_ref(g), T) == [(n, n as usize)];
    (2..MAX_WITNESS).filter(|&p| is_prime64(p as u64)).find(|&p| is_inert(p))?;
    let (own, mut images, slope) = (roots(f)?, roots(g)?, Z.derivative(f, T));
    // g is irreducible and has the degree of f, so a root of g modulo f is an isomorphism.
    let is_root = |images: &[Complex64]| {
        let numerator = interpolant(&own, images)?;
        let horner = |(sum, power): (Poly, Poly), k| {
            let next = Z.add(&Z.mul(&sum, &numerator).ok()?, &Z.mul(&g.coefficient(T, k), &power).ok()?);
            Some((Z.remainder(next, f).ok()?, Z.remainder(Z.mul(&power, &slope).ok()?, f).ok()?))
        };
        Some((0..=n).rev().try_fold((Poly::zero(), Poly::one()), horner)?.0.is_zero())
    };
    let discriminants = Int::from(discriminant(f, T).ok()? * discriminant(g, T).ok()?);
    (!discriminants.is_zero() && any_order(&mut images, 0, &|images| is_root(images) == Some(true)))
        .then_some(discriminants)
}

fn any_order(items: &mut [Complex64], fixed: usize, holds: &impl Fn(&[Complex64]) -> bool) -> bool {
    fixed == items.len() && holds(items)
        || (fixed..items.len()).any(|next| {
            items.swap(fixed, next);
            let found = any_order(items, fixed + 1, holds);
            items.swap(fixed, next);
            found
        })
}

/// By the iteration of Weierstrass.
fn roots(f: &Poly) -> Option<Vec<Complex64>> {
    let coefficient = |k| f.coefficient(T, k).as_constant()?.big().to_f64();
    let coefficients = (0..=f.degree()).rev().map(coefficient).collect::<Option<Vec<f64>>>()?;
    let mut roots: Vec<Complex64> = (0..f.degree()).map(|k| Complex64::new(0.8, 1.8).powu(k)).collect();
    for i in (0..roots.len()).cycle().take(ITERATIONS * roots.len()) {
        let value = coefficients.iter().fold(Complex64::ZERO, |sum, c| sum * roots[i] + c);
        let others = roots.iter().enumerate().filter(|(j, _)| *j != i).map(|(_, other)| roots[i] - other);
        let step = value / others.product::<Complex64>();
        roots[i] -= step;
    }
    Some(roots)
}

/// The H with H(α) = f′(α)·β for each root α and its image β, if it seems to have integer coefficients,
/// as it does where the images come from an isomorphism.
fn interpolant(roots: &[Complex64], images: &[Complex64]) -> Option<Poly> {
    let mut sum = vec![Complex64::ZERO; roots.len()];
    for (i, &image) in images.iter().enumerate() {
        let mut product = vec![image];
        for (_, other) in roots.iter().enumerate().filter(|(j, _)| *j != i) {
            product.insert(0, Complex64::ZERO);
            (1..product.len()).for_each(|k| product[k - 1] = product[k - 1] - product[k] * other);
        }
        sum.iter_mut().zip(product).for_each(|(c, term)| *c += term);
    }
    (0..).zip(sum).try_fold(Poly::zero(), |all, (k, c)| {
        let nearest = Some(c.re.round()).filter(|&nearest| (c - nearest).norm_sqr() < 0.01)?.to_i64()?;
        Some(Z.add(&all, &Poly::term(nearest.into(), Monomial::ONE.with(T, k))))
    })
}
