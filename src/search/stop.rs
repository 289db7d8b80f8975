//! Why a state is left unresolved.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Path;
use crate::algebra::{Formula, TooLarge};
use crate::error::Error;
use crate::rules::eval::NoValue;
use crate::rules::{Program, RuleId};

/// A rule, with the name by which a message calls it.
#[derive(Clone, Debug)]
pub struct Named(RuleId, String);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.1)
    }
}

/// It displays as a sentence. A complaint in it continues "rule `name` …".
#[derive(Clone, Debug)]
pub enum StopReason {
    /// With what the rules have looked at, if that can be said briefly.
    NoRule {
        theory: &'static str,
        to: Option<Formula>,
    },
    /// The step is not defined, so the rule is at fault.
    Undefined(Named, &'static str),
    /// The step may be defined, but the engine cannot take it.
    Unsupported(Named, &'static str),
    Loop(Named),
    StepLimit(Named, super::StepLimit),
    WorkLimit,
    Growth,
    TooLarge(TooLarge),
    /// The greatest number of roots that a core may have.
    CoreTooLarge(usize),
    /// The cases of a result would need a modulus above this.
    Modulus(u64),
    NotCentral,
    /// The run cannot have cases, and the number of roots of this polynomial needs them.
    RootsDependOnQ(Formula),
    UnknownRoots(Formula),
    Transversal,
    /// The nilpotency class of a core, which p does not exceed.
    SmallPrime(u32),
    UnsoundRewrite {
        rewrite: Named,
        before: Formula,
        after: Formula,
    },
    /// A count is not divisible by the size of the cosets that it is made of.
    NoUnionOfCosets,
    /// The squares of the degrees of a core do not add up.
    Mass,
    /// A direct count of a core disagrees with the rules.
    OrbitsDiffer,
    /// A direct count that has taken the place of the rules needs more steps.
    Budget,
    Cancelled,
}

/// The kind of reason for which something is [`Unresolved`](crate::Unresolved). JSON has it as `kind`,
/// in lower case with underscores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopKind {
    /// No rule of some theory applies.
    NoRule,
    /// A rule has fired whose step is not defined.
    UndefinedStep,
    /// A step may be right, but is beyond what the engine can follow.
    Unsupported,
    /// A rule leads back to a state that it came from.
    Loop,
    /// The rules were still firing, or the conditions still growing, at a limit.
    StepLimit,
    /// The limit that [`effort`](crate::RuleSetBuilder::effort) raises has been reached.
    WorkLimit,
    /// A polynomial, a number or a core is beyond a limit of size.
    TooLarge,
    /// The count needs the number of roots of a polynomial, which varies with q.
    Roots,
    /// The method needs a larger prime.
    SmallPrime,
    /// A check has failed, or the run was cancelled. Then there is no result.
    Fatal,
    /// The rules have been skipped for a direct count, and that is beyond the budget.
    Budget,
}

impl StopKind {
    /// The kind of a reason in a shard or a checkpoint that has only its sentence. The sentences that such
    /// files can hold are a closed list, and each has one of these phrases or names a limit of size.
    pub(crate) fn of_stored(sentence: &str) -> StopKind {
        const PHRASES: [(StopKind, &[&str]); 9] = [
            (StopKind::NoRule, &["no rule of theory"]),
            (StopKind::Loop, &["` loops: "]),
            (StopKind::StepLimit, &["is still firing", "the rules keep raising"]),
            (StopKind::WorkLimit, &["the limit of work"]),
            (StopKind::Roots, &["depends on q", "is not known for all q"]),
            (StopKind::SmallPrime, &["the orbit method needs"]),
            (StopKind::Fatal, &["is unsound", "a check failed"]),
            (
                StopKind::Unsupported,
                &["` keeps an equation", "` meets ", "too many finite generators", "choice of a transversal"],
            ),
            (StopKind::UndefinedStep, &["rule `", "is not central"]),
        ];
        let known =
            PHRASES.iter().find(|(_, phrases)| phrases.iter().any(|phrase| sentence.contains(phrase)));
        known.map_or(StopKind::TooLarge, |(kind, _)| *kind)
    }
}

impl StopReason {
    pub fn kind(&self) -> StopKind {
        use StopReason::*;
        match self {
            NoRule { .. } => StopKind::NoRule,
            Undefined(..) | NotCentral => StopKind::UndefinedStep,
            Unsupported(..) | Transversal => StopKind::Unsupported,
            Loop(_) => StopKind::Loop,
            StepLimit(..) | Growth => StopKind::StepLimit,
            WorkLimit => StopKind::WorkLimit,
            TooLarge(_) | CoreTooLarge(_) | Modulus(_) => StopKind::TooLarge,
            RootsDependOnQ(_) | UnknownRoots(_) => StopKind::Roots,
            SmallPrime(_) => StopKind::SmallPrime,
            Budget => StopKind::Budget,
            UnsoundRewrite { .. } | NoUnionOfCosets | Mass | OrbitsDiffer | Cancelled => StopKind::Fatal,
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use StopReason::*;
        match self {
            NoRule { theory, to: None } => write!(f, "no rule of theory {theory} applies"),
            NoRule { theory, to: Some(state) } => {
                write!(f, "no rule of theory {theory} applies to {}", state.ascii())
            }
            Undefined(rule, complaint) | Unsupported(rule, complaint) => write!(f, "rule {rule} {complaint}"),
            Loop(rule) => write!(f, "rule {rule} loops: it leads back to a state that it came from"),
            StepLimit(rule, super::StepLimit::AtOneCoordinate { .. }) => {
                write!(f, "rule {rule} is still firing at the limit of steps that settle no coordinate")
            }
            StepLimit(rule, super::StepLimit::Overall { in_a_row, in_all }) => {
                write!(
                    f,
                    "rule {rule} is still firing at the limit of {in_a_row} steps in a row or {in_all} in all"
                )
            }
            WorkLimit => {
                f.write_str("its conditions have reached the limit of work, which `--effort` raises")
            }
            Growth => f.write_str("the rules keep raising the degree or the length of the conditions"),
            TooLarge(limit) => limit.fmt(f),
            CoreTooLarge(limit) => write!(f, "the core has more than {limit} roots"),
            Modulus(limit) => {
                write!(f, "its cases need q modulo more than {limit}; with `--p` there are fewer")
            }
            NotCentral => f.write_str("a root of Z is not central"),
            RootsDependOnQ(poly) => write!(f, "the number of roots of {} depends on q", poly.ascii()),
            UnknownRoots(poly) => {
                write!(f, "the number of solutions of {} = 0 is not known for all q", poly.ascii())
            }
            Transversal => f.write_str("a case depends on the choice of a transversal"),
            SmallPrime(class) => {
                write!(f, "the orbit method needs p to exceed the core's nilpotency class, {class}")
            }
            UnsoundRewrite { rewrite, before, after } => {
                write!(
                    f,
                    "the rewrite {rewrite} is unsound: it turns {} into {}",
                    before.ascii(),
                    after.ascii()
                )
            }
            NoUnionOfCosets => {
                f.write_str("a check failed, so there is no result: some elements are no union of cosets")
            }
            Mass => f.write_str(
                "a check failed, so there is no result: the squared degrees of a core do not add up",
            ),
            OrbitsDiffer => f.write_str("its orbits give other numbers"),
            Budget => f.write_str("the rules were skipped, and the direct count is beyond its limits"),
            Cancelled => f.write_str("the job was cancelled"),
        }
    }
}

/// A reason, and where the search was, if it records that.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub reason: Arc<StopReason>,
    pub path: Path,
}

impl Stuck {
    /// The reason that `blame` makes of a rule.
    pub fn by(rules: &Program, id: RuleId, blame: impl FnOnce(Named) -> StopReason) -> Stuck {
        blame(Named(id, rules.entry(id).name.clone())).into()
    }

    /// Whether the whole run must fail, and no other choice is tried.
    pub fn is_fatal(&self) -> bool {
        self.reason.kind() == StopKind::Fatal
    }

    /// Whether a thorough search should follow. A fault in a rule of the user's is shown instead, and not passed over.
    pub fn invites_search(&self, rules: &Program) -> bool {
        !self.is_fatal() && self.culprit().is_none_or(|rule| !rules.entry(rule).is_users())
    }

    /// The rule whose step is not defined, or the rewrite that is false.
    pub fn culprit(&self) -> Option<RuleId> {
        match &*self.reason {
            StopReason::Undefined(rule, _) | StopReason::UnsoundRewrite { rewrite: rule, .. } => Some(rule.0),
            _ => None,
        }
    }
}

impl From<StopReason> for Stuck {
    fn from(reason: StopReason) -> Stuck {
        Stuck { reason: reason.into(), path: Path::default() }
    }
}

impl From<TooLarge> for Stuck {
    fn from(limit: TooLarge) -> Stuck {
        StopReason::TooLarge(limit).into()
    }
}

/// For what ends a whole run.
impl From<Stuck> for Error {
    fn from(stuck: Stuck) -> Error {
        if let StopReason::Cancelled = *stuck.reason { Error::Cancelled } else { Error::check(stuck.reason) }
    }
}

/// Why a theory does not take a step. The driver adds which rule has asked for it.
pub enum Refusal {
    Undefined(&'static str),
    Unsupported(&'static str),
    Loop,
    Stuck(Stuck),
}

impl Refusal {
    #[cold]
    pub fn of(self, rules: &Program, id: RuleId) -> Stuck {
        match self {
            Refusal::Undefined(complaint) => {
                Stuck::by(rules, id, |rule| StopReason::Undefined(rule, complaint))
            }
            Refusal::Unsupported(complaint) => {
                Stuck::by(rules, id, |rule| StopReason::Unsupported(rule, complaint))
            }
            Refusal::Loop => Stuck::by(rules, id, StopReason::Loop),
            Refusal::Stuck(stuck) => stuck,
        }
    }
}

impl<T: Into<Stuck>> From<T> for Refusal {
    fn from(stuck: T) -> Refusal {
        Refusal::Stuck(stuck.into())
    }
}

impl From<NoValue> for Refusal {
    fn from(fault: NoValue) -> Refusal {
        match fault {
            NoValue::Undefined => Refusal::Undefined("has an action whose value is undefined here"),
            NoValue::Limit(limit) => limit.into(),
        }
    }
}
