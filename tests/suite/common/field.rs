//! Small finite fields, and the values in them of the formulas that Quattern reads and writes.

use std::collections::BTreeMap;

use num_bigint::BigInt;

/// F_p or F_p². The element a + bp stands for a + bθ.
#[derive(Clone, Copy)]
pub struct Fq {
    pub p: i64,
    pub q: i64,
    /// θ² = square.0 + square.1 θ
    square: (i64, i64),
}

impl Fq {
    pub fn new(q: i64) -> Fq {
        let p = (2..).find(|p| q % p == 0).unwrap();
        assert!(q == p || q == p * p);
        let mut pairs = (0..p * p).map(|n| (n % p, n / p));
        let square = pairs.find(|(c, d)| (0..p).all(|t| (t * t - d * t - c) % p != 0)).unwrap();
        Fq { p, q, square }
    }

    fn element(self, a: i64, b: i64) -> i64 {
        a.rem_euclid(self.p) + self.p * b.rem_euclid(self.p)
    }

    pub fn integer(self, n: i64) -> i64 {
        self.element(n, 0)
    }

    pub fn add(self, x: i64, y: i64) -> i64 {
        self.element(x + y, x / self.p + y / self.p)
    }

    pub fn mul(self, x: i64, y: i64) -> i64 {
        let ([a, b], [c, d]) = ([x % self.p, x / self.p], [y % self.p, y / self.p]);
        self.element(a * c + b * d * self.square.0, a * d + b * c + b * d * self.square.1)
    }

    pub fn neg(self, x: i64) -> i64 {
        self.mul(x, self.integer(-1))
    }

    pub fn pow(self, x: i64, k: i64) -> i64 {
        (0..k).fold(1, |power, _| self.mul(power, x))
    }

    pub fn inverse(self, x: i64) -> i64 {
        assert_ne!(x, 0, "a denominator vanishes");
        self.pow(x, self.q - 2)
    }

    pub fn evaluate(self, formula: &str, values: &BTreeMap<String, i64>) -> i64 {
        let text = formula.replace(' ', "");
        let mut reader = Reader { field: self, rest: &text, values };
        let value = reader.sum();
        assert_eq!(reader.rest, "", "in {formula}");
        value
    }

    /// Whether a condition `f = 0` or `f != 0` holds.
    pub fn satisfies(self, condition: &str, values: &BTreeMap<String, i64>) -> bool {
        match condition.strip_suffix("!= 0") {
            Some(f) => self.evaluate(f, values) != 0,
            None => self.evaluate(condition.strip_suffix("= 0").unwrap(), values) == 0,
        }
    }
}

struct Reader<'a> {
    field: Fq,
    rest: &'a str,
    values: &'a BTreeMap<String, i64>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len());
        let word;
        (word, self.rest) = self.rest.split_at(end);
        word
    }

    fn sum(&mut self) -> i64 {
        let mut sum = self.product();
        // A minus sign is left for the next factor to read.
        while self.eat('+') || self.rest.starts_with('-') {
            sum = self.field.add(sum, self.product());
        }
        sum
    }

    fn product(&mut self) -> i64 {
        let (field, mut product) = (self.field, self.factor());
        while self.rest.starts_with(['*', '/']) {
            let divides = !self.eat('*') && self.eat('/');
            let factor = self.factor();
            product = field.mul(product, if divides { field.inverse(factor) } else { factor });
        }
        product
    }

    fn factor(&mut self) -> i64 {
        let field = self.field;
        if self.eat('-') {
            return field.neg(self.factor());
        }
        let base = if self.eat('(') {
            let inner = self.sum();
            assert!(self.eat(')'));
            inner
        } else {
            let word = self.word();
            let residue = |n: BigInt| field.integer((n % field.p).try_into().unwrap());
            word.parse().map_or_else(|_| self.values[word], residue)
        };
        if self.eat('^') { field.pow(base, self.word().parse().unwrap()) } else { base }
    }
}
