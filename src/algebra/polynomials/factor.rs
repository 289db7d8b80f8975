//! The irreducible factors of polynomials over the integers and over F_p, and what is made from them.
//!
//! Every factor is confirmed by exact division.

use std::cell::RefCell;

use fastrand::Rng;
use num_prime::nt_funcs::factorize64;
use rustc_hash::FxHashMap;

use super::lifting::proper_factors;
use crate::algebra::{Checked, Int, Poly, Ring, TooLarge, VarSet, budget};

/// Longer lists of divisors are cut off here.
const MAX_DIVISORS: usize = 4096;
const MEMO_CAPACITY: usize = 1 << 12;

/// Factors, and what it has cost to find them.
type Factorisation = (Vec<Poly>, usize);

thread_local! {
    /// Several rules ask for the factors of one polynomial in a row.
    static FACTORS: RefCell<FxHashMap<(Ring, Poly), Factorisation>> = RefCell::default();
}

impl Ring {
    /// Proper factors of `f` that are common to its coefficients in some variable.
    /// A polynomial that is linear in some variable and has none is irreducible.
    pub fn common_factors(self, f: &Poly) -> Checked<Vec<Poly>> {
        let mut found: Vec<Poly> = f.common_monomial().variables().iter().map(Poly::variable).collect();
        if f.terms().len() == 1 && f.degree() == 1 {
            return Ok(Vec::new());
        }
        let linear = f.variables().iter().find(|&t| f.degree_in(t) == 1);
        for t in f.variables().iter().filter(|&t| linear.is_none_or(|only| only == t)) {
            found.extend(self.factors(&self.content_in(&[f], t)?)?);
        }
        found.sort();
        found.dedup();
        Ok(found)
    }

    /// Whether `f` is the one that stands for its multiples by the units of the ring.
    pub fn is_canonical(self, f: &Poly) -> bool {
        f.terms().first().is_some_and(|lead| match self.characteristic() {
            Some(_) => lead.coefficient.is_one(),
            None => !lead.coefficient.is_negative(),
        })
    }

    /// Normalised and sorted, with repeats. Their product is `f` up to a constant.
    pub fn factors(self, f: &Poly) -> Checked<Vec<Poly>> {
        if f.is_constant() {
            return Ok(Vec::new());
        }
        let key = (self, f.clone());
        if let Some((factors, cost)) = FACTORS.with_borrow(|known| known.get(&key).cloned()) {
            budget::spend(cost);
            return Ok(factors);
        }
        let (factors, cost) = budget::measured(|| self.factorise(f));
        let factors = factors?;
        FACTORS.with_borrow_mut(|known| {
            if known.len() == MEMO_CAPACITY {
                known.clear();
            }
            known.extend(cost.map(|cost| (key, (factors.clone(), cost))));
        });
        Ok(factors)
    }

    fn factorise(self, f: &Poly) -> Checked<Vec<Poly>> {
        let (mut rest, monomial) = (f.clone(), f.common_monomial());
        rest.cancel(&monomial);
        let powers = monomial.powers().map(|(t, k)| std::iter::repeat_n(Poly::variable(t), k as usize));
        let (mut open, mut found) = (vec![rest], powers.flatten().collect::<Vec<_>>());
        while let Some(mut f) = open.pop() {
            if f.is_constant() {
                continue;
            }
            self.normalise(&mut f);
            let divisors = self.some_divisors(&f)?;
            if divisors.is_empty() {
                found.push(f);
                continue;
            }
            for divisor in divisors {
                f = self.divide(&f, &divisor)?.ok_or(TooLarge::Arithmetic)?;
                open.push(divisor);
            }
            open.push(f);
        }
        found.sort();
        Ok(found)
    }

    /// Proper ones whose product divides `f`, which no variable divides. There are none if it is irreducible.
    fn some_divisors(self, f: &Poly) -> Checked<Vec<Poly>> {
        let is_separable = |&x: &_| self.depth(f, x) == 1;
        let size = |&x: &_| (f.degree_in(x), f.coefficient(x, f.degree_in(x)).terms().len());
        let Some(x) = f.variables().iter().filter(is_separable).min_by_key(size) else {
            let p = self.characteristic().and_then(|p| p.try_into().ok());
            return Ok(Vec::from_iter(p.and_then(|p| self.root(f, p, VarSet::EMPTY))));
        };
        let content = self.content_in(&[f], x)?;
        match f.degree_in(x) {
            _ if !content.is_constant() => Ok(vec![content]),
            1 => Ok(Vec::new()),
            _ => proper_factors(self, f, x, &mut Rng::with_seed(0)),
        }
    }

    /// The greatest normalised polynomial whose square divides `f`.
    pub fn repeated(self, f: &Poly) -> Checked<Poly> {
        let factors = self.factors(f)?;
        let mut pairs = factors.chunk_by(|g, h| g == h).flat_map(|same| same.chunks_exact(2));
        pairs.try_fold(Poly::one(), |product, pair| self.mul(&product, &pair[0]))
    }

    /// In all their associates, those with the smallest units first.
    pub fn divisors(self, f: &Poly) -> Checked<Vec<Poly>> {
        let divisors = self.canonical_divisors(f)?;
        let largest = self.characteristic().map_or(1, |p| p / 2).min(MAX_DIVISORS as i64);
        let signs: &[i64] = if self.characteristic() == Some(2) { &[1] } else { &[1, -1] };
        let units = (1..=largest).flat_map(|c| signs.iter().map(move |sign| Int::from(sign * c)));
        let all = units.flat_map(|c| divisors.iter().map(move |divisor| self.scale(divisor, &c)));
        Ok(all.take(2 * MAX_DIVISORS).collect())
    }

    fn canonical_divisors(self, f: &Poly) -> Checked<Vec<Poly>> {
        if f.is_zero() {
            return Ok(Vec::new());
        }
        let mut factors = self.factors(f)?;
        if self.characteristic().is_none() {
            factors.extend(prime_factors(&f.content()).into_iter().map(|prime| self.constant(prime)));
        }
        let mut divisors = vec![Poly::one()];
        for repeated in factors.chunk_by(|g, h| g == h) {
            let mut layer = divisors.clone();
            for g in repeated {
                layer = layer.iter().filter_map(|d| self.mul(d, g).ok()).collect();
                layer.truncate(MAX_DIVISORS - divisors.len());
                divisors.extend_from_slice(&layer);
            }
        }
        Ok(divisors)
    }
}

/// Those of a positive machine word, with repeats. A larger number is left whole.
fn prime_factors(n: &Int) -> Vec<Int> {
    let Some(n) = n.small() else { return vec![n.clone()] };
    budget::spend(n.unsigned_abs().isqrt().isqrt() as usize);
    let powers = factorize64(n.unsigned_abs()).into_iter();
    powers.flat_map(|(prime, k)| std::iter::repeat_n(Int::from(prime as i64), k)).collect()
}
