//! The Jacobian of a plane cubic, or of a double cover of a line that is branched at four points.
//!
//! Such a model has invariants c₄ and c₆, and the Weierstrass equation with the same ones is its Jacobian wherever
//! that is smooth, in characteristics 2 and 3 too (Fisher, "The invariants of a genus one curve", 2008).

use num_bigint::BigInt;

use super::Weierstrass;
use crate::algebra::{Checked, Int, Monomial, Poly, Renaming, Ring, VarId};

const Z: Ring = Ring::INTEGERS;

pub struct GenusOne {
    pub jacobian: Weierstrass,
    /// The curve is smooth, and has that Jacobian, at each prime that does not divide this.
    pub ramified: Int,
}

impl GenusOne {
    /// For a cubic in two variables, or for ay² + h(x)·y + g(x) with a constant a and degrees at most 2 and 4.
    /// `None` if `f` is neither, or if its curve is singular over the ring, at infinity or elsewhere.
    pub fn of(ring: Ring, f: &Poly) -> Checked<Option<GenusOne>> {
        if f.variables().len() != 2 {
            return Ok(None);
        }
        let f = Renaming::compacting(f.variables()).0.poly(f);
        let found = match f.degree() {
            3 => Some((of_cubic(&f)?, Int::ONE)),
            4 => of_double_cover(&f, [VarId(0), VarId(1)])?.or(of_double_cover(&f, [VarId(1), VarId(0)])?),
            _ => None,
        };
        Ok(found.and_then(|(invariants, lead)| {
            let jacobian = Weierstrass::with_invariants(&invariants)?;
            let ramified = &jacobian.discriminant() * &lead;
            (!ring.constant(ramified.clone()).is_zero()).then_some(GenusOne { jacobian, ramified })
        }))
    }
}

fn number(f: &Poly) -> BigInt {
    f.as_constant().map(Int::big).unwrap_or_default()
}

/// From the invariants I and J of the discriminant in y, which is a quartic. With them comes the coefficient of y².
fn of_double_cover(f: &Poly, [x, y]: [VarId; 2]) -> Checked<Option<([BigInt; 2], Int)>> {
    let [g, h, lead] = [0, 1, 2].map(|k| f.coefficient(y, k));
    let Some(lead) = lead.as_constant().filter(|_| f.degree_in(y) == 2 && h.degree() <= 2) else {
        return Ok(None);
    };
    let quartic = Z.add_multiple(&Z.mul(&h, &h)?, &(lead * &Int::from(-4)), &g);
    let [e, d, c, b, a] = &[0, 1, 2, 3, 4].map(|k| number(&quartic.coefficient(x, k)));
    let j: BigInt = 72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * b * b * e - 2 * c.pow(3);
    Ok(Some(([12 * a * e - 3 * b * d + c * c, j / 2], lead.clone())))
}

/// Let U be the homogeneous form and H its Hessian. That of U + mH is H + 3c₄U·m + (6c₆U - 3c₄H)·m² + ….
fn of_cubic(f: &Poly) -> Checked<[BigInt; 2]> {
    let (z, m) = (VarId(2), VarId(3));
    let form = f.terms().iter().fold(Poly::zero(), |sum, term| {
        Z.add(&sum, &Poly::term(term.coefficient.clone(), term.monomial.with(z, 3 - term.monomial.degree())))
    });
    let own = hessian(&form)?;
    let pencil = hessian(&Z.add(&form, &Z.mul(&own, &Poly::term(Int::ONE, Monomial::variable(m)))?))?;
    let ratio = |multiple: &Poly| Ok(number(&Z.divide(multiple, &form)?.unwrap_or_default()));
    let thrice_c4: BigInt = ratio(&pencil.coefficient(m, 1))?;
    let rest = Z.add_multiple(&pencil.coefficient(m, 2), &thrice_c4.clone().into(), &own);
    Ok([thrice_c4 / 3, ratio(&rest)? / 6])
}

/// The determinant of the second derivatives in the first three variables, divided by -2.
fn hessian(form: &Poly) -> Checked<Poly> {
    let entry = |i: u8, j: u8| Z.derivative(&Z.derivative(form, VarId(i)), VarId(j % 3));
    let mut determinant = Poly::zero();
    for j in 0..3 {
        let minor =
            Z.sub(&Z.mul(&entry(1, j + 1), &entry(2, j + 2))?, &Z.mul(&entry(1, j + 2), &entry(2, j + 1))?);
        determinant = Z.add(&determinant, &Z.mul(&entry(0, j), &minor)?);
    }
    Z.cancel(&mut determinant, &Int::from(-2));
    Ok(determinant)
}
