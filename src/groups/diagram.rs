//! Dynkin diagrams, and the positive roots that they generate.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::positive::MAX_ROOTS;

/// No root of a finite root system has a larger coefficient.
const MAX_COEFFICIENT: i8 = 6;

#[derive(Clone, Copy, Debug)]
pub struct Bond {
    pub long: usize,
    pub short: usize,
    pub multiplicity: i8,
}

/// Nodes `0..rank`, with at most one bond between any two.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub rank: usize,
    pub bonds: Vec<Bond>,
}

impl Diagram {
    /// Puts another diagram beside this one, numbering its nodes next.
    pub fn append(&mut self, other: &Diagram) {
        let shift = self.rank;
        let shifted = |bond: &Bond| Bond { long: bond.long + shift, short: bond.short + shift, ..*bond };
        self.bonds.extend(other.bonds.iter().map(shifted));
        self.rank += other.rank;
    }

    /// The connected parts, by their first nodes.
    pub fn components(&self) -> Vec<Diagram> {
        let mut first: Vec<usize> = (0..self.rank).collect();
        for &Bond { long, short, .. } in std::iter::repeat_n(&self.bonds, self.rank).flatten() {
            (first[long], first[short]) = (first[long].min(first[short]), first[long].min(first[short]));
        }
        let component = |start: usize| {
            let place = |node: usize| first[..node].iter().filter(|&&other| other == start).count();
            let own = self.bonds.iter().filter(|bond| first[bond.long] == start);
            let bonds = own.map(|bond| Bond { long: place(bond.long), short: place(bond.short), ..*bond });
            Diagram { rank: place(self.rank), bonds: bonds.collect() }
        };
        (0..self.rank).filter(|&node| first[node] == node).map(component).collect()
    }

    pub fn reverse(&mut self) {
        for bond in &mut self.bonds {
            (bond.long, bond.short) = (self.rank - 1 - bond.long, self.rank - 1 - bond.short);
        }
    }

    /// That of the coroots.
    pub fn dual(&self) -> Diagram {
        let turned = |bond: &Bond| Bond { long: bond.short, short: bond.long, ..*bond };
        Diagram { rank: self.rank, bonds: self.bonds.iter().map(turned).collect() }
    }

    /// Each simple root in fundamental weights.
    pub fn cartan(&self) -> Vec<Vec<i64>> {
        (0..self.rank).map(|i| self.pairings(&self.simple(i)).into_iter().map(i64::from).collect()).collect()
    }

    fn simple(&self, i: usize) -> Vec<i8> {
        (0..self.rank).map(|j| i8::from(i == j)).collect()
    }

    /// The pairing of a vector with each simple coroot.
    fn pairings(&self, vector: &[i8]) -> Vec<i32> {
        let mut pairings: Vec<i32> = vector.iter().map(|&c| 2 * i32::from(c)).collect();
        for &Bond { long, short, multiplicity } in &self.bonds {
            pairings[long] -= i32::from(vector[short]);
            pairings[short] -= i32::from(multiplicity) * i32::from(vector[long]);
        }
        pairings
    }

    /// The positive roots by height and then descending coefficients, if they are finitely many.
    pub fn positive_roots(&self) -> Option<Vec<Vec<i8>>> {
        let mut open: Vec<_> = (0..self.rank).map(|i| self.simple(i)).collect();
        let mut roots = BTreeSet::new();
        // Every positive root is reached from a simple one by reflections that raise it.
        while let Some(root) = open.pop() {
            let height: i32 = root.iter().map(|&c| i32::from(c)).sum();
            if !roots.insert((height, Reverse(root.clone()))) {
                continue;
            }
            for (i, pairing) in self.pairings(&root).into_iter().enumerate().filter(|p| p.1 < 0) {
                let mut image = root.clone();
                image[i] = i8::try_from(i32::from(root[i]) - pairing).ok()?;
                if image[i] > MAX_COEFFICIENT || roots.len() > MAX_ROOTS {
                    return None;
                }
                open.push(image);
            }
        }
        Some(roots.into_iter().map(|(_, Reverse(root))| root).collect())
    }

    /// The squared length of each vector, for a diagram of finite type.
    pub fn norms<'a>(&self, vectors: impl Iterator<Item = &'a [i8]>) -> Vec<i64> {
        // A component has at most one multiple bond, so spreading each bond's ratio settles.
        let mut simple = vec![1; self.rank];
        for _ in 0..self.rank {
            for &Bond { long, short, multiplicity } in &self.bonds {
                simple[long] = i64::max(simple[long], i64::from(multiplicity) * simple[short]);
                if multiplicity == 1 {
                    simple[short] = simple[long];
                }
            }
        }
        let norm = |vector: &[i8]| {
            let terms = self.pairings(vector).into_iter().zip(vector).zip(&simple);
            terms.map(|((pairing, &c), length)| i64::from(pairing) * i64::from(c) * length).sum()
        };
        vectors.map(norm).collect()
    }
}
