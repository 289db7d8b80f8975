//! The arithmetic of polynomials in one variable over a finite field.

use smallvec::{SmallVec, smallvec};

use super::Scalars;
use crate::algebra::budget;

/// Coefficients from degree 0 up, with no trailing zeros.
pub type Dense = SmallVec<[u64; 8]>;

/// What an inverse takes from the budget. A product of two scalars takes about a quarter of a unit.
const INVERSE_COST: usize = 20;

pub fn trimmed(mut f: Dense) -> Dense {
    f.truncate(f.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    f
}

impl Scalars {
    pub fn scaled(&self, f: &[u64], factor: u64) -> Dense {
        trimmed(f.iter().map(|&c| self.mul(c, factor)).collect())
    }

    pub fn monic(&self, f: &[u64]) -> Dense {
        budget::spend(INVERSE_COST);
        f.last().map_or_else(Dense::new, |&lead| self.scaled(f, self.inverse(lead)))
    }

    /// `sum += f * g`
    pub fn add_product(&self, sum: &mut Dense, f: &[u64], g: &[u64]) {
        budget::spend(1 + f.len() * g.len() / 4);
        sum.resize(sum.len().max((f.len() + g.len()).saturating_sub(1)), 0);
        for (i, &a) in f.iter().enumerate() {
            sum[i..].iter_mut().zip(g).for_each(|(c, &b)| *c = self.add(*c, self.mul(a, b)));
        }
        *sum = trimmed(std::mem::take(sum));
    }

    pub fn product(&self, f: &[u64], g: &[u64]) -> Dense {
        let mut product = Dense::new();
        self.add_product(&mut product, f, g);
        product
    }

    pub fn difference(&self, f: &[u64], g: &[u64]) -> Dense {
        let mut difference = Dense::from_slice(f);
        self.add_product(&mut difference, &[self.sub(0, 1)], g);
        difference
    }

    /// The quotient and the remainder. The divisor is monic.
    pub fn divided(&self, f: &[u64], divisor: &[u64]) -> [Dense; 2] {
        let (mut rest, degree) = (Dense::from_slice(f), divisor.len() - 1);
        let mut quotient: Dense = smallvec![0; f.len().saturating_sub(degree)];
        budget::spend(1 + quotient.len() * degree / 4);
        for k in (0..quotient.len()).rev() {
            let top = rest.pop().unwrap_or(0);
            rest[k..].iter_mut().zip(divisor).for_each(|(c, &d)| *c = self.sub(*c, self.mul(top, d)));
            quotient[k] = top;
        }
        [quotient, trimmed(rest)]
    }

    pub fn quotient(&self, f: &[u64], divisor: &[u64]) -> Dense {
        let [quotient, _] = self.divided(f, divisor);
        quotient
    }

    pub fn remainder(&self, f: &[u64], divisor: &[u64]) -> Dense {
        let [_, remainder] = self.divided(f, divisor);
        remainder
    }

    /// It is monic, unless both are 0.
    pub fn gcd(&self, f: &[u64], g: &[u64]) -> Dense {
        match g {
            [] => self.monic(f),
            [_] => smallvec![1],
            _ => {
                let g = self.monic(g);
                let rest = self.remainder(f, &g);
                if rest.is_empty() { g } else { self.gcd(&g, &rest) }
            }
        }
    }

    /// Modulo a monic polynomial, if the two are coprime.
    pub fn inverse_modulo(&self, f: &[u64], modulus: &[u64]) -> Option<Dense> {
        // Each remainder of Euclid's algorithm is its multiplier times f.
        let mut last = (Dense::from_slice(modulus), Dense::new());
        let mut next: (Dense, Dense) = (self.remainder(f, modulus), smallvec![1]);
        loop {
            let inverse = self.inverse(*next.0.last()?);
            let (divisor, multiplier) = (self.scaled(&next.0, inverse), self.scaled(&next.1, inverse));
            if divisor.len() == 1 {
                return Some(multiplier);
            }
            let [quotient, rest] = self.divided(&last.0, &divisor);
            next = (rest, self.difference(&last.1, &self.product(&quotient, &multiplier)));
            last = (divisor, multiplier);
        }
    }

    /// Modulo a monic polynomial.
    pub fn power_modulo(&self, base: &[u64], exponent: u64, modulus: &[u64]) -> Dense {
        let times = |f: &[u64], g: &[u64]| self.remainder(&self.product(f, g), modulus);
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(smallvec![1], |power: Dense, bit| {
            let square = times(&power, &power);
            if exponent >> bit & 1 == 1 { times(&square, base) } else { square }
        })
    }

    pub fn is_separable(&self, f: &[u64]) -> bool {
        let lowered = (1..).zip(&f[1..]).map(|(k, &c)| self.mul(c, k % self.characteristic()));
        self.gcd(f, &trimmed(lowered.collect())).len() == 1
    }

    pub fn value(&self, f: &[u64], x: u64) -> u64 {
        f.iter().rev().fold(0, |sum, &c| self.add(self.mul(sum, x), c))
    }
}
