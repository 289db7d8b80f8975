//! The irreducible factors of a polynomial in one variable over a finite field, after Cantor and Zassenhaus.

use fastrand::Rng;
use smallvec::smallvec;

use super::dense::trimmed;
use super::{Dense, Image, Scalars};
use crate::algebra::{Poly, VarId};

/// The q-th powers of 1, t, t², … modulo a polynomial: the matrix of Frobenius, which is linear.
struct Frobenius<'a> {
    field: &'a Scalars,
    rows: Vec<Dense>,
}

impl<'a> Frobenius<'a> {
    fn modulo(field: &'a Scalars, f: &[u64]) -> Frobenius<'a> {
        let image = field.power_modulo(&[0, 1], field.order(), f);
        let next = |power: &Dense| Some(field.remainder(&field.product(power, &image), f));
        Frobenius { field, rows: std::iter::successors(Some(smallvec![1]), next).take(f.len()).collect() }
    }

    fn apply(&self, f: &[u64]) -> Dense {
        let mut image = Dense::new();
        f.iter().zip(&self.rows).for_each(|(&c, row)| self.field.add_product(&mut image, &[c], row));
        image
    }
}

impl Scalars {
    /// For each degree that has any, the product of the distinct irreducible factors of a monic polynomial.
    pub fn by_degree(&self, f: &[u64]) -> Vec<(usize, Dense)> {
        let frobenius = Frobenius::modulo(self, f);
        let (mut found, mut rest, mut power) = (Vec::new(), Dense::from_slice(f), smallvec![0, 1]);
        for degree in 1.. {
            if rest.len() <= 2 * degree {
                break;
            }
            // The factors whose degree divides this one are those of t^(q^degree) - t.
            power = frobenius.apply(&power);
            let own = self.gcd(&self.difference(&power, &[0, 1]), &rest);
            let mut common = own.clone();
            while common.len() > 1 {
                rest = self.quotient(&rest, &common);
                common = self.gcd(&rest, &common);
            }
            found.extend((own.len() > 1).then_some((degree, own)));
        }
        found.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        found
    }

    /// The distinct irreducible factors of a monic polynomial, the least degree first.
    pub fn irreducible_factors(&self, f: &[u64], rng: &mut Rng) -> Vec<Dense> {
        let mut found = Vec::new();
        for (degree, product) in self.by_degree(f) {
            let frobenius = (product.len() > degree + 1).then(|| Frobenius::modulo(self, &product));
            let mut open = vec![product];
            while let Some(g) = open.pop() {
                let Some(frobenius) = frobenius.as_ref().filter(|_| g.len() > degree + 1) else {
                    found.push(g);
                    continue;
                };
                let part = self.random_part(&g, degree, frobenius, rng);
                open.extend([self.quotient(&g, &part), part].into_iter().filter(|own| own.len() > 1));
            }
        }
        found
    }

    /// The product of about half the factors of `g`, which all have one degree. The trace of a random polynomial is a
    /// scalar modulo each factor, and these are the factors at which that is a square, or has the absolute trace 0.
    fn random_part(&self, g: &[u64], degree: usize, frobenius: &Frobenius, rng: &mut Rng) -> Dense {
        let orbit_sum = |first: Dense, length: usize, next: &dyn Fn(&Dense) -> Dense| {
            let mut sum = Dense::new();
            let orbit = std::iter::successors(Some(first), |last| Some(self.remainder(&next(last), g)));
            orbit.take(length).for_each(|member| self.add_product(&mut sum, &[1], &member));
            sum
        };
        let (q, random) = (self.order(), trimmed(g[1..].iter().map(|_| rng.u64(..self.order())).collect()));
        let trace = orbit_sum(random, degree, &|f| frobenius.apply(f));
        let test = match q % 2 {
            0 => orbit_sum(trace, q.ilog2() as usize, &|f| self.product(f, f)),
            _ => self.difference(&self.power_modulo(&trace, q / 2, g), &[1]),
        };
        self.gcd(&test, g)
    }
}

/// For each m that has any, the number of common roots of some non-zero polynomials in `t` that
/// generate the field of degree m over F_p.
pub fn roots_by_degree(p: i64, polys: &[Poly], t: VarId) -> Vec<(u32, usize)> {
    let field = Scalars::Prime(p.unsigned_abs());
    let image = |f| trimmed(Image::of(&field, f, t).at(&[0; _]));
    let common = polys.iter().fold(Dense::new(), |all, f| field.gcd(&image(f), &all));
    if common.len() <= 1 {
        return Vec::new();
    }
    field.by_degree(&common).into_iter().map(|(degree, own)| (degree as u32, own.len() - 1)).collect()
}
