//! The part of a count that is no polynomial in q.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::dirichlet::{Dirichlet, mean_of_conjugates};
use crate::algebra::{Count, Int, Poly, VarId, modular_roots};

/// A function of q: a character, times the numbers of roots of some polynomials that are not counted.
/// Those must cancel before there is a result.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    pub character: Dirichlet,
    /// Sorted. Each is monic, in the first variable.
    pub uncounted: Vec<Poly>,
}

/// Each symbol but 1, with a polynomial that is not 0. Conjugate characters have the same one.
pub(in crate::algebra) type Varying = BTreeMap<Symbol, Count>;

impl Symbol {
    fn times(&self, other: &Symbol) -> Symbol {
        let mut uncounted = [&self.uncounted[..], &other.uncounted].concat();
        uncounted.sort();
        Symbol { character: self.character.times(&other.character), uncounted }
    }
}

impl From<Dirichlet> for Symbol {
    fn from(character: Dirichlet) -> Symbol {
        Symbol { character, uncounted: Vec::new() }
    }
}

impl Count {
    /// A sum of polynomials, each times a symbol.
    pub(crate) fn of_terms(terms: impl IntoIterator<Item = (Symbol, Count)>) -> Count {
        let mut varying = Varying::new();
        terms.into_iter().for_each(|(symbol, count)| varying.entry(symbol).or_default().add(&count));
        varying.retain(|_, count| !count.is_zero());
        let plain = varying.remove(&Symbol::default()).unwrap_or_default();
        Count { varying: (!varying.is_empty()).then(|| varying.into()), ..plain }
    }

    /// The sum of some characters, among which are the conjugates of each.
    pub(crate) fn of_characters(characters: impl IntoIterator<Item = Dirichlet>) -> Count {
        Count::of_terms(characters.into_iter().map(|character| (character.into(), Count::one())))
    }

    /// The number of roots of `f`, as a symbol.
    pub(crate) fn uncounted(f: Poly) -> Count {
        Count::of_terms([(Symbol { uncounted: vec![f], ..Symbol::default() }, Count::one())])
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (Symbol, Count)> {
        let plain = Count {
            numerators: self.numerators.clone(),
            denominator: self.denominator.clone(),
            varying: None,
        };
        let others = self.varying.iter().flat_map(|varying| varying.iter());
        std::iter::once((Symbol::default(), plain))
            .chain(others.map(|(symbol, count)| (symbol.clone(), count.clone())))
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

    #[cold]
    pub(in crate::algebra) fn termwise(&self, image: impl Fn(&Count) -> Count) -> Count {
        Count::of_terms(self.terms().map(|(symbol, count)| (symbol, image(&count))))
    }

    #[cold]
    pub(in crate::algebra) fn varying_product(&self, other: &Count) -> Count {
        let products = |(s, m): (Symbol, Count)| other.terms().map(move |(t, n)| (s.times(&t), m.times(&n)));
        Count::of_terms(self.terms().flat_map(products))
    }

    #[cold]
    pub(in crate::algebra) fn add_varying(&mut self, factor: &Int, other: &Varying) {
        let mut own = self.varying.take().unwrap_or_default();
        other
            .iter()
            .for_each(|(symbol, count)| own.entry(symbol.clone()).or_default().add_multiple(factor, count));
        own.retain(|_, count| !count.is_zero());
        self.varying = (!own.is_empty()).then_some(own);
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
        let conductors = self.characters().map(Dirichlet::conductor);
        conductors.fold(1, |all, own| (all / all.gcd(&own)).saturating_mul(own))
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
