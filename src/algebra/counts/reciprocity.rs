//! The number of roots in F_q of an integer polynomial whose Galois group is abelian.
//!
//! Where q is prime to its discriminant, an irreducible one has Σ χ(q) roots. The sum is over the
//! Dirichlet characters of its splitting field, by the theorem of Kronecker and Weber.

use num_bigint::BigInt;
use num_prime::nt_funcs::is_prime64;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::dirichlet::{Angle, Dirichlet, Factor};
use crate::algebra::{Checked, Count, Int, MAX_EXPONENT, Poly, Primes, Ring, VarId, afford, roots_by_degree};

const Z: Ring = Ring::INTEGERS;
/// The primes that may be tried in order to tell one cubic field from the others.
const MAX_WITNESS: i64 = 1 << 14;

/// The number of roots of a monic polynomial in `t` alone, and its discriminant up to sign. It must be
/// a product of distinct cyclotomic polynomials and at most one other, which is quadratic or a cyclic cubic.
pub fn abelian_roots(f: &Poly, t: VarId) -> Checked<Option<(Count, Int)>> {
    let (mut rest, mut characters, mut cyclotomic) = (f.clone(), Vec::new(), Vec::<Poly>::new());
    // The n-th cyclotomic polynomial has degree at least √(n/2).
    for n in 1..=u64::from(MAX_EXPONENT.min(2 * f.degree().pow(2))) {
        if rest.degree() <= 2 {
            break;
        }
        let mut own = Z.sub(&Z.pow(&Poly::variable(t), n)?, &Poly::one());
        for (_, factor) in (1..).zip(&cyclotomic).filter(|(d, _)| n % d == 0) {
            own = Z.divide(&own, factor)?.unwrap_or(own);
        }
        if let Some(quotient) = Z.divide(&rest, &own)? {
            rest = quotient;
            characters.extend(Dirichlet::modulo(n, own.degree().into()));
        }
        cyclotomic.push(own);
    }
    let others = match rest.degree() {
        0 => Some(Vec::new()),
        1 => Some(vec![Dirichlet::default()]),
        2 => kronecker(discriminant(&rest, t)?.into()).map(|character| vec![Dirichlet::default(), character]),
        3 => cyclic_cubic(&rest, t, &discriminant(&rest, t)?),
        _ => None,
    };
    let Some(others) = others else { return Ok(None) };
    let whole = discriminant(f, t)?;
    Ok((!whole.is_zero()).then(|| (Count::of_characters([characters, others].concat()), whole.abs().into())))
}

/// Of a monic polynomial, by Euclid's algorithm for its resultant with its derivative.
pub(in crate::algebra) fn discriminant(f: &Poly, t: VarId) -> Checked<BigInt> {
    let coefficient = |k| f.coefficient(t, k).as_constant().map(Int::big).unwrap_or_default().into();
    let mut a: Vec<BigRational> = (0..=f.degree()).map(coefficient).collect();
    let mut b: Vec<BigRational> = a.iter().zip(0u32..).skip(1).map(|(c, k)| c * BigInt::from(k)).collect();
    let mut product = BigRational::one() * BigInt::from(if f.degree() % 4 < 2 { 1 } else { -1 });
    while let [.., _, lead] = &b[..] {
        let (m, n) = (a.len() - 1, b.len() - 1);
        while a.len() > n || a.last().is_some_and(Zero::is_zero) {
            let factor = a[a.len() - 1].clone() / lead;
            // Each fraction is brought to lowest terms.
            let bits = (factor.numer().bits() + factor.denom().bits() + lead.numer().bits()) as usize;
            afford(b.len() * (20 + bits * (4 + bits / 256)))?;
            a.iter_mut().rev().zip(b.iter().rev()).for_each(|(c, d)| *c -= &factor * d);
            a.pop();
        }
        product *=
            lead.pow((m + 1 - a.len().max(1)) as i32) * BigInt::from(if m * n % 2 == 0 { 1 } else { -1 });
        std::mem::swap(&mut a, &mut b);
    }
    Ok(b.first().map_or(BigInt::ZERO, |constant| (product * constant.pow(a.len() as i32 - 1)).to_integer()))
}

/// The character that says whether d is a square in F_q, by quadratic reciprocity, if its primes are found.
pub(super) fn kronecker(d: Int) -> Option<Dirichlet> {
    if d.is_zero() {
        return None;
    }
    let quadratic = |factor| Dirichlet::of(factor, Angle::new(1, 2));
    let mut character = if d.is_negative() { quadratic(Factor::Sign) } else { Dirichlet::default() };
    let has_odd_power = |&prime: &i64| {
        std::iter::successors(d.div_exact(&prime.into()), |rest| rest.div_exact(&prime.into())).count() % 2
            == 1
    };
    for prime in Primes::dividing(&d).ok()?.iter().filter(has_odd_power) {
        character = character.times(&quadratic(Factor::Units(prime.try_into().ok()?)));
        if prime % 4 == 3 {
            character = character.times(&quadratic(Factor::Sign));
        }
    }
    Some(character)
}

/// The conductor of a cyclic cubic field divides 9 times the square root of the discriminant. Its
/// three characters are the only cubic ones that are 1 at every prime that splits.
fn cyclic_cubic(f: &Poly, t: VarId, discriminant: &BigInt) -> Option<Vec<Dirichlet>> {
    let square = discriminant.to_u64().filter(|&square| square > 0)?;
    let root = Some(square.isqrt()).filter(|root| root * root == square)?;
    let (mut candidates, mut is_irreducible) = (Dirichlet::modulo(9 * root, 3), false);
    for p in (5..MAX_WITNESS).filter(|&p| is_prime64(p as u64) && root % p as u64 != 0) {
        match roots_by_degree(p, std::slice::from_ref(f), t)[..] {
            [(1, 3)] => candidates.retain(|character| character.at(p as u64) == Angle::ZERO),
            _ => is_irreducible = true,
        }
        if is_irreducible && candidates.len() == 3 {
            return Some(candidates);
        }
    }
    None
}
