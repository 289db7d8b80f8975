//! A count as a polynomial in functions of q that a reader can look up, each with integer values.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_prime::nt_funcs::factorize64;

use super::dirichlet::{Angle, Factor, mean_of_conjugates};
use super::{Count, Dirichlet, Logarithms, MAX_CONDUCTOR, Symbol, Unknown};
use crate::algebra::{Int, Monomial, Poly, Ring, VarId, roots_by_degree};

/// Quadratic characters are one name if their product has at most this conductor, and otherwise one for each prime.
const MAX_JOINT: u64 = 256;
/// A quadratic character with a greater conductor is given by a polynomial, and not by its values.
const MAX_LISTED: u64 = 1_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Named {
    /// The sum of a character and its conjugates, of which this is the least. It is 0 unless q is prime to the conductor.
    Character(Dirichlet),
    Unknown(Unknown),
}

/// Each sorted product of names, with the polynomial that multiplies it.
#[derive(Clone, Debug, Default)]
pub struct Expression(pub BTreeMap<Vec<Named>, Count>);

/// A sum of multiples of names, and of 1.
type Linear = Vec<(Option<Named>, Count)>;

impl Count {
    /// It must have no corrections. Its characters are those of Frobenius if there is a `p`, and otherwise
    /// none are. `None` if one has too many values to list.
    pub(crate) fn expression(&self, p: Option<i64>) -> Option<Expression> {
        let mut sum = Expression::default();
        for (Symbol { character, unknowns, .. }, count) in self.terms() {
            let factors = match p {
                Some(p) => vec![by_subfields(character.order(), p)?],
                None => character.factors()?,
            };
            let mut products = vec![(unknowns.into_iter().map(Named::Unknown).collect::<Vec<_>>(), count)];
            for factor in factors {
                let times = |(names, count): &(Vec<Named>, Count),
                             (name, multiple): &(Option<Named>, Count)| {
                    (names.iter().chain(name).cloned().collect(), count.times(multiple))
                };
                products =
                    products.iter().flat_map(|own| factor.iter().map(move |term| times(own, term))).collect();
            }
            for (mut names, count) in products {
                names.sort();
                sum.0.entry(names).or_default().add(&count);
            }
        }
        sum.0.retain(|_, count| !count.is_zero());
        Some(sum)
    }
}

fn totient(n: u64) -> i64 {
    factorize64(n).into_iter().map(|(prime, k)| (prime - 1) * prime.pow(k as u32 - 1)).product::<u64>() as i64
}

pub fn moebius(n: u64) -> i64 {
    (mean_of_conjugates(n) * totient(n)).to_integer()
}

/// The mean of the characters of Frobenius that have some order. Those whose order divides k add up to the number
/// of roots of an irreducible polynomial of degree k.
fn by_subfields(order: u64, p: i64) -> Option<Linear> {
    let term = |k: u64| {
        let name = if k == 1 { None } else { Some(Named::Unknown(Unknown::Roots(irreducible(k, p)?))) };
        Some((name, Count::of_number(moebius(order / k)).times_power(totient(order), -1)))
    };
    (1..=order).filter(|&k| order.is_multiple_of(k)).map(term).collect()
}

/// The first monic one of some degree modulo p, in an order that has small coefficients early.
fn irreducible(degree: u64, p: i64) -> Option<Poly> {
    let degree = u32::try_from(degree).ok().filter(|&degree| degree <= crate::algebra::MAX_EXPONENT)?;
    let candidate = |(base, n): (i64, i64)| {
        let digits = std::iter::successors(Some(n), |rest| Some(rest / base)).map(|rest| rest % base);
        from_coefficients(digits.take(degree as usize).chain([1]))
    };
    let numbers =
        (2..=p).flat_map(|base| (1..base.saturating_pow(degree).min(1 << 12)).map(move |n| (base, n)));
    numbers
        .map(candidate)
        .find(|f| roots_by_degree(p, std::slice::from_ref(f), VarId(0)) == [(degree, degree as usize)])
}

/// From degree 0 up.
fn from_coefficients(coefficients: impl IntoIterator<Item = i64>) -> Poly {
    let term = |(k, c): (u32, i64)| Poly::term(Int::from(c), Monomial::ONE.with(VarId(0), k));
    (0..).zip(coefficients).map(term).fold(Poly::zero(), |sum, own| Ring::INTEGERS.add(&sum, &own))
}

impl Dirichlet {
    /// Their product is the mean of its conjugates.
    fn factors(&self) -> Option<Vec<Linear>> {
        let (quadratic, rest) = self.0.iter().partition(|(_, angle)| *angle == Angle::new(1, 2));
        let (quadratic, rest) = (Dirichlet(quadratic), Dirichlet(rest));
        let mut parts = match quadratic.conductor() {
            ..=MAX_JOINT => vec![quadratic],
            _ => quadratic.0.into_iter().map(|own| Dirichlet(vec![own])).collect(),
        };
        parts.push(rest);
        parts.into_iter().filter(|part| !part.is_trivial()).map(|part| part.mean()).collect()
    }

    fn mean(&self) -> Option<Linear> {
        if let [(Factor::Units(prime), _)] = self.0[..]
            && self.order() == 2
            && u64::from(prime) > MAX_LISTED
        {
            // This has the discriminant ±ℓ that is 1 modulo 4, and 1 + χ(q) roots for every q.
            let discriminant = i64::from(prime) * if prime % 4 == 1 { 1 } else { -1 };
            let roots = Named::Unknown(Unknown::Roots(from_coefficients([(1 - discriminant) / 4, -1, 1])));
            return Some(vec![(Some(roots), Count::one()), (None, Count::of_number(-1))]);
        }
        let powers = std::iter::successors(Some(self.clone()), |power| Some(power.times(self)));
        let conjugates = (1..self.order()).zip(powers).filter(|(k, _)| k.gcd(&self.order()) == 1);
        let least = conjugates.map(|own| own.1).min().filter(|_| self.conductor() <= MAX_CONDUCTOR)?;
        Some(vec![(Some(Named::Character(least)), Count::one().times_power(totient(self.order()), -1))])
    }

    /// The sum of it and its conjugates, at each residue from 0 up.
    pub fn values(&self) -> Vec<i64> {
        let (modulus, conjugates, tables) = (self.conductor(), totient(self.order()), Logarithms::of([self]));
        let value = |residue: u64| {
            let tables = tables.as_ref().filter(|_| residue.gcd(&modulus) == 1)?;
            Some(
                (mean_of_conjugates(tables.order_of_value(self, &tables.at(residue))) * conjugates)
                    .to_integer(),
            )
        };
        (0..modulus).map(|residue| value(residue).unwrap_or(0)).collect()
    }
}
