//! Choosing the families that are explained.

use std::io::Write;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::derivation::{Derivation, Narrator, so_many};
use super::{Explanation, picture, text};
use crate::algebra::{Field, Formula, Primes, Variable};
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::{Characters, Classes, Ledger, Points, Runs, Sum, extension_at, extension_of, has_cases};
use crate::report::{Format, counted, primes_other_than, require_writable};
use crate::search::Monitor;
use crate::theories::RuleSet;
use crate::theories::conditions::Extension;
use crate::theories::parameters::Goal;
use crate::workbench::saved::{Saved, SavedPlace};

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
    subject: Explained<'a>,
    wanted: Wanted,
    save: Option<PathBuf>,
    pub(super) variable: Variable,
}

#[derive(Clone, Debug)]
enum Explained<'a> {
    Classes(Classes<'a>),
    Characters(Characters<'a>),
    Count(Points<'a>),
    Saved(PathBuf, RuleSet),
}

#[derive(Clone, Debug)]
enum Wanted {
    Any,
    Family(usize),
    Unresolved(usize),
    Support(Roots),
}

/// A text can be read only once the root system is known, which a saved family has in its file.
#[derive(Clone, Debug)]
enum Roots {
    Numbered(Vec<usize>),
    Written(String),
}

impl Roots {
    /// Ascending, and each once.
    fn numbers(&self, system: &RootSystem, monitor: &Monitor) -> Result<Vec<usize>, Error> {
        let mut numbers = match self {
            Roots::Numbered(numbers) => numbers.clone(),
            Roots::Written(text) => {
                let roots = system.read_roots(text)?;
                roots.messages().iter().for_each(|message| monitor.tell(message));
                roots.list
            }
        };
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }
}

/// A search whose families can be derived again.
pub(super) trait Source {
    type Reached;

    fn count(&self) -> CountOf<'_>;
    /// What one case of the count leaves open, in the order of the search, and its sum, which has each of those.
    fn unresolved(&self, case: &Extension) -> Result<(Vec<Self::Reached>, Sum), Error>;
    /// In the order of `--families`, for as long as `visit` holds.
    fn families(&self, visit: &mut dyn FnMut(Self::Reached) -> bool) -> Result<(), Error>;
    /// The numbers of the roots at which its representative is not 0, or of those in its Z.
    fn support(&self, found: &Self::Reached) -> Vec<usize>;
    /// An unresolved family comes with its case.
    fn derive(
        &self,
        found: Self::Reached,
        case: Option<&Extension>,
        variable: Variable,
    ) -> Result<Derivation, Error>;
}

/// The count whose unresolved families are explained.
pub(super) struct CountOf<'a> {
    pub system: &'a RootSystem,
    pub field: &'a Field,
    /// The primes at which it works in the group itself.
    pub bad: Primes,
    /// Its job lists the families too, and so counts them in another way.
    pub is_listed: bool,
}

impl CountOf<'_> {
    /// How one of its cases is searched, or else the list of families.
    pub fn search_of(&self, case: Option<&Extension>) -> (Goal, Extension) {
        match case {
            Some(case) => (Goal::counting(self.is_listed), case.clone()),
            None => (Goal::List, extension_of(&self.bad, self.field, Goal::List)),
        }
    }
}

impl<'a> Explain<'a> {
    fn new(subject: Explained<'a>) -> Self {
        Explain { subject, wanted: Wanted::Any, save: None, variable: Variable::V }
    }

    /// The families of classes or orbits of a job.
    pub fn classes(job: Classes<'a>) -> Self {
        Explain::new(Explained::Classes(job))
    }

    /// The families of characters of a job.
    pub fn characters(job: Characters<'a>) -> Self {
        Explain::new(Explained::Characters(job))
    }

    /// The count of a system of conditions.
    pub fn count(job: Points<'a>) -> Self {
        Explain::new(Explained::Count(job))
    }

    /// An unresolved family that has been [saved](Self::save), rerun alone under these rules.
    pub fn saved(path: impl AsRef<Path>, rules: &RuleSet) -> Self {
        Explain::new(Explained::Saved(path.as_ref().to_owned(), rules.clone()))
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
        Explain { wanted: Wanted::Support(Roots::Numbered(roots.to_vec())), ..self }
    }

    /// The same for a list as [`RootSystem::read_roots`](crate::RootSystem::read_roots) reads it.
    pub fn written_support(self, roots: &str) -> Self {
        Explain { wanted: Wanted::Support(Roots::Written(roots.to_owned())), ..self }
    }

    /// Also saves the first unresolved family that is explained.
    pub fn save(self, path: impl AsRef<Path>) -> Self {
        Explain { save: Some(path.as_ref().to_owned()), ..self }
    }

    /// Whether counts are given as polynomials in q, and not in v = q - 1.
    pub fn in_q(self, in_q: bool) -> Self {
        Explain { variable: Variable::q_if(in_q), ..self }
    }

    /// Finds the derivations, and saves a family if that is asked for.
    pub fn run(&self) -> Result<Explanation, Error> {
        self.save.iter().try_for_each(|path| require_writable(path))?;
        let mut explanation = match &self.subject {
            Explained::Classes(job) => self.of_classes(job, None),
            Explained::Characters(job) => self.of_characters(job, None),
            Explained::Count(job) => self.of_count(job),
            Explained::Saved(path, rules) => match Saved::read(path)? {
                (system, field, SavedPlace::Support(support)) => {
                    self.of_classes(&Classes::new(&system, rules).field(field), Some(&support))
                }
                (system, field, SavedPlace::Core(core)) => {
                    self.of_characters(&Characters::new(&system, rules).field(field), Some(&core))
                }
            },
        }?;
        explanation.variable = self.variable;
        if let Some(path) = &self.save {
            let place = explanation.derivations.iter().find_map(|derivation| derivation.place.clone());
            let nothing = || {
                Error::input(
                    "only an unresolved family of classes or characters can be saved, and there is none here",
                )
            };
            let (place, (system, field)) = place.zip(explanation.group.as_ref()).ok_or_else(nothing)?;
            Saved::new(system, field, place).write(path)?;
        }
        Ok(explanation)
    }

    /// Writes the derivations, and says whether they are all of resolved families.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        require_format(format, !matches!(self.subject, Explained::Count(_)))?;
        let explanation = self.run()?;
        explanation.write(format, out).map(|()| explanation.is_resolved())
    }

    fn of_count(&self, job: &Points) -> Result<Explanation, Error> {
        if !matches!(self.wanted, Wanted::Any) {
            return Err(Error::input("a count has no families to choose from"));
        }
        let (report, (conditions, steps)) = (job.run()?, job.narrate(extension_at(&job.field))?);
        let exact = report.written_total(self.variable);
        // A thorough search that has found nothing says less than the first one does about where it is stuck.
        let is_known = report.is_complete() || exact.is_some();
        let thorough =
            is_known.then(|| job.narrate_thoroughly(extension_at(&job.field))).transpose()?.flatten();
        let (mut narrator, is_thorough) = (Narrator::new(&job.rules.program), thorough.is_some());
        narrator.add_conditions(thorough.unwrap_or(steps), 0);
        let (reason, kind) =
            report.unresolved().first().map(|open| (open.reason().to_owned(), open.kind())).unzip();
        let primes = job.field.p.as_ref().map_or_else(
            || format!("a prime {}", primes_other_than(report.excluded_primes())),
            |p| format!("p = {p}"),
        );
        let (exact, legend) = exact.unzip();
        let result = report.total().map(|total| total.formula_in(self.variable)).or(exact).map(|total| {
            let solutions = so_many(&total, "solution", "solutions");
            let v = if self.variable == Variable::V { "v = q - 1 and " } else { "" };
            format!("{solutions}, where {v}q is a power of {primes}")
        });
        let names = legend.iter().flatten().map(ToString::to_string).collect();
        let derivation = Derivation {
            number: 1,
            result,
            names,
            is_thorough,
            reason,
            kind,
            ..narrator.finish(Formula::verbatim(conditions))
        };
        Ok(Explanation {
            unresolved: Some(report.unresolved().len()),
            excluded_primes: report.excluded_primes().to_vec(),
            assumes: report.assumes().to_vec(),
            derivations: vec![derivation],
            ..Explanation::new("count", None, &job.field, false)
        })
    }

    /// Finds the wanted families of a search, and derives them.
    pub(super) fn choose<S: Source>(
        &self,
        rules: &RuleSet,
        source: &S,
        mut explanation: Explanation,
    ) -> Result<Explanation, Error> {
        let mut chosen: Vec<(usize, InCase<S>)> = Vec::new();
        if let Wanted::Any | Wanted::Unresolved(_) = self.wanted {
            let (open, sum) = unresolved(source)?;
            (explanation.excluded_primes, explanation.assumes) =
                (sum.primes.to_vec(), Vec::from_iter(sum.assumes));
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
        let support = match &self.wanted {
            Wanted::Support(roots) => roots.numbers(source.count().system, &rules.monitor)?,
            _ => Vec::new(),
        };
        let mut seen = 0;
        if lists {
            source.families(&mut |found| {
                seen += 1;
                let is_wanted = match &self.wanted {
                    Wanted::Family(number) => *number == seen,
                    Wanted::Support(_) => support == source.support(&found),
                    Wanted::Any | Wanted::Unresolved(_) => true,
                };
                chosen.extend(is_wanted.then_some((seen, (found, None))));
                chosen.len() < if let Wanted::Family(_) = self.wanted { 1 } else { MAX_SHOWN + 1 }
            })?;
        }
        rules.monitor.unless_cancelled()?;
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
        for (number, (found, case)) in chosen.into_iter().take(MAX_SHOWN) {
            explanation
                .derivations
                .push(Derivation { number, ..source.derive(found, case.as_ref(), self.variable)? });
        }
        rules.monitor.unless_cancelled().map(|()| explanation)
    }
}

/// A family, with its case if it is unresolved.
type InCase<S> = (<S as Source>::Reached, Option<Extension>);

/// The unresolved families as the report numbers them: those of its own case, and then any others. With them comes a sum
/// that has the primes and the rules of the whole count.
pub(super) fn unresolved<S: Source>(source: &S) -> Result<(Vec<InCase<S>>, Sum), Error> {
    let CountOf { bad, field, is_listed, .. } = source.count();
    let mut found = Vec::new();
    let sums = Runs::over(field, has_cases(&bad, field, Goal::counting(is_listed)), |case| {
        let (reached, mut sum) = source.unresolved(&case)?;
        // The ledger drops some, and its units tell which are left.
        sum.unresolved.iter_mut().zip(found.len() as u64..).for_each(|(open, place)| open.unit = place);
        found.extend(reached.into_iter().map(|own| Some((own, Some(case.clone())))));
        Ok(sum)
    })?;
    let (mut all, mut whole, mut seen) = (Vec::new(), Sum::default(), FxHashSet::default());
    for (i, sum) in Ledger::new(field, bad).closed(sums).main_first(field).enumerate() {
        let new = sum.unresolved.iter().filter(|open| seen.insert(open.what.to_string()) || i == 0);
        all.extend(new.filter_map(|open| found[open.unit as usize].take()));
        whole.primes.extend(&sum.parts.corrected());
        whole.add(sum);
    }
    Ok((all, whole))
}

impl Explanation {
    /// Writes it as text, JSON or RON, or draws the roots of its families as SVG.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        require_format(format, self.group.is_some())?;
        match (format, &self.group) {
            (Format::Text, _) => Ok(text::write(self, out)?),
            (Format::Svg, Some((system, _))) => Ok(picture::write(system, self, out)?),
            _ => format.serialise(self, out),
        }
    }
}

fn require_format(format: Format, has_picture: bool) -> Result<(), Error> {
    match format.require_plain("explain count") {
        Err(_) if has_picture && format == Format::Svg => Ok(()),
        Err(_) if has_picture => Err(Error::input("`explain` has only the formats text, json, ron and svg")),
        plain => plain,
    }
}

pub(super) fn recording_paths(rules: &RuleSet) -> RuleSet {
    rules.monitored(Monitor { records_paths: true, ..rules.monitor.clone() })
}
