//! The conductor of an elliptic curve, by Tate's algorithm and Ogg's formula.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Weierstrass;
use crate::algebra::{Checked, Primes};

/// For a₁, a₂, a₃, a₄ and a₆, the exponent of a power of p that divides it.
type Valuations = [u32; 5];

impl Weierstrass {
    /// Of a minimal equation.
    pub fn conductor(&self) -> Checked<BigInt> {
        let (discriminant, [c4, _]) = (self.discriminant(), self.invariants());
        let power = |p: i64| {
            let valuation =
                (1..).take_while(|&k| (discriminant.big() % BigInt::from(p).pow(k)).is_zero()).count();
            BigInt::from(p).pow(match p {
                _ if !(&c4 % p).is_zero() => 1,
                2 | 3 => (valuation as u32 + 1).saturating_sub(self.components(p, valuation as u32)),
                _ => 2,
            })
        };
        Ok(Primes::dividing(&discriminant)?.iter().map(power).product())
    }

    /// The number of components of the Néron fibre at a cusp. Each of Kodaira's types is left behind when a
    /// change of coordinates makes the coefficients divisible by some further powers of p.
    fn components(&self, p: i64, valuation: u32) -> u32 {
        let mut curve = self.clone();
        let mut reaches = |wanted| curve.with_valuations(p, wanted).map(|moved| curve = moved).is_some();
        reaches([1; 5]);
        // The types II, III, IV and I₀*.
        let first = [([1, 1, 1, 1, 2], 1), ([1, 1, 1, 2, 2], 2), ([1, 1, 2, 2, 3], 3), ([1, 1, 2, 3, 4], 5)];
        if let Some((_, components)) = first.into_iter().find(|&(next, _)| !reaches(next)) {
            return components;
        }
        if !reaches([1, 2, 2, 3, 4]) {
            // The type Iₘ*.
            return 5
                + (1..valuation)
                    .find(|m| !reaches([1, 1, m.div_ceil(2) + 2, m / 2 + 3, m + 4]))
                    .unwrap_or(0);
        }
        // The types IV*, III* and II*.
        let last = [([1, 2, 3, 3, 5], 7), ([1, 2, 3, 4, 5], 8)];
        last.into_iter().find(|&(next, _)| !reaches(next)).map_or(9, |(_, components)| components)
    }

    /// After a translation, each of whose numbers has one digit in base p.
    fn with_valuations(&self, p: i64, wanted: Valuations) -> Option<Weierstrass> {
        let power = |k| BigInt::from(p).pow(k);
        let digits = || (0..=wanted[3]).flat_map(|k| (0..p).map(move |digit| power(k) * digit));
        let changes = digits().flat_map(|r| digits().map(move |t| (r.clone(), t)));
        let mut moved = changes.flat_map(|(r, t)| (0..p).map(move |s| self.translated(&r, s, &t)));
        moved.find(|curve| curve.0.iter().zip(wanted).all(|(a, k)| (a % power(k)).is_zero()))
    }

    /// With x + r for x, and y + sx + t for y.
    fn translated(&self, r: &BigInt, s: i64, t: &BigInt) -> Weierstrass {
        let [a1, a2, a3, a4, a6] = &self.0;
        Weierstrass([
            a1 + 2 * s,
            a2 - s * a1 + 3 * r - s * s,
            a3 + r * a1 + 2 * t,
            a4 - s * a3 + 2 * r * a2 - (t + r * s) * a1 + 3 * r * r - 2 * s * t,
            a6 + r * a4 + r * r * a2 + r.pow(3) - t * a3 - t * t - r * t * a1,
        ])
    }
}
