//! Weierstrass equations over the integers, and their points modulo a prime.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::{Checked, Formula, Int, Primes, budget};

/// The points of a smooth curve are counted one by one, modulo a prime up to this.
const MAX_COUNTED: i64 = 1 << 20;

/// The equation y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, by a₁, a₂, a₃, a₄ and a₆.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weierstrass(pub [BigInt; 5]);

impl Weierstrass {
    /// The one with a₁, a₃ in {0, 1} and a₂ in {-1, 0, 1} that has these c₄ and c₆, if any integral one has.
    pub(super) fn with_invariants([c4, c6]: &[BigInt; 2]) -> Option<Weierstrass> {
        let b2: BigInt = (BigInt::from(5) - c6).mod_floor(&12.into()) - 5;
        let b4: BigInt = (&b2 * &b2 - c4) / 24;
        let b6: BigInt = (36 * &b2 * &b4 - b2.pow(3) - c6) / 216;
        let [a1, a3] = [&b2, &b6].map(|b| b.mod_floor(&2.into()));
        let (a2, a4, a6) = ((b2 - &a1) / 4, (b4 - &a1 * &a3) / 2, (b6 - &a3) / 4);
        Some(Weierstrass([a1, a2, a3, a4, a6])).filter(|curve| curve.invariants() == [c4.clone(), c6.clone()])
    }

    /// c₄ and c₆.
    pub(super) fn invariants(&self) -> [BigInt; 2] {
        let [a1, a2, a3, a4, a6] = &self.0;
        let [b2, b4, b6]: [BigInt; 3] = [a1 * a1 + 4 * a2, a1 * a3 + 2 * a4, a3 * a3 + 4 * a6];
        [&b2 * &b2 - 24 * &b4, 36 * &b2 * &b4 - b2.pow(3) - 216 * b6]
    }

    /// It is singular just at the primes that divide this.
    pub fn discriminant(&self) -> Int {
        let [c4, c6] = self.invariants();
        Int::from((c4.pow(3) - c6.pow(2)) / 1728)
    }

    /// The isomorphic equation with the least discriminant, which must not be 0.
    pub fn minimal(mut self) -> Checked<Weierstrass> {
        for p in Primes::dividing(&self.discriminant())?.iter().map(BigInt::from) {
            while let Some(smaller) = self.scaled_down(&p) {
                self = smaller;
            }
        }
        Ok(self)
    }

    fn scaled_down(&self, u: &BigInt) -> Option<Weierstrass> {
        let [c4, c6] = self.invariants();
        let [(c4, rest4), (c6, rest6)] = [c4.div_rem(&u.pow(4)), c6.div_rem(&u.pow(6))];
        Weierstrass::with_invariants(&[c4, c6]).filter(|_| rest4.is_zero() && rest6.is_zero())
    }

    pub fn is_singular_at(&self, p: i64) -> bool {
        self.discriminant().residue(p).is_zero()
    }

    /// p less the number of solutions modulo p. `None` if that would take too long.
    pub fn trace(&self, p: i64) -> Option<i64> {
        if p > 3 && self.is_singular_at(p) {
            // The tangents at a node are rational if -c₆ is a square, and a cusp has c₆ = 0.
            let [_, c6] = self.invariants();
            return Int::from((-c6).mod_floor(&p.into()).modpow(&(p / 2).into(), &p.into()))
                .residue(p)
                .small();
        }
        if p > MAX_COUNTED {
            return None;
        }
        budget::spend(100 + 4 * p as usize);
        let [a1, a2, a3, a4, a6] = self.0.each_ref().map(|a| a.mod_floor(&p.into()).to_i64().unwrap_or(0));
        let sides = (0..p).map(|x| [(a1 * x + a3) % p, ((x + a2) * x % p * x + a4 * x + a6) % p]);
        if p == 2 {
            return Some(
                p - sides.map(|[h, g]| i64::from(g == 0) + i64::from((1 + h) % 2 == g)).sum::<i64>(),
            );
        }
        let mut square_roots = vec![0u8; p as usize];
        (0..p).for_each(|y| square_roots[(y * y % p) as usize] += 1);
        Some(p - sides.map(|[h, g]| i64::from(square_roots[((h * h + 4 * g) % p) as usize])).sum::<i64>())
    }

    /// q less the number of solutions over F_q, for q = p^e. It is the sum of the e-th powers of the eigenvalues of Frobenius.
    pub fn trace_at(&self, p: i64, e: u32) -> Option<BigInt> {
        let (sum, product) = (self.trace(p)?, if self.is_singular_at(p) { 0 } else { p });
        let next = |(last, own): (BigInt, BigInt), _| (own.clone(), own * sum - last * product);
        Some((1..e).fold((2.into(), sum.into()), next).1)
    }

    pub fn formula(&self) -> Formula {
        let [a1, a2, a3, a4, a6] = &self.0;
        let side = |terms: &[(&BigInt, i64, i64)]| {
            let term = |&(c, i, j): &(&BigInt, _, _)| {
                Formula::term(&c.clone().into(), [('x'.into(), i), ('y'.into(), j)])
            };
            Formula::sum(terms.iter().filter(|own| !own.0.is_zero()).map(term))
        };
        let one = &BigInt::one();
        side(&[(one, 0, 2), (a1, 1, 1), (a3, 0, 1)]).equals(side(&[
            (one, 3, 0),
            (a2, 2, 0),
            (a4, 1, 0),
            (a6, 0, 0),
        ]))
    }
}
