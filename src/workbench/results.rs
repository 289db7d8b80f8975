//! What a run has found, in a form that can be stored and compared: its counts, and its families section by section.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use super::cases::{self, Line};
use super::run::{Command, Prepared, Route, Run};
use crate::algebra::{Count, Degree, Degrees, Variable};
use crate::error::Error;
use crate::report::{Listed, Part, Report, list_of, order};
use crate::theories::RuleSet;

#[derive(Clone, Debug, Default)]
pub struct Results {
    /// The total and the parts, case by case. They are those of the resolved families.
    pub counts: Vec<Line>,
    /// What is unresolved, or is not proved at some primes. A whole result has no line here.
    pub gaps: Vec<Line>,
    /// `None` if the families are not wanted.
    pub sections: Option<Vec<Section>>,
    /// The rules of the user's that have fired. They are not compared.
    pub assumes: Vec<String>,
}

/// The characters of one antichain, or the classes with one centraliser order.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub heading: String,
    /// How many there are, unless that varies with q or is not known.
    pub count: Option<String>,
    pub families: usize,
    /// Of the lines, in any order.
    pub digest: u64,
    /// One for each family, if they are kept.
    pub lines: Vec<String>,
}

/// How much is kept of the families.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Nothing,
    /// Enough to see that they differ, for lists of any length.
    Digest,
    Lines,
}

pub const UNRESOLVED: &str = "unresolved";

impl Section {
    pub fn add(&mut self, line: String, detail: Detail) {
        let mut hasher = DefaultHasher::new();
        line.hash(&mut hasher);
        (self.families, self.digest) = (self.families + 1, self.digest.wrapping_add(hasher.finish()));
        self.lines.extend((detail == Detail::Lines).then_some(line));
    }
}

impl Results {
    /// From what [`Run::outcome`] has given. The families are derived now.
    pub fn of(
        run: &Run,
        (report, unresolved): (Option<&Report>, usize),
        (rules, threads): (&RuleSet, usize),
        detail: Detail,
    ) -> Result<Results, Error> {
        let mut results = Results::default();
        results.gaps.extend((unresolved > 0).then(|| (UNRESOLVED.to_owned(), unresolved.to_string())));
        let Some(report) = report else { return Ok(results) };
        (results.counts, results.assumes) = (counts(run, report), report.assumes().to_vec());
        let excluded = report.excluded_primes();
        results
            .gaps
            .extend((!excluded.is_empty()).then(|| ("excluded primes".to_owned(), list_of(excluded))));
        let job = run.prepared(rules, Route::AsListed, threads).filter(|_| detail != Detail::Nothing);
        let mut sorter =
            Sorter { p: run.field.small_prime(), detail, sections: Vec::new(), places: FxHashMap::default() };
        // No family is for the prime 0 alone, or excepts it.
        let p = sorter.p.unwrap_or(0).unsigned_abs();
        let listed = match job {
            None | Some(Prepared::Count(_)) => return Ok(results),
            Some(Prepared::Classes(job)) => {
                job.for_each_family(|family| {
                    let is_plain = family.residues().is_none() && family.average().is_none();
                    let count = if family.holds_for(p) { family.count().clone() } else { Count::default() };
                    sorter.add(family.centraliser(), is_plain.then_some((None, count)), family)
                })?;
                job.run()?
            }
            Some(Prepared::Characters(job)) => {
                job.for_each_family(|family| {
                    let degree = Degree { q: family.q_exponent(), p: family.p_exponent() };
                    let count = if family.holds_for(p) { family.count().clone() } else { Count::default() };
                    sorter.add(
                        Degree::default(),
                        family.residues().is_none().then_some((Some(degree), count)),
                        family,
                    )
                })?;
                job.run()?
            }
        };
        results.assumes.extend_from_slice(listed.assumes());
        results.assumes.sort();
        results.assumes.dedup();
        // A list has a derivation of its own, which a rule can spoil without touching the count.
        if listed.unresolved().len() != unresolved {
            results.gaps.push(("unresolved in the list".to_owned(), listed.unresolved().len().to_string()));
        } else if unresolved == 0 && !listed.has_numbers_of(report) {
            let labelled = |(label, count): Line| (format!("{label}, as listed"), count);
            results.counts.extend(counts(run, &listed).into_iter().map(labelled));
        }
        Ok(Results { sections: Some(sorter.finish()), ..results })
    }

    pub fn is_complete(&self) -> bool {
        self.gaps.iter().all(|(label, _)| label != UNRESOLVED)
    }

    pub fn families(&self) -> usize {
        self.sections.iter().flatten().map(|section| section.families).sum()
    }
}

pub fn counts(run: &Run, report: &Report) -> Vec<Line> {
    let kind = if run.command == Command::Classes { "centraliser" } else { "degree" };
    let lines = |case: &str, total: &Count, parts: &[Part]| {
        let part = |part: &Part| {
            (
                format!("{kind} {}{case}", order(part.degree(), run.field.small_prime()).ascii()),
                part.count().formula().ascii(),
            )
        };
        std::iter::once((format!("total{case}"), total.formula().ascii()))
            .chain(parts.iter().map(part))
            .collect::<Vec<_>>()
    };
    let cases = report
        .cases()
        .flat_map(|(modulus, residues, total, parts)| lines(&cases::label(residues, modulus), total, parts));
    Some(cases.collect::<Vec<_>>())
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| lines("", &report.total, report.parts()))
}

/// Puts each family into the section that its first cell names.
struct Sorter {
    p: Option<i64>,
    detail: Detail,
    sections: Vec<Gathered>,
    places: FxHashMap<String, usize>,
}

struct Gathered {
    section: Section,
    /// Sections are sorted by this, and otherwise stay in the order of the list.
    rank: Degree,
    sum: Option<Degrees>,
    has_degrees: bool,
}

impl Sorter {
    /// With the family comes its part of the section's count, if it has one, and its degree if that is not the heading.
    fn add<F: Listed>(
        &mut self,
        rank: Degree,
        part: Option<(Option<Degree>, Count)>,
        family: F,
    ) -> Result<(), Error> {
        let cells: Vec<String> = family.cells(Variable::V).iter().map(|cell| cell.ascii()).collect();
        let place = *self.places.entry(cells[0].clone()).or_insert(self.sections.len());
        if place == self.sections.len() {
            let section = Section {
                heading: format!("{} {}", F::columns()[0].heading, cells[0]),
                ..Section::default()
            };
            self.sections.push(Gathered { section, rank, sum: Some(Degrees::default()), has_degrees: false });
        }
        let own = &mut self.sections[place];
        own.section.add(cells[1..].join(" | ").trim_end_matches([' ', '|']).to_owned(), self.detail);
        match (&mut own.sum, part) {
            (Some(sum), Some((degree, count))) => {
                sum.add_multiple(1, degree.unwrap_or_default(), &count);
                own.has_degrees = degree.is_some();
            }
            (sum, _) => *sum = None,
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Section> {
        self.sections.sort_by_key(|own| (own.rank.q, own.rank.p));
        let section = |Gathered { section, sum, has_degrees, .. }: Gathered| {
            let part = |(degree, count): (Degree, &Count)| {
                format!("{} of degree {}", count.formula().ascii(), order(degree, self.p).ascii())
            };
            // The count of a centraliser order stands among the counts already.
            let count =
                sum.filter(|_| has_degrees).map(|sum| sum.iter().map(part).collect::<Vec<_>>().join(", "));
            Section { count, ..section }
        };
        self.sections.into_iter().map(section).collect()
    }
}
