//! The roots of polynomials in one variable over a prime field.

use num_integer::Integer;

use crate::algebra::{MAX_VARIABLES, Poly, Ring, VarId, budget};

/// Integer polynomials are evaluated modulo this.
pub(in crate::algebra) const LARGE_PRIME: i64 = (1 << 31) - 1;

/// Coefficients from degree 0 up, with no trailing zeros.
type Dense = Vec<i128>;

struct PrimeField(i128);

impl PrimeField {
    fn remainder(&self, mut f: Dense, g: &[i128]) -> Dense {
        let p = self.0;
        while let Some(&top) = f.last() {
            if top % p != 0 {
                let Some(lead) = g.last().filter(|_| f.len() >= g.len()) else { break };
                budget::spend(10 + g.len());
                let factor = top * lead.extended_gcd(&p).x.rem_euclid(p) % p;
                for (c, d) in f.iter_mut().rev().zip(g.iter().rev()) {
                    *c = (*c - factor * d).rem_euclid(p);
                }
            }
            f.pop();
        }
        f
    }

    fn gcd(&self, f: Dense, g: Dense) -> Dense {
        if g.is_empty() { f } else { self.gcd(g.clone(), self.remainder(f, &g)) }
    }

    fn product(&self, f: &[i128], g: &[i128], modulus: &[i128]) -> Dense {
        budget::spend(f.len() * g.len());
        let mut product = vec![0; f.len() + g.len()];
        for (i, a) in f.iter().enumerate() {
            product[i..].iter_mut().zip(g).for_each(|(c, b)| *c = (*c + a * b) % self.0);
        }
        self.remainder(product, modulus)
    }

    /// The p-th powers of 1, t, t², … modulo a polynomial: the matrix of Frobenius, which is linear.
    fn frobenius(&self, modulus: &[i128]) -> Vec<Dense> {
        let image = (0..=self.0.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.product(&power, &power, modulus);
            if self.0 >> bit & 1 == 1 { self.product(&square, &[0, 1], modulus) } else { square }
        });
        let powers = std::iter::successors(Some(vec![1]), |power| Some(self.product(power, &image, modulus)));
        powers.take(modulus.len()).collect()
    }

    fn apply(&self, matrix: &[Dense], f: &[i128]) -> Dense {
        budget::spend(f.len() * matrix.len());
        let mut image = vec![0; matrix.len()];
        for (a, row) in f.iter().zip(matrix) {
            image.iter_mut().zip(row).for_each(|(c, b)| *c = (*c + a * b) % self.0);
        }
        image
    }
}

/// Values modulo a prime for all the variables, at which a false guess about factors mostly shows.
pub(in crate::algebra) struct Sample {
    pub p: i64,
    point: [i64; MAX_VARIABLES],
}

impl Sample {
    /// The same ones in every run. Over the integers they take these primes in turn.
    pub fn series(ring: Ring, primes: &[i64]) -> impl Iterator<Item = Sample> {
        let mut rng = fastrand::Rng::with_seed(0);
        primes.iter().map(move |&p| {
            let p = ring.characteristic().unwrap_or(p);
            Sample { p, point: std::array::from_fn(|_| rng.i64(1..p)) }
        })
    }

    pub fn times(&self, a: i64, b: i64) -> i64 {
        a.checked_mul(b)
            .map_or_else(|| (i128::from(a) * i128::from(b) % i128::from(self.p)) as i64, |n| n % self.p)
    }

    /// `f` as a polynomial in `t` alone, with as many coefficients as it had.
    pub fn image(&self, f: &Poly, t: VarId) -> Dense {
        budget::spend(15 + f.terms().len() * (2 + f.degree() as usize / 2));
        let mut dense = vec![0; f.degree_in(t) as usize + 1];
        for term in f.terms() {
            let powers = term.monomial.powers().filter(|&(s, _)| s != t);
            let values = powers.flat_map(|(s, k)| std::iter::repeat_n(self.point[s.index()], k as usize));
            let scalar = term.coefficient.residue(self.p).small().unwrap_or(0);
            dense[term.monomial.exponent(t) as usize] +=
                i128::from(values.fold(scalar, |a, b| self.times(a, b)));
        }
        dense.iter_mut().for_each(|c| *c = c.rem_euclid(self.p.into()));
        dense
    }

    /// Whether the image vanishes at x/y, or has a lower degree where y is 0.
    pub fn is_root(&self, image: &[i128], [x, y]: [i64; 2]) -> bool {
        let step = |(sum, power): (i64, i64), &c: &i128| {
            let terms = [self.times(sum, x), self.times(c as i64, power)].map(i128::from);
            let sum = terms[0] + terms[1];
            (i64::try_from(sum).unwrap_or_else(|_| (sum % i128::from(self.p)) as i64), self.times(power, y))
        };
        budget::spend(1 + image.len() / 3);
        image.iter().rev().fold((0, 1), step).0 % self.p == 0
    }
}

/// A bound on the degree in `t` of a common factor: the degree that is left at some values of the other variables.
pub(in crate::algebra) fn common_degree(ring: Ring, polys: [&Poly; 2], t: VarId) -> u32 {
    let attempt = |sample: Sample| {
        let [f, g] = polys.map(|f| sample.image(f, t));
        let keeps_degrees = f.last() != Some(&0) && g.last() != Some(&0);
        keeps_degrees.then(|| PrimeField(sample.p.into()).gcd(f, g).len() as u32 - 1)
    };
    // In a small field, values often agree by chance.
    let attempts = if ring == Ring::INTEGERS { 1 } else { 4 };
    Sample::series(ring, &[LARGE_PRIME; 4][..attempts]).filter_map(attempt).min().unwrap_or(u32::MAX)
}

/// For each m that has any, the number of common roots of some non-zero polynomials in `t` that
/// generate the field of degree m over F_p.
pub fn roots_by_degree(p: i64, polys: &[Poly], t: VarId) -> Vec<(u32, usize)> {
    let field = PrimeField(p.into());
    let sample = Sample { p, point: [0; MAX_VARIABLES] };
    let common = polys.iter().fold(Dense::new(), |all, f| field.gcd(sample.image(f, t), all));
    let (mut found, mut power) = (Vec::<(u32, usize)>::new(), vec![0, 1]);
    let frobenius = field.frobenius(&common);
    for m in 1..common.len() as u32 {
        // The roots in the field of degree m are those of t^(p^m) - t.
        power = field.apply(&frobenius, &power);
        let mut fixed = power.clone();
        fixed.resize(fixed.len().max(2), 0);
        fixed[1] = (fixed[1] - 1).rem_euclid(field.0);
        let all = field.gcd(common.clone(), field.remainder(fixed, &common)).len() - 1;
        let smaller: usize = found.iter().filter(|(degree, _)| m % degree == 0).map(|(_, roots)| roots).sum();
        found.extend((all > smaller).then_some((m, all - smaller)));
    }
    found
}
