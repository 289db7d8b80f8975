//! The factors of an integer polynomial in one variable, by lifting those modulo a prime and multiplying some together.

use fastrand::Rng;
use num_prime::nt_funcs::is_prime64;

use super::{Dense, Image, Scalars, Splitting};
use crate::algebra::polynomials::poly::Term;
use crate::algebra::{Checked, Int, Monomial, Poly, Ring, VarId, afford};

const Z: Ring = Ring::INTEGERS;
/// So many primes from this one on are compared, and that with the fewest factors is lifted.
const PRIMES: usize = 5;
const LEAST_PRIME: u64 = 101;
/// The most sets of lifted factors that are tried for one true factor. That is all of them if there are at most 19.
const MAX_SUBSETS: usize = 1 << 18;

/// The sets of at most half of so many things, the smallest first, up to a limit.
pub fn subsets(size: usize) -> impl Iterator<Item = Vec<usize>> {
    let next = move |last: &Vec<usize>| {
        let Some(place) = (0..last.len()).rfind(|&i| last[i] + last.len() - i < size) else {
            return Some((0..=last.len()).collect());
        };
        Some(last[..place].iter().copied().chain(last[place] + 1..).take(last.len()).collect())
    };
    std::iter::successors(Some(vec![0]), next).take_while(move |set| 2 * set.len() <= size).take(MAX_SUBSETS)
}

/// Those of a polynomial in `x` that has no repeated one. Each is normalised.
pub fn integer_factors(f: &Poly, x: VarId, rng: &mut Rng) -> Checked<Vec<Poly>> {
    let mut rest = f.clone();
    Z.normalise(&mut rest);
    let Some((field, degrees)) = best_prime(&rest, x)? else { return Ok(vec![rest]) };
    // Mignotte's bound, for a factor that has been given the leading coefficient of the whole.
    let height = rest.terms().iter().map(|term| term.coefficient.bits()).max().unwrap_or(0);
    let bits = 2 * height + u64::from(rest.degree()) + 10;
    let steps = bits.div_ceil(field.order().ilog2().into()) as i32;
    let [modulus, _] = Int::power(field.order() as i64, steps);
    let image = Image::of(&field, &rest, x).at(&[0; _]);
    let mut lifted = Vec::new();
    for factor in field.irreducible_factors(&field.monic(&image), rng) {
        let Some(splitting) = Splitting::of(&field, &image, factor) else { return Ok(vec![rest]) };
        lifted.push(lift((&rest, x), &field, &splitting, steps)?);
    }
    let mut found = Vec::new();
    while let Some((set, [factor, cofactor])) = recombine((&rest, x), &lifted, &modulus, degrees)? {
        set.iter().rev().for_each(|&i| drop(lifted.remove(i)));
        found.push(factor);
        rest = cofactor;
    }
    found.push(rest);
    Ok(found)
}

/// With a bit for each degree that a factor can have, by all the primes. `None` if that shows it to be irreducible.
fn best_prime(f: &Poly, x: VarId) -> Checked<Option<(Scalars, u128)>> {
    let (mut degrees, mut tried) = (u128::MAX, Vec::new());
    for field in (LEAST_PRIME..).filter(|&p| is_prime64(p)).map(Scalars::Prime) {
        afford(10)?;
        let Some(image) =
            Image::of(&field, f, x).of_full_degree(&[0; _]).filter(|own| field.is_separable(own))
        else {
            continue;
        };
        let each = |(degree, product): (usize, Dense)| {
            std::iter::repeat_n(degree, product.len().saturating_sub(1) / degree)
        };
        let own: Vec<usize> = field.by_degree(&field.monic(&image)).into_iter().flat_map(each).collect();
        degrees &= own.iter().fold(1, |sums: u128, degree| sums | sums << degree);
        if degrees.count_ones() == 2 {
            return Ok(None);
        }
        tried.push((own.len(), field));
        // With few factors and a high degree, lifting costs less than a further prime.
        if tried.len() == PRIMES || 8 * own.len() <= image.len() {
            break;
        }
    }
    Ok(tried.into_iter().min_by_key(|own| own.0).map(|(_, field)| (field, degrees)))
}

/// The monic factor modulo p^steps.
fn lift((f, x): (&Poly, VarId), field: &Scalars, splitting: &Splitting, steps: i32) -> Checked<Poly> {
    let integral = |g: &Dense| field.polynomial(g, x).unwrap_or_default();
    let mut parts = [&splitting.factor, &splitting.cofactor].map(integral);
    let p = Int::from(field.order() as i64);
    let mut power = p.clone();
    for _ in 1..steps {
        let mut error = Z.sub(f, &Z.mul(&parts[0], &parts[1])?);
        Z.cancel(&mut error, &power);
        let corrections = splitting.corrections(&Image::of(field, &error, x).at(&[0; _]));
        parts = [0, 1].map(|i| Z.add_multiple(&parts[i], &power, &integral(&corrections[i])));
        power = &power * &p;
    }
    let [factor, _] = parts;
    Ok(factor)
}

/// The first set of lifted factors whose product gives a true one, with that and its cofactor.
fn recombine(
    (f, x): (&Poly, VarId),
    lifted: &[Poly],
    modulus: &Int,
    degrees: u128,
) -> Checked<Option<(Vec<usize>, [Poly; 2])>> {
    let lead = &f.terms()[0].coefficient;
    let height = f.terms().iter().map(|term| term.coefficient.bits()).max().unwrap_or(0);
    let second = |g: &Poly| g.coefficient(x, g.degree() - 1).as_constant().map_or(Int::ZERO, |c| c * lead);
    let seconds: Vec<(u32, Int)> = lifted.iter().map(|g| (g.degree(), second(g))).collect();
    for set in subsets(lifted.len()) {
        afford(2 + set.len())?;
        if degrees >> set.iter().map(|&i| seconds[i].0).sum::<u32>() & 1 == 0 {
            continue;
        }
        // The sum of the roots of a true factor is small, by Cauchy's bound.
        if set.iter().fold(Int::ZERO, |sum, &i| &sum + &seconds[i].1).nearest(modulus).bits() > height + 8 {
            continue;
        }
        let mut factor = Z.constant(lead.clone());
        for &i in &set {
            let product = Z.mul(&factor, &lifted[i])?;
            let reduced = |term: &Term| Term { coefficient: term.coefficient.nearest(modulus), ..*term };
            factor = Z.collect(product.terms().iter().map(reduced).collect());
        }
        Z.normalise(&mut factor);
        if let Some(cofactor) = Z.divide(f, &factor)? {
            return Ok(Some((set, [factor, cofactor])));
        }
    }
    Ok(None)
}

impl Scalars {
    /// As a polynomial in `x`, if its coefficients lie in the prime field.
    pub fn polynomial(&self, f: &[u64], x: VarId) -> Option<Poly> {
        let term = |(k, &c)| Some(Term { monomial: Monomial::ONE.with(x, k), coefficient: self.lift(c)? });
        Some(Z.collect((0..).zip(f).map(term).collect::<Option<_>>()?))
    }
}
