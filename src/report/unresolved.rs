//! What a run could not finish.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Deserialize;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Nullable, with_conditions};
use crate::algebra::Formula;
use crate::groups::set_of;
use crate::search::{StopKind, StopReason};

/// A core and its antichain, by root numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, Deserialize)]
pub struct CoreSets {
    pub antichain: Box<[u16]>,
    pub s: Box<[u16]>,
    pub z: Box<[u16]>,
    pub arms: Box<[u16]>,
    pub legs: Box<[u16]>,
    pub kernel: Box<[u16]>,
    #[serde(default, skip_serializing_if = "<[u16]>::is_empty")]
    pub conjugated: Box<[u16]>,
}

impl CoreSets {
    /// `None` where the search has not walked the antichains. The empty one has only the trivial character.
    pub fn antichain(&self) -> Option<&[u16]> {
        (!self.antichain.is_empty() || self.s.is_empty()).then_some(&self.antichain)
    }

    /// The powers of v and of q in the sum of the squares of its degrees.
    pub fn mass(&self) -> [usize; 2] {
        let CoreSets { s, z, arms, conjugated, .. } = self;
        [z.len(), s.len().saturating_sub(z.len()) + 2 * arms.len() + conjugated.len()]
    }

    fn named(&self) -> impl Iterator<Item = (&'static str, &[u16])> {
        let CoreSets { s, z, arms, legs, kernel, conjugated, .. } = self;
        let conjugated = (!conjugated.is_empty()).then_some(("conjugated", &conjugated[..]));
        [("S", &s[..]), ("Z", z), ("A", arms), ("L", legs), ("K", kernel)].into_iter().chain(conjugated)
    }

    pub fn serialize_into<S: SerializeStruct>(&self, fields: &mut S) -> Result<(), S::Error> {
        fields.serialize_field("antichain", &Nullable(self.antichain()))?;
        self.named().try_for_each(|(name, set)| fields.serialize_field(name, set))
    }
}

/// The cell of a table for the [antichain](CoreSets::antichain) of some characters.
pub fn antichain_cell(antichain: Option<&[u16]>) -> Formula {
    antichain.map_or("any".into(), |roots| set_of(roots.iter().copied()))
}

#[derive(Clone, Debug, serde::Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    /// A family that is settled before `at_root`, or wholly settled but not counted.
    Family {
        representative: Formula,
        conditions: Vec<Formula>,
        at_root: Option<usize>,
    },
    Core(CoreSets),
    System(String),
}

/// A family, a core or a system of conditions on which the rules got stuck.
/// It displays as what it is, without the [`reason`](Self::reason).
#[derive(Clone, Debug)]
pub struct Unresolved {
    reason: Arc<str>,
    /// `None` if it comes from a file that has only the sentence.
    pub(crate) kind: Option<StopKind>,
    pub(crate) place: Place,
    /// For a core, bounds on the exponents of the degrees of its characters, if a search has found any.
    pub(crate) degrees: Option<[usize; 2]>,
}

impl Unresolved {
    pub(crate) fn new(reason: &StopReason, place: Place) -> Unresolved {
        Unresolved::stored(reason.to_string(), Some(reason.kind()), place)
    }

    pub(crate) fn stored(reason: String, kind: Option<StopKind>, place: Place) -> Unresolved {
        Unresolved { reason: reason.into(), kind, place, degrees: None }
    }

    pub(crate) fn core(&self) -> Option<&CoreSets> {
        if let Place::Core(sets) = &self.place { Some(sets) } else { None }
    }

    /// The d for which a core can have characters of degree q^d, at good primes. The square of a degree
    /// of X_S is at most the index of its centre.
    pub(crate) fn open_degrees(&self) -> Option<RangeInclusive<usize>> {
        let CoreSets { s, z, arms, .. } = self.core()?;
        let [low, high] =
            self.degrees.unwrap_or([arms.len(), arms.len() + s.len().saturating_sub(z.len()) / 2]);
        Some(low..=high)
    }

    /// Which rule was missing, or which limit was hit, in words.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// What sort of reason that is, for a program to act on.
    pub fn kind(&self) -> StopKind {
        self.kind.unwrap_or_else(|| StopKind::of_stored(&self.reason))
    }
}

impl Place {
    /// The columns of a text table, each with its heading.
    pub(super) fn cells(&self) -> Vec<(&'static str, Formula)> {
        match self {
            Place::Family { representative, conditions, at_root } => vec![
                ("at root", at_root.map_or("end".into(), Formula::number)),
                ("family", with_conditions(representative.clone(), conditions.clone())),
            ],
            Place::Core(sets) => {
                let named = sets.named().map(|(name, set)| (name, set_of(set.iter().copied())));
                std::iter::once(("antichain", antichain_cell(sets.antichain()))).chain(named).collect()
            }
            Place::System(conditions) => vec![("conditions", Formula::verbatim(conditions))],
        }
    }
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.fmt(f)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = self.cells().into_iter().map(|(heading, cell)| format!("{heading}: {cell}"));
        f.write_str(&cells.collect::<Vec<_>>().join("; "))
    }
}

impl Serialize for Unresolved {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let length = match self.place {
            Place::Family { .. } => 5,
            Place::Core(_) => 8,
            Place::System(_) => 3,
        };
        let mut fields = serializer.serialize_struct("Unresolved", length)?;
        fields.serialize_field("reason", self.reason())?;
        fields.serialize_field("kind", &serde_json::json!(self.kind()))?;
        match &self.place {
            Place::Family { representative, conditions, at_root } => {
                fields.serialize_field("representative", representative)?;
                fields.serialize_field("conditions", conditions)?;
                fields.serialize_field("at_root", at_root)?;
            }
            Place::Core(sets) => sets.serialize_into(&mut fields)?,
            Place::System(conditions) => fields.serialize_field("conditions", &[conditions][..])?,
        }
        fields.end()
    }
}
