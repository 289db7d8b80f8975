//! The linear action whose orbits are wanted, as a table.

use super::centraliser::Outline;
use crate::algebra::Torus;
use crate::groups::{RootId, RootSystem};

/// `e_column · e_from = constant · e_to`, where the table gives `to` and `from`.
#[derive(Clone, Copy)]
pub struct Link {
    pub column: u16,
    pub constant: i8,
}

/// How a module is graded.
pub struct Weights {
    pub torus: Torus,
    /// The character by which it scales each coordinate.
    pub coordinates: Vec<Vec<i64>>,
    /// The height of each column.
    pub heights: Vec<u32>,
}

/// A module with a basis of weight vectors, its *coordinates*, under a Lie algebra with a basis of
/// root vectors, its *columns*. Each column takes each coordinate to a multiple of a later one.
pub struct Module {
    pub weights: Weights,
    /// Only the points whose first so many coordinates are non-zero are wanted. Nothing moves those.
    pub nonzero: usize,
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

impl Module {
    /// The adjoint action of one ideal on the quotient of two others.
    pub fn adjoint(system: &RootSystem, coordinates: Vec<RootId>, columns: Vec<RootId>) -> Module {
        let roots = &system.roots;
        let mut links = Vec::new();
        for (from, &source) in coordinates.iter().enumerate() {
            for (column, &root) in (0..).zip(&columns) {
                let to = roots.sum(root, source).and_then(|sum| coordinates.binary_search(&sum).ok());
                links.extend(
                    to.map(|to| (from, to, Link { column, constant: system.constant(root, source) as i8 })),
                );
            }
        }
        let weight = |&root: &RootId| roots.weight(root).iter().map(|&c| c.into()).collect();
        let weights = Weights {
            torus: Torus::of_rank(roots.torus_rank()),
            coordinates: coordinates.iter().map(weight).collect(),
            heights: columns.iter().map(|&root| roots.height(root)).collect(),
        };
        Module::new(coordinates, columns, weights, links.into_iter())
    }

    /// Takes each link after the coordinates that it leads from and to.
    pub fn new(
        coordinates: Vec<RootId>,
        columns: Vec<RootId>,
        weights: Weights,
        table: impl Iterator<Item = (usize, usize, Link)>,
    ) -> Module {
        let n = coordinates.len();
        let (mut links, mut movers) = (vec![None; n * n], vec![Vec::new(); n]);
        for (from, to, link) in table {
            links[to * n + from] = Some(link);
            movers[from].push(link.column);
        }
        movers.iter_mut().for_each(|columns| columns.sort_unstable());
        let targets = (0..n).map(|from| {
            let reached = (0..n).filter_map(|to| Some((to, Outline::of([links[to * n + from]?.column]))));
            let (places, outlines): (Vec<_>, Vec<_>) = reached.unzip();
            places.into_iter().zip(suffix_unions(outlines)).collect()
        });
        let later_movers =
            suffix_unions(movers.iter().map(|columns| Outline::of(columns.iter().copied())).collect());
        Module {
            weights,
            nonzero: 0,
            coordinates,
            columns,
            targets: targets.collect(),
            links,
            movers,
            later_movers,
        }
    }

    pub fn with_nonzero(self, nonzero: usize) -> Module {
        Module { nonzero, ..self }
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

    pub fn weight(&self, coordinate: usize) -> &[i64] {
        &self.weights.coordinates[coordinate]
    }
}

fn suffix_unions(mut outlines: Vec<Outline>) -> Vec<Outline> {
    for i in (1..outlines.len()).rev() {
        outlines[i - 1] = outlines[i - 1] | outlines[i];
    }
    outlines
}
