//! The affine Weyl group W_p of a simply connected group, and its action on weights for every p at once.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::generators::Generator;
use crate::groups::{Diagram, MAX_RANK};

/// In fundamental weights, with each coordinate a + bp as [a, b].
pub type AffineWeight = Vec<[i64; 2]>;

pub struct Alcoves {
    /// In fundamental weights: minus the highest short root, and then the simple roots.
    roots: Vec<Vec<i64>>,
    /// The positive coroots in simple coroots. The last is the highest, and belongs to the highest short root.
    coroots: Vec<Vec<i8>>,
}

impl Alcoves {
    /// `None` unless the diagram is connected and leaves room for one more node.
    pub fn of(diagram: &Diagram) -> Option<Alcoves> {
        let (cartan, coroots) = (diagram.cartan(), diagram.dual().positive_roots()?);
        let in_weights = |root: &Vec<i8>| {
            (0..diagram.rank)
                .map(|j| root.iter().zip(&cartan).map(|(&c, row)| i64::from(c) * row[j]).sum())
                .collect()
        };
        let short: Vec<i64> = diagram
            .positive_roots()?
            .iter()
            .map(in_weights)
            .find(|root: &Vec<i64>| root.iter().all(|&c| c >= 0))?;
        let roots = [short.iter().map(|c| -c).collect()].into_iter().chain(cartan).collect();
        (!coroots.last()?.contains(&0) && diagram.rank < MAX_RANK).then_some(Alcoves { roots, coroots })
    }

    fn highest(&self) -> &[i8] {
        self.coroots.last().map_or(&[], Vec::as_slice)
    }

    pub fn coxeter_number(&self) -> u64 {
        1 + self.highest().iter().map(|&c| c as u64).sum::<u64>()
    }

    /// Of the algebraic group.
    pub fn dimension(&self) -> usize {
        2 * self.coroots.len() + self.highest().len()
    }

    /// The extended Cartan matrix. Node 0 is the reflection in the far wall of the first alcove.
    pub fn cartan(&self) -> Vec<Vec<i64>> {
        let row = |root: &Vec<i64>| {
            let far: i64 = root.iter().zip(self.highest()).map(|(a, &c)| a * i64::from(c)).sum();
            [&[-far], &root[..]].concat()
        };
        self.roots.iter().map(row).collect()
    }

    /// x.0 + ρ
    fn shifted(&self, x: &[Generator]) -> AffineWeight {
        let mut weight = vec![[1, 0]; self.highest().len()];
        for s in x.iter().rev().map(|&s| usize::from(s)) {
            let [a, b] = s.checked_sub(1).map_or_else(|| pairing(&weight, self.highest()), |i| weight[i]);
            let [a, b] = if s == 0 { [-a, 1 - b] } else { [a, b] };
            weight
                .iter_mut()
                .zip(&self.roots[s])
                .for_each(|(own, c)| *own = [own[0] - a * c, own[1] - b * c]);
        }
        weight
    }

    /// x.0
    pub fn weight(&self, x: &[Generator]) -> AffineWeight {
        self.shifted(x).into_iter().map(|[a, b]| [a - 1, b]).collect()
    }

    /// Whether x.0 is p-restricted, which is the same for every p ≥ h.
    pub fn is_restricted(&self, x: &[Generator]) -> bool {
        self.shifted(x).into_iter().all(|[a, b]| b == i64::from(a < 0))
    }

    /// A reduced word for the alcove that a dominant weight lies in or on, which is found by reflecting it down to the first.
    pub fn alcove_of(&self, weight: &[BigInt], p: &BigInt) -> Vec<Generator> {
        let (mut shifted, mut word): (Vec<BigInt>, _) = (weight.iter().map(|c| c + 1).collect(), Vec::new());
        loop {
            let far = p - shifted.iter().zip(self.highest()).map(|(own, &c)| own * c).sum::<BigInt>();
            let crossed =
                [far].into_iter().chain(shifted.clone()).enumerate().find(|(_, side)| *side < BigInt::ZERO);
            let Some((s, side)) = crossed else { return word };
            shifted.iter_mut().zip(&self.roots[s]).for_each(|(own, c)| *own -= &side * c);
            word.push(s as Generator);
        }
    }

    /// The dimension of a sum of Weyl characters at the weights x.0, as coefficients in p, by Weyl's formula.
    pub fn dimension_of(
        &self,
        character: impl Iterator<Item = (Vec<Generator>, BigInt)>,
    ) -> Vec<BigRational> {
        let mut sum = vec![BigInt::ZERO; self.coroots.len() + 1];
        for (x, multiplicity) in character {
            let (weight, mut product) = (self.shifted(&x), vec![multiplicity]);
            for [a, b] in self.coroots.iter().map(|coroot| pairing(&weight, coroot)) {
                product.extend((b != 0).then_some(BigInt::ZERO));
                for k in (0..product.len()).rev() {
                    product[k] = &product[k] * a + k.checked_sub(1).map_or(BigInt::ZERO, |k| &product[k] * b);
                }
            }
            sum.iter_mut().zip(product).for_each(|(sum, term)| *sum += term);
        }
        sum.truncate(sum.iter().rposition(|c| *c != BigInt::ZERO).map_or(0, |degree| degree + 1));
        let heights =
            self.coroots.iter().map(|coroot| BigInt::from(coroot.iter().map(|&c| i64::from(c)).sum::<i64>()));
        let denominator: BigInt = heights.product();
        sum.into_iter().map(|c| BigRational::new(c, denominator.clone())).collect()
    }
}

fn pairing(weight: &AffineWeight, coroot: &[i8]) -> [i64; 2] {
    [0, 1].map(|k| weight.iter().zip(coroot).map(|(own, &c)| own[k] * i64::from(c)).sum())
}
