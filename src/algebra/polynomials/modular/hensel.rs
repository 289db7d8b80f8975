//! Hensel's lemma: a factor of an image lifts to one of the polynomial, as a power series.

use smallvec::smallvec;

use super::{Dense, Scalars};

/// A power series in t, whose coefficients are polynomials in x.
pub type Series = Vec<Dense>;

/// A polynomial in x as a monic factor times a cofactor that is prime to it.
pub struct Splitting<'a> {
    field: &'a Scalars,
    pub factor: Dense,
    pub cofactor: Dense,
    /// Of the cofactor, modulo the factor.
    inverse: Dense,
}

impl<'a> Splitting<'a> {
    /// `None` unless the two parts are coprime.
    pub fn of(field: &'a Scalars, whole: &[u64], factor: Dense) -> Option<Splitting<'a>> {
        let cofactor = field.quotient(whole, &factor);
        Some(Splitting { field, inverse: field.inverse_modulo(&cofactor, &factor)?, factor, cofactor })
    }

    /// The changes to the factor and the cofactor by which their product changes by `error`, to the first order.
    /// The factor stays monic.
    pub fn corrections(&self, error: &[u64]) -> [Dense; 2] {
        let field = self.field;
        let own = field.remainder(&field.product(error, &self.inverse), &self.factor);
        let rest = field.difference(error, &field.product(&own, &self.cofactor));
        [own, field.quotient(&rest, &self.factor)]
    }

    /// So many terms of the monic factor of a polynomial in x and t that is this one at t = 0. The polynomial
    /// is given by the coefficients of the powers of x.
    pub fn lift(&self, whole: &[Dense], length: usize) -> Series {
        let field = self.field;
        let (mut factor, mut cofactor) = (vec![self.factor.clone()], vec![self.cofactor.clone()]);
        for k in 1..length {
            let mut known = Dense::new();
            (1..k).for_each(|i| field.add_product(&mut known, &factor[i], &cofactor[k - i]));
            let wanted: Dense = whole.iter().map(|c| c.get(k).copied().unwrap_or(0)).collect();
            let [own, other] = self.corrections(&field.difference(&wanted, &known));
            factor.push(own);
            cofactor.push(other);
        }
        factor
    }
}

impl Scalars {
    /// As many terms as the second has.
    pub fn series_product(&self, f: &[Dense], g: &[Dense]) -> Series {
        let coefficient = |k: usize| {
            let mut sum = Dense::new();
            f.iter().zip(g[..=k].iter().rev()).for_each(|(a, b)| self.add_product(&mut sum, a, b));
            sum
        };
        (0..g.len()).map(coefficient).collect()
    }

    /// A monic factor times the leading coefficient of the `whole`. If the factor comes from one that is a
    /// polynomial in t, then this is one too, and its degree in t is at most that of the whole.
    pub fn without_denominators(&self, whole: &[Dense], factor: &[Dense]) -> Series {
        let lead: Series = whole.last().into_iter().flatten().map(|&c| smallvec![c]).collect();
        self.series_product(&lead, factor)
    }
}
