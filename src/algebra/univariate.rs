//! The roots of polynomials in one variable over a prime field.

use num_integer::Integer;

use super::{Poly, VarId};

/// Coefficients from degree 0 up, with no trailing zeros.
type Dense = Vec<i128>;

struct PrimeField(i128);

impl PrimeField {
    fn remainder(&self, mut f: Dense, g: &[i128]) -> Dense {
        let p = self.0;
        while let Some(top) = f
            .pop_if(|c| *c % p == 0)
            .map(|_| 0)
            .or(f.last().copied().filter(|_| !g.is_empty() && f.len() >= g.len()))
        {
            if top != 0 {
                let factor = top * g[g.len() - 1].extended_gcd(&p).x.rem_euclid(p) % p;
                f.iter_mut()
                    .rev()
                    .zip(g.iter().rev())
                    .for_each(|(c, d)| *c = (*c - factor * d).rem_euclid(p));
            }
        }
        f
    }

    fn gcd(&self, f: Dense, g: Dense) -> Dense {
        if g.is_empty() { f } else { self.gcd(g.clone(), self.remainder(f, &g)) }
    }

    fn product(&self, f: &[i128], g: &[i128], modulus: &[i128]) -> Dense {
        let mut product = vec![0; f.len() + g.len()];
        for (i, a) in f.iter().enumerate() {
            product[i..].iter_mut().zip(g).for_each(|(c, b)| *c = (*c + a * b) % self.0);
        }
        self.remainder(product, modulus)
    }

    fn frobenius(&self, f: &[i128], modulus: &[i128]) -> Dense {
        (0..=self.0.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.product(&power, &power, modulus);
            if self.0 >> bit & 1 == 1 { self.product(&square, f, modulus) } else { square }
        })
    }
}

/// For each m that has any, the number of common roots of some non-zero polynomials in `t` that
/// generate the field of degree m over F_p.
pub fn roots_by_degree(p: i64, polys: &[Poly], t: VarId) -> Vec<(u32, usize)> {
    let field = PrimeField(p.into());
    let dense = |f: &Poly| {
        let coefficient =
            |k| f.coefficient(t, k).as_constant().and_then(|c| c.small()).unwrap_or(0).rem_euclid(p).into();
        (0..=f.degree_in(t)).map(coefficient).collect()
    };
    let common = polys.iter().map(dense).fold(Dense::new(), |all, f| field.gcd(f, all));
    let (mut found, mut power) = (Vec::<(u32, usize)>::new(), vec![0, 1]);
    for m in 1..common.len() as u32 {
        // The roots in the field of degree m are those of t^(p^m) - t.
        power = field.frobenius(&power, &common);
        let mut fixed = power.clone();
        fixed.resize(fixed.len().max(2), 0);
        fixed[1] = (fixed[1] - 1).rem_euclid(field.0);
        let all = field.gcd(common.clone(), field.remainder(fixed, &common)).len() - 1;
        let smaller: usize = found.iter().filter(|(degree, _)| m % degree == 0).map(|(_, roots)| roots).sum();
        found.extend((all > smaller).then_some((m, all - smaller)));
    }
    found
}
