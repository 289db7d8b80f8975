//! How a count with unknowns and corrections is stored.

use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::{Count, Degree, Degrees, Dirichlet, Symbol, Unknown};
use crate::algebra::{MAX_EXPONENT, MAX_VARIABLES, Monomial, Poly, Ring, System, Units, VarId, Weierstrass};

/// Each term as its coefficient and its exponents.
type StoredPoly = Vec<(String, Vec<u32>)>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredUnknown {
    Roots(StoredPoly),
    Trace([String; 5]),
    Variety { zero: Vec<StoredPoly>, nonzero: Vec<StoredPoly>, p: Option<i64> },
    Open,
}

/// One term of the count of the degree q^`q` p^`p`.
#[derive(Serialize, Deserialize)]
pub struct StoredTerm {
    q: usize,
    p: i32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    only: Option<i64>,
    character: Dirichlet,
    unknowns: Vec<StoredUnknown>,
    count: Vec<String>,
}

fn stored(f: &Poly) -> StoredPoly {
    let length = f.variables().iter().last().map_or(0, |t| t.0 + 1);
    let exponents = |monomial: Monomial| (0..length).map(|t| monomial.exponent(VarId(t))).collect();
    f.terms().iter().map(|term| (term.coefficient.to_string(), exponents(term.monomial))).collect()
}

fn load(stored: StoredPoly) -> Option<Poly> {
    stored.into_iter().try_fold(Poly::zero(), |sum, (coefficient, exponents)| {
        let is_within_limits =
            exponents.len() <= MAX_VARIABLES && exponents.iter().all(|&k| k <= MAX_EXPONENT);
        let powers = (0..).map(VarId).zip(Some(exponents).filter(|_| is_within_limits)?);
        let monomial = powers.fold(Monomial::ONE, |monomial, (t, k)| monomial.with(t, k));
        Some(Ring::INTEGERS.add(&sum, &Poly::term(coefficient.parse::<BigInt>().ok()?.into(), monomial)))
    })
}

impl StoredUnknown {
    fn of(unknown: &Unknown) -> StoredUnknown {
        match unknown {
            Unknown::Roots(f) => StoredUnknown::Roots(stored(f)),
            Unknown::Trace(curve) => StoredUnknown::Trace(curve.0.each_ref().map(BigInt::to_string)),
            Unknown::Variety(system) => {
                let System { ring, zero, units } = &**system;
                let nonzero = units.variables.iter().map(Poly::variable).chain(units.polys.iter().cloned());
                let (zero, nonzero) =
                    (zero.iter().map(stored).collect(), nonzero.map(|f| stored(&f)).collect());
                StoredUnknown::Variety { zero, nonzero, p: ring.characteristic() }
            }
            Unknown::Open(_) => StoredUnknown::Open,
        }
    }

    fn load(self) -> Option<Unknown> {
        Some(match self {
            StoredUnknown::Roots(f) => Unknown::Roots(load(f)?),
            StoredUnknown::Trace(coefficients) => {
                let coefficients: Vec<BigInt> =
                    coefficients.iter().map(|a| a.parse().ok()).collect::<Option<_>>()?;
                Unknown::Trace(Arc::new(Weierstrass(coefficients.try_into().ok()?)))
            }
            StoredUnknown::Variety { zero, nonzero, p } => {
                let mut system = System::new(p.map_or(Ring::INTEGERS, Ring::modulo), Units::default());
                system.zero = zero.into_iter().map(load).collect::<Option<_>>()?;
                nonzero.into_iter().try_for_each(|f| load(f).map(|f| system.units.insert(f)))?;
                Unknown::Variety(Arc::new(system))
            }
            StoredUnknown::Open => Unknown::OPEN,
        })
    }
}

impl Degrees {
    pub fn stored_terms(&self) -> Vec<StoredTerm> {
        let terms = self.iter().flat_map(|(degree, count)| count.terms().map(move |term| (degree, term)));
        let term =
            |(Degree { q, p }, (Symbol { only, character, unknowns }, count)): (Degree, (Symbol, Count))| {
                let unknowns = unknowns.iter().map(StoredUnknown::of).collect();
                (!count.is_zero()).then(|| StoredTerm {
                    q,
                    p,
                    only,
                    character,
                    unknowns,
                    count: count.coefficients(),
                })
            };
        terms.filter_map(term).collect()
    }

    pub fn load_terms(terms: Vec<StoredTerm>) -> Option<Degrees> {
        let term = |StoredTerm { q, p, only, character, unknowns, count }| {
            let unknowns = unknowns.into_iter().map(StoredUnknown::load).collect::<Option<_>>()?;
            Some((
                Degree { q, p },
                Count::of_terms([(Symbol { only, character, unknowns }, Count::parse(&count)?)]),
            ))
        };
        terms.into_iter().map(term).collect()
    }
}
