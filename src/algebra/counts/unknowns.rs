//! The terms of a count that are no characters: its unknowns, and its corrections for single primes.

use std::collections::BTreeSet;

use super::dirichlet::{Angle, Dirichlet, Factor};
use super::reciprocity::kronecker;
use super::symbol::{Symbol, Unknown};
use super::{modular_roots, same_field};
use crate::algebra::{Checked, Count, Degree, Degrees, Int, Primes, VarId, Watch};

impl Count {
    pub(crate) fn unknown(unknown: Unknown) -> Count {
        Count::of_terms([(Symbol { unknowns: vec![unknown], ..Symbol::default() }, Count::one())])
    }

    /// Those of its corrections too.
    pub(crate) fn unknowns(&self) -> impl Iterator<Item = &Unknown> {
        self.symbols().flat_map(|symbol| &symbol.unknowns)
    }

    pub(crate) fn has_unknowns(&self) -> bool {
        self.unknowns().next().is_some()
    }

    /// Whether it has no unknowns but numbers of roots and traces.
    pub(crate) fn is_explicit(&self) -> bool {
        self.unknowns().all(|unknown| matches!(unknown, Unknown::Roots(_) | Unknown::Trace(_)))
    }

    pub(crate) fn has_traces(&self) -> bool {
        self.unknowns().any(|unknown| matches!(unknown, Unknown::Trace(_)))
    }

    /// The primes for which it has a correction.
    pub(crate) fn corrected(&self) -> Primes {
        self.symbols().filter_map(|symbol| symbol.only).collect()
    }

    /// Without its corrections.
    pub(crate) fn generic(&self) -> Count {
        self.with_terms(|symbol| symbol.only.is_none())
    }

    pub(crate) fn with_terms(&self, is_kept: impl Fn(&Symbol) -> bool) -> Count {
        Count::of_terms(self.terms().filter(|(symbol, _)| is_kept(symbol)))
    }

    /// The count that is this one in characteristic p, and 0 in every other.
    pub(crate) fn only_at(&self, p: i64) -> Count {
        let terms = self.in_characteristic(p);
        Count::of_terms(terms.terms().map(|(symbol, count)| (Symbol { only: Some(p), ..symbol }, count)))
    }

    /// The count that is `own` in characteristic p, and this one in every other.
    pub(crate) fn except_at(&self, p: i64, own: &Count) -> Count {
        let mut count = self.clone();
        count.add(&own.only_at(p));
        count.subtract(&self.only_at(p));
        count
    }

    /// With a value for each unknown that has one.
    pub(crate) fn substituting(&self, value: &dyn Fn(&Unknown) -> Option<Count>) -> Count {
        let image = |(symbol, count): (Symbol, Count)| {
            let (mut kept, mut product) = (Vec::new(), count);
            for unknown in symbol.unknowns {
                match value(&unknown) {
                    Some(own) => product = product.times(&own),
                    None => kept.push(unknown),
                }
            }
            product.times(&Count::of_terms([(Symbol { unknowns: kept, ..symbol }, Count::one())]))
        };
        if self.has_unknowns() { self.terms().map(image).sum() } else { self.clone() }
    }

    /// With one unknown for all that are related, in one characteristic or at all the watched primes.
    pub(crate) fn simplified(self, p: Option<i64>, watch: &Watch) -> Count {
        Degrees::from_iter([(Degree::default(), self)]).simplified(p, watch).at(Degree::default())
    }

    /// A polynomial with its value at q = p^e, unless it has a variety in it, or a trace that would take too long.
    pub(crate) fn for_power(&self, p: i64, e: u32) -> Option<Count> {
        let value = self.in_characteristic(p).for_degree(e.into()).substituting(&|unknown| match unknown {
            Unknown::Trace(curve) => Count::parse(&[curve.trace_at(p, e)?.to_string()]),
            _ => None,
        });
        (!value.has_unknowns()).then_some(value)
    }

    /// The same count for the powers of p alone. Its characters are then those of Frobenius.
    pub(crate) fn in_characteristic(&self, p: i64) -> Count {
        let restricted = |(Symbol { character, unknowns, .. }, count): (Symbol, Count)| {
            (Symbol { only: None, character: character.in_characteristic(p.unsigned_abs()), unknowns }, count)
        };
        let own = self.terms().filter(|(symbol, _)| symbol.only.is_none_or(|only| only == p));
        Count::of_terms(own.map(restricted)).substituting(&|unknown| match unknown {
            Unknown::Roots(f) => Some(modular_roots(p, std::slice::from_ref(f), VarId(0))),
            Unknown::Trace(curve) if curve.is_singular_at(p) => curve.trace(p).map(power_of_sign),
            _ => None,
        })
    }
}

/// The e-th power of 0, 1 or -1, for q = p^e.
fn power_of_sign(sign: i64) -> Count {
    match sign {
        -1 => Count::of_characters([Dirichlet::of(Factor::Frobenius, Angle::new(1, 2))]),
        _ => Count::of_number(sign),
    }
}

/// A character, and a number away from whose primes one unknown is that times another.
fn relation(unknown: &Unknown, other: &Unknown) -> Checked<Option<(Dirichlet, Int)>> {
    Ok(match (unknown, other) {
        (Unknown::Roots(g), Unknown::Roots(f)) => {
            same_field(f, g).map(|ramified| (Dirichlet::default(), ramified))
        }
        (Unknown::Trace(own), Unknown::Trace(other)) => own.twist_of(other)?.and_then(|d| {
            // Only these primes can divide d to an odd power.
            let ramified = &(&own.discriminant() * &other.discriminant()) * &Int::from(2);
            Some((kronecker(d)?, ramified))
        }),
        _ => None,
    })
}

/// Each of some unknowns that is related to a lesser one, with what `related` makes of the two.
fn identified(
    unknowns: BTreeSet<&Unknown>,
    related: impl Fn(&Unknown, &Unknown) -> Option<Count>,
) -> impl Fn(&Unknown) -> Option<Count> {
    let (mut least, mut values) = (Vec::new(), std::collections::BTreeMap::new());
    for unknown in unknowns.into_iter().filter(|own| matches!(own, Unknown::Roots(_) | Unknown::Trace(_))) {
        match least.iter().find_map(|other| related(unknown, other)) {
            Some(value) => _ = values.insert(unknown.clone(), value),
            None => least.push(unknown.clone()),
        }
    }
    move |unknown| values.get(unknown).cloned()
}

impl Degrees {
    pub fn unknowns(&self) -> BTreeSet<&Unknown> {
        self.iter().flat_map(|(_, count)| count.unknowns()).collect()
    }

    pub fn corrected(&self) -> Primes {
        self.iter().flat_map(|(_, count)| count.corrected().iter().collect::<Vec<_>>()).collect()
    }

    /// The counts that are `own` in characteristic p, and these in every other.
    pub fn except_at(&self, p: i64, own: &Degrees) -> Degrees {
        let mut all = self.map(|count| count.except_at(p, &Count::default()));
        all.add(&own.map(|count| count.only_at(p)));
        all
    }

    /// With one unknown for all that are related, in one characteristic or at all the watched primes.
    pub fn simplified(&self, p: Option<i64>, watch: &Watch) -> Degrees {
        p.map_or_else(|| self.cancelled(watch), |p| self.in_characteristic(p))
    }

    /// The same numbers at the watched primes, with one unknown for all that are proved to be related. Those are
    /// the roots of polynomials that define one field, and the traces of curves that are isogenous up to a twist.
    pub fn cancelled(&self, watch: &Watch) -> Degrees {
        let generic = self.map(Count::generic);
        let value = identified(generic.unknowns(), |unknown, other| {
            let (character, ramified) = relation(unknown, other).ok()??;
            let mut primes = Primes::default();
            watch.record(&ramified, &mut primes).ok()?;
            let related = Count::unknown(other.clone()).times(&Count::of_characters([character]));
            Some(primes.iter().fold(related, |all, p| all.except_at(p, &Count::unknown(unknown.clone()))))
        });
        let all = self.map(|count| count.substituting(&value));
        let mut cancelled = all.map(Count::generic);
        for p in all.corrected().iter() {
            let correction = all.map(|count| count.with_terms(|symbol| symbol.only == Some(p)));
            cancelled.add(&correction.in_characteristic(p).map(|count| count.only_at(p)));
        }
        cancelled
    }

    /// The same for the powers of p alone. There the trace of a curve at p decides those over all the extensions.
    pub fn in_characteristic(&self, p: i64) -> Degrees {
        let own = self.map(|count| count.in_characteristic(p));
        let value = identified(own.unknowns(), |unknown, other| {
            let (Unknown::Trace(curve), Unknown::Trace(lesser)) = (unknown, other) else { return None };
            let (trace, other_trace) = (curve.trace(p)?, lesser.trace(p)?);
            let sign = [1, -1].into_iter().find(|sign| trace == sign * other_trace)?;
            Some(Count::unknown(other.clone()).times(&power_of_sign(sign)))
        });
        own.map(|count| count.substituting(&value))
    }
}
