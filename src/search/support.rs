//! The representatives that vanish at some coordinates and not at others.

use crate::groups::RootId;

/// What is known of one coordinate throughout a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupancy {
    Zero,
    Nonzero,
    Either,
}

/// A part of a search that can be named without its rules.
#[derive(Clone, Debug, Default)]
pub struct Support {
    pub zero: Vec<RootId>,
    pub nonzero: Vec<RootId>,
    /// The number of coordinates that it is about.
    pub settled: usize,
}

impl Support {
    /// The least one that holds a family with these coordinates.
    pub fn of(coordinates: impl Iterator<Item = (RootId, Occupancy)>) -> Support {
        let mut support = Support::default();
        for (root, occupancy) in coordinates {
            support.settled += 1;
            support.zero.extend((occupancy == Occupancy::Zero).then_some(root));
            support.nonzero.extend((occupancy == Occupancy::Nonzero).then_some(root));
        }
        support
    }

    pub fn is_disjoint_from(&self, other: &Support) -> bool {
        self.zero.iter().any(|root| other.nonzero.contains(root))
            || self.nonzero.iter().any(|root| other.zero.contains(root))
    }
}
