//! The part of a count that is no polynomial in q, and its values in one characteristic or one residue class.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::dirichlet::{Dirichlet, Factor, common_modulus, mean_of_conjugates};
use super::logarithms::{Exponents, Logarithms};
use super::symbol::Symbol;
use crate::algebra::{Count, Poly, VarId, roots_by_degree};

impl Count {
    /// The most products of functions of q that one product of counts may have.
    pub(crate) const MAX_LENGTH: usize = 1 << 13;

    /// `None` if the product would have more.
    pub(crate) fn times_within_limit(&self, other: &Count) -> Option<Count> {
        (self.length() * other.length() <= Count::MAX_LENGTH).then(|| self.times(other))
    }

    /// The sum of some characters, among which are the conjugates of each.
    pub(crate) fn of_characters(characters: impl IntoIterator<Item = Dirichlet>) -> Count {
        Count::of_terms(characters.into_iter().map(|character| (character.into(), Count::one())))
    }

    /// 1 where q is a power of p^k, and 0 at the other powers of p.
    pub(crate) fn has_subfield(k: u32) -> Count {
        Count::of_characters(Dirichlet::cyclic(Factor::Frobenius, k.into())).times_power(k.into(), -1)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.varying.iter().flat_map(|varying| varying.keys())
    }

    pub(crate) fn characters(&self) -> impl Iterator<Item = &Dirichlet> {
        self.symbols().map(|symbol| &symbol.character)
    }

    /// The least modulus for q that decides which polynomial it is.
    pub(crate) fn modulus(&self) -> u64 {
        common_modulus(self.characters().map(Dirichlet::conductor))
    }

    /// The polynomial for the q with this residue. The count must have no [unknowns](Self::unknowns) and no corrections.
    pub(crate) fn for_residue(&self, residue: u64) -> Count {
        self.with_values(|character| character.at(residue).denom().unsigned_abs())
    }

    /// The count for q = p^e, of one that is for the powers of p. Its unknowns stay.
    pub(crate) fn for_degree(&self, e: u64) -> Count {
        Count::of_terms(self.terms().map(|(symbol, count)| {
            let order = symbol.character.order();
            let mean = mean_of_conjugates(order / order.gcd(&e));
            let multiple = count.times(&Count::of_number(*mean.numer())).times_power(*mean.denom(), -1);
            (Symbol { character: Dirichlet::default(), ..symbol }, multiple)
        }))
    }

    /// The same as [`for_residue`](Self::for_residue) by tables, for one of many residues.
    pub(crate) fn for_exponents(&self, logarithms: &Logarithms, residue: &Exponents) -> Count {
        self.with_values(|character| logarithms.order_of_value(character, residue))
    }

    /// Only the order of the root of unity that each character takes matters.
    fn with_values(&self, order: impl Fn(&Dirichlet) -> u64) -> Count {
        debug_assert!(
            !self.has_unknowns() && self.corrected().is_empty(),
            "only characters have values here"
        );
        let mut by_order = BTreeMap::<u64, Count>::new();
        for (symbol, count) in self.varying.iter().flat_map(|varying| varying.iter()) {
            by_order.entry(order(&symbol.character)).or_default().add(count);
        }
        let mut value = self.without_symbols();
        for (order, count) in by_order {
            let mean = mean_of_conjugates(order);
            value.add_multiple(&(*mean.numer()).into(), &count.times_power(*mean.denom(), -1));
        }
        value
    }

    /// The number of polynomials that it consists of.
    pub(crate) fn length(&self) -> usize {
        1 + self.symbols().count()
    }
}

/// The number of roots in F_q of some polynomials in `t` over F_p, for every power q of p.
pub fn modular_roots(p: i64, polys: &[Poly], t: VarId) -> Count {
    // The k roots of an irreducible factor lie in F_q if k divides its degree, and otherwise none does.
    let factors = roots_by_degree(p, polys, t).into_iter().flat_map(|(k, roots)| {
        std::iter::repeat_n(Dirichlet::cyclic(Factor::Frobenius, k.into()), roots / k as usize)
    });
    Count::of_characters(factors.flatten())
}
