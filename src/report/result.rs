//! The result of a job.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{CharacterTable, Counted, Formulas, Place, Shortfall, Unresolved};
use crate::algebra::{Count, Degree, Degrees, Field, Formula, Residues, Variable};
use crate::groups::GroupDescription;
use crate::search::{StopKind, StopReason};

/// With more cases or more residues than these, a formula is the better answer.
const MANY_CASES: usize = 16;
pub const MANY_RESIDUES: usize = 256;

/// What was counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    /// The orbits of the roots `acting` on the span of `roots`, in a group of order q^`order`.
    Classes {
        system: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        cartan_type: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        group: Option<GroupDescription>,
        bad_primes: Vec<u64>,
        order: usize,
        roots: Vec<usize>,
        acting: Vec<usize>,
    },
    Characters {
        system: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        cartan_type: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        group: Option<GroupDescription>,
        bad_primes: Vec<u64>,
        antichain: Option<Vec<usize>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        max_degree: Option<usize>,
    },
    Points {
        conditions: String,
        variables: Vec<String>,
    },
}

impl Subject {
    pub fn bad_primes(&self) -> &[u64] {
        match self {
            Subject::Classes { bad_primes, .. } | Subject::Characters { bad_primes, .. } => bad_primes,
            Subject::Points { .. } => &[],
        }
    }

    pub(super) fn group(&self) -> Option<&GroupDescription> {
        match self {
            Subject::Classes { group, .. } | Subject::Characters { group, .. } => group.as_ref(),
            Subject::Points { .. } => None,
        }
    }

    /// The exponent of q beyond which the degrees are left out.
    pub fn max_degree(&self) -> Option<usize> {
        if let Subject::Characters { max_degree, .. } = self { *max_degree } else { None }
    }

    /// The primes at which there is no group.
    pub fn undefined_primes(&self) -> &[u64] {
        if self.group().is_some_and(GroupDescription::is_ring) { self.bad_primes() } else { &[] }
    }

    /// Whether a field is of one characteristic, and that is bad.
    pub fn has_bad_prime(&self, field: &Field) -> bool {
        self.bad_primes().iter().any(|&p| field.p == Some(p.into()))
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Cores {
    pub antichains: u64,
    pub abelian: u64,
    pub nonabelian: u64,
}

/// The classes with one centraliser order, or the characters of one degree. That is q^d p^e.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Part {
    q: usize,
    p: i32,
    count: Count,
}

impl Part {
    /// The exponent d of q.
    pub fn q_exponent(&self) -> usize {
        self.q
    }

    /// The exponent e of p.
    pub fn p_exponent(&self) -> i32 {
        self.p
    }

    /// How many there are.
    pub fn count(&self) -> &Count {
        &self.count
    }

    pub(crate) fn degree(&self) -> Degree {
        Degree { q: self.q, p: self.p }
    }
}

/// The numbers for some residues of q.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub residues: Residues,
    pub total: Count,
    pub parts: Vec<Part>,
}

/// An identity that a result has been seen to satisfy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// What has been added up, and the sum.
    Mass(&'static str, Count),
    LowCoefficients,
    Other(Formula),
}

/// The parts that an incomplete result leaves out, because they have too many cases to list.
#[derive(Clone, Debug, Serialize)]
pub struct Withheld {
    /// They depend on q modulo this.
    pub modulus: String,
    /// Their powers of q.
    pub exponents: Vec<usize>,
}

/// What a job has proved, under which assumptions, and what it has left open. It serialises to the JSON of the
/// command, without the families.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) subject: Subject,
    pub(super) field: Field,
    /// Where the numbers depend on q modulo something. The total and the parts below are then
    /// those of one case, which is that of the job's q if it has one.
    pub(super) cases: Vec<Case>,
    /// Of the resolved families.
    pub(crate) total: Count,
    pub(super) parts: Vec<Part>,
    pub(super) total_at_q: Option<String>,
    /// With this the numbers at q are whole, though the polynomials are not.
    pub(super) counted: Option<Counted>,
    pub(super) shortfall: Option<Shortfall>,
    pub(crate) excluded_primes: Vec<u64>,
    /// Those of them that leave some parts proved, each with the exponents of q in the others.
    pub(super) excluded_parts: BTreeMap<u64, BTreeSet<usize>>,
    pub(crate) unresolved: Vec<Unresolved>,
    /// The exponents of q in the parts to which those are known to add something.
    pub(crate) open: BTreeSet<usize>,
    /// Where the polynomials are not all that there is, or have many cases.
    pub(crate) formulas: Option<Arc<Formulas>>,
    pub(crate) withheld: Option<Withheld>,
    pub(crate) assumes: Vec<String>,
    pub(crate) checks: Vec<Check>,
    pub(crate) cores: Option<Cores>,
    pub(crate) table: Option<Arc<CharacterTable>>,
    /// Whether the total has been found without its parts.
    pub(super) is_total_only: bool,
    pub(crate) is_shard: bool,
    /// The JSON of a shard, which is all that is written of it.
    pub(crate) document: Option<Arc<str>>,
    /// That in which it is written.
    pub(crate) variable: Variable,
}

impl Report {
    /// The counts must be polynomials.
    pub(crate) fn new(subject: Subject, field: &Field, counts: &Degrees) -> Report {
        let mut parts: Vec<Part> =
            counts.iter().map(|(Degree { q, p }, count)| Part { q, p, count: count.clone() }).collect();
        let total: Count = parts.iter().map(|part| part.count.clone()).sum();
        if let Subject::Points { .. } = subject {
            parts.clear();
        }
        let total_at_q = field.q.as_ref().map(|(q, _)| total.at(q).to_string());
        let (excluded_primes, unresolved, assumes, checks, cores, table, cases) = Default::default();
        let field = field.clone();
        Report {
            subject,
            field,
            total,
            parts,
            total_at_q,
            excluded_primes,
            unresolved,
            excluded_parts: BTreeMap::new(),
            open: BTreeSet::new(),
            formulas: None,
            counted: None,
            shortfall: None,
            withheld: None,
            assumes,
            checks,
            cores,
            table,
            cases,
            is_total_only: false,
            is_shard: false,
            document: None,
            variable: Variable::V,
        }
    }

    /// The same total, as that of something else whose parts are not known.
    pub(crate) fn total_of(self, subject: Subject) -> Report {
        Report { subject, parts: Vec::new(), is_total_only: true, ..self }
    }

    /// The same with no numbers, since their cases cannot be listed.
    pub(crate) fn unlisted(mut self, reason: &StopReason) -> Report {
        let what = match &self.subject {
            Subject::Points { conditions, .. } => conditions.clone(),
            _ => "those of all the families together".to_owned(),
        };
        self.unresolved.push(Unresolved::new(reason, Place::System(what)));
        let total_at_q = self.total_at_q.map(|_| "0".to_owned());
        Report { total: Count::default(), parts: Vec::new(), total_at_q, ..self }
    }

    /// Excludes each of some primes from the parts with some exponents of q, unless it is excluded from all already.
    pub(crate) fn exclude(&mut self, exceptions: BTreeMap<u64, BTreeSet<usize>>) {
        for (p, exponents) in exceptions {
            let Err(place) = self.excluded_primes.binary_search(&p) else { continue };
            self.excluded_primes.insert(place, p);
            let parts = self.cases.iter().flat_map(|case| &case.parts).chain(&self.parts);
            if self.has_parts() && parts.into_iter().any(|part| !exponents.contains(&part.q)) {
                self.excluded_parts.insert(p, exponents);
            }
        }
    }

    pub(super) fn has_many_cases(&self) -> bool {
        self.cases.len() > MANY_CASES
            || self.cases.iter().map(|case| case.residues.residues.len()).sum::<usize>() > MANY_RESIDUES
    }

    pub(crate) fn needs_formulas(&self) -> bool {
        !self.is_complete() || self.has_many_cases()
    }

    /// Whether the rules were skipped for a direct count that has not been made.
    pub(super) fn is_untried(&self) -> bool {
        self.unresolved.iter().any(|open| open.kind() == StopKind::Budget)
    }

    /// Whether its numbers at q come from the direct counter alone.
    pub(crate) fn skips_rules(&self) -> bool {
        self.counted.as_ref().is_some_and(|counted| counted.skips_rules)
    }

    /// The same with nothing left unresolved at its q.
    pub(crate) fn completed(self, counted: Counted) -> Report {
        let total_at_q = Some(counted.numbers.values().sum::<BigInt>().to_string());
        Report {
            total_at_q,
            counted: Some(counted),
            unresolved: Vec::new(),
            open: BTreeSet::new(),
            formulas: None,
            ..self
        }
    }

    /// Where a direct count is beyond its budget, its formulas may still give the numbers at its q.
    pub(crate) fn short_of(self, shortfall: Option<Shortfall>) -> Report {
        match shortfall
            .filter(|own| own.allows_traces())
            .and(self.formulas.as_ref())
            .and_then(|formulas| formulas.at_q.clone())
        {
            Some(numbers) => self.completed(Counted { families: 0, skips_rules: false, numbers }),
            None => Report { shortfall, ..self },
        }
    }

    /// What two cases must share in order to be one.
    pub(crate) fn numbers(&self) -> (Count, Vec<Part>) {
        (self.total.clone(), self.parts.clone())
    }

    /// This report, widened to the different cases and to what any of the runs behind them left open.
    pub(crate) fn with_cases<'a>(
        mut self,
        cases: Vec<(Residues, &Report)>,
        runs: impl Iterator<Item = &'a Report>,
    ) -> Report {
        if cases.len() > 1 {
            let case = |(residues, report): (_, &Report)| Case {
                residues,
                total: report.total.clone(),
                parts: report.parts.clone(),
            };
            self.cases = cases.into_iter().map(case).collect();
        }
        let mut seen: FxHashSet<String> = self.unresolved.iter().map(Unresolved::to_string).collect();
        for run in runs {
            self.unresolved
                .extend(run.unresolved.iter().filter(|open| seen.insert(open.to_string())).cloned());
            self.open.extend(&run.open);
            self.assumes.extend(run.assumes.iter().cloned());
            self.checks.retain(|check| run.checks.contains(check));
        }
        self.assumes.sort();
        self.assumes.dedup();
        self
    }

    /// Whether two reports have the same numbers in every case.
    pub(crate) fn has_numbers_of(&self, other: &Report) -> bool {
        self.total == other.total && self.parts == other.parts && self.cases().eq(other.cases())
    }

    /// The numbers at the job's q that are not zero, by the exponent of p in the order or the degree.
    pub(crate) fn numbers_at_q(&self) -> BTreeMap<i64, BigInt> {
        self.counted.as_ref().map_or_else(|| self.resolved_at_q(), |counted| counted.numbers.clone())
    }

    /// The same for the families that the rules have resolved.
    pub(super) fn resolved_at_q(&self) -> BTreeMap<i64, BigInt> {
        let mut merged = BTreeMap::<i64, BigInt>::new();
        for (part, (q, e)) in self.parts.iter().flat_map(|part| Some(part).zip(self.field.q.as_ref())) {
            *merged.entry(part.q as i64 * i64::from(*e) + i64::from(part.p)).or_default() += part.count.at(q);
        }
        merged.retain(|_, number| *number != BigInt::ZERO);
        merged
    }

    /// Whether the job is for one characteristic, and that is bad.
    pub(crate) fn has_bad_prime(&self) -> bool {
        self.subject.has_bad_prime(&self.field)
    }

    /// The bad primes of its group. A run over all primes says nothing of these, nor of the
    /// [excluded](Self::excluded_primes) ones.
    pub fn bad_primes(&self) -> &[u64] {
        self.subject.bad_primes()
    }

    /// Whether [`write`](Self::write) gives polynomials in q, and not in v = q - 1. JSON and RON never do.
    #[must_use]
    pub fn in_q(self, in_q: bool) -> Report {
        Report { variable: Variable::q_if(in_q), ..self }
    }

    /// The exponents of the degrees whose numbers are not complete, at good primes.
    pub(super) fn open_degrees(&self) -> BTreeSet<usize> {
        let has_degrees = matches!(self.subject, Subject::Characters { .. });
        if !has_degrees || self.is_shard || self.has_bad_prime() {
            return BTreeSet::new();
        }
        let withheld = self.withheld.iter().flat_map(|withheld| withheld.exponents.iter().copied());
        let open = self.open.iter().copied().chain(withheld);
        open.filter(|&exponent| self.subject.max_degree().is_none_or(|most| exponent <= most)).collect()
    }

    /// Whether the parts are all that there are, so that their sum may be called the total.
    pub(super) fn has_total(&self) -> bool {
        self.subject.max_degree().is_none()
    }

    pub(crate) fn has_parts(&self) -> bool {
        !self.is_total_only && !matches!(self.subject, Subject::Points { .. })
    }

    /// The total, unless the cases differ in it.
    pub(super) fn common_total(&self) -> Option<&Count> {
        self.cases.iter().all(|case| case.total == self.total).then_some(&self.total)
    }

    pub(super) fn common_parts(&self) -> Option<&[Part]> {
        self.cases.iter().all(|case| case.parts == self.parts).then_some(&self.parts)
    }

    /// Whether nothing is left [`unresolved`](Self::unresolved), or to other shards.
    pub fn is_complete(&self) -> bool {
        self.unresolved.is_empty() && !self.is_shard
    }

    /// The number of everything that was asked for, if it is proved to be one polynomial. A job with a
    /// [greatest degree](crate::Characters::max_degree) has none.
    pub fn total(&self) -> Option<&Count> {
        self.common_total().filter(|_| self.is_complete() && self.counted.is_none() && self.has_total())
    }

    /// That number in decimal, if it is proved and the job's field has a q.
    pub fn total_at_q(&self) -> Option<&str> {
        self.total_at_q.as_deref().filter(|_| self.is_complete() && self.has_total())
    }

    /// The numbers at that q in decimal, each after the exponent of p in the order of the centraliser or in the
    /// degree, ascending. There are none unless the result is complete and has parts.
    pub fn parts_at_q(&self) -> Vec<(i64, String)> {
        let numbers = self.numbers_at_q().into_iter().filter(|_| self.is_complete() && self.has_parts());
        numbers.map(|(exponent, number)| (exponent, number.to_string())).collect()
    }

    /// If the result rests on a direct count, and so holds at its q alone, the number of families in that count.
    /// There is then no [`total`](Self::total), and there are no [`parts`](Self::parts) or [`cases`](Self::cases).
    pub fn counted_at_q(&self) -> Option<u64> {
        self.counted.as_ref().map(|counted| counted.families)
    }

    /// The numbers by centraliser order or by degree, ascending, for the resolved families only.
    /// There are none where only the total was asked for, or where they differ between [`cases`](Self::cases).
    pub fn parts(&self) -> &[Part] {
        self.common_parts().filter(|_| self.counted.is_none()).unwrap_or_default()
    }

    /// Where the numbers depend on q modulo something: for each case its modulus, its residues, and
    /// the total and the parts of its resolved families.
    pub fn cases(&self) -> impl Iterator<Item = (u64, &[u64], &Count, &[Part])> {
        self.cases
            .iter()
            .filter(|_| self.counted.is_none())
            .map(|case| (case.residues.modulus, &case.residues.residues[..], &case.total, &case.parts[..]))
    }

    /// The good primes for which a run over all primes is not proved, and those at which a Lie ring has no group.
    pub fn excluded_primes(&self) -> &[u64] {
        &self.excluded_primes
    }

    /// What the rules could not finish.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }

    /// The rules of yours that fired, and the `def`s of yours that a standard rule used in firing.
    /// The result is a theorem only if these are sound.
    pub fn assumes(&self) -> &[String] {
        &self.assumes
    }
}
