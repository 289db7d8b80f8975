//! Factors that can be found without a full factorisation.
//!
//! Every factor returned here is confirmed by exact division. A missed factor can leave a
//! condition unresolved, but it cannot change a count.

use std::cell::RefCell;

use num_prime::nt_funcs::factorize64;
use rustc_hash::FxHashMap;

use super::univariate::{LARGE_PRIME, Sample};
use crate::algebra::{Int, Poly, Ring, VarId, VarSet, budget};

/// Longer lists of divisors are cut off here.
const MAX_DIVISORS: usize = 4096;
/// The most pairs of divisors tried for one linear factor.
const MAX_TRIALS: usize = 1 << 18;
/// A polynomial with a linear factor has a root modulo each of these.
const SIEVE: [i64; 16] = [11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71];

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
    pub fn common_factors(self, f: &Poly) -> Vec<Poly> {
        let mut found: Vec<Poly> = f.common_monomial().variables().iter().map(Poly::variable).collect();
        if f.terms().len() == 1 && f.degree() == 1 {
            return Vec::new();
        }
        let linear = f.variables().iter().find(|&t| f.degree_in(t) == 1);
        for t in f.variables().iter().filter(|&t| linear.is_none_or(|only| only == t)) {
            found.extend(self.factors(&self.content_in(f, t)));
        }
        found.sort();
        found.dedup();
        found
    }

    /// A factor `h*t + r` of `f`, by the rational root theorem. `t` must not divide `f`.
    fn linear_factor(self, f: &Poly, t: VarId) -> Option<Poly> {
        let is_rootless = |sample: Sample| {
            let image = sample.image(f, t);
            !(0..sample.p).map(|x| [x, 1]).chain([[1, 0]]).any(|point| sample.is_root(&image, point))
        };
        if budget::is_spent()
            || Sample::series(self, &SIEVE).filter(|sample| sample.p <= MAX_DIVISORS as i64).any(is_rootless)
        {
            return None;
        }
        let sample = Sample::series(self, &[LARGE_PRIME]).next()?;
        let [slopes, constants] = [f.degree_in(t), 0].map(|k| {
            let divisors = self.canonical_divisors(&f.coefficient(t, k)).into_iter();
            divisors.map(|divisor| (sample.image(&divisor, t)[0] as i64, divisor)).collect::<Vec<_>>()
        });
        let image = sample.image(f, t);
        let pairs = slopes.iter().flat_map(|h| self.associates(&constants).map(move |(c, r)| (h, c, r)));
        let affordable = pairs.take(MAX_TRIALS).take_while(|_| !budget::is_spent());
        let likely = affordable.filter(|(h, c, r)| sample.is_root(&image, [-sample.times(*c, r.0), h.0]));
        let mut trials = likely.filter_map(|(h, c, r)| {
            Some(self.add_multiple(&self.mul(&h.1, &Poly::variable(t)).ok()?, &c.into(), &r.1))
        });
        trials.find(|g| self.quotient_if_found(f, g).is_some())
    }

    /// Whether `f` is the one that stands for its multiples by the units of the ring.
    pub fn is_canonical(self, f: &Poly) -> bool {
        f.terms().first().is_some_and(|lead| match self.characteristic() {
            Some(_) => lead.coefficient.is_one(),
            None => !lead.coefficient.is_negative(),
        })
    }

    /// Normalised non-constant factors, with repeats, whose product is `f` up to a constant.
    pub fn factors(self, f: &Poly) -> Vec<Poly> {
        if f.is_constant() {
            return Vec::new();
        }
        let key = (self, f.clone());
        if let Some((factors, cost)) = FACTORS.with_borrow(|known| known.get(&key).cloned()) {
            budget::spend(cost);
            return factors;
        }
        let (factors, cost) = budget::measured(|| self.factorise(f));
        FACTORS.with_borrow_mut(|known| {
            if known.len() == MEMO_CAPACITY {
                known.clear();
            }
            known.extend(cost.map(|cost| (key, (factors.clone(), cost))));
        });
        factors
    }

    fn factorise(self, f: &Poly) -> Vec<Poly> {
        let (mut open, mut found) = (vec![f.clone()], Vec::new());
        while let Some(mut f) = open.pop() {
            if f.is_constant() {
                continue;
            }
            self.normalise(&mut f);
            let root = self.characteristic().and_then(|p| self.root(&f, p.try_into().ok()?, VarSet::EMPTY));
            let factor = root.or_else(|| self.common_factors(&f).into_iter().next()).or_else(|| {
                if f.variables().iter().any(|t| f.degree_in(t) == 1) {
                    return None;
                }
                let repeated = Some(self.repeated(&f)).filter(|g| !g.is_constant());
                repeated.or_else(|| f.variables().iter().find_map(|t| self.linear_factor(&f, t)))
            });
            match factor.and_then(|g| Some([self.quotient_if_found(&f, &g)?, g])) {
                Some(parts) => open.extend(parts),
                None => found.push(f),
            }
        }
        found.sort();
        found
    }

    /// The divisors of `f` that its [`factors`](Self::factors) give, in all their associates.
    pub fn divisors(self, f: &Poly) -> Vec<Poly> {
        let divisors = self.canonical_divisors(f);
        self.associates(&divisors).map(|(c, divisor)| self.scale(divisor, &c.into())).collect()
    }

    /// Each of some things with each unit of the ring, the smallest units first.
    fn associates<T>(self, items: &[T]) -> impl Iterator<Item = (i64, &T)> {
        let largest = self.characteristic().map_or(1, |p| p / 2).min(MAX_DIVISORS as i64);
        let signs: &[i64] = if self.characteristic() == Some(2) { &[1] } else { &[1, -1] };
        let units = (1..=largest).flat_map(move |c| signs.iter().map(move |sign| sign * c));
        units.flat_map(move |c| items.iter().map(move |item| (c, item))).take(2 * MAX_DIVISORS)
    }

    fn canonical_divisors(self, f: &Poly) -> Vec<Poly> {
        if f.is_zero() || budget::is_spent() {
            return Vec::new();
        }
        let mut factors = self.factors(f);
        if self.characteristic().is_none() {
            let primes = integer_factors(&f.content()).into_iter();
            factors.extend(primes.map(|prime| self.constant(prime)));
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
        divisors
    }
}

/// The prime factors of a positive machine word, with repeats. A larger number is left whole.
fn integer_factors(n: &Int) -> Vec<Int> {
    let Some(n) = n.small() else { return vec![n.clone()] };
    budget::spend(n.unsigned_abs().isqrt().isqrt() as usize);
    let powers = factorize64(n.unsigned_abs()).into_iter();
    powers.flat_map(|(prime, k)| std::iter::repeat_n(Int::from(prime as i64), k)).collect()
}
