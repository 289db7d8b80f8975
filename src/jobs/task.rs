//! From the sum of all the work units, through the checks, to a report.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::cases::{self, Runs};
use super::checks::Checks;
use super::ledger::{Ledger, joined};
use super::sum::{Leftover, Sum};
use crate::algebra::{Count, Degree, Degrees, Field};
use crate::error::Error;
use crate::finite::counter::Histogram;
use crate::report::{Check, Counted, Formulas, Report, Subject};
use crate::search::StopReason;

/// What a job asks for, apart from its rules and roots. It is part of a stored record.
#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub subject: Subject,
    #[serde(with = "decimal")]
    pub field: Field,
    /// The mass formula should give v and q to these powers.
    pub mass: [usize; 2],
    /// What the coefficients of 1, v and v² should be, where a theorem says so.
    pub low_coefficients: Option<[usize; 3]>,
    /// What the rules see by that name.
    pub listing: bool,
    pub cores: bool,
    /// Only the total is wanted, as that of this.
    pub total_of: Option<Subject>,
}

impl Task {
    pub fn name(&self) -> String {
        match self.total_of.as_ref().unwrap_or(&self.subject) {
            Subject::Classes { system, .. } => format!("classes {system}"),
            Subject::Characters { system, .. } => format!("characters {system}"),
            Subject::Points { .. } => "count".to_owned(),
        }
    }

    /// Families at good primes are streamed, and so cannot be sorted into cases.
    pub fn has_cases(&self) -> bool {
        !self.listing || self.subject.has_bad_prime(&self.field)
    }

    /// Whether the two searches meet the same cores, and count them for the same fields.
    pub fn has_cores_of(&self, other: &Task) -> bool {
        self.subject == other.subject && self.field.p == other.field.p && self.listing == other.listing
    }

    fn ledger(&self) -> Ledger {
        Ledger::new(&self.field, self.subject.bad_primes().iter().map(|&p| p as i64).collect())
    }

    /// The sums of a whole job with all that its ledger finishes, and with their corrections in their parts.
    pub fn closed(&self, sums: Runs<Sum>) -> Runs<Sum> {
        self.ledger().closed(sums)
    }

    /// Only a sum that `is_whole` can be checked, and has formulas.
    pub fn report(&self, sums: Runs<Sum>, is_whole: bool) -> Result<Report, Error> {
        let mut ledger = self.ledger();
        let Runs { period, results } = ledger.refined(sums);
        let (mut reports, mut exact) = (BTreeMap::new(), Vec::new());
        for (degree, sum) in results {
            let (report, counts) = self.case(sum, (&mut ledger, degree), is_whole)?;
            reports.insert(degree, report);
            exact.push((degree, counts));
        }
        let mut report = Runs { period, results: reports }.report(&self.field);
        if is_whole && report.needs_formulas() {
            let total = joined(period, exact.iter().map(|(degree, (total, _))| (*degree, total)));
            let in_case = |(degree, (_, parts)): &(u64, (Count, Degrees))| {
                parts.map(|count| joined(period, std::iter::once((*degree, count))))
            };
            let mut parts = Degrees::default();
            exact.iter().filter(|_| report.has_parts()).for_each(|case| parts.add(&in_case(case)));
            if let Some(mut formulas) =
                Formulas::of(&total, &parts, &ledger.uncounted, self.field.small_prime())
            {
                let whole = [(Degree::default(), total)].into_iter().collect();
                let values = self.evaluated(if report.has_parts() { &parts } else { &whole });
                formulas.at_q =
                    values.map(|values| Checks::new(&report.assumes).natural(&values)).transpose()?;
                report.formulas = Some(formulas.into());
            }
        }
        Ok(report)
    }

    /// Some exact counts at the job's q, if they have values there.
    fn evaluated(&self, parts: &Degrees) -> Option<Histogram> {
        let (p, (q, e)) = self.field.small_prime().zip(self.field.q.as_ref())?;
        parts.iter().try_fold(Histogram::default(), |all, (degree, count)| {
            Some(all.plus(&Histogram::of_count(degree, &count.for_power(p, *e)?, q, *e)))
        })
    }

    /// The same with a direct count of what is open at its q. Without `sums`, that count is everything.
    pub fn report_at_q(
        &self,
        sums: Option<Runs<Sum>>,
        families: u64,
        direct: Sum,
        is_whole: bool,
    ) -> Result<Report, Error> {
        let (Some(p), Some((q, e))) = (&self.field.p, &self.field.q) else {
            return Err(Error::input("the record has a direct count, but no q"));
        };
        // Each shard counts its own open families, which may have cancelled in the whole.
        let whole = sums
            .iter()
            .filter(|_| is_whole)
            .map(|sums| self.report(sums.clone(), true))
            .next()
            .transpose()?;
        if let Some(report) = whole.filter(Report::is_complete) {
            return Ok(report);
        }
        let all = sums.iter().fold(direct.counted, |all, sums| all.plus(&self.resolved_at_q(sums)));
        let skips_rules = sums.is_none();
        let mut report = match sums {
            Some(sums) => self.report(sums.map(Sum::without_exact), is_whole)?,
            None => self.partial(Sum { cores: direct.cores, ..Sum::default() })?,
        };
        let mut checks = Checks::new(&report.assumes);
        let mut numbers = checks.natural(&all)?;
        if let Some(most) = self.subject.max_degree() {
            numbers.retain(|&exponent, _| i128::from(exponent) <= most as i128 * i128::from(*e));
        } else if is_whole {
            let size = |exponent: i64| match &self.subject {
                Subject::Classes { acting, .. } => acting.len() as i64 * i64::from(*e) - exponent,
                _ => 2 * exponent,
            };
            let mass = numbers
                .iter()
                .map(|(&k, number)| number * BigInt::from(p.pow(size(k).unsigned_abs() as u32)))
                .sum();
            checks.mass_at(self.summands(true), &mass, &Count::cell(self.mass[0], self.mass[1]), q)?;
        }
        report.checks = checks.passed;
        Ok(report.completed(Counted { families, skips_rules, numbers }))
    }

    /// What the rules have resolved, at the job's q. It is empty if there is none.
    pub fn resolved_at_q(&self, sums: &Runs<Sum>) -> Histogram {
        let mut main = sums.main(&self.field).1.clone();
        self.ledger().enter(&mut main);
        self.truncate(&mut main);
        let parts = main.parts.iter().zip(self.field.q.iter().cycle());
        parts.fold(Histogram::default(), |all, ((degree, count), (q, e))| {
            all.plus(&Histogram::of_count(degree, count, q, *e))
        })
    }

    /// For a job whose rules have been skipped, and whose direct count is not finished.
    pub fn without_numbers(&self) -> Result<Report, Error> {
        Ok(Task { cores: false, ..self.clone() }.partial(Sum::default())?.unlisted(&StopReason::Budget))
    }

    fn partial(&self, sum: Sum) -> Result<Report, Error> {
        Ok(self.case(sum, (&mut self.ledger(), 1), false)?.0)
    }

    /// The report for the fields of one degree, with its exact total and parts.
    fn case(
        &self,
        mut sum: Sum,
        (ledger, degree): (&mut Ledger, u64),
        is_whole: bool,
    ) -> Result<(Report, (Count, Degrees)), Error> {
        if let Some(fatal) = sum.unresolved.iter().find(|open| open.is_fatal) {
            return Err(Error::check(fatal.what.reason()));
        }
        ledger.enter(&mut sum);
        self.truncate(&mut sum);
        let assumes: Vec<String> = sum.assumes.iter().cloned().collect();
        let (mut checks, mut left) = (Vec::new(), Degrees::default());
        if is_whole {
            let was_complete = sum.unresolved.is_empty();
            checks = self.check(&sum, &assumes)?;
            left = ledger.close(&mut sum, degree);
            if sum.unresolved.is_empty() && !was_complete {
                checks = self.check(&sum, &assumes)?;
            }
        }
        let mut open: BTreeSet<usize> = match is_whole {
            true => left.iter().map(|own| own.0.q).collect(),
            false => sum
                .unresolved
                .iter()
                .flat_map(|open| &open.exact)
                .flat_map(Degrees::iter)
                .map(|own| own.0.q)
                .collect(),
        };
        if self.total_of.is_some() {
            let total =
                |parts: &Degrees| parts.iter().map(|(_, count)| (Degree::default(), count.clone())).collect();
            sum.parts = total(&sum.parts);
            sum.unresolved
                .iter_mut()
                .flat_map(|open| &mut open.exact)
                .for_each(|counts| *counts = total(counts));
            if is_whole {
                left = ledger.close(&mut sum, degree);
            }
            open = left.iter().map(|own| own.0.q).collect();
        }
        let (total, exact) = ledger.formulas(&sum, &left);
        let undefined = self.subject.undefined_primes().iter().filter(|_| self.field.p.is_none());
        undefined.for_each(|&p| sum.primes.insert(p as i64));
        let mut parts = sum.parts.map(Count::generic);
        // What varies here may cancel against the rest, so it must not cost the run its work.
        let is_partial = !is_whole || !sum.unresolved.is_empty();
        let withheld = is_partial.then(|| cases::withhold(&mut parts, &open, &self.field)).flatten();
        let report = |parts: &Degrees| {
            let report = Report::new(self.subject.clone(), &self.field, parts);
            self.total_of.iter().cloned().fold(report, Report::total_of)
        };
        let mut report = cases::by_residue(&parts, &sum.primes, &self.field, report)?;
        report.exclude(ledger.exceptions(&exact)?);
        (report.withheld, report.open) = (withheld, open);
        (report.assumes, report.checks, report.cores) = (assumes, checks, self.cores.then_some(sum.cores));
        report.unresolved.splice(0..0, sum.unresolved.into_iter().map(|open| open.what));
        Ok((report, (total.generic(), exact.map(Count::generic))))
    }

    /// Drops the degrees that are not asked for, of which a search may have found a part, and the cores that have no others.
    fn truncate(&self, sum: &mut Sum) {
        let Some(most) = self.subject.max_degree() else { return };
        let is_wanted = |degree: Degree| degree.is_at_most(most, self.field.e());
        sum.parts.retain(is_wanted);
        if self.field.q.is_none() {
            sum.unresolved.retain(|open| open.what.degrees.is_none_or(|[least, _]| least <= most));
        }
        sum.unresolved
            .iter_mut()
            .flat_map(|open| &mut open.exact)
            .for_each(|counts| counts.retain(is_wanted));
    }

    /// The sum of the sizes of the orbits, or of the squares of the degrees.
    fn mass_of(&self, parts: &Degrees) -> Count {
        let p = self.field.p.as_ref().and_then(|p| p.try_into().ok());
        let Subject::Classes { acting, .. } = &self.subject else { return parts.mass(p) };
        let size = |(order, count): (Degree, &Count)| {
            count.times_cell(0, acting.len().saturating_sub(order.q)).times_power(p.unwrap_or(1), -order.p)
        };
        parts.iter().map(size).sum()
    }

    /// What the mass formula adds up.
    fn summands(&self, is_complete: bool) -> &'static str {
        match (&self.subject, is_complete) {
            (Subject::Classes { .. }, true) => "orbit sizes",
            (Subject::Classes { .. }, false) => "orbit sizes and unresolved points",
            (_, true) => "squared degrees",
            (_, false) => "squared degrees and unresolved cores",
        }
    }

    /// They are identities in the characters of q too, and so hold in each residue class.
    fn check(&self, sum: &Sum, assumes: &[String]) -> Result<Vec<Check>, Error> {
        // The mass formula needs every degree.
        if self.subject.max_degree().is_some() || matches!(self.subject, Subject::Points { .. }) {
            return Ok(Vec::new());
        }
        let mut checks = Checks::new(assumes);
        let is_complete = sum.unresolved.is_empty();
        let summands = self.summands(is_complete);
        if let Some(mut mass) = sum.unresolved.iter().map(Leftover::mass).sum::<Option<Count>>() {
            mass.add(&self.mass_of(&sum.parts));
            let expected = Count::cell(self.mass[0], self.mass[1]);
            checks.mass(summands, &mass.generic(), &expected)?;
            for own in mass.corrected().iter().map(|p| mass.in_characteristic(p)) {
                if is_complete && !own.has_unknowns() {
                    checks.mass(summands, &own, &expected)?;
                }
            }
        }
        if let Some(expected) = self.low_coefficients.filter(|_| is_complete) {
            checks.low_coefficients(expected, &sum.parts.iter().map(|(_, count)| count.generic()).sum())?;
        }
        Ok(checks.passed)
    }
}

/// A field as its p and its q.
mod decimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::algebra::Field;

    pub fn serialize<S: Serializer>(field: &Field, serializer: S) -> Result<S::Ok, S::Error> {
        field.decimal().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Field, D::Error> {
        Field::from_decimal(&Deserialize::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
