//! Polynomial arithmetic over the integers or a prime field.

use std::cmp::Ordering;
use std::fmt;

use num_integer::Integer;

use super::poly::{Term, Terms};
use crate::algebra::{Int, MAX_EXPONENT, MAX_VARIABLES, Monomial, Poly, budget};

/// The most values that a rule about polynomials may try for its variables in one state.
pub const MAX_BINDINGS: usize = 1_000_000;
/// Beyond this a search is hopeless, and each further step is slow.
const MAX_ENTRY_TERMS: usize = 1_000;
pub(super) const MAX_TERMS: usize = 20_000;
const MAX_COEFFICIENT_BITS: u64 = 1 << 16;

/// A limit of the polynomial arithmetic. Whatever meets one is reported, never approximated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    Exponent,
    Terms,
    Entry,
    Coefficient,
    Variables,
    Span,
    Collection,
    Additivity,
    Prime,
    Range,
    Constants,
    Bindings,
    Cases,
    Arithmetic,
}

pub type Checked<T> = Result<T, TooLarge>;

/// Pays for some arithmetic, and fails once the [`budget`] is spent.
#[inline]
pub fn afford(cost: usize) -> Checked<()> {
    budget::spend(cost);
    if budget::is_spent() { Err(TooLarge::Arithmetic) } else { Ok(()) }
}

/// A number that a rule has computed.
pub fn bounded(n: Int) -> Checked<Int> {
    if n.bits() > MAX_COEFFICIENT_BITS { Err(TooLarge::Range) } else { Ok(n) }
}

/// A polynomial that a search is to keep in its state.
pub fn entry(f: Poly) -> Checked<Poly> {
    if f.terms().len() > MAX_ENTRY_TERMS { Err(TooLarge::Entry) } else { Ok(f) }
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TooLarge::Exponent => write!(f, "an exponent is above the limit of {MAX_EXPONENT}"),
            TooLarge::Terms => write!(f, "a product has too many terms (the limit is {MAX_TERMS})"),
            TooLarge::Entry => {
                write!(f, "a substitution leaves an entry with more than {MAX_ENTRY_TERMS} terms")
            }
            TooLarge::Coefficient => write!(f, "a coefficient has more than {MAX_COEFFICIENT_BITS} bits"),
            TooLarge::Variables => write!(f, "more than {MAX_VARIABLES} variables are needed"),
            TooLarge::Span => write!(f, "a finite kernel or image has too many elements"),
            TooLarge::Collection => {
                write!(f, "the commutator relations of a subgroup take too long to collect")
            }
            TooLarge::Additivity => write!(f, "a commutator is additive only modulo the kernel of φ"),
            TooLarge::Prime => write!(f, "a constant's prime factors are too large to follow"),
            TooLarge::Bindings => {
                write!(f, "a rule or a rewrite has tried {MAX_BINDINGS} bindings on one state")
            }
            TooLarge::Cases => write!(f, "the count depends on q in too many ways to list"),
            TooLarge::Arithmetic => write!(f, "this takes too much arithmetic to multiply out"),
            TooLarge::Constants => write!(f, "the core has too many large constants"),
            TooLarge::Range => write!(f, "a number or a range in a rule is too large"),
        }
    }
}

/// The coefficients: the integers, or F_p as residues nearest to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ring {
    /// Zero for the integers.
    p: i64,
}

impl Ring {
    pub const INTEGERS: Ring = Ring { p: 0 };

    pub fn modulo(p: i64) -> Ring {
        Ring { p }
    }

    pub fn characteristic(self) -> Option<i64> {
        (self.p != 0).then_some(self.p)
    }

    #[inline]
    pub(super) fn residue(self, n: Int) -> Int {
        if self.p == 0 { n } else { n.residue(self.p) }
    }

    /// Whether an integer that is not 0 becomes 0 here.
    #[inline]
    pub fn kills(self, n: &Int) -> bool {
        self.p != 0 && n.residue(self.p).is_zero()
    }

    pub fn constant(self, n: impl Into<Int>) -> Poly {
        Poly::term(self.residue(n.into()), Monomial::ONE)
    }

    /// The image of an integer polynomial.
    pub fn reduce(self, f: &Poly) -> Poly {
        self.scale(f, &Int::ONE)
    }

    /// The normal form of a sum of terms in any order.
    pub(in crate::algebra) fn collect(self, mut terms: Vec<Term>) -> Poly {
        budget::spend(terms.len() * terms.len().max(1).ilog2() as usize);
        terms.sort_unstable_by_key(|term| std::cmp::Reverse(term.monomial));
        terms.dedup_by(|next, kept| {
            let same = next.monomial == kept.monomial;
            if same {
                kept.coefficient = &kept.coefficient + &next.coefficient;
            }
            same
        });
        terms.retain_mut(|term| {
            if self.p != 0 {
                term.coefficient = term.coefficient.residue(self.p);
            }
            !term.coefficient.is_zero()
        });
        Poly(Terms::from_vec(terms))
    }

    #[inline]
    pub fn scale(self, f: &Poly, factor: &Int) -> Poly {
        budget::spend(2 + f.0.len());
        match f.terms() {
            [term] => Poly::term(self.residue(&term.coefficient * factor), term.monomial),
            _ => self.scale_each(f, factor),
        }
    }

    fn scale_each(self, f: &Poly, factor: &Int) -> Poly {
        let mut scaled = f.clone();
        for term in &mut scaled.0 {
            term.coefficient = self.residue(&term.coefficient * factor);
        }
        if self.p != 0 || factor.is_zero() {
            scaled.0.retain(|term| !term.coefficient.is_zero());
        }
        scaled
    }

    pub fn neg(self, f: &Poly) -> Poly {
        self.scale(f, &Int::Small(-1))
    }

    pub fn add(self, f: &Poly, g: &Poly) -> Poly {
        self.add_multiple(f, &Int::ONE, g)
    }

    pub fn sub(self, f: &Poly, g: &Poly) -> Poly {
        self.add_multiple(f, &Int::Small(-1), g)
    }

    /// `f + factor * g`.
    pub fn add_multiple(self, f: &Poly, factor: &Int, g: &Poly) -> Poly {
        if f.is_zero() {
            return self.scale(g, factor);
        }
        let (mut left, mut right) = (f.terms(), g.terms());
        budget::spend(3 + left.len() + right.len());
        let mut sum = match (left, right) {
            ([a], [b]) if a.monomial == b.monomial => Terms::new(),
            _ => Terms::with_capacity(left.len() + right.len()),
        };
        while let Some(b) = right.first() {
            let mut coefficient = match left.first().map(|a| a.monomial.cmp(&b.monomial)) {
                Some(Ordering::Greater) => {
                    sum.push(left[0].clone());
                    left = &left[1..];
                    continue;
                }
                Some(Ordering::Equal) => {
                    let a = &left[0];
                    left = &left[1..];
                    &a.coefficient + &(factor * &b.coefficient)
                }
                _ => factor * &b.coefficient,
            };
            coefficient = self.residue(coefficient);
            if !coefficient.is_zero() {
                sum.push(Term { monomial: b.monomial, coefficient });
            }
            right = &right[1..];
        }
        sum.extend(left.iter().cloned());
        Poly(sum)
    }

    #[inline]
    pub(super) fn term_product(self, a: &Term, b: &Term) -> Checked<Term> {
        let monomial = a.monomial.times(&b.monomial).ok_or(TooLarge::Exponent)?;
        match self.residue(&a.coefficient * &b.coefficient) {
            Int::Big(n) if n.bits() > MAX_COEFFICIENT_BITS => Err(TooLarge::Coefficient),
            coefficient => Ok(Term { monomial, coefficient }),
        }
    }

    pub fn mul(self, f: &Poly, g: &Poly) -> Checked<Poly> {
        match (f.terms(), g.terms()) {
            ([], _) | (_, []) => Ok(Poly::zero()),
            ([a], [b]) => Ok(Poly(Terms::from_buf([self.term_product(a, b)?]))),
            (left, right) => self.long_product(left, right),
        }
    }

    /// `sum += factor * f * g`. In a tangent map all three are mostly multiples of one monomial.
    #[inline]
    pub fn add_product(self, sum: &mut Poly, factor: &Int, f: &Poly, g: &Poly) -> Checked<()> {
        let ([a], [b]) = (f.terms(), g.terms()) else {
            *sum = self.add_multiple(sum, factor, &self.mul(f, g)?);
            return Ok(());
        };
        let Term { monomial, coefficient } = self.term_product(a, b)?;
        let mut coefficient = &coefficient * factor;
        let found = sum.0.binary_search_by(|other| monomial.cmp(&other.monomial));
        if let Ok(place) = found {
            coefficient = &coefficient + &sum.0.remove(place).coefficient;
        }
        let (Ok(place) | Err(place), coefficient) = (found, self.residue(coefficient));
        if !coefficient.is_zero() {
            sum.0.insert(place, Term { monomial, coefficient });
        }
        Ok(())
    }

    pub fn pow(self, f: &Poly, exponent: u64) -> Checked<Poly> {
        match exponent {
            0 => Ok(Poly::one()),
            1 => Ok(f.clone()),
            _ if f.is_constant() => {
                let half = self.pow(f, exponent / 2)?;
                self.mul(&self.mul(&half, &half)?, &self.pow(f, exponent % 2)?)
            }
            _ if exponent > MAX_EXPONENT.into() => Err(TooLarge::Exponent),
            // Frobenius is additive.
            _ if self.p > 0 && f.0.len() > 1 && exponent.is_multiple_of(self.p.unsigned_abs()) => {
                let power = |term: &Term| {
                    self.pow(&Poly::term(term.coefficient.clone(), term.monomial), self.p.unsigned_abs())
                };
                let terms =
                    f.terms().iter().map(|term| Ok(power(term)?.0.remove(0))).collect::<Checked<_>>()?;
                self.pow(&Poly(terms), exponent / self.p.unsigned_abs())
            }
            _ => (1..exponent).try_fold(f.clone(), |power, _| self.mul(&power, f)),
        }
    }

    fn coefficient_quotient(self, a: &Int, b: &Int) -> Option<Int> {
        if self.p == 0 || b.is_one() {
            return a.div_exact(b);
        }
        let inverse = i128::from(b.small()?).rem_euclid(self.p.into()).extended_gcd(&self.p.into());
        Some(self.residue(a * &Int::Small(i64::try_from(inverse.x).ok()?)))
    }

    /// The quotient, if `g` is non-zero and divides `f`. At a limit it is not known whether it does.
    pub fn divide(self, f: &Poly, g: &Poly) -> Checked<Option<Poly>> {
        let (Some(lead), Some(tail)) = (g.terms().first(), g.terms().last()) else { return Ok(None) };
        let Some(last) = f.terms().last() else { return Ok(Some(Poly::zero())) };
        // The least term of a product is the product of the least terms: a cheap first test,
        // and a bound below which no term of a true quotient lies.
        let (Some(least), Some(_)) =
            (last.monomial.over(&tail.monomial), f.terms()[0].monomial.over(&lead.monomial))
        else {
            return Ok(None);
        };
        afford(3 + f.terms().len())?;
        if g.terms().len() == 1 {
            return Ok(f
                .terms()
                .iter()
                .map(|term| self.term_quotient(term, lead))
                .collect::<Option<_>>()
                .map(Poly));
        }
        if !(g.variables() - f.variables()).is_empty() || self.p == 0 && !values_divide(f, g) {
            return Ok(None);
        }
        self.long_quotient(f.terms(), g.terms(), least)
    }

    pub(super) fn term_quotient(self, a: &Term, b: &Term) -> Option<Term> {
        let monomial = a.monomial.over(&b.monomial)?;
        Some(Term { monomial, coefficient: self.coefficient_quotient(&a.coefficient, &b.coefficient)? })
    }

    /// The quotient, for a caller that loses only a simplification if there is none. `None` proves nothing.
    pub fn quotient_if_found(self, f: &Poly, g: &Poly) -> Option<Poly> {
        self.divide(f, g).ok().flatten()
    }

    /// `f` modulo a monic polynomial in one variable.
    pub fn remainder(self, mut f: Poly, modulus: &Poly) -> Checked<Poly> {
        let (Some(t), degree) = (modulus.variables().first(), modulus.degree()) else { return Ok(f) };
        while f.degree_in(t) >= degree {
            let multiple = f.split_by(&Monomial::ONE.with(t, degree)).0;
            f = self.sub(&f, &self.mul(&multiple, modulus)?);
        }
        Ok(f)
    }

    /// Divides by a constant that divides every coefficient.
    pub fn cancel(self, f: &mut Poly, divisor: &Int) {
        for term in &mut f.0 {
            let quotient = self.coefficient_quotient(&term.coefficient, divisor);
            term.coefficient = quotient.expect("the constant is a common factor");
        }
    }

    /// Makes `f` monic over F_p, or primitive with a positive leading term over the integers.
    /// Returns the constant that was divided out.
    pub fn normalise(self, f: &mut Poly) -> Int {
        let Some(lead) = f.terms().first().map(|term| &term.coefficient) else { return Int::ONE };
        let scalar = match self.p {
            0 if lead.is_negative() => -&f.content(),
            0 => f.content(),
            _ => lead.clone(),
        };
        if !scalar.is_one() {
            self.cancel(f, &scalar);
        }
        scalar
    }
}

/// Whether g divides f at the point (1, …, 1), as it must if it divides f.
fn values_divide(f: &Poly, g: &Poly) -> bool {
    let [f, g] = [f, g].map(|h| h.terms().iter().fold(Int::ZERO, |sum, term| &sum + &term.coefficient));
    f.is_zero() || f.div_exact(&g).is_some()
}
