//! A group with generators, as the rules of theory core see it.

use crate::algebra::{Poly, Ratio, VarId};
use crate::groups::{ARGUMENT, RootId};
use crate::rules::eval::Generators;

/// The commutator form between a generator and a leg that do not commute.
pub struct Pairing {
    pub arm: RootId,
    pub leg: RootId,
    /// A polynomial in [`ARGUMENT`], without its known non-zero factors.
    pub form: Poly,
    pub leading: Poly,
    /// The form as it is: `φ([arm(t), leg(s)]) = φ(s^twist · exact)`.
    pub exact: Ratio,
    pub twist: u32,
    /// For a finite arm, the form at the root whose multiples are its arguments, without known non-zero factors.
    pub value: Option<Poly>,
}

impl Pairing {
    pub fn exact_leading(&self) -> Ratio {
        self.exact.coefficient(ARGUMENT, self.exact.numerator.degree_in(ARGUMENT))
    }
}

#[derive(Clone, Copy)]
struct Neighbours {
    partners: Generators,
    /// The generators that its relations may involve.
    next: Generators,
}

/// Which generators commute, which occur in whose relations, and the form on the legs.
pub struct Form {
    pub all: Generators,
    /// Those whose relations all lie in the centre Z.
    pub legs: Generators,
    /// Those whose arguments range over a multiple of F_p. They are neither legs nor arms.
    pub finite: Generators,
    /// Those that occur in some relation.
    pub derived: Generators,
    neighbours: Vec<Neighbours>,
    pub pairings: Vec<Pairing>,
    /// Whether the core comes from a Lie ring, the state keeps only the brackets, and the search is the second one.
    /// These are set only for the rules.
    pub is_of_ring: bool,
    pub is_of_algebra: bool,
    pub is_thorough: bool,
    /// The number of that search.
    pub attempt: usize,
}

impl Form {
    /// The form of an abelian group.
    pub fn new(all: Generators, finite: Generators) -> Form {
        let alone = Neighbours { partners: Generators::EMPTY, next: Generators::EMPTY };
        let neighbours = vec![alone; all.iter().next_back().map_or(0, RootId::number)];
        Form {
            all,
            legs: all - finite,
            finite,
            derived: Generators::EMPTY,
            neighbours,
            pairings: Vec::new(),
            is_of_ring: false,
            is_of_algebra: false,
            is_thorough: false,
            attempt: 0,
        }
    }

    /// Records that two generators do not commute.
    #[inline]
    pub fn join(&mut self, a: RootId, b: RootId) {
        for (x, y) in [(a, b), (b, a)] {
            let partners = &mut self.neighbours[x.index()].partners;
            *partners = *partners | Generators::of(y);
        }
    }

    /// Records that they do after all.
    pub fn part(&mut self, a: RootId, b: RootId) {
        for (x, y) in [(a, b), (b, a)] {
            let partners = &mut self.neighbours[x.index()].partners;
            *partners = *partners - Generators::of(y);
        }
    }

    /// Records that a relation of `x` may involve some others.
    #[inline]
    pub fn lead(&mut self, x: RootId, others: Generators) {
        if !others.is_empty() {
            let next = &mut self.neighbours[x.index()].next;
            *next = *next | others;
            (self.legs, self.derived) = (self.legs - Generators::of(x), self.derived | others);
        }
    }

    pub fn partners(&self, y: RootId) -> Generators {
        self.neighbours[y.index()].partners
    }

    /// Some generators and all that relations lead to from them. These span a normal subgroup.
    pub fn closure(&self, mut frontier: Generators) -> Generators {
        let mut reached = frontier;
        while !frontier.is_empty() {
            let next =
                frontier.iter().fold(Generators::EMPTY, |all, x| all | self.neighbours[x.index()].next);
            (frontier, reached) = (next - reached, reached | next);
        }
        reached
    }

    pub fn above(&self, x: RootId) -> Generators {
        self.closure(self.neighbours[x.index()].next)
    }

    /// The partners of `y` that have no other above them.
    pub fn arms(&self, y: RootId) -> Generators {
        let partners = self.partners(y);
        if partners.len() == 1 {
            return partners - self.finite;
        }
        (partners - self.finite).iter().filter(|&x| (self.above(x) & partners).is_empty()).collect()
    }

    /// Whether a parameter is in the form of at most one pair of generators.
    pub fn has_once(&self, b: VarId) -> bool {
        let with_b = self.pairings.iter().filter(|pairing| pairing.form.variables().contains(b));
        let mut pairs = with_b.map(|pairing| Generators::of(pairing.arm) | Generators::of(pairing.leg));
        pairs.next().is_none_or(|first| pairs.all(|other| other == first))
    }

    /// The partners of `y`, without the finite ones on whose elements its form vanishes.
    pub fn true_partners(&self, y: RootId) -> Generators {
        let is_idle = |x| self.pairing(x, y).is_some_and(|own| own.value.as_ref().is_some_and(Poly::is_zero));
        self.partners(y).iter().filter(|&x| !is_idle(x)).collect()
    }

    /// A number that looks random, and depends only on a place and the attempt.
    pub fn lot(&self, place: usize) -> usize {
        let mixed = |n: u64| (n ^ n >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed(mixed(mixed(self.attempt as u64) ^ place as u64)) >> 48) as usize
    }

    pub fn pairing(&self, arm: RootId, leg: RootId) -> Option<&Pairing> {
        self.pairings.iter().find(|pairing| (pairing.arm, pairing.leg) == (arm, leg))
    }
}
