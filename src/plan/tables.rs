//! The sum table of a root system, as masks.

use crate::roots::{PositiveRoots, RootId, RootSet};

/// A mask that belongs to each root a.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// The x for which a + x is a root.
    Partners,
    /// The x for which a - x is a root.
    Summands,
    /// The x for which x - a is a root.
    Sums,
    /// The x ≤ a in the order of the root poset.
    Below,
    /// The x ≥ a.
    Above,
    Itself,
    /// These two stand for no row at all.
    Everything,
    Nothing,
}

impl Table {
    /// The table that has a in the row of x whenever this one has x in the row of a.
    pub fn transposed(self) -> Table {
        match self {
            Table::Summands => Table::Sums,
            Table::Sums => Table::Summands,
            Table::Below => Table::Above,
            Table::Above => Table::Below,
            symmetric => symmetric,
        }
    }
}

pub struct Tables<'a, const W: usize> {
    pub roots: &'a PositiveRoots,
    pub all: RootSet<W>,
    masks: Vec<[RootSet<W>; 8]>,
}

impl<'a, const W: usize> Tables<'a, W> {
    /// There must be at most `64 * W` roots.
    pub fn new(roots: &'a PositiveRoots) -> Tables<'a, W> {
        let mut masks = vec![[RootSet::EMPTY; 8]; roots.len()];
        let mut add = |table: Table, a: RootId, set| {
            let mask = &mut masks[a.index()][table as usize];
            *mask = *mask | set;
            *mask
        };
        let all = roots.ids().collect();
        for c in roots.ids() {
            add(Table::Itself, c, RootSet::of(c));

            for (a, b) in roots.decompositions(c).flat_map(|(a, b)| [(a, b), (b, a)]) {
                add(Table::Partners, a, RootSet::of(b));
                add(Table::Summands, c, RootSet::of(a));
                add(Table::Sums, a, RootSet::of(c));
                let lower = add(Table::Below, a, RootSet::EMPTY);
                add(Table::Below, c, lower);
            }
            for a in add(Table::Below, c, RootSet::of(c)).iter() {
                add(Table::Above, a, RootSet::of(c));
            }
        }
        Tables { roots, all, masks }
    }

    #[inline]
    pub fn get(&self, table: Table, a: RootId) -> RootSet<W> {
        self.masks[a.index()][table as usize]
    }

    pub fn below(&self, a: RootId) -> RootSet<W> {
        self.get(Table::Below, a)
    }

    /// The roots that are below some of these.
    pub fn order_ideal(&self, tops: RootSet<W>) -> RootSet<W> {
        tops.iter().fold(RootSet::EMPTY, |ideal, top| ideal | self.below(top))
    }

    pub fn comparable(&self, a: RootId) -> RootSet<W> {
        self.below(a) | self.get(Table::Above, a)
    }
}
