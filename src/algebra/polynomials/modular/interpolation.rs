//! A polynomial from its images, by Zippel's sparse interpolation and the Chinese remainder theorem.

use std::collections::BTreeMap;

use fastrand::Rng;
use smallvec::smallvec;

use super::{Dense, Point, Scalars};
use crate::algebra::polynomials::poly::Term;
use crate::algebra::{Checked, Int, Monomial, Poly, Ring, VarId, VarSet, afford, budget};

/// How often other values are tried for the monomials, which must all differ.
const TRIES: usize = 4;

/// The coefficients of the powers of x at a point. `None` if the point is unlucky.
pub type Probe<'a> = Box<dyn Fn(&Point) -> Option<Dense> + 'a>;

/// For each power of x, the terms of its coefficient.
type Sparse = Vec<Vec<(Monomial, u64)>>;

/// A guess at the polynomial in `x` and some `others` that has some images over each of the fields. Those are one
/// extension of F_p, or distinct prime fields for the integers. The degree in each of the others has a `bound`.
pub fn reconstruct(
    (ring, fields): (Ring, &[Scalars]),
    (x, others): (VarId, VarSet),
    bound: &dyn Fn(VarId) -> u32,
    probe: &dyn for<'f> Fn(&'f Scalars) -> Option<Probe<'f>>,
    rng: &mut Rng,
) -> Checked<Option<Poly>> {
    let (mut known, mut modulus) = (BTreeMap::<Monomial, Int>::new(), Int::ONE);
    for field in fields {
        let sparse = probe(field).and_then(|probe| Zippel { field, probe, rng }.interpolate(others, bound));
        afford(0)?;
        let Some(sparse) = sparse else { return Ok(None) };
        let terms =
            (0..).zip(sparse).flat_map(|(k, terms)| terms.into_iter().map(move |(m, c)| (m.with(x, k), c)));
        let terms: BTreeMap<Monomial, u64> = terms.collect();
        terms.keys().for_each(|&monomial| _ = known.entry(monomial).or_insert(Int::ZERO));
        // Each coefficient gains a digit, which is the one nearest to 0.
        let inverse = field.inverse(field.integer(&modulus));
        for (monomial, c) in &mut known {
            let excess = field.sub(terms.get(monomial).copied().unwrap_or(0), field.integer(c));
            let Some(digit) = field.lift(field.mul(excess, inverse)) else { return Ok(None) };
            *c = &*c + &(&digit * &modulus);
        }
        modulus = &modulus * &Int::from(field.characteristic() as i64);
    }
    let terms = known.into_iter().map(|(monomial, coefficient)| Term { monomial, coefficient });
    Ok(Some(ring.collect(terms.collect())))
}

/// The variables are taken one by one, while the later ones keep some random values. A monomial whose coefficient
/// vanishes at those is taken to be absent, so few probes are needed for the next variable.
struct Zippel<'a> {
    field: &'a Scalars,
    probe: Probe<'a>,
    rng: &'a mut Rng,
}

impl Zippel<'_> {
    fn interpolate(&mut self, variables: VarSet, bound: &dyn Fn(VarId) -> u32) -> Option<Sparse> {
        let anchor = self.field.random_point(variables, self.rng);
        let constant = |c: u64| Vec::from_iter((c != 0).then_some((Monomial::ONE, c)));
        let mut sparse: Sparse = (self.probe)(&anchor)?.into_iter().map(constant).collect();
        let mut done = VarSet::EMPTY;
        for y in variables.iter() {
            sparse = self.extend(&sparse, (done, anchor), y, bound(y))?;
            done = done | VarSet::of(y);
        }
        Some(sparse)
    }

    /// From the polynomial in the variables that are `done` to that in `y` too, by Newton's interpolation of each
    /// coefficient. It ends when a further value changes none of them.
    fn extend(
        &mut self,
        sparse: &Sparse,
        (done, mut point): (VarSet, Point),
        y: VarId,
        bound: u32,
    ) -> Option<Sparse> {
        let field = self.field;
        let (ratios, systems) = (0..TRIES).find_map(|_| {
            let ratios = field.random_point(done, self.rng);
            let system = |terms: &Vec<_>| Vandermonde::of(field, terms, &ratios);
            Some((ratios, sparse.iter().map(system).collect::<Option<Vec<_>>>()?))
        })?;
        let mut in_y: Vec<Dense> = sparse.iter().flatten().map(|&(_, c)| smallvec![c]).collect();
        // It vanishes at the values of y so far.
        let mut nodes: Dense = smallvec![field.sub(0, point[y.index()]), 1];
        for _ in 0..bound {
            let values = std::iter::repeat_with(|| field.random_unit(self.rng));
            let value = values.take(TRIES).find(|&value| field.value(&nodes, value) != 0)?;
            point[y.index()] = value;
            done.iter().for_each(|t| point[t.index()] = 1);
            let next_image = |_| {
                done.iter().for_each(|t| point[t.index()] = field.mul(point[t.index()], ratios[t.index()]));
                (self.probe)(&point).filter(|image| image.len() == sparse.len() && !budget::is_spent())
            };
            let images: Vec<Dense> =
                (0..sparse.iter().map(Vec::len).max()?).map(next_image).collect::<Option<_>>()?;
            let coefficients =
                systems.iter().enumerate().flat_map(|(k, system)| system.solve(field, &images, k));
            let (scale, mut is_settled) = (field.inverse(field.value(&nodes, value)), true);
            for (f, c) in in_y.iter_mut().zip(coefficients) {
                let excess = field.sub(c, field.value(f, value));
                is_settled &= excess == 0;
                field.add_product(f, &[field.mul(excess, scale)], &nodes);
            }
            if is_settled {
                break;
            }
            nodes = field.product(&nodes, &[field.sub(0, value), 1]);
        }
        let mut in_y = in_y.into_iter();
        let expanded = |terms: &Vec<(Monomial, u64)>| {
            let powers =
                |(&(m, _), f): (&(Monomial, u64), Dense)| (0..).zip(f).map(move |(k, c)| (m.with(y, k), c));
            terms.iter().zip(&mut in_y).flat_map(powers).filter(|term| term.1 != 0).collect()
        };
        Some(sparse.iter().map(expanded).collect())
    }
}

/// The equations Σ cⱼ·mⱼ^i = bᵢ for i from 1 up, where the mⱼ are the values of some monomials.
struct Vandermonde {
    /// Each mⱼ, with the inverse of mⱼ·Π (mⱼ - mₖ) over the others.
    nodes: Vec<[u64; 2]>,
    /// Π (z - mⱼ)
    master: Dense,
}

impl Vandermonde {
    /// `None` unless the values differ.
    fn of(field: &Scalars, terms: &[(Monomial, u64)], point: &Point) -> Option<Vandermonde> {
        budget::spend(terms.len() * (20 + terms.len() / 2));
        let values: Vec<u64> = terms.iter().map(|term| field.monomial_at(&term.0, point)).collect();
        let node = |(j, &m): (usize, &u64)| {
            let others = values.iter().enumerate().filter(|(k, _)| *k != j);
            let product = others.fold(m, |product, (_, &other)| field.mul(product, field.sub(m, other)));
            (product != 0).then(|| [m, field.inverse(product)])
        };
        Some(Vandermonde {
            nodes: values.iter().enumerate().map(node).collect::<Option<_>>()?,
            master: values
                .iter()
                .fold(smallvec![1], |all: Dense, &m| field.product(&[field.sub(0, m), 1], &all)),
        })
    }

    /// The bᵢ are the k-th entries of some images. The coefficients of master/(z - mⱼ) combine the equations so that only cⱼ is left.
    fn solve(&self, field: &Scalars, images: &[Dense], k: usize) -> Vec<u64> {
        budget::spend(self.nodes.len().pow(2) / 2);
        let unknown = |&[m, scale]: &[u64; 2]| {
            let (mut weight, mut sum) = (0, 0);
            for i in (0..self.nodes.len()).rev() {
                weight = field.add(field.mul(weight, m), self.master[i + 1]);
                sum = field.add(sum, field.mul(weight, images[i][k]));
            }
            field.mul(sum, scale)
        };
        self.nodes.iter().map(unknown).collect()
    }
}
