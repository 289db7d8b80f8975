//! The part of a count that is no polynomial in q, and its values in one characteristic or one residue class.

use super::dirichlet::{Dirichlet, Factor, common_modulus, mean_of_conjugates};
use super::symbol::Symbol;
use crate::algebra::{Count, Poly, VarId, roots_by_degree};

impl Count {
    /// The sum of some characters, among which are the conjugates of each.
    pub(crate) fn of_characters(characters: impl IntoIterator<Item = Dirichlet>) -> Count {
        Count::of_terms(characters.into_iter().map(|character| (character.into(), Count::one())))
    }

    /// The number of roots of `f`, as a symbol.
    pub(crate) fn uncounted(f: Poly) -> Count {
        Count::of_terms([(Symbol { uncounted: vec![f], ..Symbol::default() }, Count::one())])
    }

    fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.varying.iter().flat_map(|varying| varying.keys())
    }

    pub(crate) fn characters(&self) -> impl Iterator<Item = &Dirichlet> {
        self.symbols().map(|symbol| &symbol.character)
    }

    /// The polynomials whose numbers of roots have not cancelled.
    pub(crate) fn obstructions(&self) -> impl Iterator<Item = &Poly> {
        self.symbols().flat_map(|symbol| &symbol.uncounted)
    }

    /// With the roots of one polynomial in place of those of another.
    pub(crate) fn replacing(&self, old: &Poly, new: &Poly) -> Count {
        Count::of_terms(self.terms().map(|(mut symbol, count)| {
            symbol.uncounted.iter_mut().filter(|f| *f == old).for_each(|f| *f = new.clone());
            symbol.uncounted.sort();
            (symbol, count)
        }))
    }

    /// The same count for the powers of p alone.
    pub(crate) fn in_characteristic(&self, p: i64) -> Count {
        let restricted = |(Symbol { character, uncounted }, count): (Symbol, Count)| {
            let known = count.times(&Count::of_characters([character.in_characteristic(p.unsigned_abs())]));
            uncounted.into_iter().fold(known, |product, f| product.times(&modular_roots(p, &[f], VarId(0))))
        };
        self.terms().map(restricted).sum()
    }

    /// The least modulus for q that decides which polynomial it is.
    pub(crate) fn modulus(&self) -> u64 {
        common_modulus(self.characters().map(Dirichlet::conductor))
    }

    /// The polynomial for the q with this residue. The count must have no [obstructions](Self::obstructions).
    pub(crate) fn for_residue(&self, residue: u64) -> Count {
        let value = |(symbol, count): (Symbol, Count)| {
            let mean = mean_of_conjugates(symbol.character.at(residue));
            let mut value = Count::default();
            value.add_multiple(&(*mean.numer()).into(), &count.times_power(*mean.denom(), -1));
            value
        };
        self.terms().map(value).sum()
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
