//! Products and quotients of polynomials with several terms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::poly::{Term, Terms};
use super::ring::MAX_TERMS;
use crate::algebra::{Checked, Int, Monomial, Poly, Ring, TooLarge, afford};

/// Up to so many products of terms it is quickest to sort them all.
const MAX_SORTED: usize = 256;
const MAX_TERM_PRODUCTS: usize = 25_000_000;

impl Ring {
    pub(super) fn long_product(self, left: &[Term], right: &[Term]) -> Checked<Poly> {
        let products = left.len() * right.len();
        if products > MAX_TERM_PRODUCTS {
            return Err(TooLarge::Terms);
        }
        // Multiplying by one term keeps the order, and the ring has no zero divisors.
        let is_in_order = left.len() == 1 || right.len() == 1;
        if is_in_order || products <= MAX_SORTED {
            afford(products + 2 * left.len())?;
            let mut terms = Vec::with_capacity(products);
            for a in left {
                for b in right {
                    terms.push(self.term_product(a, b)?);
                }
            }
            return Ok(if is_in_order { Poly(Terms::from_vec(terms)) } else { self.collect(terms) });
        }
        // Most monomials of a long product come many times, so they are gathered before they are sorted.
        let mut sums = FxHashMap::<Monomial, Int>::default();
        sums.reserve(products.min(4 * (left.len() + right.len())));
        for a in left {
            afford(2 + 2 * right.len())?;
            for b in right {
                let Term { monomial, coefficient } = self.term_product(a, b)?;
                sums.entry(monomial).and_modify(|sum| *sum = &*sum + &coefficient).or_insert(coefficient);
            }
            if sums.len() > 2 * MAX_TERMS {
                return Err(TooLarge::Terms);
            }
        }
        let product = self.collect(
            sums.into_iter().map(|(monomial, coefficient)| Term { monomial, coefficient }).collect(),
        );
        if product.0.len() > MAX_TERMS { Err(TooLarge::Terms) } else { Ok(product) }
    }

    /// The quotient if there is one, none of whose terms can then be below `least`.
    ///
    /// The remainder is never written out. A heap has, for each term of the quotient so far, its greatest product with
    /// the divisor that has not been subtracted (Johnson, "Sparse polynomial arithmetic", 1974).
    pub(super) fn long_quotient(
        self,
        mut rest: &[Term],
        divisor: &[Term],
        least: Monomial,
    ) -> Checked<Option<Poly>> {
        let (mut quotient, mut heap) = (Terms::new(), BinaryHeap::<(Monomial, Reverse<[usize; 2]>)>::new());
        while let Some(monomial) = rest.first().map(|term| term.monomial).max(heap.peek().map(|next| next.0))
        {
            let own =
                rest.split_off(..usize::from(rest.first().is_some_and(|term| term.monomial == monomial)));
            let mut coefficient =
                own.and_then(<[_]>::first).map_or(Int::ZERO, |term| term.coefficient.clone());
            let mut advanced = SmallVec::<[[usize; 2]; 8]>::new();
            while heap.peek().is_some_and(|next| next.0 == monomial)
                && let Some((_, Reverse([i, j]))) = heap.pop()
            {
                coefficient = &coefficient - &self.term_product(&quotient[i], &divisor[j])?.coefficient;
                advanced.push([i, j + 1]);
            }
            let top = Term { monomial, coefficient: self.residue(coefficient) };
            if !top.coefficient.is_zero() {
                let Some(term) = self.term_quotient(&top, &divisor[0]).filter(|term| term.monomial >= least)
                else {
                    return Ok(None);
                };
                if quotient.len() == MAX_TERMS {
                    return Err(TooLarge::Terms);
                }
                afford(4 * divisor.len())?;
                advanced.push([quotient.len(), 1]);
                quotient.push(term);
            }
            for [i, j] in advanced.into_iter().filter(|&[_, j]| j < divisor.len()) {
                // Degrees add, so with a true quotient no exponent here is above those of the dividend.
                let Some(product) = quotient[i].monomial.times(&divisor[j].monomial) else { return Ok(None) };
                heap.push((product, Reverse([i, j])));
            }
        }
        Ok(Some(Poly(quotient)))
    }
}
