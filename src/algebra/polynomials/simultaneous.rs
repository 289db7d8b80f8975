//! Substituting for several variables at once.

use crate::algebra::{Checked, Fraction, Poly, Ring, Substitution, VarId, VarSet};

/// A value for each of some different variables. Each value is in the variables as they were before.
pub struct Simultaneous(Vec<Substitution>);

impl Simultaneous {
    /// `None` if a variable comes twice.
    pub fn new(substitutions: Vec<Substitution>) -> Option<Simultaneous> {
        let variables: VarSet = substitutions.iter().map(|own| own.variable).collect();
        (variables.len() == substitutions.len()).then_some(Simultaneous(substitutions))
    }

    /// The image of `f`, times the least powers of the denominators that clear it in general.
    pub fn apply(&self, ring: Ring, f: &Poly) -> Checked<Poly> {
        let degrees: Vec<u32> = self.0.iter().map(|own| f.degree_in(own.variable)).collect();
        cleared(ring, f, &self.0, &degrees)
    }

    /// Substitutions for one variable each that have the same effect, in the order in which to make them.
    /// `None` if none are found. That each is bijective remains to be proved.
    ///
    /// This is Gaussian elimination. The last step puts the first value for the first variable, and
    /// the other values are rewritten in the coordinates that hold before it.
    pub fn in_steps(self, ring: Ring) -> Checked<Option<Vec<Substitution>>> {
        let (mut left, mut steps) = (self.0, Vec::new());
        while let Some(Substitution { variable: t, value }) = left.first().cloned() {
            let value = in_lowest_terms(ring, value)?;
            let step = if value.variables().contains(t) {
                left.remove(0);
                Substitution { variable: t, value }
            } else {
                // There is no pivot, as in (s, t) to (t, s). A shear brings one in.
                let others: VarSet = left.iter().map(|own| own.variable).collect();
                let Some(s) = (value.variables() & others).first() else { return Ok(None) };
                Substitution { variable: s, value: ring.sub(&Poly::variable(s), &Poly::variable(t)).into() }
            };
            for own in left.iter_mut().filter(|own| own.value.variables().contains(step.variable)) {
                let Some(inverse) = inverse(ring, &step)? else { return Ok(None) };
                own.value = image(ring, &own.value, &inverse)?;
            }
            steps.push(step);
            // Each variable takes one step, and at most one shear.
            if steps.len() > 2 * VarSet::ALL.len() {
                return Ok(None);
            }
        }
        steps.retain(|step| step.value != Poly::variable(step.variable).into());
        steps.reverse();
        Ok(Some(steps))
    }
}

/// The image of `f` times each denominator to its degree, by Horner's scheme in one variable after another.
fn cleared(ring: Ring, f: &Poly, substitutions: &[Substitution], degrees: &[u32]) -> Checked<Poly> {
    let Some((Substitution { variable, value }, later)) =
        substitutions.split_first().filter(|_| !f.is_zero())
    else {
        return Ok(f.clone());
    };
    let (mut sum, mut scale) = (Poly::zero(), Poly::one());
    for k in (0..=degrees[0]).rev() {
        let coefficient = cleared(ring, &f.coefficient(*variable, k), later, &degrees[1..])?;
        sum = ring.add(&ring.mul(&sum, &value.numerator)?, &ring.mul(&coefficient, &scale)?);
        scale = ring.mul(&scale, &value.denominator)?;
    }
    Ok(sum)
}

/// That of t ↦ (at + b)/(ct + d), if the substitution has this form with ad ≠ bc.
fn inverse(ring: Ring, Substitution { variable, value }: &Substitution) -> Checked<Option<Substitution>> {
    let t: VarId = *variable;
    let [[b, a], [d, c]] =
        [&value.numerator, &value.denominator].map(|f| [0, 1].map(|k| f.coefficient(t, k)));
    if value.numerator.degree_in(t).max(value.denominator.degree_in(t)) > 1
        || ring.mul(&a, &d)? == ring.mul(&b, &c)?
    {
        return Ok(None);
    }
    let numerator = ring.sub(&ring.mul(&d, &Poly::variable(t))?, &b);
    let denominator = ring.sub(&a, &ring.mul(&c, &Poly::variable(t))?);
    Ok(Some(Substitution { variable: t, value: Fraction { numerator, denominator } }))
}

fn image(ring: Ring, Fraction { numerator, denominator }: &Fraction, by: &Substitution) -> Checked<Fraction> {
    let degree = numerator.degree_in(by.variable).max(denominator.degree_in(by.variable));
    let [numerator, denominator] = [numerator, denominator].map(|f| by.cleared(ring, f, degree));
    in_lowest_terms(ring, Fraction { numerator: numerator?, denominator: denominator? })
}

fn in_lowest_terms(ring: Ring, fraction: Fraction) -> Checked<Fraction> {
    let mut fraction = fraction;
    let content = ring.constant(fraction.numerator.content().gcd(&fraction.denominator.content()));
    for common in [ring.gcd(&fraction.numerator, &fraction.denominator)?, content] {
        let quotients =
            ring.divide(&fraction.numerator, &common)?.zip(ring.divide(&fraction.denominator, &common)?);
        if let Some((numerator, denominator)) = quotients {
            fraction = Fraction { numerator, denominator };
        }
    }
    Ok(fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    const Z: Ring = Ring::INTEGERS;

    #[test]
    fn the_steps_have_the_effect_of_the_whole() {
        let [x, y, z] = [0, 1, 2].map(|i| Poly::variable(VarId(i)));
        let over = |numerator: &Poly, denominator: &Poly| Fraction {
            numerator: numerator.clone(),
            denominator: denominator.clone(),
        };
        let one = Poly::one();
        let changes = [
            vec![Z.add(&x, &y).into(), Z.sub(&x, &y).into()],
            vec![y.clone().into(), x.clone().into()],
            vec![y.clone().into(), z.clone().into(), x.clone().into()],
            vec![Z.mul(&x, &y).unwrap().into(), y.clone().into()],
            vec![over(&one, &x), over(&y, &x)],
        ];
        for values in changes {
            let whole =
                || (0..).zip(values.clone()).map(|(i, value)| Substitution { variable: VarId(i), value });
            let steps = Simultaneous::new(whole().collect()).unwrap().in_steps(Z).unwrap().unwrap();
            for Substitution { variable, value } in whole() {
                let start = Fraction::from(Poly::variable(variable));
                let found = steps.iter().fold(start, |f, step| image(Z, &f, step).unwrap());
                assert_eq!(
                    Z.mul(&found.numerator, &value.denominator),
                    Z.mul(&value.numerator, &found.denominator)
                );
            }
        }
    }

    #[test]
    fn no_value_sees_another() {
        let [x, y] = [0, 1].map(|i| Poly::variable(VarId(i)));
        let values = [Z.add(&x, &y), Z.sub(&x, &y)];
        let whole =
            (0..).zip(values).map(|(i, value)| Substitution { variable: VarId(i), value: value.into() });
        let image = Simultaneous::new(whole.collect()).unwrap().apply(Z, &Z.mul(&x, &y).unwrap());
        assert_eq!(image.unwrap(), Z.sub(&Z.pow(&x, 2).unwrap(), &Z.pow(&y, 2).unwrap()));
    }
}
