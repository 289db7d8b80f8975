//! What a reader is shown of the formulas of a report. They take the place of its polynomials where they say more.

use std::collections::BTreeSet;

use super::formulas::NamedTerms;
use super::words::power_of_q;
use super::{Phrase, Report, phrase};
use crate::algebra::{Degree, Formula, Variable, formula};

impl Report {
    /// The formula for its total, if all the terms of that say something.
    pub(super) fn exact_total(&self) -> Option<NamedTerms<'_>> {
        self.formulas
            .as_deref()
            .map(|all| all.total())
            .filter(|total| total.is_explicit() && !total.is_one_variety())
    }

    /// The same for its parts. There are none where the polynomials say as much.
    pub(super) fn exact_parts(&self) -> Vec<(Degree, NamedTerms<'_>)> {
        let all = self.formulas.iter().flat_map(|all| all.parts());
        let parts: Vec<_> = all.filter(|(_, own)| own.is_explicit()).collect();
        let says_more = self.has_many_cases() || parts.iter().any(|(_, own)| !own.is_polynomial());
        if says_more { parts } else { Vec::new() }
    }

    /// A sentence for each name in the formulas that are shown.
    pub(super) fn legend(&self) -> Vec<Phrase> {
        let shown: Vec<_> =
            self.exact_parts().into_iter().map(|own| own.1).chain(self.exact_total()).collect();
        self.formulas.iter().flat_map(|all| all.legend(&shown)).collect()
    }

    /// The formula for its total, and what the names in that stand for.
    pub(crate) fn written_total(&self, variable: Variable) -> Option<(Formula, Vec<Phrase>)> {
        Some((self.exact_total()?.formula(variable), self.legend()))
    }

    /// Which of the parts that are known some excluded primes leave proved, if they all leave some.
    pub(super) fn reach_of_exclusions(&self, primes: &[u64]) -> Option<Phrase> {
        let known: BTreeSet<usize> = match &self.formulas {
            Some(all) => all.parts().filter(|own| own.1.is_explicit()).map(|own| own.0.q).collect(),
            None => self.parts.iter().map(|part| part.q_exponent()).collect(),
        };
        let mut touched = Vec::new();
        for p in primes {
            let own =
                Formula::list(self.excluded_parts.get(p)?.intersection(&known).copied().map(power_of_q));
            touched.extend((!own.is_empty()).then(|| formula!("{} at p = {}", own, p)));
        }
        Some(match touched[..] {
            [] if known.is_empty() => return None,
            [] => Phrase::new("That touches none of the parts that are known in full."),
            _ => phrase!(
                "Of the parts that are known in full, that touches only {}.",
                Formula::join(touched, "; ")
            ),
        })
    }
}
