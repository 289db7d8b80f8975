//! The grading in which a polynomial is narrowest: a direction of least lattice width for its Newton polytope.

use crate::algebra::{Poly, VarId, budget};

/// Weights beyond this would make exponents that are too large.
const MAX_WEIGHT: i64 = 1 << 10;

/// Integer weights for the variables. Monomial changes can make the weighted degree that of one variable.
#[derive(Clone, Default)]
pub struct Grading {
    weights: Vec<(VarId, i64)>,
    /// The least positive spread of the degrees of the terms in any grading that was tried, or 0 for one term.
    pub width: u32,
}

/// Weights, and then the degree of each term.
type Direction = Vec<i64>;

fn combined(a: &[i64], k: i64, b: &[i64]) -> Direction {
    a.iter().zip(b).map(|(x, y)| x + k * y).collect()
}

impl Grading {
    /// One of width 1 if it finds any, or else one in which `f` is homogeneous, or else the narrowest.
    pub fn of(f: &Poly) -> Grading {
        let variables: Vec<VarId> = f.variables().iter().collect();
        let (n, terms) = (variables.len(), f.terms().len() as i128);
        let axis = |&t: &VarId| {
            let degrees = f.terms().iter().map(move |term| term.monomial.exponent(t).into());
            variables.iter().map(|&s| i64::from(s == t)).chain(degrees).collect()
        };
        let covariance = |a: &[i64], b: &[i64]| {
            let [x, y] = [a, b].map(|direction| i128::from(direction[n..].iter().sum::<i64>()));
            terms * i128::from(a[n..].iter().zip(&b[n..]).map(|(x, y)| x * y).sum::<i64>()) - x * y
        };
        // Reduces the axes against each other, until no multiple of one lowers the variance of another.
        let (axes, mut is_reduced): (Vec<Direction>, _) = (variables.iter().map(axis).collect(), false);
        let mut basis = axes.clone();
        while !std::mem::replace(&mut is_reduced, true) && !budget::is_spent() {
            budget::spend(n * n * (10 + (n + f.terms().len()) / 2));
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(|(i, j)| i != j) {
                let (overlap, variance) =
                    (covariance(&basis[i], &basis[j]), covariance(&basis[j], &basis[j]));
                if 2 * overlap.abs() > variance {
                    let k = (2 * overlap + variance)
                        .div_euclid(2 * variance)
                        .clamp((-MAX_WEIGHT).into(), MAX_WEIGHT.into());
                    let shorter = combined(&basis[i], -k as i64, &basis[j]);
                    if shorter[..n].iter().all(|weight| weight.abs() <= MAX_WEIGHT) {
                        (basis[i], is_reduced) = (shorter, false);
                    }
                }
            }
        }
        let pairs = (0..n).flat_map(|i| (0..i).flat_map(move |j| [(i, 1, j), (i, -1, j)]));
        let sums: Vec<Direction> = pairs.map(|(i, k, j)| combined(&basis[i], k, &basis[j])).collect();
        let spread = |direction: &Direction| {
            let degrees = direction[n..].iter();
            degrees.clone().max().zip(degrees.min()).map_or(0, |(high, low)| (high - low) as u32)
        };
        let tried: Vec<(u32, &Direction)> =
            axes.iter().chain(&basis).chain(&sums).map(|w| (spread(w), w)).collect();
        let size = |direction: &Direction| direction[..n].iter().map(|weight| weight.abs()).sum::<i64>();
        let best = tried.iter().min_by_key(|(width, direction)| (*width != 1, *width, size(direction)));
        Grading {
            weights: best
                .map(|(_, direction)| variables.iter().copied().zip(direction.to_vec()).collect())
                .unwrap_or_default(),
            width: tried.iter().map(|(width, _)| *width).filter(|&width| width > 0).min().unwrap_or(0),
        }
    }

    pub fn weight(&self, t: VarId) -> i64 {
        self.weights.iter().find(|(s, _)| *s == t).map_or(0, |(_, weight)| *weight)
    }
}
