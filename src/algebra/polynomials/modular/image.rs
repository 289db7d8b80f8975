//! A polynomial over a finite field, with values for all its variables but one.

use fastrand::Rng;
use smallvec::smallvec;

use super::dense::trimmed;
use super::{Dense, Scalars};
use crate::algebra::{MAX_VARIABLES, Monomial, Poly, VarId, VarSet, budget};

/// A value for each variable.
pub type Point = [u64; MAX_VARIABLES];

type Term = (Monomial, u64);

pub struct Image<'a> {
    pub field: &'a Scalars,
    /// For each power of the variable that stays, the terms of its coefficient in their order.
    coefficients: Vec<Vec<Term>>,
    others: VarSet,
    cost: usize,
}

impl Scalars {
    /// Non-zero values for some variables.
    pub fn random_point(&self, variables: VarSet, rng: &mut Rng) -> Point {
        let mut point = [1; _];
        variables.iter().for_each(|t| point[t.index()] = self.random_unit(rng));
        point
    }

    pub(super) fn monomial_at(&self, monomial: &Monomial, point: &Point) -> u64 {
        monomial.powers().fold(1, |product, (t, k)| self.mul(product, self.pow(point[t.index()], k)))
    }
}

impl<'a> Image<'a> {
    /// Of `f` as a polynomial in `x`.
    pub fn of(field: &'a Scalars, f: &Poly, x: VarId) -> Image<'a> {
        let mut coefficients = vec![Vec::new(); f.degree_in(x) as usize + 1];
        for term in f.terms() {
            let own = &mut coefficients[term.monomial.exponent(x) as usize];
            own.push((term.monomial.with(x, 0), field.integer(&term.coefficient)));
        }
        let others = f.variables() - VarSet::of(x);
        Image { field, coefficients, others, cost: 5 + f.terms().len() * (1 + others.len() / 3) }
    }

    /// As many coefficients as the polynomial has, even if the last vanishes there.
    pub fn at(&self, point: &Point) -> Dense {
        budget::spend(self.cost);
        let field = self.field;
        let add =
            |sum, (monomial, c): &Term| field.add(sum, field.mul(*c, field.monomial_at(monomial, point)));
        self.coefficients.iter().map(|terms| terms.iter().fold(0, add)).collect()
    }

    /// The same, if it keeps its degree.
    pub fn of_full_degree(&self, point: &Point) -> Option<Dense> {
        Some(self.at(point)).filter(|image| image.last() != Some(&0))
    }

    /// Each coefficient as a polynomial in t, on the line that is at `start` for t = 0 and at `end` for t = 1.
    pub fn on_line(&self, [start, end]: [&Point; 2]) -> Vec<Dense> {
        self.coefficients.iter().map(|terms| self.restricted(terms, self.others, [start, end])).collect()
    }

    /// By Horner's scheme in one variable after another.
    fn restricted(&self, terms: &[Term], left: VarSet, ends @ [start, end]: [&Point; 2]) -> Dense {
        let Some(y) = left.first() else { return trimmed(terms.iter().map(|term| term.1).collect()) };
        let line = [start[y.index()], self.field.sub(end[y.index()], start[y.index()])];
        let (mut sum, mut terms): (Dense, _) = (smallvec![], terms);
        for k in (0..=terms.first().map_or(0, |term| term.0.exponent(y))).rev() {
            let own;
            (own, terms) = terms.split_at(terms.partition_point(|term| term.0.exponent(y) == k));
            let mut next =
                if own.is_empty() { Dense::new() } else { self.restricted(own, left - VarSet::of(y), ends) };
            if !sum.is_empty() {
                self.field.add_product(&mut next, &line, &sum);
            }
            sum = next;
        }
        sum
    }
}
