//! The finite fields in which images are taken.

use std::sync::LazyLock;

use dashmap::DashMap;
use fastrand::Rng;
use num_integer::Integer;
use num_prime::nt_funcs::is_prime64;

use crate::algebra::{FiniteField, Int, Ring};

/// Integer polynomials are taken modulo this prime first, and then modulo those below it.
const FIRST_PRIME: u64 = (1 << 61) - 1;
/// In a field of this order few random values are unlucky. Those of the second are a last resort.
const LARGE_ENOUGH: u64 = 1 << 12;
const SMALLEST: u64 = 50;

/// An element is a number below the order, and the prime field comes first.
#[derive(Clone)]
pub enum Scalars {
    /// The prime is below 2^63.
    Prime(u64),
    Extension(FiniteField),
}

impl Scalars {
    /// The fields for a ring, without end: ever other primes for the integers, and for F_p some extensions in turn.
    /// Their degrees are prime, so that what is irreducible over F_p stays so over most of them.
    pub fn series(ring: Ring) -> Box<dyn Iterator<Item = Scalars>> {
        let Some(p) = ring.characteristic().map(i64::unsigned_abs) else {
            let primes = (0..=FIRST_PRIME).rev().filter(|&n| n == FIRST_PRIME || is_prime64(n));
            return Box::new(primes.map(Scalars::Prime));
        };
        let orders = (1..32).filter(|&k| k == 1 || is_prime64(k.into())).map_while(|k| p.checked_pow(k));
        let mut orders: Vec<u64> =
            orders.filter(|&q| q >= SMALLEST && (q == p || q <= u32::MAX.into())).collect();
        orders.sort_by_key(|&q| q < LARGE_ENOUGH);
        let field = move |q| if q == p { Scalars::Prime(p) } else { Scalars::extension(q as u32) };
        Box::new(orders.into_iter().cycle().map(field))
    }

    fn extension(order: u32) -> Scalars {
        static FIELDS: LazyLock<DashMap<u32, FiniteField>> = LazyLock::new(DashMap::new);
        let known = FIELDS.get(&order).map(|field| field.clone());
        let new = || FIELDS.entry(order).or_insert_with(|| FiniteField::of_order(order)).clone();
        Scalars::Extension(known.unwrap_or_else(new))
    }

    pub fn characteristic(&self) -> u64 {
        match self {
            Scalars::Prime(p) => *p,
            Scalars::Extension(field) => field.p.into(),
        }
    }

    pub fn order(&self) -> u64 {
        match self {
            Scalars::Prime(p) => *p,
            Scalars::Extension(field) => field.order().into(),
        }
    }

    pub fn integer(&self, n: &Int) -> u64 {
        let p = self.characteristic() as i64;
        let nearest = n.residue(p).small().unwrap_or_default();
        (if nearest < 0 { nearest + p } else { nearest }) as u64
    }

    /// The integer nearest to 0 for an element of the prime field.
    pub fn lift(&self, x: u64) -> Option<Int> {
        let p = self.characteristic();
        (x < p).then(|| Int::from(x as i64).residue(p as i64))
    }

    pub fn random_unit(&self, rng: &mut Rng) -> u64 {
        rng.u64(1..self.order())
    }

    #[inline]
    pub fn add(&self, x: u64, y: u64) -> u64 {
        match self {
            Scalars::Prime(p) => (x + y).min((x + y).wrapping_sub(*p)),
            Scalars::Extension(field) => field.add(x as u32, y as u32).into(),
        }
    }

    #[inline]
    pub fn sub(&self, x: u64, y: u64) -> u64 {
        match self {
            Scalars::Prime(p) => self.add(x, p - y),
            Scalars::Extension(field) => field.sub(x as u32, y as u32).into(),
        }
    }

    #[inline]
    pub fn mul(&self, x: u64, y: u64) -> u64 {
        let product = u128::from(x) * u128::from(y);
        match self {
            // Modulo 2^61 - 1, the high bits of a number add to its low ones.
            Scalars::Prime(FIRST_PRIME) => self.add(product as u64 & FIRST_PRIME, (product >> 61) as u64),
            Scalars::Prime(p) if product >> 64 == 0 => product as u64 % p,
            Scalars::Prime(p) => (product % u128::from(*p)) as u64,
            Scalars::Extension(field) => field.mul(x as u32, y as u32).into(),
        }
    }

    #[inline]
    pub fn pow(&self, x: u64, exponent: u32) -> u64 {
        match exponent {
            0 => 1,
            1 => x,
            _ if exponent.is_multiple_of(2) => self.pow(self.mul(x, x), exponent / 2),
            _ => self.mul(x, self.pow(self.mul(x, x), exponent / 2)),
        }
    }

    /// Of anything but 0.
    pub fn inverse(&self, x: u64) -> u64 {
        match self {
            _ if x == 1 => 1,
            Scalars::Prime(p) => (x as i64).extended_gcd(&(*p as i64)).x.rem_euclid(*p as i64) as u64,
            Scalars::Extension(field) => field.inverse(x as u32).into(),
        }
    }
}
