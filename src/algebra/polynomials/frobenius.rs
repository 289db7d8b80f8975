//! Powers and roots under the map t ↦ t^p.

use num_integer::Integer;

use super::poly::Term;
use crate::algebra::{Poly, Ring, VarId, VarSet};

impl Ring {
    /// The greatest power of p that divides every exponent of `t` in `f`. It is 1 over the integers,
    /// and more than any exponent where `t` does not occur.
    pub fn depth(self, f: &Poly, t: VarId) -> u32 {
        let common = f.terms().iter().fold(0, |all, term| term.monomial.exponent(t).gcd(&all));
        let powers = std::iter::successors(Some(1u32), |power| {
            power.checked_mul(self.characteristic()?.try_into().ok()?)
        });
        powers.take_while(|power| common % power == 0).last().unwrap_or(1)
    }

    /// Whether t ↦ t^m is a power of Frobenius.
    pub fn is_frobenius_power(self, m: u32) -> bool {
        self.frobenius_exponent(m.into()).is_some()
    }

    /// The k with m = p^k.
    pub fn frobenius_exponent(self, m: i64) -> Option<u32> {
        if m == 1 {
            Some(0)
        } else {
            self.characteristic().and_then(|p| m.checked_ilog(p).filter(|&k| p.pow(k) == m))
        }
    }

    /// The m-th root, for m a power of p. The variables in `fixed` are in F_p, and are their own roots.
    pub fn root(self, f: &Poly, m: u32, fixed: VarSet) -> Option<Poly> {
        let root = |term: &Term| {
            let mut powers = term.monomial.powers().filter(|(t, _)| !fixed.contains(*t));
            let monomial =
                powers.try_fold(term.monomial, |root, (t, k)| (k % m == 0).then(|| root.with(t, k / m)))?;
            Some(Term { monomial, ..term.clone() })
        };
        self.is_frobenius_power(m)
            .then(|| f.terms().iter().map(root).collect::<Option<_>>().map(|terms| self.collect(terms)))?
    }

    /// `f` after taking p-th roots for as long as it has one.
    pub fn without_frobenius(self, f: Poly, fixed: VarSet) -> Poly {
        let depth =
            (f.variables() - fixed).iter().map(|t| self.depth(&f, t)).min().filter(|&depth| depth > 1);
        depth.and_then(|m| self.root(&f, m, fixed)).unwrap_or(f)
    }

    /// `f` with each variable in place of the greatest power of Frobenius of it that `f` is a polynomial in.
    pub fn untwisted(self, f: &Poly) -> Poly {
        let depths: Vec<_> = f.variables().iter().map(|t| (t, self.depth(f, t))).collect();
        let lowered = |term: &Term| Term {
            monomial: depths.iter().fold(term.monomial, |m, &(t, k)| m.with(t, m.exponent(t) / k)),
            ..term.clone()
        };
        Poly(f.terms().iter().map(lowered).collect())
    }

    /// `f` with t^p = t for each variable in `fixed`.
    pub fn on_prime_field(self, f: Poly, fixed: VarSet) -> Poly {
        let Some(period) = u32::try_from(self.characteristic().unwrap_or(0) - 1)
            .ok()
            .filter(|&period| fixed.iter().any(|t| f.degree_in(t) > period))
        else {
            return f;
        };
        let reduced = |term: &Term| {
            let powers = term.monomial.powers().filter(|(t, _)| fixed.contains(*t));
            Term {
                monomial: powers.fold(term.monomial, |m, (t, k)| m.with(t, (k - 1) % period + 1)),
                ..term.clone()
            }
        };
        self.collect(f.terms().iter().map(reduced).collect())
    }
}
