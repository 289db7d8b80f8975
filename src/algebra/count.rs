//! Numbers of points, as polynomials in v = q - 1.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use serde::{Serialize, Serializer};

use super::{Int, sum_of_terms, typeset};

/// A number that depends on q, as a polynomial in v = q - 1.
///
/// It displays as `2v² + 4v + 1`, and serialises as its [`coefficients`](Self::coefficients).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Count(Vec<Int>);

impl Count {
    /// The coefficients in decimal, from degree 0 up, with no trailing zeros.
    pub fn coefficients(&self) -> Vec<String> {
        self.0.iter().map(Int::to_string).collect()
    }

    pub(crate) fn coefficient(&self, degree: usize) -> Int {
        self.0.get(degree).cloned().unwrap_or(Int::ZERO)
    }

    pub(crate) fn at(&self, q: &BigUint) -> BigInt {
        let v = BigInt::from(q.clone()) - 1;
        self.0.iter().rev().fold(BigInt::ZERO, |value, c| value * &v + c.big())
    }

    pub(crate) fn one() -> Count {
        Count(vec![Int::ONE])
    }

    /// The number of points with so many non-zero coordinates and so many free ones.
    pub(crate) fn cell(nonzero: usize, free: usize) -> Count {
        Count::one().times_cell(nonzero, free)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// This count times v^nonzero q^free.
    pub(crate) fn times_cell(&self, nonzero: usize, free: usize) -> Count {
        if self.is_zero() {
            return Count::default();
        }
        let mut product = Vec::with_capacity(self.0.len() + nonzero + free);
        product.resize(nonzero, Int::ZERO);
        product.extend_from_slice(&self.0);
        for _ in 0..free {
            product.push(Int::ZERO);
            for k in (nonzero + 1..product.len()).rev() {
                product[k] = &product[k] + &product[k - 1];
            }
        }
        Count(product)
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        let mut product = Count::default();
        for (degree, c) in self.0.iter().enumerate() {
            product.add_multiple(c, &other.times_cell(degree, 0));
        }
        product
    }

    pub(crate) fn add(&mut self, other: &Count) {
        self.add_multiple(&Int::ONE, other);
    }

    pub(crate) fn subtract(&mut self, other: &Count) {
        self.add_multiple(&Int::Small(-1), other);
    }

    pub(crate) fn add_multiple(&mut self, factor: &Int, other: &Count) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), Int::ZERO);
        }
        for (sum, c) in self.0.iter_mut().zip(&other.0) {
            *sum = &*sum + &(factor * c);
        }
        while self.0.last().is_some_and(Int::is_zero) {
            self.0.pop();
        }
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Count>>(counts: I) -> Count {
        counts.fold(Count::default(), |mut sum, count| {
            sum.add(&count);
            sum
        })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.0.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        let terms = terms.map(|(degree, c)| (c.clone(), vec![("v".to_owned(), degree as i64)]));
        f.pad(&typeset(&sum_of_terms(terms)))
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients().serialize(serializer)
    }
}
