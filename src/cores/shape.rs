//! A core without its root numbers: which generators add to which, and which lie in Z.

use crate::algebra::Torus;
use crate::plan::{Generators, Stuck, Table, Tables};
use crate::roots::{RootId, RootSet, RootSystem};

/// The place that stands for the centre, after those of all generators.
pub const CENTRE: RootId = RootId(127);
/// How often each generator's colour takes in those of its neighbours.
const REFINEMENTS: usize = 3;

/// `[e_a, e_b] = constant · e_to`, with a < b < to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sum {
    to: u8,
    a: u8,
    b: u8,
    pub constant: i8,
}

impl Sum {
    /// a, b and their sum.
    #[inline]
    pub fn places(self) -> [RootId; 3] {
        [self.a, self.b, self.to].map(|place| RootId(place.into()))
    }

    fn indices(self) -> [usize; 3] {
        [self.a, self.b, self.to].map(usize::from)
    }
}

/// The constants decide the commutator relations, so equal shapes have the same characters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub size: usize,
    pub z: Generators,
    /// Sorted, so that every sum comes after those that give its summands.
    pub sums: Vec<Sum>,
}

impl Shape {
    /// The shape of (S, Z), with the roots of S in their order.
    pub fn of<const W: usize>(
        system: &RootSystem,
        tables: &Tables<W>,
        s: RootSet<W>,
        z: RootSet<W>,
    ) -> Result<Shape, Stuck> {
        if s.len() > CENTRE.index() {
            return Err(Stuck::because(format!("the core has more than {} roots", CENTRE.index())));
        }
        let place = |root| (s & RootSet::before(root)).len() as u8;
        let mut sums = Vec::with_capacity(2 * s.len());
        for (to, sum) in (0..).zip(s.iter()) {
            for a in (tables.get(Table::Summands, sum) & s).iter() {
                let Some(b) = system.roots.difference(sum, a).filter(|&b| a < b && s.contains(b)) else {
                    continue;
                };
                if z.contains(a) || z.contains(b) {
                    return Err(Stuck::because("a root of Z is not central"));
                }
                sums.push(Sum { to, a: place(a), b: place(b), constant: system.constant(a, b) as i8 });
            }
        }
        Ok(Shape { size: s.len(), z: z.iter().map(|root| RootId(place(root).into())).collect(), sums })
    }

    pub fn generators(&self) -> Generators {
        Generators::before(RootId(self.size as u16))
    }

    /// For each generator, the greatest number of generators that add up to it.
    pub fn heights(&self) -> Vec<u32> {
        let mut heights = vec![1; self.size];
        for [a, b, to] in self.sums.iter().map(|sum| sum.indices()) {
            heights[to] = heights[to].max(u32::saturating_add(heights[a], heights[b]));
        }
        heights
    }

    /// The nilpotency class of the group.
    pub fn class(&self) -> u32 {
        self.heights().into_iter().max().unwrap_or(0)
    }

    /// The largest torus that scales the generators and keeps their relations, and their weights.
    pub fn torus(&self) -> (Torus, Vec<Vec<i64>>) {
        let sums: Generators = self.sums.iter().map(|sum| sum.places()[2]).collect();
        let simple = self.generators() - sums;
        let mut torus = Torus::of_rank(simple.len().max(1));
        let mut weights = vec![vec![0; simple.len().max(1)]; self.size];
        simple.iter().enumerate().for_each(|(i, x)| weights[x.index()][i] = 1);
        let mut excess = Vec::new();
        for decompositions in self.sums.chunk_by(|x, y| x.to == y.to) {
            for (i, [a, b, to]) in decompositions.iter().map(|sum| sum.indices()).enumerate() {
                excess.clear();
                excess.extend((0..simple.len()).map(|k| weights[a][k] + weights[b][k] - weights[to][k]));
                if i == 0 {
                    weights[to].copy_from_slice(&excess);
                } else if excess.iter().any(|&c| c != 0) {
                    torus.stabilise(&excess);
                }
            }
        }
        (torus, weights)
    }

    /// The nonabelian direct factors, each renumbered so that isomorphic ones are mostly equal.
    pub fn factors(&self) -> impl Iterator<Item = Shape> {
        let mut parts: Vec<Generators> = Vec::new();
        for sum in &self.sums {
            let linked: Generators = sum.places().into_iter().collect();
            let meeting = parts.extract_if(.., |part| !(*part & linked).is_empty());
            let part = meeting.fold(linked, |all, part| all | part);
            parts.push(part);
        }
        parts.into_iter().map(|part| self.renumbered(part))
    }

    fn renumbered(&self, part: Generators) -> Shape {
        let mut sums = self.sums.clone();
        sums.retain(|sum| part.contains(sum.places()[2]));
        let (heights, colours) = (self.heights(), colours(&sums, self.z));
        let mut order: Vec<RootId> = part.iter().collect();
        order.sort_unstable_by_key(|x| (heights[x.index()], colours[x.index()], *x));
        let mut places = [0; CENTRE.0 as usize];
        (0..).zip(&order).for_each(|(place, x)| places[x.index()] = place);
        for sum in &mut sums {
            let [a, b, to] = sum.indices().map(|old| places[old]);
            *sum = Sum {
                to,
                a: a.min(b),
                b: a.max(b),
                constant: if a < b { sum.constant } else { -sum.constant },
            };
        }
        sums.sort_unstable();
        normalise_signs(&mut sums);
        let z = (self.z & part).iter().map(|x| RootId(places[x.index()].into())).collect();
        Shape { size: order.len(), z, sums }
    }
}

/// A number for each generator that depends on how it sits among the others, and not on its place.
fn colours(sums: &[Sum], z: Generators) -> [u32; CENTRE.0 as usize] {
    let mix = |x: u32, y: u32| {
        let product = (u64::from(x) << 32 | u64::from(y)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    };
    let mut colours = [0u32; CENTRE.0 as usize];
    z.iter().for_each(|x| colours[x.index()] = 1);
    for _ in 0..REFINEMENTS {
        let old = colours;
        for sum in sums {
            let ([a, b, to], size) = (sum.indices(), u32::from(sum.constant.unsigned_abs()));
            let above = old[to].wrapping_add(size << 1);
            let pair = mix(old[a].min(old[b]), old[a].max(old[b])).rotate_left(size);
            for (x, seen) in [(a, mix(old[b], above)), (b, mix(old[a], above)), (to, pair)] {
                colours[x] = colours[x].wrapping_add(seen);
            }
        }
    }
    colours
}

/// Negates generators so that the earliest constants that can be positive are.
fn normalise_signs(sums: &mut [Sum]) {
    // Elimination over F_2. Each equation says whether an odd number of some generators is negated.
    let mut equations = [(0u128, false); CENTRE.0 as usize];
    for sum in sums {
        let (mut involved, mut odd) =
            (sum.indices().iter().fold(0u128, |bits, x| bits | 1 << x), sum.constant < 0);
        while let Some(top) = involved.checked_ilog2() {
            let equation = &mut equations[top as usize];
            if equation.0 == 0 {
                *equation = (involved, odd);
            }
            (involved, odd) = (involved ^ equation.0, odd ^ equation.1);
        }
        sum.constant = if odd { -sum.constant.abs() } else { sum.constant.abs() };
    }
}
