//! Conjugation in U by collection, with the relations modulo p.

use rustc_hash::FxHashMap;

use crate::algebra::{Checked, Localisation, Ratio, Ring, Torus};
use crate::groups::{Factor, RootId, RootSystem};

/// The action of a normal subgroup on the quotient of two others.
pub struct Conjugation<'a> {
    pub system: &'a RootSystem,
    pub ring: Ring,
    pub coordinates: Vec<RootId>,
    pub acting: Vec<RootId>,
    /// One for each coordinate.
    pub cones: Vec<Cone>,
    /// `[x_a(s), x_b(t)]` without the factors that vanish.
    relations: FxHashMap<[RootId; 2], Vec<Factor>>,
}

/// The quotient of U that has just the roots on which one coordinate depends.
pub struct Cone {
    /// Ascending, so that the coordinate is the last.
    pub roots: Vec<RootId>,
    /// Whether the value of the coordinate can affect how a later one is moved.
    pub is_read_later: bool,
    /// By a, then b: the factors of `[x_a(s), x_b(t)]`, with places for roots.
    relations: Vec<Vec<Factor>>,
}

impl<'a> Conjugation<'a> {
    pub fn new(
        system: &'a RootSystem,
        p: i64,
        coordinates: Vec<RootId>,
        acting: Vec<RootId>,
    ) -> Conjugation<'a> {
        let relations = system.non_commuting().flat_map(|(a, b)| [[a, b], [b, a]]).map(|[a, b]| {
            let mut factors = system.commutator(a, b);
            factors.retain(|factor| factor.coefficient % p != 0);
            ([a, b], factors)
        });
        let (ring, relations) = (Ring::modulo(p), relations.collect());
        let mut action = Conjugation { system, ring, coordinates, acting, cones: Vec::new(), relations };
        action.cones = action.coordinates.iter().map(|&root| action.cone(root)).collect();
        action
    }

    pub fn torus(&self) -> (Torus, Vec<Vec<i64>>) {
        let roots = &self.system.roots;
        let weight = |root| roots.weight(root).iter().map(|&c| c.into()).collect();
        (Torus::of_rank(roots.torus_rank()), roots.ids().map(weight).collect())
    }

    fn factors(&self, a: RootId, b: RootId) -> &[Factor] {
        self.relations.get(&[a, b]).map_or(&[], Vec::as_slice)
    }

    fn is_read_later(&self, root: RootId) -> bool {
        // Whatever conjugation adds to an element lies in the normal subgroup that acts.
        let mut factors = self.acting.iter().flat_map(|&other| self.factors(root, other));
        factors.any(|factor| self.coordinates.binary_search(&factor.root).is_ok())
    }

    fn cone(&self, top: RootId) -> Cone {
        let mut roots = vec![top];
        for a in (0..top.0).rev().map(RootId) {
            let mut factors = self.system.roots.ids().flat_map(|b| self.factors(a, b));
            if factors.any(|factor| roots.contains(&factor.root)) {
                roots.push(a);
            }
        }
        roots.reverse();
        let placed = |factor: &Factor| {
            Some(Factor { root: RootId(roots.binary_search(&factor.root).ok()? as u16), ..*factor })
        };
        let pairs = roots.iter().flat_map(|&a| roots.iter().map(move |&b| (a, b)));
        let relations = pairs.map(|(a, b)| self.factors(a, b).iter().filter_map(placed).collect()).collect();
        Cone { roots, is_read_later: self.is_read_later(top), relations }
    }
}

impl Cone {
    fn factors(&self, a: usize, b: usize) -> &[Factor] {
        &self.relations[a * self.roots.len() + b]
    }

    /// The first letter of an element, from some place on, that does not commute with a root subgroup.
    pub fn first_moved(&self, element: &[Ratio], from: usize, place: usize) -> Option<usize> {
        (from..element.len()).find(|&j| !self.factors(j, place).is_empty() && !element[j].is_zero())
    }

    /// Replaces each letter x from `first` on by `x [x, x_place(t)]`, and collects.
    fn conjugate_from(
        &self,
        element: &mut [Ratio],
        first: usize,
        (place, t): (usize, &Ratio),
        local: Localisation,
    ) -> Checked<()> {
        let letters = (first..).zip(&mut element[first..]).filter(|(_, s)| !s.is_zero());
        let letters: Vec<_> = letters.map(|(j, s)| (j, std::mem::take(s))).collect();
        for (j, s) in letters {
            let argument = |&Factor { root, coefficient, exponents: [a, b] }: &Factor| {
                let product = local.mul(&local.pow(&s, a.into())?, &local.pow(t, b.into())?)?;
                Ok((root.index(), local.scale(product, coefficient)))
            };
            let commutator = self.factors(j, place).iter().map(argument).collect::<Checked<Vec<_>>>()?;
            std::iter::once((j, s))
                .chain(commutator)
                .try_for_each(|(k, u)| self.append(element, k, u, local))?;
        }
        Ok(())
    }

    /// Multiplies on the right by `x_place(t)`.
    fn append(&self, element: &mut [Ratio], place: usize, t: Ratio, local: Localisation) -> Checked<()> {
        if let Some(first) = self.first_moved(element, place + 1, place).filter(|_| !t.is_zero()) {
            self.conjugate_from(element, first, (place, &t), local)?;
        }
        element[place] = if element[place].is_zero() { t } else { local.add(&element[place], &t)? };
        Ok(())
    }

    /// Conjugates by `x_place(t)`.
    pub fn conjugate(
        &self,
        element: &mut [Ratio],
        place: usize,
        t: &Ratio,
        local: Localisation,
    ) -> Checked<()> {
        self.first_moved(element, 0, place)
            .map_or(Ok(()), |first| self.conjugate_from(element, first, (place, t), local))
    }
}
