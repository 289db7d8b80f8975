//! A small finite field, by logarithms.

use crate::algebra::{Formula, Int, MAX_VARIABLES, Poly, Ratio, Units, VarId, VarSet};

/// A polynomial in the generator z, with its coefficients as digits in base p.
/// The prime field is therefore 0 to p - 1.
pub type Scalar = u16;

/// A value for each variable.
pub type Point = [Scalar; MAX_VARIABLES];

#[derive(Clone)]
pub struct FiniteField {
    pub p: u16,
    pub degree: usize,
    /// The powers of z, twice over.
    powers: Vec<Scalar>,
    logarithms: Vec<u16>,
    /// z^degree, the least for which z is primitive.
    overflow: Scalar,
    traces: Vec<u16>,
}

impl FiniteField {
    /// The order must be a prime power below 2^15.
    pub fn new(p: u16, degree: usize) -> FiniteField {
        let q = p.pow(degree as u32);
        let mut field = FiniteField {
            p,
            degree,
            powers: Vec::new(),
            logarithms: vec![0; q.into()],
            overflow: 0,
            traces: Vec::new(),
        };
        while field.powers.len() + 1 != usize::from(q) {
            field.overflow += 1;
            let next = |&x: &Scalar| Some(field.times_generator(x, q / p)).filter(|&next| next != 1);
            field.powers = std::iter::successors(Some(1), next).take(q.into()).collect();
        }
        (0..).zip(&field.powers).for_each(|(k, &x)| field.logarithms[usize::from(x)] = k);
        field.powers.extend_from_within(..);
        let conjugates = |x| std::iter::successors(Some(x), |&y| Some(field.pow(y, p.into()))).take(degree);
        field.traces = (0..q).map(|x| conjugates(x).fold(0, |sum, y| field.add(sum, y))).collect();
        field
    }

    /// The same, by its order.
    pub fn of_order(q: u16) -> FiniteField {
        let p = (2..q).find(|&p| q.is_multiple_of(p)).unwrap_or(q);
        FiniteField::new(p, q.ilog(p) as usize)
    }

    fn times_generator(&self, x: Scalar, top: u16) -> Scalar {
        (0..x / top).fold(x % top * self.p, |sum, _| self.add(sum, self.overflow))
    }

    pub fn order(&self) -> u16 {
        self.logarithms.len() as u16
    }

    /// A basis over the prime field.
    pub fn basis(&self) -> impl DoubleEndedIterator<Item = Scalar> + Clone + use<> {
        let p = self.p;
        (0..self.degree as u32).map(move |k| p.pow(k))
    }

    /// The place and value of the lowest non-zero coefficient.
    pub fn lowest_digit(&self, x: Scalar) -> Option<(usize, u16)> {
        self.basis().map(|unit| x / unit % self.p).enumerate().find(|(_, digit)| *digit != 0)
    }

    pub fn integer(&self, n: i64) -> Scalar {
        n.rem_euclid(self.p.into()) as Scalar
    }

    #[inline]
    pub fn add(&self, x: Scalar, y: Scalar) -> Scalar {
        match (self.p, self.degree) {
            (2, _) => x ^ y,
            (p, 1) => (x + y).checked_sub(p).unwrap_or(x + y),
            (p, _) => self.basis().map(|unit| (x / unit + y / unit) % p * unit).sum(),
        }
    }

    pub fn neg(&self, x: Scalar) -> Scalar {
        self.mul(x, self.p - 1)
    }

    fn logarithm(&self, x: Scalar) -> usize {
        self.logarithms[usize::from(x)].into()
    }

    #[inline]
    pub fn mul(&self, x: Scalar, y: Scalar) -> Scalar {
        if x == 0 || y == 0 { 0 } else { self.powers[self.logarithm(x) + self.logarithm(y)] }
    }

    pub fn div(&self, x: Scalar, y: Scalar) -> Option<Scalar> {
        (y != 0).then(|| self.mul(x, self.powers[self.powers.len() / 2 - self.logarithm(y)]))
    }

    #[inline]
    pub fn pow(&self, x: Scalar, exponent: u32) -> Scalar {
        match (x, exponent) {
            (_, 0) => 1,
            (0, _) | (_, 1) => x,
            _ => self.powers[self.logarithm(x) * exponent as usize % (self.powers.len() / 2)],
        }
    }

    pub fn trace(&self, x: Scalar) -> u16 {
        self.traces[usize::from(x)]
    }

    pub fn poly(&self, f: &Poly, value: &impl Fn(VarId) -> Scalar) -> Scalar {
        f.terms().iter().fold(0, |sum, term| {
            let coefficient = self.integer(term.coefficient.residue(self.p.into()).small().unwrap_or(0));
            let powers = term.monomial.powers().map(|(t, k)| self.pow(value(t), k));
            self.add(sum, powers.fold(coefficient, |product, x| self.mul(product, x)))
        })
    }

    /// `None` where the denominator vanishes.
    pub fn ratio(&self, f: &Ratio, value: &impl Fn(VarId) -> Scalar) -> Option<Scalar> {
        self.div(self.poly(&f.numerator, value), f.denominator().map_or(1, |below| self.poly(below, value)))
    }

    /// The points in some variables at which some conditions hold. The other variables are 0.
    /// `None` if more than `limit` would have to be tried.
    pub fn points(
        &self,
        variables: VarSet,
        zero: &[Poly],
        units: &Units,
        limit: usize,
    ) -> Option<Vec<Point>> {
        let (mut points, mut known) = (vec![[0; MAX_VARIABLES]], VarSet::EMPTY);
        for t in variables.iter() {
            known = known | VarSet::of(t);
            let values = Scalar::from(units.variables.contains(t))..self.order();
            if points.len() * values.len() > limit {
                return None;
            }
            let conditions = zero.iter().map(|f| (f, true)).chain(units.polys.iter().map(|f| (f, false)));
            let ready =
                conditions.filter(|(f, _)| f.variables().contains(t) && (f.variables() - known).is_empty());
            let ready: Vec<_> = ready.collect();
            let extended = points.iter().flat_map(|&point| {
                values
                    .clone()
                    .map(move |value| std::array::from_fn(|i| if i == t.index() { value } else { point[i] }))
            });
            let holds = |point: &Point| {
                ready.iter().all(|&(f, vanishes)| (self.poly(f, &|a| point[a.index()]) == 0) == vanishes)
            };
            points = extended.filter(holds).collect();
        }
        Some(points)
    }

    /// A residue in a prime field, and otherwise 0 or a power of z.
    pub fn written(&self, x: Scalar) -> Formula {
        if self.degree == 1 || x == 0 {
            return Formula::number(x);
        }
        Formula::term(&Int::ONE, [('z'.into(), self.logarithm(x) as i64)])
    }

    /// The minimal polynomial of z, unless the field is prime.
    pub fn modulus(&self) -> Option<Formula> {
        let lower = self.basis().map(|unit| self.neg(self.overflow) / unit % self.p);
        let coefficients = lower.chain([1]).map(|c| (i64::from(c).into(), Int::ONE));
        (self.degree > 1).then(|| Formula::polynomial('z', coefficients))
    }
}
