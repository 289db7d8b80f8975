//! Numbers of points, as polynomials in v = q - 1.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use serde::{Serialize, Serializer};

use super::symbol::Symbol;
use crate::algebra::{Formula, Int, budget};

/// What it takes from the budget to add the multiple of one symbol.
const SYMBOL_COST: usize = 100;

/// Each symbol but 1, with a polynomial that is not 0. Conjugate characters have the same one.
pub(super) type Varying = BTreeMap<Symbol, Count>;

/// That in which counts are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Variable {
    #[default]
    V,
    Q,
}

impl Variable {
    pub fn q_if(in_q: bool) -> Variable {
        if in_q { Variable::Q } else { Variable::V }
    }

    pub fn letter(self) -> char {
        if self == Variable::Q { 'q' } else { 'v' }
    }
}

/// A number that depends on q, as a polynomial in v = q - 1 with rational coefficients.
///
/// It displays as `2v² + 4v + 1` or `9v⁴/2`, and serialises as its [`coefficients`](Self::coefficients).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub(super) numerators: Vec<Int>,
    /// Positive, and as small as it can be.
    pub(super) denominator: Int,
    /// Only during a search. A report has a case for each polynomial that this leads to.
    pub(super) varying: Option<Box<Varying>>,
}

impl Default for Count {
    fn default() -> Count {
        Count { numerators: Vec::new(), denominator: Int::ONE, varying: None }
    }
}

impl Count {
    /// The coefficients in decimal, from degree 0 up, with no trailing zeros. One that is no
    /// integer is a fraction in lowest terms, such as `9/2`.
    pub fn coefficients(&self) -> Vec<String> {
        let decimal = |(top, bottom): (Int, Int)| {
            if bottom.is_one() { top.to_string() } else { format!("{top}/{bottom}") }
        };
        self.fractions().map(decimal).collect()
    }

    /// The polynomial with these [`coefficients`](Self::coefficients).
    pub(crate) fn parse(coefficients: &[String]) -> Option<Count> {
        let term = |(degree, text): (usize, &String)| {
            let (top, bottom) = text.parse::<BigRational>().ok()?.into_raw();
            let constant = Count { numerators: vec![top.into()], denominator: bottom.into(), varying: None };
            Some(constant.times_cell(degree, 0))
        };
        coefficients.iter().enumerate().map(term).sum()
    }

    /// The numerator and the denominator of each coefficient.
    pub(crate) fn fractions(&self) -> impl Iterator<Item = (Int, Int)> {
        self.numerators.iter().map(|top| {
            let common = top.gcd(&self.denominator);
            (exact(top, &common), exact(&self.denominator, &common))
        })
    }

    /// The value at a q for which this counts something, and so is an integer.
    pub(crate) fn at(&self, q: &BigUint) -> BigInt {
        let [top, bottom] = self.fraction_at(q);
        top / bottom
    }

    /// The value at any q, as a numerator and a positive denominator.
    pub(crate) fn fraction_at(&self, q: &BigUint) -> [BigInt; 2] {
        let v = BigInt::from(q.clone()) - 1;
        [
            self.numerators.iter().rev().fold(BigInt::ZERO, |value, c| value * &v + c.big()),
            self.denominator.big(),
        ]
    }

    /// A number that adds as counts do, and that tells most of them apart.
    pub(crate) fn fingerprint(&self, q: u64) -> u64 {
        let digit = |c: &Int| c.small().map_or(c.bits(), |small| small as u64);
        let plain =
            self.numerators.iter().rev().fold(0u64, |sum, c| sum.wrapping_mul(q - 1).wrapping_add(digit(c)));
        // One with symbols or fractions is taken not to cancel.
        if self.varying.is_some() || !self.denominator.is_one() { plain.wrapping_mul(q) | 1 } else { plain }
    }

    pub(crate) fn one() -> Count {
        Count::of_number(1)
    }

    pub(crate) fn of_number(n: i64) -> Count {
        Count { numerators: if n == 0 { Vec::new() } else { vec![n.into()] }, ..Count::default() }
    }

    /// The number of points with so many non-zero coordinates and so many free ones.
    pub(crate) fn cell(nonzero: usize, free: usize) -> Count {
        Count::one().times_cell(nonzero, free)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerators.is_empty() && self.varying.is_none()
    }

    /// This count times v^nonzero q^free.
    pub(crate) fn times_cell(&self, nonzero: usize, free: usize) -> Count {
        if self.varying.is_some() {
            return self.termwise(|count| count.times_cell(nonzero, free));
        }
        if self.is_zero() {
            return Count::default();
        }
        let mut product = Vec::with_capacity(self.numerators.len() + nonzero + free);
        product.resize(nonzero, Int::ZERO);
        product.extend_from_slice(&self.numerators);
        for _ in 0..free {
            product.push(Int::ZERO);
            for k in (nonzero + 1..product.len()).rev() {
                product[k] = &product[k] + &product[k - 1];
            }
        }
        Count { numerators: product, denominator: self.denominator.clone(), varying: None }
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        if self.varying.is_some() || other.varying.is_some() {
            return self.varying_product(other);
        }
        let mut numerators = vec![Int::ZERO; self.numerators.len() + other.numerators.len()];
        for (i, a) in self.numerators.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (sum, b) in numerators[i..].iter_mut().zip(&other.numerators) {
                *sum = &*sum + &(a * b);
            }
        }
        let mut product =
            Count { numerators, denominator: &self.denominator * &other.denominator, varying: None };
        product.normalise();
        product
    }

    /// This count times a power of a positive integer. The exponent may be negative.
    pub(crate) fn times_power(&self, base: i64, exponent: i32) -> Count {
        let [top, bottom] = Int::power(base, exponent);
        self.times(&Count { numerators: vec![top], denominator: bottom, varying: None })
    }

    pub(crate) fn add(&mut self, other: &Count) {
        self.add_multiple(&Int::ONE, other);
    }

    pub(crate) fn subtract(&mut self, other: &Count) {
        self.add_multiple(&Int::Small(-1), other);
    }

    pub(crate) fn add_multiple(&mut self, factor: &Int, other: &Count) {
        if let Some(varying) = &other.varying {
            self.add_varying(factor, varying);
        }
        let factor = factor * &self.denominator;
        if !other.denominator.is_one() {
            self.numerators.iter_mut().for_each(|c| *c = &*c * &other.denominator);
            self.denominator = &self.denominator * &other.denominator;
        }
        if self.numerators.len() < other.numerators.len() {
            self.numerators.resize(other.numerators.len(), Int::ZERO);
        }
        for (sum, c) in self.numerators.iter_mut().zip(&other.numerators) {
            *sum = &*sum + &(&factor * c);
        }
        self.normalise();
    }

    /// The quotient by q, if it is a polynomial.
    pub(crate) fn over_q(&self) -> Option<Count> {
        if self.varying.is_some() {
            let terms = self.terms().map(|(symbol, count)| Some((symbol, count.over_q()?)));
            return terms.collect::<Option<Vec<_>>>().map(Count::of_terms);
        }
        // Division by v + 1, from the constant term up.
        let mut quotient = self.clone();
        (1..self.numerators.len())
            .for_each(|k| quotient.numerators[k] = &quotient.numerators[k] - &quotient.numerators[k - 1]);
        quotient.numerators.pop().is_none_or(|remainder| remainder.is_zero()).then_some(quotient)
    }

    /// The quotient by v^nonzero q^free, if it is a polynomial.
    pub(crate) fn over_cell(&self, nonzero: usize, free: usize) -> Option<Count> {
        let lowered = self.terms().map(|(symbol, mut count)| {
            let is_exact = count.numerators.drain(..nonzero.min(count.numerators.len())).all(|c| c.is_zero());
            is_exact.then_some((symbol, count))
        });
        (0..free).try_fold(Count::of_terms(lowered.collect::<Option<Vec<_>>>()?), |count, _| count.over_q())
    }

    pub(crate) fn formula(&self) -> Formula {
        self.formula_in(Variable::V)
    }

    pub(crate) fn formula_in(&self, variable: Variable) -> Formula {
        Formula::polynomial(variable.letter(), self.rewritten(variable).fractions())
    }

    /// The count whose coefficients are those of this one in some variable.
    pub(crate) fn rewritten(&self, variable: Variable) -> Count {
        let mut image = self.without_symbols();
        if variable == Variable::Q {
            // Horner's scheme, once for each coefficient, puts q - 1 for v.
            let c = &mut image.numerators;
            for done in 1..c.len() {
                (done..c.len()).rev().for_each(|k| c[k - 1] = &c[k - 1] - &c[k]);
            }
        }
        image
    }

    /// With its powers of v and q taken out, as in `v³q(v - 1)` or `9v⁴/2`.
    pub(crate) fn factored(&self, variable: Variable) -> Formula {
        let nonzero = self.numerators.iter().take_while(|c| c.is_zero()).count();
        let mut rest = Count { numerators: self.numerators[nonzero..].to_vec(), ..Count::default() };
        let mut free = 0;
        while let Some(quotient) = rest.over_q().filter(|_| !rest.is_zero()) {
            (rest, free) = (quotient, free + 1);
        }
        let (v, q) = (nonzero as i64, ('q'.into(), free));
        let powers = match variable {
            Variable::V => [('v'.into(), v), q],
            Variable::Q if self.numerators.len() == 2 => return self.formula_in(variable),
            Variable::Q => [q, ("(q - 1)".into(), v)],
        };
        let monomial = |c| Formula::term(c, powers);
        let top = match &rest.numerators[..] {
            [c] => monomial(c),
            _ if nonzero == 0 && free == 0 => return self.formula_in(variable),
            _ => monomial(&Int::ONE).times(rest.formula_in(variable)),
        };
        top.over(self.denominator.clone().into())
    }

    /// A sum of polynomials, each times a symbol.
    pub(crate) fn of_terms(terms: impl IntoIterator<Item = (Symbol, Count)>) -> Count {
        let mut varying = Varying::new();
        for (symbol, count) in terms {
            budget::spend(SYMBOL_COST);
            varying.entry(symbol).or_default().add(&count);
        }
        varying.retain(|_, count| !count.is_zero());
        let plain = varying.remove(&Symbol::default()).unwrap_or_default();
        Count { varying: (!varying.is_empty()).then(|| varying.into()), ..plain }
    }

    /// The polynomial that is multiplied by no symbol.
    pub(super) fn without_symbols(&self) -> Count {
        Count { numerators: self.numerators.clone(), denominator: self.denominator.clone(), varying: None }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (Symbol, Count)> {
        let plain = self.without_symbols();
        let others = self.varying.iter().flat_map(|varying| varying.iter());
        std::iter::once((Symbol::default(), plain))
            .chain(others.map(|(symbol, count)| (symbol.clone(), count.clone())))
    }

    #[cold]
    fn termwise(&self, image: impl Fn(&Count) -> Count) -> Count {
        Count::of_terms(self.terms().map(|(symbol, count)| (symbol, image(&count))))
    }

    #[cold]
    fn varying_product(&self, other: &Count) -> Count {
        let products = |(s, m): (Symbol, Count)| {
            other.terms().filter_map(move |(t, n)| Some((s.times(&t)?, m.times(&n))))
        };
        Count::of_terms(self.terms().flat_map(products))
    }

    #[cold]
    fn add_varying(&mut self, factor: &Int, other: &Varying) {
        let mut own = self.varying.take().unwrap_or_default();
        budget::spend(other.len() * SYMBOL_COST);
        for (symbol, count) in other {
            own.entry(symbol.clone()).or_default().add_multiple(factor, count);
        }
        own.retain(|_, count| !count.is_zero());
        self.varying = (!own.is_empty()).then_some(own);
    }

    fn normalise(&mut self) {
        while self.numerators.last().is_some_and(Int::is_zero) {
            self.numerators.pop();
        }
        if !self.denominator.is_one() {
            let common = self.numerators.iter().fold(self.denominator.clone(), |all, c| all.gcd(c));
            self.numerators.iter_mut().chain([&mut self.denominator]).for_each(|c| *c = exact(c, &common));
        }
    }
}

fn exact(multiple: &Int, divisor: &Int) -> Int {
    multiple.div_exact(divisor).expect("a greatest common divisor divides")
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Count>>(counts: I) -> Count {
        counts.fold(Count::default(), |mut sum, count| {
            sum.add(&count);
            sum
        })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = if self.varying.is_some() { " + terms that depend on the residue of q" } else { "" };
        f.pad(&(self.formula().unicode() + rest))
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients().serialize(serializer)
    }
}
