//! The derivation of a family, rule by rule.

mod characters;
mod classes;
mod derivation;
mod picture;
mod saved;
mod text;

use std::io::Write;
use std::path::{Path, PathBuf};

use derivation::{Derivation, Narrator};
use saved::{Place, Saved};
use serde::Serialize;

use crate::algebra::Field;
use crate::algebra::Formula;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::extension_of as extension;
use crate::jobs::{Characters, Classes, Points, threads};
use crate::report::{Format, SCHEMA, counted, primes_other_than, require_writable};
use crate::rules::eval::Assumptions;
use crate::search::Monitor;
use crate::theories::RuleSet;

/// The most families that are explained at once.
const MAX_SHOWN: usize = 12;

/// Shows how the rules derive some families, or where they get stuck.
///
/// Unless one is chosen, it takes the first unresolved families, or else the first families.
///
/// ```
/// use quattern::{Characters, Explain, Format, RootSystem, RuleSet};
///
/// let (system, rules) = (RootSystem::new("F4")?, RuleSet::standard());
/// let mut text = Vec::new();
/// Explain::characters(Characters::new(&system, &rules).antichain(&[12])).family(1).write(Format::Text, &mut text)?;
/// assert!(String::from_utf8_lossy(&text).contains("type_r"));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Explain<'a> {
    subject: Subject<'a>,
    wanted: Wanted,
    save: Option<PathBuf>,
}

#[derive(Clone, Debug)]
enum Subject<'a> {
    Classes(Classes<'a>),
    Characters(Characters<'a>),
    Count(Points<'a>),
    Saved(PathBuf, &'a RuleSet),
}

#[derive(Clone, Debug)]
enum Wanted {
    Any,
    Family(usize),
    Unresolved(usize),
    Support(Vec<usize>),
}

/// A search whose families can be derived again.
trait Source {
    type Found;

    fn rules(&self) -> &RuleSet;
    /// In the order of the report, and with the assumptions of the count.
    fn unresolved(&self) -> Result<(Vec<Self::Found>, Assumptions), Error>;
    /// In the order of `--families`, for as long as `visit` holds.
    fn families(&self, visit: &mut dyn FnMut(Self::Found) -> bool) -> Result<(), Error>;
    /// The numbers of the roots at which its representative is not 0, or of those in its Z.
    fn support(&self, found: &Self::Found) -> Vec<usize>;
    fn derive(&self, found: Self::Found) -> Result<Derivation, Error>;
}

#[derive(Serialize)]
struct Explanation {
    schema: u32,
    job: &'static str,
    /// `classes`, `characters` or `count`.
    of: &'static str,
    #[serde(rename = "type")]
    system: Option<String>,
    p: Option<String>,
    /// For a subquotient or a subgroup, which it is, in words.
    part: Option<String>,
    /// These three are of the whole count, which is not made if a resolved family was asked for.
    unresolved: Option<usize>,
    excluded_primes: Vec<u64>,
    assumes: Vec<String>,
    /// Whether there are further families of the kind that is shown.
    more: bool,
    derivations: Vec<Derivation>,
    #[serde(skip)]
    is_saved: bool,
}

impl<'a> Explain<'a> {
    fn new(subject: Subject<'a>) -> Self {
        Explain { subject, wanted: Wanted::Any, save: None }
    }

    /// The families of classes or orbits of a job.
    pub fn classes(job: Classes<'a>) -> Self {
        Explain::new(Subject::Classes(job))
    }

    /// The families of characters of a job.
    pub fn characters(job: Characters<'a>) -> Self {
        Explain::new(Subject::Characters(job))
    }

    /// The count of a system of conditions.
    pub fn count(job: Points<'a>) -> Self {
        Explain::new(Subject::Count(job))
    }

    /// An unresolved family that has been [saved](Self::save), rerun alone under these rules.
    pub fn saved(path: impl AsRef<Path>, rules: &'a RuleSet) -> Self {
        Explain::new(Subject::Saved(path.as_ref().to_owned(), rules))
    }

    /// Chooses a family by its place in the list of families, from 1.
    pub fn family(self, number: usize) -> Self {
        Explain { wanted: Wanted::Family(number), ..self }
    }

    /// Chooses an unresolved family by its place in the report, from 1.
    pub fn unresolved(self, number: usize) -> Self {
        Explain { wanted: Wanted::Unresolved(number), ..self }
    }

    /// Chooses the families whose representative has just these roots, or whose core has them as Z.
    pub fn support(self, roots: &[usize]) -> Self {
        let mut roots = roots.to_vec();
        roots.sort_unstable();
        roots.dedup();
        Explain { wanted: Wanted::Support(roots), ..self }
    }

    /// Also saves the first unresolved family that is explained.
    pub fn save(self, path: impl AsRef<Path>) -> Self {
        Explain { save: Some(path.as_ref().to_owned()), ..self }
    }

    /// Writes the derivations, and says whether they are all of resolved families.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        if format != Format::Svg || matches!(self.subject, Subject::Count(_)) {
            let has_picture = !matches!(self.subject, Subject::Count(_));
            let refusal = || Error::input("`explain` has only the formats text, json, ron and svg");
            format
                .require_plain("explain count")
                .map_err(|plain| if has_picture { refusal() } else { plain })?;
        }
        self.save.iter().try_for_each(|path| require_writable(path))?;
        match &self.subject {
            Subject::Classes(job) => {
                self.finish(self.of_classes(job, None)?, Some((job.system, &job.field)), format, out)
            }
            Subject::Characters(job) => {
                self.finish(self.of_characters(job, None)?, Some((job.system, &job.field)), format, out)
            }
            Subject::Count(job) => self.finish(self.of_count(job)?, None, format, out),
            Subject::Saved(path, rules) => {
                let (system, field, place) = Saved::read(path)?;
                let explanation = match &place {
                    Place::Stratum(stratum) => {
                        self.of_classes(&Classes::new(&system, rules).field(field.clone()), Some(stratum))
                    }
                    Place::Core(core) => {
                        self.of_characters(&Characters::new(&system, rules).field(field.clone()), Some(core))
                    }
                };
                self.finish(explanation?, Some((&system, &field)), format, out)
            }
        }
    }

    fn finish(
        &self,
        explanation: Explanation,
        group: Option<(&RootSystem, &Field)>,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<bool, Error> {
        if let Some(path) = &self.save {
            let place = explanation.derivations.iter().find_map(|derivation| derivation.place.clone());
            let nothing = || {
                Error::input(
                    "only an unresolved family of classes or characters can be saved, and there is none here",
                )
            };
            let (place, (system, field)) = place.zip(group).ok_or_else(nothing)?;
            Saved::new(system, field, place).write(path)?;
        }
        match (format, group) {
            (Format::Text, _) => text::write(&explanation, out)?,
            (Format::Svg, Some((system, _))) => picture::write(system, &explanation, out)?,
            _ => format.serialise(&explanation, out)?,
        }
        Ok(explanation.derivations.iter().all(|derivation| derivation.reason.is_none()))
    }

    fn of_count(&self, job: &Points) -> Result<Explanation, Error> {
        if !matches!(self.wanted, Wanted::Any) {
            return Err(Error::input("a count has no families to choose from"));
        }
        let (report, (conditions, steps)) = (job.run()?, job.narrate(extension(&job.field))?);
        let mut narrator = Narrator::new(job.rules);
        narrator.add_conditions(steps, 0);
        let reason = report.unresolved().first().map(|open| open.reason().to_owned());
        let primes = job
            .field
            .p
            .as_ref()
            .map_or_else(|| primes_other_than(report.excluded_primes()).to_string(), |p| format!("p = {p}"));
        let result = report.total().map(|total| {
            format!(
                "{}, where v = q - 1 and q is a power of a prime {primes}",
                so_many(&total.to_string(), "solution", "solutions")
            )
        });
        let derivation =
            Derivation { number: 1, result, reason, ..narrator.finish(Formula::verbatim(conditions)) };
        Ok(Explanation {
            unresolved: Some(report.unresolved().len()),
            excluded_primes: report.excluded_primes().to_vec(),
            assumes: report.assumes().to_vec(),
            derivations: vec![derivation],
            ..Explanation::new("count", None, &job.field, false)
        })
    }

    /// Finds the wanted families of a search, and derives them.
    fn choose<S: Source>(&self, source: &S, mut explanation: Explanation) -> Result<Explanation, Error> {
        let mut chosen: Vec<(usize, S::Found)> = Vec::new();
        if let Wanted::Any | Wanted::Unresolved(_) = self.wanted {
            let (open, assumptions) = source.unresolved()?;
            (explanation.excluded_primes, explanation.assumes) =
                (assumptions.primes.to_vec(), assumptions.assumes(source.rules()));
            explanation.unresolved = Some(open.len());
            let is_wanted =
                |number: usize| !matches!(self.wanted, Wanted::Unresolved(wanted) if wanted != number);
            chosen.extend((1..).zip(open).filter(|(number, _)| is_wanted(*number)).take(MAX_SHOWN + 1));
        }
        let lists = match self.wanted {
            // Listing keeps every parameter, and can be far slower than the rerun that was asked for.
            Wanted::Any => chosen.is_empty() && !explanation.is_saved,
            Wanted::Unresolved(_) => false,
            Wanted::Family(_) | Wanted::Support(_) => true,
        };
        let mut seen = 0;
        if lists {
            source.families(&mut |found| {
                seen += 1;
                let is_wanted = match &self.wanted {
                    Wanted::Family(number) => *number == seen,
                    Wanted::Support(roots) => *roots == source.support(&found),
                    Wanted::Any | Wanted::Unresolved(_) => true,
                };
                chosen.extend(is_wanted.then_some((seen, found)));
                chosen.len() < if let Wanted::Family(_) = self.wanted { 1 } else { MAX_SHOWN + 1 }
            })?;
        }
        match (&self.wanted, chosen.len()) {
            (Wanted::Family(n), 0) => {
                return Err(Error::input(format!(
                    "there is no family {n}: the list has {}",
                    counted(seen, "family", "families")
                )));
            }
            (Wanted::Unresolved(n), 0) => {
                let open = counted(explanation.unresolved.unwrap_or(0), "family is", "families are");
                return Err(Error::input(format!("there is no unresolved family {n}: {open} unresolved")));
            }
            (Wanted::Support(_), 0) => {
                return Err(Error::input(
                    "no listed family has just these roots\n  = help: a coordinate that may vanish counts too",
                ));
            }
            (_, found) => explanation.more = found > MAX_SHOWN,
        }
        for (number, found) in chosen.into_iter().take(MAX_SHOWN) {
            explanation.derivations.push(Derivation { number, ..source.derive(found)? });
        }
        Ok(explanation)
    }
}

impl Explanation {
    fn new(of: &'static str, system: Option<&RootSystem>, field: &Field, is_saved: bool) -> Explanation {
        let system = system.map(|system| system.name().to_owned());
        Explanation {
            schema: SCHEMA,
            job: "explain",
            of,
            system,
            p: field.p.as_ref().map(ToString::to_string),
            part: None,
            unresolved: None,
            excluded_primes: Vec::new(),
            assumes: Vec::new(),
            more: false,
            derivations: Vec::new(),
            is_saved,
        }
    }
}

/// For a number that is a polynomial.
fn so_many(number: &str, one: &str, many: &str) -> String {
    format!("{number} {}", if number == "1" { one } else { many })
}

fn recording_paths(rules: &RuleSet) -> RuleSet {
    rules.monitored(Monitor { records_paths: true, ..rules.monitor.clone() })
}

/// Searches recurse deeply, so they run on threads with large stacks.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    Ok(threads::pool(threads)?.install(work))
}
