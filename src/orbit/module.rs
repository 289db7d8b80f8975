//! The linear action whose orbits are wanted, as a table.

use super::centraliser::Outline;
use crate::roots::{RootId, RootSystem};

/// `e_column · e_from = constant · e_to`, where the table gives `to` and `from`.
#[derive(Clone, Copy)]
pub struct Link {
    pub column: u16,
    pub constant: i8,
}

/// A module with a basis of weight vectors, its *coordinates*, under a Lie algebra with a basis of
/// root vectors, its *columns*. Each column takes each coordinate to a multiple of a later one.
pub struct Module<'a> {
    pub system: &'a RootSystem,
    pub coordinates: Vec<RootId>,
    pub columns: Vec<RootId>,
    /// By `to`, then `from`.
    links: Vec<Option<Link>>,
    /// For each coordinate, the columns that do not kill it.
    movers: Vec<Vec<u16>>,
    /// For each coordinate, its targets in order, each with the columns that lead there or later.
    targets: Vec<Vec<(usize, Outline)>>,
    /// For each coordinate, the columns that move it or a later one.
    later_movers: Vec<Outline>,
}

impl<'a> Module<'a> {
    /// The adjoint action of one ideal on the quotient of two others.
    pub fn adjoint(system: &'a RootSystem, coordinates: Vec<RootId>, columns: Vec<RootId>) -> Module<'a> {
        let n = coordinates.len();
        let (mut links, mut movers) = (vec![None; n * n], vec![Vec::new(); n]);
        for (from, &source) in coordinates.iter().enumerate() {
            for (column, &root) in (0..).zip(&columns) {
                let target =
                    system.roots.sum(root, source).and_then(|sum| coordinates.binary_search(&sum).ok());
                if let Some(to) = target {
                    links[to * n + from] =
                        Some(Link { column, constant: system.constant(root, source) as i8 });
                    movers[from].push(column);
                }
            }
        }
        let targets = (0..n).map(|from| {
            let reached = (0..n).filter_map(|to| Some((to, Outline::of([links[to * n + from]?.column]))));
            let (places, outlines): (Vec<_>, Vec<_>) = reached.unzip();
            places.into_iter().zip(suffix_unions(outlines)).collect()
        });
        let later_movers =
            suffix_unions(movers.iter().map(|columns| Outline::of(columns.iter().copied())).collect());
        Module { system, coordinates, columns, targets: targets.collect(), links, movers, later_movers }
    }

    /// The columns that can enter a row after `current`, given which earlier coordinates are non-zero.
    pub fn live_columns(&self, current: usize, support: impl Iterator<Item = usize>) -> Outline {
        support.fold(self.later_movers[current], |live, from| {
            let targets = &self.targets[from];
            let later = targets.get(targets.partition_point(|(to, _)| *to <= current));
            later.map_or(live, |(_, outline)| live | *outline)
        })
    }

    pub fn dimension(&self) -> usize {
        self.coordinates.len()
    }

    #[inline]
    pub fn link(&self, to: usize, from: usize) -> Option<Link> {
        self.links[to * self.dimension() + from]
    }

    pub fn movers(&self, coordinate: usize) -> &[u16] {
        &self.movers[coordinate]
    }

    pub fn weight(&self, coordinate: usize) -> &[i8] {
        self.system.roots.weight(self.coordinates[coordinate])
    }
}

fn suffix_unions(mut outlines: Vec<Outline>) -> Vec<Outline> {
    for i in (1..outlines.len()).rev() {
        outlines[i - 1] = outlines[i - 1] | outlines[i];
    }
    outlines
}
