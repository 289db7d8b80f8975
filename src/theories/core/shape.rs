//! A core without its root numbers: which generators add to which, and which lie in Z.

use std::cmp::Ordering;
use std::sync::Arc;

use num_rational::BigRational;

use crate::algebra::{Int, Ring, TooLarge, Torus};
use crate::groups::{BracketTable, Factor, RootId, RootSet};
use crate::rules::eval::Generators;
use crate::search::{StopReason, Stuck};
use crate::theories::quattern::{Occurrence, Tables};

/// The place that stands for the centre, after those of all generators.
pub const CENTRE: RootId = RootId(127);
/// How often each generator's colour takes in those of its neighbours.
const REFINEMENTS: usize = 3;
/// A [`Sum`] holds a constant of a smaller size than this as it is.
const LARGE: i16 = 1 << 10;

/// A number for each generator.
pub(super) type Colours = [u32; CENTRE.0 as usize];

/// `x_to(constant · s^i t^j)` in `[x_a(s), x_b(t)]`, where i and j are the exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sum {
    pub(super) to: u8,
    pub(super) a: u8,
    pub(super) b: u8,
    pub exponents: [u8; 2],
    /// A large one has its sign here, and its size in the shape. Millions of sums are remembered, so they stay small.
    pub(super) constant: i16,
}

impl Sum {
    /// a, b and their sum.
    #[inline]
    pub fn places(self) -> [RootId; 3] {
        [self.a, self.b, self.to].map(|place| RootId(place.into()))
    }

    pub(super) fn indices(self) -> [usize; 3] {
        [self.a, self.b, self.to].map(usize::from)
    }
}

/// All the commutator relations, so equal shapes have the same characters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub size: usize,
    pub z: Generators,
    /// Sorted, so that every sum comes after those that give its summands.
    pub sums: Vec<Sum>,
    /// The prime in which alone these are the relations of a group, if there is one.
    pub modulus: Option<i64>,
    /// Whether the sums are only the brackets of a Lie ring, and the group is its exponential.
    pub is_exponential: bool,
    /// The sizes of the constants that are stored as `LARGE`, `LARGE + 1` and so on, if there are any.
    large: Option<Arc<Vec<Int>>>,
}

/// How a sum stores a constant.
fn stored(constant: &Int, large: &mut Vec<Int>) -> Result<i16, TooLarge> {
    let size = constant.abs();
    let own = size.small().and_then(|size| i16::try_from(size).ok()).filter(|&size| size < LARGE);
    let own = own.or_else(|| {
        large.push(size);
        i16::try_from(large.len() - 1).ok()?.checked_add(LARGE)
    });
    own.map(|own| if constant.is_negative() { -own } else { own }).ok_or(TooLarge::Constants)
}

impl Shape {
    /// The most roots that a core with a shape can have.
    pub const MAX_SIZE: usize = CENTRE.0 as usize;

    /// The shape of (S, Z), with the roots of S in their order.
    pub fn of<const W: usize>(tables: &Tables<W>, s: RootSet<W>, z: RootSet<W>) -> Result<Shape, Stuck> {
        if s.len() > Shape::MAX_SIZE {
            return Err(StopReason::CoreTooLarge(Shape::MAX_SIZE).into());
        }
        let place = |root| (s & RootSet::before(root)).len() as u8;
        let mut sums = Vec::with_capacity(2 * s.len());
        let mut large = Vec::new();
        for (to, sum) in (0..).zip(s.iter()) {
            for &Occurrence { pair: [a, b], exponents, ref coefficient } in tables.sources(sum) {
                if !s.contains(a) || !s.contains(b) {
                    continue;
                }
                if z.contains(a) || z.contains(b) {
                    return Err(StopReason::NotCentral.into());
                }
                sums.push(Sum {
                    to,
                    a: place(a),
                    b: place(b),
                    exponents,
                    constant: stored(coefficient, &mut large)?,
                });
            }
        }
        Ok(Shape {
            size: s.len(),
            z: z.iter().map(|root| RootId(place(root).into())).collect(),
            sums,
            modulus: tables.modulus,
            is_exponential: tables.system.is_ring(),
            large: (!large.is_empty()).then(|| large.into()),
        })
    }

    #[inline]
    pub fn constant(&self, sum: &Sum) -> Int {
        let place = usize::try_from(sum.constant.abs() - LARGE).ok();
        match place.zip(self.large.as_ref()) {
            Some((place, sizes)) => &sizes[place] * &i64::from(sum.constant.signum()).into(),
            None => i64::from(sum.constant).into(),
        }
    }

    /// Each pair that does not commute, ascending, with the factors of its commutator in the group.
    pub fn commutators(&self) -> Vec<([RootId; 2], Vec<Factor<BigRational>>)> {
        let mut sums = self.sums.clone();
        // The commutator formula has its factors in the order of their degrees.
        sums.sort_by_key(|sum| (sum.a, sum.b, sum.exponents[0] + sum.exponents[1]));
        let relations = sums.chunk_by(|x, y| (x.a, x.b) == (y.a, y.b));
        let pair = |sums: &[Sum]| [sums[0].a, sums[0].b].map(|place| RootId(place.into()));
        if !self.is_exponential {
            let factor = |sum: &Sum| Factor {
                root: sum.places()[2],
                coefficient: self.constant(sum).big().into(),
                exponents: sum.exponents.map(Into::into),
            };
            return relations.map(|sums| (pair(sums), sums.iter().map(factor).collect())).collect();
        }
        let mut brackets = BracketTable::abelian(self.size);
        for sums in relations.clone() {
            brackets.set(pair(sums), sums.iter().map(|sum| (sum.places()[2], self.constant(sum))).collect());
        }
        relations.map(pair).map(|[a, b]| ([a, b], brackets.commutator(a, b))).collect()
    }

    /// Puts shapes in an order that depends on nothing else.
    pub fn order(&self, other: &Shape) -> Ordering {
        (self.size, &self.sums, &self.large)
            .cmp(&(other.size, &other.sums, &other.large))
            .then_with(|| self.z.iter().cmp(other.z.iter()))
    }

    /// Those of the Lie algebra.
    pub fn brackets(&self) -> impl Iterator<Item = &Sum> {
        self.sums.iter().filter(|sum| sum.exponents == [1, 1])
    }

    pub fn generators(&self) -> Generators {
        Generators::before(RootId(self.size as u16))
    }

    /// For each generator, the greatest number of generators that add up to it.
    pub fn heights(&self) -> Vec<u32> {
        let mut heights = vec![1; self.size];
        for sum in &self.sums {
            let ([a, b, to], [i, j]) = (sum.indices(), sum.exponents.map(u32::from));
            heights[to] = heights[to].max(i * heights[a] + j * heights[b]);
        }
        heights
    }

    /// The nilpotency class of the group.
    pub fn class(&self) -> u32 {
        self.heights().into_iter().max().unwrap_or(0)
    }

    /// Whether a count over this ring needs only the Lie algebra.
    pub fn has_algebra(&self, ring: Ring) -> bool {
        let is_large = |p| self.modulus.is_none() && p > i64::from(self.class());
        self.is_exponential || ring.characteristic().is_none_or(is_large)
    }

    /// The largest torus that scales the generators and keeps their relations, and their weights.
    pub fn torus(&self) -> (Torus, Vec<Vec<i64>>) {
        let sums: Generators = self.sums.iter().map(|sum| sum.places()[2]).collect();
        let simple: Vec<usize> = (self.generators() - sums).iter().map(RootId::index).collect();
        Torus::grading(
            self.size,
            &simple,
            self.sums.iter().map(|sum| (sum.indices(), sum.exponents.map(i64::from))),
        )
    }

    /// The nonabelian direct factors, each renumbered so that isomorphic ones are mostly equal.
    /// Each comes with the generators that it has here, in its own order.
    pub fn factors(&self) -> impl Iterator<Item = (Shape, Vec<RootId>)> {
        self.parts().map(|(factor, generators)| {
            let (heights, colours) = (factor.heights(), factor.colours());
            let mut order: Vec<RootId> = generators.iter().collect();
            order.sort_unstable_by_key(|x| (heights[x.index()], colours[x.index()], *x));
            (factor.renumbered(&order), order)
        })
    }

    /// Without the generators that are in no relation, unless all are such. The others keep their order and their signs.
    pub(super) fn without_abelian_factor(mut self) -> (Shape, Vec<RootId>) {
        let linked: Generators = self.sums.iter().flat_map(|sum| sum.places()).collect();
        let kept = if linked.is_empty() { self.generators() } else { linked };
        let place = |x: RootId| (kept & Generators::before(x)).len() as u8;
        for sum in &mut self.sums {
            [sum.a, sum.b, sum.to] = sum.places().map(place);
        }
        let z = (self.z & kept).iter().map(|x| RootId(place(x).into())).collect();
        (Shape { size: kept.len(), z, ..self }, kept.iter().collect())
    }

    /// The relations and the generators of each nonabelian direct factor, with the numbers that they have here.
    pub(super) fn parts(&self) -> impl Iterator<Item = (Shape, Generators)> {
        let linked = |sums: &[Sum]| sums.iter().flat_map(|sum| sum.places()).collect();
        let parts = Generators::connected(self.sums.chunk_by(|x, y| x.to == y.to).map(linked));
        parts.into_iter().map(|part| (self.restricted(part, self.z & part), part))
    }

    /// With only the relations among some generators, and another Z.
    pub fn restricted(&self, kept: Generators, z: Generators) -> Shape {
        let mut sums = self.sums.clone();
        sums.retain(|sum| sum.places().iter().all(|&x| kept.contains(x)));
        Shape { z, sums, large: self.large.clone(), ..*self }
    }

    pub(super) fn has_large_constants(&self) -> bool {
        self.large.is_some()
    }

    /// They depend on how a generator sits among the others, and not on its place.
    pub(super) fn colours(&self) -> Colours {
        let mut colours = [0; CENTRE.0 as usize];
        self.z.iter().for_each(|x| colours[x.index()] = 1);
        refine(&mut colours, &self.sums);
        colours
    }

    /// The order must have all the generators that are in some relation, and put each after its summands.
    pub(super) fn renumbered(self, order: &[RootId]) -> Shape {
        let mut sums = self.sums;
        let mut places = [0; CENTRE.0 as usize];
        (0..).zip(order).for_each(|(place, x)| places[x.index()] = place);
        let long: Vec<[u8; 2]> =
            sums.iter().filter(|sum| sum.exponents != [1, 1]).map(|sum| [sum.a, sum.b]).collect();
        for sum in &mut sums {
            let [a, b, to] = sum.indices().map(|old| places[old]);
            // A relation that is only a bracket is turned round by a sign. The others stay as they are.
            let turns = a > b && !long.contains(&[sum.a, sum.b]);
            *sum = if turns {
                Sum { to, a: b, b: a, constant: -sum.constant, ..*sum }
            } else {
                Sum { to, a, b, ..*sum }
            };
        }
        // No two have the same three generators.
        sums.sort_unstable_by_key(|sum| u32::from_be_bytes([0, sum.to, sum.a, sum.b]));
        normalise_signs(&mut sums);
        let z = self.z.iter().map(|x| RootId(places[x.index()].into())).collect();
        Shape { size: order.len(), z, sums, ..self }
    }
}

/// Has each colour take in those of the generator's neighbours.
pub(super) fn refine(colours: &mut Colours, sums: &[Sum]) {
    let mix = |x: u32, y: u32| {
        let product = (u64::from(x) << 32 | u64::from(y)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    };
    for _ in 0..REFINEMENTS {
        let old = *colours;
        for sum in sums {
            let ([a, b, to], size) =
                (sum.indices(), u32::from(sum.constant.unsigned_abs()) + 4 * u32::from(sum.exponents[0]));
            let above = old[to].wrapping_add(size << 1);
            let pair = mix(old[a].min(old[b]), old[a].max(old[b])).rotate_left(size);
            for (x, seen) in [(a, mix(old[b], above)), (b, mix(old[a], above)), (to, pair)] {
                colours[x] = colours[x].wrapping_add(seen);
            }
        }
    }
}

/// Negates generators so that the earliest constants that can be positive are.
fn normalise_signs(sums: &mut [Sum]) {
    // Elimination over F_2. Each equation says whether an odd number of some generators is negated.
    let mut equations = [(0u128, false); CENTRE.0 as usize];
    for sum in sums {
        let ([a, b, to], [i, j]) = (sum.indices(), sum.exponents.map(|k| u128::from(k % 2)));
        let (mut involved, mut odd) = (i << a | j << b | 1 << to, sum.constant < 0);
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
