//! Counts that are split by a degree, or by the order of a centraliser.

use std::collections::BTreeMap;

use crate::algebra::{Count, Int};

/// The number q^`q` p^`p`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Degree {
    pub q: usize,
    pub p: i32,
}

impl Degree {
    pub fn of_q(q: usize) -> Degree {
        Degree { q, p: 0 }
    }

    /// Whether it is at most q^d: at q = p^e if there is such an `e`, and otherwise for all large q.
    pub fn is_at_most(self, d: usize, e: Option<u32>) -> bool {
        match e {
            Some(e) => (self.q as i128 - d as i128) * i128::from(e) + i128::from(self.p) <= 0,
            None => self <= Degree::of_q(d),
        }
    }

    pub fn times(self, other: Degree) -> Degree {
        Degree { q: self.q + other.q, p: self.p + other.p }
    }
}

/// Numbers of characters by degree, or of classes by the order of the centraliser. None is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Degrees(pub(super) BTreeMap<Degree, Count>);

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

    /// The counts that are not 0 after a change.
    pub fn map(&self, image: impl Fn(&Count) -> Count) -> Degrees {
        self.iter().map(|(degree, count)| (degree, image(count))).collect()
    }

    /// Those of the direct product with an abelian group, each induced over some arms.
    pub fn induced(&self, arms: usize, nonzero: usize, free: usize) -> Degrees {
        let image = |(degree, count): (Degree, &Count)| {
            (degree.times(Degree::of_q(arms)), count.times_cell(nonzero, free))
        };
        Degrees(self.iter().map(image).collect())
    }

    pub fn retain(&mut self, is_kept: impl Fn(Degree) -> bool) {
        self.0.retain(|degree, _| is_kept(*degree));
    }

    pub fn negated(&self) -> Degrees {
        self.map(|count| count.times(&Count::of_number(-1)))
    }

    /// Each count divided by v^nonzero q^free, if that is exact.
    pub fn over_cell(&self, nonzero: usize, free: usize) -> Option<Degrees> {
        self.iter().map(|(degree, count)| Some((degree, count.over_cell(nonzero, free)?))).collect()
    }

    /// It is 0 if there is none.
    pub fn at(&self, degree: Degree) -> Count {
        self.0.get(&degree).cloned().unwrap_or_default()
    }

    /// The greatest [length](Count::length) of a count.
    pub fn length(&self) -> usize {
        self.0.values().map(Count::length).max().unwrap_or(0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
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

impl FromIterator<(Degree, Count)> for Degrees {
    fn from_iter<I: IntoIterator<Item = (Degree, Count)>>(counts: I) -> Degrees {
        let mut sum = Degrees::default();
        counts.into_iter().for_each(|(degree, count)| sum.add_multiple(1, degree, &count));
        sum
    }
}
