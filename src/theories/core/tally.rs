//! What has been found of the characters of a core.

use super::Construction;
use crate::algebra::{Count, Degree, Degrees};
use crate::rules::eval::Assumptions;
use crate::search::Path;
use crate::theories::orbit::{Representative, Validity};

pub enum Members {
    Induced(Construction),
    /// One character for each of these coadjoint orbits.
    Orbits(Representative),
}

pub struct Family {
    pub members: Members,
    pub count: Count,
    pub degree: Degree,
    pub validity: Validity,
    /// Within its core.
    pub path: Path,
}

#[derive(Default)]
pub struct Tally {
    pub degrees: Degrees,
    /// Kept only where they are being listed.
    pub families: Vec<Family>,
    pub assumptions: Assumptions,
}

impl Tally {
    pub fn merge(&mut self, other: Tally) {
        if self.degrees.is_empty() {
            self.degrees = other.degrees;
        } else {
            self.degrees.add(&other.degrees);
        }
        self.families.extend(other.families);
        self.assumptions.extend(&other.assumptions);
    }
}
