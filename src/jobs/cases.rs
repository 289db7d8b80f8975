//! Results that depend on q modulo something: on its characters, or in one characteristic on the subfields of F_q.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::algebra::{
    Count, Degrees, Dirichlet, Field, Logarithms, MAX_CONDUCTOR, Primes, Residues, Variable,
};
use crate::error::Error;
use crate::report::{Listed, MANY_RESIDUES, Report, Withheld};
use crate::search::StopReason;
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::parameters::Goal;

const MAX_MODULUS: u64 = 1 << 16;

/// What a job gives for the fields F_(p^e), by the greatest common divisor of e and the period.
#[derive(Clone)]
pub struct Runs<T> {
    pub period: u64,
    pub results: BTreeMap<u64, T>,
}

impl<T> Runs<T> {
    /// Runs until every case of what the runs have asked about is covered.
    fn of(mut run: impl FnMut(Extension) -> Result<T, Error>) -> Result<Runs<T>, Error> {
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

    /// One run is enough for all primes at once, and for what cannot have cases.
    pub fn over(
        field: &Field,
        has_cases: bool,
        mut run: impl FnMut(Extension) -> Result<T, Error>,
    ) -> Result<Runs<T>, Error> {
        if has_cases && field.small_prime().is_some() {
            return Runs::of(run);
        }
        let extension = if has_cases { Extension::every() } else { Extension::unknown() };
        Ok(Runs { period: 1, results: [(1, run(extension)?)].into() })
    }

    /// The result for the fields of another run, which thereby depends on what these did.
    pub fn case(&self, extension: &Extension) -> &T {
        extension.ask(self.period);
        self.at(extension.degree().unwrap_or(1))
    }

    /// The result for the job's q, or else for the prime field, and then the others by their degrees.
    pub fn main_first(mut self, field: &Field) -> impl Iterator<Item = T> + use<T> {
        let main = self.results.remove(&degree(field).gcd(&self.period));
        main.into_iter().chain(self.results.into_values())
    }

    /// The result for the job's q, or else for the prime field, after the degree of its run.
    pub fn main(&self, field: &Field) -> (u64, &T) {
        (degree(field).gcd(&self.period), self.at(degree(field)))
    }

    pub fn map<U>(self, image: impl Fn(T) -> U) -> Runs<U> {
        Runs {
            period: self.period,
            results: self.results.into_iter().map(|(degree, own)| (degree, image(own))).collect(),
        }
    }

    pub fn at(&self, e: u64) -> &T {
        &self.results[&e.gcd(&self.period)]
    }

    /// The residues of q that give each value of `key`, for the least modulus that tells them apart.
    fn classes<K: PartialEq>(&self, p: i64, key: impl Fn(&T) -> K) -> Option<Vec<(Residues, &T)>> {
        let p = p.unsigned_abs();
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

/// That of the job's q over the prime field, or 1.
fn degree(field: &Field) -> u64 {
    field.q.as_ref().map_or(1, |(_, e)| u64::from(*e))
}

/// For one derivation to stand for a job: that of q, or else of p, or else of all fields.
pub fn extension_at(field: &Field) -> Extension {
    field.small_prime().map_or_else(Extension::every, |_| Extension::of_degree(degree(field)))
}

/// A list of families at good primes is streamed, and so has no cases.
pub fn has_cases(bad: &Primes, field: &Field, goal: Goal) -> bool {
    !goal.is_listing() || field.among(bad).is_some()
}

/// For one derivation to stand for a search of a type.
pub fn extension_of(bad: &Primes, field: &Field, goal: Goal) -> Extension {
    if has_cases(bad, field, goal) { extension_at(field) } else { Extension::unknown() }
}

/// A count at good primes is so large that its few hopeless questions would take all the time, so there
/// each question may take only so much `work`.
pub fn solver<'r>(
    rules: &'r RuleSet,
    (bad, field): (&Primes, &Field),
    (goal, work): (Goal, usize),
    extension: Extension,
) -> Solver<'r> {
    let solver = rules.solver(field.watch(bad.clone()), extension);
    if goal.is_listing() || field.among(bad).is_some() { solver } else { solver.sparing(work) }
}

impl Runs<Report> {
    /// One report for all the fields of the job.
    pub fn report(mut self, field: &Field) -> Report {
        let Some(p) = field.small_prime().filter(|_| self.period > 1) else {
            return self.results.remove(&1).expect("the first run is for degree 1");
        };
        let main = self.at(degree(field)).clone();
        match self.classes(p, Report::numbers) {
            Some(classes) => main.with_cases(classes, self.results.values()),
            None => main.unlisted(&StopReason::Modulus(MAX_MODULUS)),
        }
    }
}

fn characters(parts: &Degrees) -> BTreeSet<&Dirichlet> {
    parts.iter().flat_map(|(_, count)| count.characters()).collect()
}

fn modulus(parts: &Degrees) -> u64 {
    Count::of_characters(characters(parts).into_iter().cloned()).modulus()
}

fn residue(n: &BigUint, modulus: u64) -> u64 {
    (n % modulus).try_into().unwrap_or(0)
}

/// Those that q can have, ascending, unless they are too many to list.
fn residues(modulus: u64, field: &Field) -> Option<Vec<u64>> {
    let Some(p) = field.p.as_ref().map(|p| residue(p, modulus)) else {
        return (modulus <= MAX_CONDUCTOR).then(|| (0..modulus).filter(|n| n.gcd(&modulus) == 1).collect());
    };
    let (mut powers, mut power) = (BTreeSet::new(), p);
    while powers.insert(power) {
        if powers.len() as u64 > MAX_CONDUCTOR || i64::try_from(modulus).is_err() {
            return None;
        }
        power = (u128::from(power) * u128::from(p) % u128::from(modulus)) as u64;
    }
    Some(powers.into_iter().collect())
}

/// Takes out parts that depend on q modulo something, if they have too many cases between them.
/// Where it is enough, these are only the parts with an `open` power of q.
pub fn withhold(parts: &mut Degrees, open: &BTreeSet<usize>, field: &Field) -> Option<Withheld> {
    let is_listable = |parts: &Degrees| residues(modulus(parts), field).is_some();
    if residues(modulus(parts), field).is_some_and(|all| all.len() <= MANY_RESIDUES) {
        return None;
    }
    let split = |is_open: &dyn Fn(usize) -> bool| {
        let (mut kept, mut taken) = (Degrees::default(), Degrees::default());
        for (degree, count) in parts.iter() {
            let side = if count.modulus() > 1 && is_open(degree.q) { &mut taken } else { &mut kept };
            side.add_multiple(1, degree, count);
        }
        (kept, taken)
    };
    let sparing = Some(split(&|exponent| open.contains(&exponent))).filter(|(kept, _)| is_listable(kept));
    let (kept, taken) = sparing.unwrap_or_else(|| split(&|_| true));
    if taken.is_empty() {
        return None;
    }
    *parts = kept;
    let exponents = taken.iter().map(|(degree, _)| degree.q).collect();
    Some(Withheld { modulus: modulus(&taken).to_string(), exponents })
}

/// A report with a case for each set of polynomials that the characters in some counts lead to.
/// Those are not defined at the primes of their modulus, which are therefore `excluded` too.
pub fn by_residue(
    parts: &Degrees,
    excluded: &Primes,
    field: &Field,
    report: impl Fn(&Degrees) -> Report,
) -> Result<Report, Error> {
    let (characters, modulus) = (characters(parts), modulus(parts));
    let Some((residues, logarithms)) =
        residues(modulus, field).and_then(|all| Some((all, Logarithms::of(characters)?)))
    else {
        return Ok(report(&Degrees::default()).unlisted(&StopReason::Modulus(MAX_CONDUCTOR)));
    };
    let (mut cases, mut places) = (Vec::<(Residues, Report)>::new(), FxHashMap::default());
    for residue in residues {
        let exponents = logarithms.at(residue);
        let place = places.get(&exponents).copied().unwrap_or_else(|| {
            let own = report(&parts.map(|count| count.for_exponents(&logarithms, &exponents)));
            let place = cases.iter().position(|(_, other)| other.has_numbers_of(&own)).unwrap_or_else(|| {
                cases.push((Residues { modulus, residues: Vec::new() }, own));
                cases.len() - 1
            });
            places.extend(logarithms.conjugates(&exponents).map(|conjugate| (conjugate, place)));
            place
        });
        cases[place].0.residues.push(residue);
    }
    let q = field.q.as_ref().map(|(q, _)| residue(q, modulus));
    let main =
        cases.iter().find(|(case, _)| q.is_some_and(|q| case.residues.contains(&q))).unwrap_or(&cases[0]);
    let all = cases.iter().map(|(residues, report)| (residues.clone(), report)).collect();
    let (mut report, mut excluded) = (main.1.clone().with_cases(all, std::iter::empty()), excluded.clone());
    let bad = report.bad_primes().iter().map(|&p| p as i64).collect();
    field.watch(bad).record(&(modulus as i64).into(), &mut excluded).map_err(Error::input)?;
    report.excluded_primes = excluded.to_vec();
    Ok(report)
}

pub type Deliver<'v, F> = &'v mut dyn FnMut(F) -> Result<(), Error>;

/// Visits the families that `list` gives. At a bad prime they are those for all the fields of that
/// characteristic, and each that is not common to them says when it holds.
pub fn for_each_family<F: Listed + Clone>(
    (bad, field): (&Primes, &Field),
    list: impl Fn(Extension, Deliver<F>) -> Result<(), Error>,
    visit: Deliver<F>,
) -> Result<(), Error> {
    if field.among(bad).is_none() {
        return list(Extension::unknown(), visit);
    }
    let keyed = |extension| {
        let mut families = Vec::new();
        list(extension, &mut |family: F| {
            families.push((
                family.clone().cells(Variable::V).iter().map(ToString::to_string).collect::<Vec<_>>(),
                family,
            ));
            Ok(())
        })?;
        Ok(families)
    };
    let runs = Runs::of(keyed)?;
    let has = |list: &Vec<(Vec<String>, F)>, cells: &Vec<String>| list.iter().any(|other| other.0 == *cells);

    for (degree, families) in &runs.results {
        for (cells, family) in families
            .iter()
            .filter(|(cells, _)| !runs.results.range(..degree).any(|(_, earlier)| has(earlier, cells)))
        {
            let mut family = family.clone();
            if runs.period > 1 {
                let classes = field.small_prime().and_then(|p| runs.classes(p, |list| has(list, cells)));
                let classes = classes.ok_or_else(|| Error::input(StopReason::Modulus(MAX_MODULUS)))?;
                let own =
                    classes.into_iter().find(|(residues, list)| residues.modulus > 1 && has(list, cells));
                own.into_iter().for_each(|(residues, _)| family.restrict(residues));
            }
            visit(family)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Degree;
    use crate::report::Subject;

    /// One character of degree 1, and for each prime k one of degree q^k for each square root of q modulo k.
    fn parts(primes: &[u64]) -> Degrees {
        let roots = |&k: &u64| (Degree::of_q(k as usize), Count::of_characters(Dirichlet::modulo(k, 2)));
        primes.iter().map(roots).chain([(Degree::default(), Count::one())]).collect()
    }

    #[test]
    fn parts_are_withheld_only_where_their_cases_are_too_many() {
        let (many, any, none) = ([7, 11, 13, 17, 19, 23], Field::default(), BTreeSet::new());
        assert!(withhold(&mut parts(&many[..5]), &none, &any).is_none());
        let mut steady = parts(&many);
        let Withheld { modulus, exponents } = withhold(&mut steady, &none, &any).unwrap();
        assert_eq!(
            (&modulus[..], exponents, steady),
            ("7436429", many.map(|k| k as usize).into(), parts(&[]))
        );

        let mut closed = parts(&many);
        let Withheld { modulus, exponents } = withhold(&mut closed, &[0, 13, 23].into(), &any).unwrap();
        assert_eq!((&modulus[..], exponents, closed), ("299", vec![13, 23], parts(&[7, 11, 17, 19])));

        // The powers of one prime have few residues. 29 is a square modulo 7, 13 and 23 only.
        let field = Field::of_order("29").unwrap();
        assert!(withhold(&mut parts(&many), &none, &field).is_none());
        let subject = Subject::Points { conditions: String::new(), variables: Vec::new() };
        let report = |parts: &Degrees| Report::new(subject.clone(), &field, parts);
        let report = by_residue(&parts(&many), &Primes::default(), &field, report).unwrap();
        assert_eq!((report.total_at_q(), report.cases().count()), (Some("7"), 2));
    }
}
