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
pub struct Stratum {
    pub zero: Vec<RootId>,
    pub nonzero: Vec<RootId>,
    /// The number of coordinates that it is about.
    pub settled: usize,
}

impl Stratum {
    /// The least one that holds a family with these coordinates.
    pub fn of(coordinates: impl Iterator<Item = (RootId, Occupancy)>) -> Stratum {
        let mut stratum = Stratum::default();
        for (root, occupancy) in coordinates {
            stratum.settled += 1;
            stratum.zero.extend((occupancy == Occupancy::Zero).then_some(root));
            stratum.nonzero.extend((occupancy == Occupancy::Nonzero).then_some(root));
        }
        stratum
    }

    pub fn is_disjoint_from(&self, other: &Stratum) -> bool {
        self.zero.iter().any(|root| other.nonzero.contains(root))
            || self.nonzero.iter().any(|root| other.zero.contains(root))
    }
}
