//! The polynomials that are known not to vanish on a branch.

use crate::algebra::{Int, Monomial, Poly, Renaming, Ring, VarSet};

/// Inequations `f != 0`. Any product of them is a unit on the set that they define.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Units {
    pub variables: VarSet,
    /// Normalised and sorted, and none of them a constant or a variable.
    pub polys: Vec<Poly>,
}

impl Units {
    /// Records a normalised polynomial that is not constant.
    pub fn insert(&mut self, f: Poly) {
        if let Some(t) = f.as_variable() {
            self.variables = self.variables | VarSet::of(t);
        } else if let Err(place) = self.polys.binary_search(&f) {
            self.polys.insert(place, f);
        }
    }

    /// Divides `f` by known units as often as they go. Constant factors stay.
    pub fn strip(&self, ring: Ring, mut f: Poly) -> Poly {
        if f.is_constant() {
            return f;
        }
        let common = f.common_monomial();
        if !common.is_one() {
            f.cancel(&common.without(VarSet::ALL - self.variables));
        }
        for unit in &self.polys {
            while (f.terms().len() > 1 || unit.terms().len() == 1)
                && !f.is_constant()
                && let Some(quotient) = ring.quotient_if_found(&f, unit)
            {
                f = quotient;
            }
        }
        f
    }

    /// The same for a polynomial that is kept. Most are a constant times non-zero variables.
    #[inline]
    pub fn stripped(&self, ring: Ring, f: &Poly) -> Poly {
        match f.terms() {
            [term] if (term.monomial.variables() - self.variables).is_empty() => {
                Poly::term(term.coefficient.clone(), Monomial::ONE)
            }
            _ => self.strip(ring, f.clone()),
        }
    }

    /// The non-zero constant c for which `f` is seen to be c times factors of known units.
    pub fn cofactor(&self, ring: Ring, f: &Poly) -> Option<Int> {
        if let [term] = f.terms()
            && (term.monomial.variables() - self.variables).is_empty()
        {
            return Some(term.coefficient.clone());
        }
        let mut rest = self.strip(ring, f.clone());
        let constant = ring.normalise(&mut rest);
        // A unit that has not been factored can keep part of `f` from being stripped.
        (rest.is_one() || self.polys.iter().any(|unit| ring.quotient_if_found(unit, &rest).is_some()))
            .then_some(constant)
    }

    /// Divides a projective vector by the constants and known units that its entries share.
    /// One entry must be a unit, so that the shared constant is one too.
    pub fn cancel_common(&self, ring: Ring, entries: &mut [&mut Poly]) {
        if entries.iter().any(|f| matches!(f.as_constant(), Some(Int::Small(1 | -1)))) {
            return;
        }
        let content = entries.iter().fold(Int::ZERO, |all, f| all.gcd(&f.content()));
        if !content.is_one() && !content.is_zero() {
            entries.iter_mut().for_each(|f| ring.cancel(f, &content));
        }
        if entries.iter().any(|f| f.is_constant()) {
            return;
        }
        let common = entries.iter().map(|f| f.common_monomial()).reduce(|all, m| all.gcd(&m));
        let common = common.unwrap_or_default().without(VarSet::ALL - self.variables);
        if !common.is_one() {
            entries.iter_mut().for_each(|f| f.cancel(&common));
        }
        // Short entries fail the trial divisions soonest.
        entries.sort_by_key(|f| f.terms().len());
        for unit in &self.polys {
            while let Some(quotients) =
                entries.iter().map(|f| ring.quotient_if_found(f, unit)).collect::<Option<Vec<_>>>()
            {
                entries.iter_mut().zip(quotients).for_each(|(f, quotient)| **f = quotient);
            }
        }
    }

    pub fn renamed(&self, renaming: &Renaming) -> Units {
        let polys = self.polys.iter().map(|f| renaming.poly(f)).collect();
        Units { variables: renaming.set(self.variables), polys }
    }
}
