//! The arithmetic of one finite field, whose order fits 32 bits.

use std::sync::Arc;

use crate::algebra::Int;

/// A polynomial in the generator z, with its coefficients as digits in base p.
/// The prime field is therefore 0 to p - 1.
pub type Scalar = u32;

/// The greatest order for which logarithms are kept. They take 16 bytes for each element.
const MAX_TABULATED: u32 = 1 << 22;
/// From this order on they miss the cache, and a field of degree 2, 3 or 4 is quicker by its digits.
const MAX_CACHED: u32 = 1 << 15;
/// From this order on they miss the last cache too, and the same holds for the degrees 5 and 6.
const MAX_CACHED_FAR: u32 = 1 << 20;
/// Stands for the logarithm of 0.
const NO_LOGARITHM: u32 = u32::MAX;

#[derive(Clone)]
pub struct FiniteField {
    pub p: u32,
    pub degree: usize,
    q: u32,
    /// 2^64/p, rounded down, by which a remainder needs no division.
    reciprocal: u64,
    /// z^degree, the least for which z is primitive.
    pub(crate) overflow: Scalar,
    tables: Option<Arc<Logarithms>>,
    prefers_digits: bool,
}

/// To the base z.
struct Logarithms {
    /// The powers of z, twice over.
    powers: Vec<Scalar>,
    logarithms: Vec<u32>,
    /// The logarithm of 1 + z^k for each k, where the field is not prime.
    zech: Vec<u32>,
}

impl Logarithms {
    /// That of a sum, from those of two elements. `None` if it is 0.
    #[inline]
    fn of_sum(&self, i: u32, j: u32) -> Option<u32> {
        let factor = self.zech[i.abs_diff(j) as usize];
        (factor != NO_LOGARITHM).then(|| self.of_product(i.min(j), factor))
    }

    #[inline]
    fn of_product(&self, i: u32, j: u32) -> u32 {
        (i + j).min((i + j).wrapping_sub(self.zech.len() as u32))
    }

    fn power(&self, logarithm: Option<u32>) -> Scalar {
        logarithm.map_or(0, |k| self.powers[k as usize])
    }
}

impl FiniteField {
    /// The order must be a prime power.
    pub fn of_order(q: u32) -> FiniteField {
        let p = (2..=q.isqrt()).find(|&p| q.is_multiple_of(p)).unwrap_or(q);
        let degree = q.ilog(p) as usize;
        let reciprocal = u64::MAX / u64::from(p);
        let prefers_digits = match degree {
            2..=4 => q >= MAX_CACHED,
            5 | 6 => q >= MAX_CACHED_FAR,
            _ => false,
        };
        let mut field = FiniteField { p, degree, q, reciprocal, overflow: 1, tables: None, prefers_digits };
        let primes = num_prime::nt_funcs::factorize64(u64::from(q - 1));
        let is_primitive = |field: &FiniteField| {
            let power = |k| field.pow(field.generator(), k);
            power(q - 1) == 1 && primes.keys().all(|&prime| power((q - 1) / prime as u32) != 1)
        };
        while !is_primitive(&field) {
            field.overflow += 1;
        }
        field.tables = (q <= MAX_TABULATED).then(|| Arc::new(field.tabulate()));
        field
    }

    fn tabulate(&self) -> Logarithms {
        let powers = std::iter::successors(Some(1), |&x| Some(self.times_generator(x)));
        let mut powers: Vec<Scalar> = powers.take(self.q as usize - 1).collect();
        let mut logarithms = vec![NO_LOGARITHM; self.q as usize];
        (0..).zip(&powers).for_each(|(k, &x)| logarithms[x as usize] = k);
        let successor = |&x: &Scalar| logarithms[(x - x % self.p + (x + 1) % self.p) as usize];
        let zech = powers.iter().filter(|_| self.degree > 1).map(successor).collect();
        powers.extend_from_within(..);
        Logarithms { powers, logarithms, zech }
    }

    pub fn order(&self) -> u32 {
        self.q
    }

    /// z, which generates the multiplicative group.
    pub fn generator(&self) -> Scalar {
        self.times_generator(1)
    }

    /// A basis over the prime field.
    pub fn basis(&self) -> impl DoubleEndedIterator<Item = Scalar> + Clone + use<> {
        let p = self.p;
        (0..self.degree as u32).map(move |k| p.pow(k))
    }

    /// The k-th combination over the prime field of some members of that basis.
    pub fn combination(&self, members: &[Scalar], k: u32) -> Scalar {
        members.iter().zip(self.basis()).map(|(member, unit)| k / unit % self.p * member).sum()
    }

    /// The place and value of the lowest non-zero coefficient.
    pub fn lowest_digit(&self, x: Scalar) -> Option<(usize, Scalar)> {
        self.basis().map(|unit| x / unit % self.p).enumerate().find(|(_, digit)| *digit != 0)
    }

    pub fn integer(&self, n: i64) -> Scalar {
        n.rem_euclid(self.p.into()) as Scalar
    }

    /// The same for an integer of any size.
    pub fn reduced(&self, n: &Int) -> Scalar {
        self.integer(n.residue(self.p.into()).small().unwrap_or_default())
    }

    /// Modulo p.
    #[inline]
    pub fn residue(&self, n: u64) -> Scalar {
        let p = u64::from(self.p);
        let quotient = ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = n.wrapping_sub(quotient.wrapping_mul(p));
        rest.min(rest.wrapping_sub(p)) as Scalar
    }

    #[inline]
    pub fn add(&self, x: Scalar, y: Scalar) -> Scalar {
        if self.degree == 1 {
            let sum = u64::from(x) + u64::from(y);
            return sum.min(sum.wrapping_sub(self.p.into())) as Scalar;
        }
        if self.p == 2 { x ^ y } else { self.add_in_extension(x, y) }
    }

    fn add_in_extension(&self, x: Scalar, y: Scalar) -> Scalar {
        let Some(tables) = self.tables.as_ref().filter(|_| !self.prefers_digits) else {
            return self.add_multiple_by_digits(x, 1, y);
        };
        if x == 0 || y == 0 {
            return x | y;
        }
        tables.power(tables.of_sum(tables.logarithms[x as usize], tables.logarithms[y as usize]))
    }

    /// x + cy, for c in the prime field.
    fn add_multiple_by_digits(&self, mut x: Scalar, c: Scalar, mut y: Scalar) -> Scalar {
        if self.p == 2 {
            return x ^ (c * y);
        }
        let mut sum = 0;
        let mut unit = 1u32;
        for _ in 0..self.degree {
            let digits = [self.take_digit(&mut x), self.take_digit(&mut y)];
            sum += unit * self.residue(digits[0] + u64::from(c) * digits[1]);
            unit = unit.wrapping_mul(self.p);
        }
        sum
    }

    /// Divides by p, and gives the remainder.
    #[inline]
    fn take_digit(&self, x: &mut Scalar) -> u64 {
        let quotient = ((u128::from(*x) * u128::from(self.reciprocal + 1)) >> 64) as Scalar;
        std::mem::replace(x, quotient).wrapping_sub(quotient.wrapping_mul(self.p)).into()
    }

    /// A sum of products in a field of degree `E`, which is at most 6. Nothing is reduced until the end.
    #[inline]
    fn dot_by_digits<const E: usize>(&self, pairs: impl Iterator<Item = (Scalar, Scalar)>) -> Scalar {
        let digits = |mut x: Scalar| [(); E].map(|()| self.take_digit(&mut x));
        let mut sums = [0u64; 11];
        let add = |sums: &mut [u64], c: u64, y: [u64; E]| {
            // A digit has at most 16 bits.
            sums.iter_mut().zip(y).for_each(|(sum, d)| *sum = sum.wrapping_add(c.wrapping_mul(d)));
        };
        for (x, y) in pairs.map(|(x, y)| (digits(x), digits(y))) {
            (0..E).for_each(|i| add(&mut sums[i..], x[i], y));
        }
        for k in (0..E - 1).rev() {
            let top = self.residue(sums[k + E]).into();
            add(&mut sums[k..], top, digits(self.overflow));
        }
        sums[..E].iter().rev().fold(0, |x, &sum| x * self.p + self.residue(sum))
    }

    fn times_generator(&self, x: Scalar) -> Scalar {
        let top = self.q / self.p;
        self.add_multiple_by_digits(x % top * self.p, x / top, self.overflow)
    }

    #[inline]
    pub fn neg(&self, x: Scalar) -> Scalar {
        match (x, self.degree) {
            (0, _) => 0,
            (_, 1) => self.p - x,
            _ => self.mul(x, self.p - 1),
        }
    }

    #[inline]
    pub fn sub(&self, x: Scalar, y: Scalar) -> Scalar {
        self.add(x, self.neg(y))
    }

    #[inline]
    pub fn mul(&self, x: Scalar, y: Scalar) -> Scalar {
        if self.degree == 1 {
            return self.residue(u64::from(x) * u64::from(y));
        }
        match &self.tables {
            _ if self.prefers_digits => self.dot_in_low_degree(std::iter::once((x, y))),
            Some(_) if x == 0 || y == 0 => 0,
            Some(tables) => {
                tables.powers[(tables.logarithms[x as usize] + tables.logarithms[y as usize]) as usize]
            }
            None => self.mul_by_digits(x, y),
        }
    }

    fn dot_in_low_degree(&self, pairs: impl Iterator<Item = (Scalar, Scalar)>) -> Scalar {
        match self.degree {
            2 => self.dot_by_digits::<2>(pairs),
            3 => self.dot_by_digits::<3>(pairs),
            4 => self.dot_by_digits::<4>(pairs),
            5 => self.dot_by_digits::<5>(pairs),
            _ => self.dot_by_digits::<6>(pairs),
        }
    }

    fn mul_by_digits(&self, x: Scalar, y: Scalar) -> Scalar {
        let digits = self.basis().rev().map(|unit| y / unit % self.p);
        digits.fold(0, |product, digit| self.add_multiple_by_digits(self.times_generator(product), digit, x))
    }

    /// x + cy.
    #[inline]
    pub fn add_multiple(&self, x: Scalar, c: Scalar, y: Scalar) -> Scalar {
        match self.degree {
            1 => self.residue(u64::from(x) + u64::from(c) * u64::from(y)),
            _ => self.add(x, self.mul(c, y)),
        }
    }

    /// The sum of some products.
    #[inline]
    pub fn dot(&self, pairs: impl Iterator<Item = (Scalar, Scalar)>) -> Scalar {
        // A word holds 2^16 products of such residues, which is more than any polynomial has terms in one variable.
        if self.degree == 1 && self.p < 1 << 24 {
            return self.residue(pairs.map(|(x, y)| u64::from(x) * u64::from(y)).sum());
        }
        if self.prefers_digits {
            return self.dot_in_low_degree(pairs);
        }
        let Some(tables) = self.tables.as_ref().filter(|_| self.degree > 1 && self.p > 2) else {
            return pairs.fold(0, |sum, (x, y)| self.add_multiple(sum, x, y));
        };
        // The sum stays a logarithm, since each look-up in a large table misses the cache.
        let logarithm = |x: Scalar| tables.logarithms[x as usize];
        let products = pairs
            .filter(|&(x, y)| x != 0 && y != 0)
            .map(|(x, y)| tables.of_product(logarithm(x), logarithm(y)));
        tables.power(products.fold(None, |sum, own| sum.map_or(Some(own), |sum| tables.of_sum(sum, own))))
    }

    /// About the steps of a direct count that a product and a sum take.
    pub fn steps(&self) -> usize {
        match &self.tables {
            _ if self.degree == 1 => 1,
            _ if self.prefers_digits => 2 * self.degree,
            Some(_) if self.q < MAX_CACHED => 2,
            Some(_) => 12,
            None => 5 * self.degree * if self.p == 2 { 2 } else { self.degree },
        }
    }

    /// The inverse of anything but 0.
    #[inline]
    pub fn inverse(&self, x: Scalar) -> Scalar {
        match &self.tables {
            Some(tables) => {
                tables.powers[(self.q - 1).saturating_sub(tables.logarithms[x as usize]) as usize]
            }
            None => self.pow(x, self.q - 2),
        }
    }

    pub fn div(&self, x: Scalar, y: Scalar) -> Option<Scalar> {
        (y != 0).then(|| self.mul(x, self.inverse(y)))
    }

    #[inline]
    pub fn pow(&self, x: Scalar, exponent: u32) -> Scalar {
        match (x, exponent) {
            (_, 0) => 1,
            (0, _) | (_, 1) => x,
            _ => self.higher_power(x, exponent),
        }
    }

    fn higher_power(&self, x: Scalar, exponent: u32) -> Scalar {
        let Some(tables) = &self.tables else {
            let half = self.pow(x, exponent / 2);
            return self.mul(self.mul(half, half), self.pow(x, exponent % 2));
        };
        let logarithm = u64::from(tables.logarithms[x as usize]) * u64::from(exponent);
        tables.powers[(logarithm % u64::from(self.q - 1)) as usize]
    }

    /// To the base z, of anything but 0. A field without tables has to search for it.
    pub fn logarithm(&self, x: Scalar) -> u32 {
        let search = || (0..self.q).find(|&k| self.pow(self.generator(), k) == x).unwrap_or(0);
        self.tables.as_ref().map_or_else(search, |tables| tables.logarithms[x as usize])
    }

    /// x, x^p, x^(p²) and so on, as many as the degree.
    pub fn conjugates(&self, x: Scalar) -> impl Iterator<Item = Scalar> {
        std::iter::successors(Some(x), |&y| Some(self.pow(y, self.p))).take(self.degree)
    }

    pub fn trace(&self, x: Scalar) -> Scalar {
        self.conjugates(x).fold(0, |sum, y| self.add(sum, y))
    }
}
