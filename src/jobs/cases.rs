//! Results that depend on q modulo something, because they depend on the subfields of F_q.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::algebra::{Field, Residues};
use crate::conditions::Extension;
use crate::error::Error;
use crate::report::{Listed, Report};

const MAX_MODULUS: u64 = 1 << 16;

/// What a job gives for the fields F_(p^e), by the greatest common divisor of e and the period.
struct Runs<T> {
    period: u64,
    results: BTreeMap<u64, T>,
}

impl<T> Runs<T> {
    /// Runs until every case of what the runs have asked about is covered.
    fn of(run: impl Fn(Extension) -> Result<T, Error>) -> Result<Runs<T>, Error> {
        let (mut period, mut results) = (1, BTreeMap::new());
        while let Some(degree) =
            (1..=period).find(|degree| period % degree == 0 && !results.contains_key(degree))
        {
            let extension = Extension::of_degree(degree);
            results.insert(degree, run(extension.clone())?);
            period = period.lcm(&extension.period());
        }
        Ok(Runs { period, results })
    }

    fn at(&self, e: u64) -> &T {
        &self.results[&e.gcd(&self.period)]
    }

    /// The residues of q that give each value of `key`, for the least modulus that tells them apart.
    fn classes<K: PartialEq>(&self, p: u64, key: impl Fn(&T) -> K) -> Option<Vec<(Residues, &T)>> {
        let suffices = |period: &u64| {
            self.results.iter().all(|(degree, result)| key(result) == key(self.at(degree.gcd(period))))
        };
        let period =
            (1..=self.period).find(|period| self.period.is_multiple_of(*period) && suffices(period))?;
        let powers = |modulus: u64| {
            let next = move |&power: &u64| (power != 1 % modulus).then_some(power * (p % modulus) % modulus);
            std::iter::successors(Some(p % modulus), next)
        };
        let modulus = (1..=MAX_MODULUS).find(|modulus| {
            modulus.gcd(&p) == 1 && (powers(*modulus).count() as u64).is_multiple_of(period)
        })?;
        let mut powers: Vec<(u64, u64)> = powers(modulus).zip(1..).collect();
        powers.sort_unstable();
        let mut classes: Vec<(Residues, &T)> = Vec::new();
        for (residue, e) in powers {
            match classes.iter_mut().find(|(_, other)| key(other) == key(self.at(e))) {
                Some((known, _)) => known.residues.push(residue),
                None => classes.push((Residues { modulus, residues: vec![residue] }, self.at(e))),
            }
        }
        Some(classes)
    }
}

fn small_prime(field: &Field) -> Option<u64> {
    field.p.as_ref().and_then(|p| p.try_into().ok())
}

/// One report for all the fields of the job. Only in one characteristic can it have cases.
pub fn report(field: &Field, run: impl Fn(Extension) -> Result<Report, Error>) -> Result<Report, Error> {
    let Some(p) = small_prime(field) else { return run(Extension::unknown()) };
    let mut runs = Runs::of(&run)?;
    if runs.period == 1 {
        return Ok(runs.results.remove(&1).expect("the first run is for degree 1"));
    }
    let Some(classes) = runs.classes(p, Report::numbers) else { return run(Extension::unknown()) };
    let main = runs.at(field.q.as_ref().map_or(1, |(_, e)| u64::from(*e))).clone();
    Ok(main.with_cases(classes, runs.results.values()))
}

/// The families for all the fields of one characteristic. Each that is not common to them says when it holds.
pub fn families<F: Listed + Clone>(
    field: &Field,
    list: impl Fn(Extension) -> Result<Vec<F>, Error>,
) -> Result<Vec<F>, Error> {
    let keyed = |extension| {
        Ok(list(extension)?.into_iter().map(|family: F| (family.cells(), family)).collect::<Vec<_>>())
    };
    let runs = Runs::of(keyed)?;
    let has = |list: &Vec<(Vec<String>, F)>, cells: &Vec<String>| list.iter().any(|other| other.0 == *cells);
    let mut all = Vec::new();
    for (degree, families) in &runs.results {
        for (cells, family) in families
            .iter()
            .filter(|(cells, _)| !runs.results.range(..degree).any(|(_, earlier)| has(earlier, cells)))
        {
            let mut family = family.clone();
            if runs.period > 1 {
                let classes = small_prime(field).and_then(|p| runs.classes(p, |list| has(list, cells)));
                let classes = classes.ok_or_else(|| {
                    Error::input(format!("a family depends on q modulo more than {MAX_MODULUS}"))
                })?;
                let own =
                    classes.into_iter().find(|(residues, list)| residues.modulus > 1 && has(list, cells));
                own.into_iter().for_each(|(residues, _)| family.restrict(residues));
            }
            all.push(family);
        }
    }
    Ok(all)
}
