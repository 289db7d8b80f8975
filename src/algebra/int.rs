//! Integers that live in a machine word until they outgrow it.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::budget;

/// An integer of any size. `Big` never holds a value that fits `Small`, so equality is structural.
/// The derived order is total and fixed, but it is the numeric order only among small values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

impl Int {
    pub const ZERO: Int = Int::Small(0);
    pub const ONE: Int = Int::Small(1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Int::Small(0))
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Int::Small(1))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Int::Small(n) => *n < 0,
            Int::Big(n) => n.is_negative(),
        }
    }

    pub fn small(&self) -> Option<i64> {
        match self {
            Int::Small(n) => Some(*n),
            Int::Big(_) => None,
        }
    }

    pub fn big(&self) -> BigInt {
        match self {
            Int::Small(n) => BigInt::from(*n),
            Int::Big(n) => (**n).clone(),
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Int::Small(n) => (u64::BITS - n.unsigned_abs().leading_zeros()).into(),
            Int::Big(n) => n.bits(),
        }
    }

    /// Pays for an operation beyond a machine word, which makes so many passes for each pair of words.
    fn pay(&self, other: &Int, passes: usize) {
        let [m, n] = [self, other].map(|n| n.bits() as usize / 64 + 1);
        budget::spend(passes * (8 + m + n + m * n / 6));
    }

    /// The numeric order.
    pub fn compare(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The numerator and the denominator of a power whose exponent may be negative.
    pub fn power(base: i64, exponent: i32) -> [Int; 2] {
        let power = (0..exponent.unsigned_abs()).fold(Int::ONE, |power, _| &power * &base.into());
        if exponent < 0 { [Int::ONE, power] } else { [power, Int::ONE] }
    }

    /// The non-negative greatest common divisor.
    pub fn gcd(&self, other: &Int) -> Int {
        let small = |a: i64, b: i64| i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs())).ok();
        self.combine(other, small, |a, b| {
            let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
            // The binary algorithm makes a pass for each bit, so one division first shortens the longer number.
            let bits = short.bits() as usize;
            budget::spend(bits * (2 + bits / 192));
            match bits {
                0 => long.abs(),
                _ if budget::is_spent() => BigInt::from(1),
                _ => (long % &short).gcd(&short),
            }
        })
    }

    /// The quotient, if `divisor` is non-zero and divides this number.
    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        match (self, divisor) {
            (_, Int::Small(0)) => None,
            (_, Int::Small(1)) => Some(self.clone()),
            (_, Int::Small(-1)) => Some(-self),
            (Int::Small(a), Int::Small(b)) => (a % b == 0).then(|| Int::Small(a / b)),
            _ => {
                self.pay(divisor, 2);
                let (quotient, remainder) = self.big().div_rem(&divisor.big());
                Int::from(remainder).is_zero().then(|| quotient.into())
            }
        }
    }

    /// Modulo 0 that is equality.
    pub fn is_congruent(&self, other: &Int, modulus: &Int) -> bool {
        self == other || (self - other).div_exact(modulus).is_some()
    }

    /// The residue modulo `p` > 0 that is nearest to zero, the positive one on a tie.
    #[inline]
    pub fn residue(&self, p: i64) -> Int {
        let least = match self {
            // Modulo a small prime most results are residues already, and a division is slow.
            Int::Small(n) if (p / 2 - p + 1..=p / 2).contains(n) => return Int::Small(*n),
            Int::Small(n) => n.rem_euclid(p),
            Int::Big(n) => {
                self.pay(&Int::ONE, 2);
                n.mod_floor(&p.into()).to_i64().expect("a residue is less than p")
            }
        };
        Int::Small(if least > p / 2 { least - p } else { least })
    }

    /// The same for a positive modulus of any size.
    pub fn nearest(&self, modulus: &Int) -> Int {
        self.pay(modulus, 2);
        let (least, modulus) = (self.big().mod_floor(&modulus.big()), modulus.big());
        (if &least * 2 > modulus { least - modulus } else { least }).into()
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Int {
        if let (Int::Small(a), Int::Small(b)) = (self, other)
            && let Some(n) = small(*a, *b)
        {
            return Int::Small(n);
        }
        self.widened(other, big)
    }

    #[cold]
    fn widened(&self, other: &Int, big: fn(BigInt, BigInt) -> BigInt) -> Int {
        self.pay(other, 1);
        big(self.big(), other.big()).into()
    }
}

impl From<i64> for Int {
    fn from(n: i64) -> Int {
        Int::Small(n)
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int::Big(Box::new(n)), Int::Small)
    }
}

impl Add for &Int {
    type Output = Int;
    #[inline]
    fn add(self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }
}

impl Sub for &Int {
    type Output = Int;
    #[inline]
    fn sub(self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: &Int) -> Int {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Int::Small(n) => n.fmt(f),
            Int::Big(n) => n.fmt(f),
        }
    }
}
