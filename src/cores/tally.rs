//! What has been found of the characters of a core.

use std::collections::BTreeMap;

use super::Construction;
use crate::algebra::{Count, Int};
use crate::orbit::{Representative, Validity};
use crate::plan::Grounds;

/// The number q^`q` p^`p`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Degree {
    pub q: usize,
    pub p: i32,
}

impl Degree {
    pub fn of_q(q: usize) -> Degree {
        Degree { q, p: 0 }
    }

    pub fn times(self, other: Degree) -> Degree {
        Degree { q: self.q + other.q, p: self.p + other.p }
    }
}

/// Numbers of characters by degree. None is zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Degrees(BTreeMap<Degree, Count>);

impl Degrees {
    /// Those of the trivial group.
    pub fn trivial() -> Degrees {
        Degrees([(Degree::default(), Count::one())].into())
    }

    pub fn add_multiple(&mut self, factor: i64, degree: Degree, count: &Count) {
        let sum = self.0.entry(degree).or_default();
        sum.add_multiple(&Int::from(factor), count);
        if sum.is_zero() {
            self.0.remove(&degree);
        }
    }

    pub fn add(&mut self, other: &Degrees) {
        other.iter().for_each(|(degree, count)| self.add_multiple(1, degree, count));
    }

    /// Those of a direct product.
    pub fn times(&self, other: &Degrees) -> Degrees {
        let mut product = Degrees::default();
        for ((d, m), (e, n)) in self.iter().flat_map(|left| other.iter().map(move |right| (left, right))) {
            product.add_multiple(1, d.times(e), &m.times(n));
        }
        product
    }

    pub fn iter(&self) -> impl Iterator<Item = (Degree, &Count)> {
        self.0.iter().map(|(degree, count)| (*degree, count))
    }

    /// The sum of the squares of the degrees. Only in one characteristic can a degree involve p.
    pub fn mass(&self, p: Option<i64>) -> Count {
        let square = |(degree, count): (Degree, &Count)| {
            count.times_cell(0, 2 * degree.q).times_power(p.unwrap_or(1), 2 * degree.p)
        };
        self.iter().map(square).sum()
    }
}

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
}

#[derive(Default)]
pub struct Tally {
    pub degrees: Degrees,
    /// Kept only where they are being listed.
    pub families: Vec<Family>,
    pub grounds: Grounds,
}

impl Tally {
    pub fn merge(&mut self, other: Tally) {
        self.degrees.add(&other.degrees);
        self.families.extend(other.families);
        self.grounds.extend(&other.grounds);
    }
}
