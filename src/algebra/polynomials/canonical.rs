//! One numbering of the variables for most systems that differ only in that.
//!
//! Nothing rests on it but time and cancelling. Where it fails to tell two variables apart, a system has several forms.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::poly::Term;
use crate::algebra::{MAX_VARIABLES, Monomial, Poly, Ring, System, Units, VarId, budget};

/// How often the colour of each variable takes in those of the others in its terms.
const REFINEMENTS: usize = 2;

fn mixed(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl System {
    /// A compact system with its variables sorted by how they occur, and for each of those the one that it was.
    pub fn canonical(&self) -> (System, Vec<VarId>) {
        let mut colours: [u64; MAX_VARIABLES] =
            std::array::from_fn(|t| self.units.variables.contains(VarId(t as u8)).into());
        for _ in 0..REFINEMENTS {
            let old = colours;
            for (f, vanishes) in self.conditions() {
                budget::spend(4 * f.terms().len());
                for Term { monomial, coefficient } in f.terms() {
                    // Modulo p a coefficient depends on which term leads.
                    let size = if self.ring == Ring::INTEGERS { coefficient.bits() } else { 0 };
                    let powers = monomial.powers().map(|(t, k)| mixed((old[t.index()], k)));
                    let own = powers.fold(mixed((vanishes, f.terms().len(), size)), u64::wrapping_add);
                    for (t, k) in monomial.powers() {
                        colours[t.index()] = colours[t.index()].wrapping_add(mixed((own, k)));
                    }
                }
            }
        }
        let mut order: Vec<VarId> = self.variables().iter().collect();
        order.sort_by_key(|t| colours[t.index()]);
        (self.permuted(&order), order)
    }

    fn permuted(&self, order: &[VarId]) -> System {
        let renamed = || (0..).map(VarId).zip(order);
        let term = |term: &Term| Term {
            monomial: renamed()
                .fold(Monomial::ONE, |m, (new, &old)| m.with(new, term.monomial.exponent(old))),
            ..term.clone()
        };
        let all = |polys: &[Poly]| {
            let mut images: Vec<Poly> =
                polys.iter().map(|f| self.ring.collect(f.terms().iter().map(term).collect())).collect();
            images.iter_mut().for_each(|f| drop(self.ring.normalise(f)));
            images.sort();
            images
        };
        let variables = renamed().filter(|(_, old)| self.units.variables.contains(**old)).map(|own| own.0);
        let units = Units { variables: variables.collect(), polys: all(&self.units.polys) };
        System { ring: self.ring, zero: all(&self.zero), units }
    }
}
