//! How two results of one run differ: in their counts, in what is resolved, or only in their families.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::cases::{self, Line};
use super::results::{Results, Section};
use super::run::Run;
use crate::report::{Table, counted};

/// The most sections that the text names, and the most families of one. JSON has them all.
const MAX_SECTIONS: usize = 12;
const MAX_LINES: usize = 3;

/// The gravest thing that differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Difference {
    Nothing,
    Families,
    /// One result is incomplete, or the two are proved for different primes.
    Resolved,
    /// Both are complete, so one is wrong.
    Counts,
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    pub differs_in: Difference,
    counts: Vec<LineChange>,
    /// In what is unresolved, and in the excluded primes.
    gaps: Vec<LineChange>,
    families: Vec<SectionChange>,
}

/// `None` where a side has no such line.
#[derive(Clone, Debug, Serialize)]
pub struct LineChange {
    pub of: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct SectionChange {
    of: String,
    /// The numbers of families.
    before: usize,
    after: usize,
    /// Whether the counts of the results differ, and those of this antichain do.
    count_differs: bool,
    /// These two are empty where the lines have not been kept.
    removed: Vec<String>,
    added: Vec<String>,
}

/// The items of two lists, paired by their labels, in the order of the first and then of the second.
fn paired<'a, T>(
    [before, after]: [&'a [T]; 2],
    label: impl Fn(&'a T) -> &'a str,
) -> Vec<(&'a str, [Option<&'a T>; 2])> {
    let [old, new] =
        [before, after].map(|list| list.iter().map(|item| (label(item), item)).collect::<FxHashMap<_, _>>());
    let labels =
        before.iter().map(&label).chain(after.iter().map(&label).filter(|own| !old.contains_key(own)));
    labels.map(|own| (own, [&old, &new].map(|side| side.get(own).copied()))).collect()
}

fn changed_lines(lines: [&[Line]; 2]) -> Vec<LineChange> {
    let changes = paired(lines, |line| &line.0).into_iter().filter(|(_, [before, after])| before != after);
    let change = |(label, sides): (&str, [Option<&Line>; 2])| {
        let [before, after] = sides.map(|line| line.map(|line| line.1.clone()));
        LineChange { of: label.to_owned(), before, after }
    };
    changes.map(change).collect()
}

/// The same for counts in a characteristic, or in all, whose cases need not be the same.
pub fn changed_counts(counts: [&[Line]; 2], p: Option<i64>) -> Vec<LineChange> {
    let [before, after] = cases::aligned(counts, p.map(i64::unsigned_abs));
    changed_lines([&before, &after])
}

/// The lines of one section that another lacks, with their repeats.
fn lacking(own: &Section, other: &Section) -> Vec<String> {
    let mut spare = FxHashMap::<&str, usize>::default();
    other.lines.iter().for_each(|line| *spare.entry(line).or_default() += 1);
    let mut is_spare =
        |line: &str| spare.get_mut(line).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
    own.lines.iter().filter(|line| !is_spare(line)).cloned().collect()
}

impl Change {
    pub fn between(run: &Run, before: &Results, after: &Results) -> Change {
        let (counts, gaps) = (
            changed_counts([&before.counts, &after.counts], run.field.small_prime()),
            changed_lines([&before.gaps, &after.gaps]),
        );
        let contradicts = !counts.is_empty() && before.is_complete() && after.is_complete();
        let empty = Section::default();
        let sections =
            paired([before, after].map(|side| side.sections.as_deref().unwrap_or_default()), |own| {
                &own.heading
            });
        let change = |(heading, sides): (&str, [Option<&Section>; 2])| {
            let [old, new] = sides.map(|side| side.unwrap_or(&empty));
            let count_differs = contradicts
                && old.count.as_ref().zip(new.count.as_ref()).is_some_and(|(old, new)| old != new);
            ((old.families, old.digest, &old.count) != (new.families, new.digest, &new.count)).then(|| {
                SectionChange {
                    of: heading.to_owned(),
                    before: old.families,
                    after: new.families,
                    count_differs,
                    removed: lacking(old, new),
                    added: lacking(new, old),
                }
            })
        };
        let mut families: Vec<SectionChange> = sections.into_iter().filter_map(change).collect();
        families.sort_by_key(|section| !section.count_differs);
        let differs_in = match (counts.is_empty() && gaps.is_empty(), families.is_empty()) {
            _ if contradicts => Difference::Counts,
            (false, _) => Difference::Resolved,
            (true, false) => Difference::Families,
            (true, true) => Difference::Nothing,
        };
        Change { differs_in, counts, gaps, families }
    }

    pub fn has_families(&self) -> bool {
        !self.families.is_empty()
    }

    /// To follow the name of the run and a colon.
    pub fn verdict(&self, [was_complete, is_complete]: [bool; 2]) -> &'static str {
        match (self.differs_in, was_complete, is_complete) {
            (Difference::Counts, ..) => "the counts DIFFER",
            (_, false, true) => "the result is now complete",
            (_, true, false) => "the result is no longer complete",
            (Difference::Nothing, false, false) => "the result is still incomplete",
            (Difference::Families, false, false) => {
                "the result is still incomplete, and only the families differ"
            }
            (Difference::Resolved, false, false) => {
                "the result is still incomplete, and what is resolved differs"
            }
            (Difference::Resolved, ..) => "the counts are unchanged, but what is proved or listed differs",
            (Difference::Families, ..) => "only the families differ, and no count does",
            (Difference::Nothing, ..) => "the result is the same",
        }
    }

    /// Each paragraph ends with an empty line.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // The numbers of an incomplete result say little, since they are of whatever happens to be resolved.
        let counts =
            self.counts.iter().filter(|_| self.differs_in == Difference::Counts || self.gaps.is_empty());
        for LineChange { of, before, after } in counts.chain(&self.gaps) {
            let [before, after] = [before, after].map(|side| side.as_deref().unwrap_or("none"));
            writeln!(out, "  {of}\n    before  {before}\n    after   {after}\n")?;
        }
        if self.families.is_empty() {
            return Ok(());
        }
        let shown = &self.families[..self.families.len().min(MAX_SECTIONS)];
        let row = |own: &SectionChange| {
            let note = if own.count_differs { "its count differs" } else { "" };
            vec![own.of.clone(), own.before.to_string(), own.after.to_string(), note.to_owned()]
        };
        Table::new(out, &["the families differ in", "families before", "after", ""])
            .finish(shown.iter().map(row))?;
        if shown.len() < self.families.len() {
            writeln!(
                out,
                "  and in {}, which `--format json` names",
                counted(self.families.len() - shown.len(), "other", "others")
            )?;
        }
        let SectionChange { of, removed, added, .. } = &shown[0];
        if !(removed.is_empty() && added.is_empty()) {
            writeln!(out, "\n  For example, in {of}:")?;
            for (sign, lines) in [('-', removed), ('+', added)] {
                lines.iter().take(MAX_LINES).try_for_each(|line| writeln!(out, "  {sign} {line}"))?;
            }
        }
        writeln!(out)
    }
}
