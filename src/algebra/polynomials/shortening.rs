//! Making a polynomial shorter by a multiple of another.

use std::collections::BTreeMap;

use crate::algebra::{Checked, Int, Monomial, Poly, Ring, VarSet, afford};

/// No more multiples are tried, where many cancel equally often.
const MAX_TRIALS: usize = 8;

impl Ring {
    /// The shortest `u*g - m*f` among those in which most terms cancel, or `g` if none is shorter. Here m is a term, and u
    /// is a monomial in some `units`.
    pub fn shortened(self, g: &Poly, f: &Poly, units: VarSet) -> Checked<Poly> {
        afford(4 * f.terms().len() * g.terms().len())?;
        // Each pair of terms votes for the u and the m with which it cancels.
        let mut votes = BTreeMap::<([Monomial; 2], Int), usize>::new();
        for (own, other) in g.terms().iter().flat_map(|own| f.terms().iter().map(move |other| (own, other))) {
            let common = own.monomial.gcd(&other.monomial);
            let Some((u, m)) = other.monomial.over(&common).zip(own.monomial.over(&common)) else { continue };
            let scalar = self.quotient_if_found(&self.constant(own.coefficient.clone()), &self.constant(other.coefficient.clone()));
            if let Some(scalar) = scalar.as_ref().and_then(Poly::as_constant).filter(|_| (u.variables() - units).is_empty()) {
                *votes.entry(([u, m], scalar.clone())).or_default() += 1;
            }
        }
        let most = votes.values().copied().max().unwrap_or(0);
        let mut best = g.clone();
        for (([u, m], scalar), _) in votes.into_iter().filter(|own| own.1 == most).take(MAX_TRIALS) {
            let own = self.sub(&self.mul(g, &Poly::term(Int::ONE, u))?, &self.mul(f, &Poly::term(scalar, m))?);
            if own.terms().len() < best.terms().len() {
                best = own;
            }
        }
        Ok(best)
    }
}
