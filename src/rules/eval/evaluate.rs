//! Evaluating terms about polynomials.

use std::borrow::Cow;

use super::{ARGUMENT, Form, Movement, Pairing, RuleContext, Stuck};
use crate::algebra::{
    Fraction, Grading, Int, Localisation, MAX_BINDINGS, Poly, Primes, Ring, Substitution, TooLarge, VarId,
    VarSet,
};
use crate::groups::RootId;
use crate::rules::{Action, Branch, Op, RuleId, RuleSet, Slot, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(Int),
    /// A place in the row, or a generator.
    Entry(usize),
    Poly(Poly),
}

/// Why a term has no value.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    /// An inexact quotient, say, or something that should be a variable and is not.
    Undefined,
    Limit(TooLarge),
}

impl From<TooLarge> for Halt {
    fn from(limit: TooLarge) -> Halt {
        Halt::Limit(limit)
    }
}

impl Halt {
    pub fn in_rule(self, id: RuleId, rules: &RuleSet) -> Stuck {
        match self {
            Halt::Undefined => Stuck::rule(id, rules, "has an action whose value is undefined here"),
            Halt::Limit(limit) => limit.into(),
        }
    }
}

pub type Evaluated<T> = Result<T, Halt>;
pub type Values = Vec<Value>;

/// Evaluates terms of one rule. The checker has settled every sort, so a term of another sort
/// than the method's is never met, and counts as undefined.
pub struct Evaluator<'a> {
    pub scene: RuleContext<'a>,
    pub slots: Values,
    /// The primes modulo which some `nonzero` that held would fail.
    pub(super) relied_on: Vec<i64>,
    trials: usize,
    /// The last one that was asked for, since a rule reads its weights one by one.
    grading: Option<Box<(Poly, Grading)>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scene: RuleContext<'a>, slots: Values) -> Evaluator<'a> {
        Evaluator { scene, slots, relied_on: Vec::new(), trials: 0, grading: None }
    }

    pub fn primes(&self) -> Primes {
        self.relied_on.iter().copied().collect()
    }

    pub fn set(&mut self, Slot(slot): Slot, value: Value) {
        if self.slots.len() <= slot {
            self.slots.resize_with(slot + 1, || Value::Entry(0));
        }
        self.slots[slot] = value;
    }

    /// Tries one value for a variable, within the budget of the search.
    pub fn try_value(&mut self, slot: Slot, value: Value) -> Result<(), TooLarge> {
        self.set(slot, value);
        self.trials += 1;
        if self.trials > MAX_BINDINGS { Err(TooLarge::Bindings) } else { Ok(()) }
    }

    /// Whether `f` is proved non-zero, away from the primes that this records.
    pub fn is_unit(&mut self, f: &Poly) -> Result<bool, TooLarge> {
        self.rely_on(self.scene.units.cofactor(self.scene.ring, f))
    }

    fn rely_on(&mut self, cofactor: Option<Int>) -> Result<bool, TooLarge> {
        if let Some(constant) = cofactor.as_ref().filter(|_| self.scene.ring == Ring::INTEGERS) {
            let mut primes = Primes::default();
            self.scene.watch.record(constant, &mut primes)?;
            self.relied_on.extend(primes.iter());
        }
        Ok(cofactor.is_some())
    }

    /// The equations and the inequations that a branch imposes.
    pub fn conditions(&mut self, branch: &Branch) -> Evaluated<(Vec<Poly>, Vec<Poly>)> {
        let mut values = |terms: &[Term]| terms.iter().map(|f| self.poly(f)).collect::<Evaluated<_>>();
        Ok((values(&branch.zero)?, values(&branch.nonzero)?))
    }

    /// The f of a rule whose two branches only cut the parameters into `f != 0` and `f = 0`.
    pub fn cut(&mut self, branches: &[Branch]) -> Option<Poly> {
        let [open, closed] = branches else { return None };
        let keeps_parameters = |action| matches!(action, &Action::Pivot(_));
        let is_cut = open.zero.is_empty()
            && closed.nonzero.is_empty()
            && open.nonzero.len() == 1
            && open.nonzero == closed.zero
            && open.actions.iter().chain(&closed.actions).all(keeps_parameters);
        is_cut.then(|| self.poly(&open.nonzero[0]).ok())?
    }

    pub fn truth(&mut self, term: &Term) -> Evaluated<bool> {
        let (op, parts) = match term {
            Term::Apply(op, parts) => (*op, parts.as_slice()),
            Term::Exists(slot, parts) => return self.each(*slot, &parts[0], |inner| inner.truth(&parts[1])),
            _ => return Err(Halt::Undefined),
        };
        let RuleContext { ring, units, position, .. } = self.scene;
        Ok(match (op, parts) {
            (Op::Not, [a]) => !self.truth(a)?,
            (Op::And, [a, b]) => self.truth(a)? && self.truth(b)?,
            (Op::Or, [a, b]) => self.truth(a)? || self.truth(b)?,
            (Op::Compare(operator), [a, b]) => {
                operator.accepts(self.number(a)?.compare(&self.number(b)?)) == Some(true)
            }
            (Op::IsZero, [f]) => self.with(f, Poly::is_zero)?,
            (Op::IsEmpty, [Term::Apply(Op::Row, _)]) => position.row.is_empty(),
            (Op::IsEmpty, [set]) => self.size(set)? == 0,
            (Op::In, [x, set]) if let Some(set) = self.generators(set) => {
                self.generator(x).is_ok_and(|x| set.contains(x))
            }
            (Op::Derived, [y]) => self.form()?.derived.contains(self.generator(y)?),
            (Op::In, [x, set]) => self.members(set)?.contains(&self.value(x)?),
            (Op::IsVariable, [f]) => self.with(f, Poly::as_variable)?.is_some(),
            (Op::IsMonic, [f]) => self.with(f, |f| ring.is_canonical(f))?,
            (Op::Free, [f, g]) => !self.with(f, Poly::variables)?.meets(self.with(g, Poly::variables)?),
            (Op::Nonzero, [f]) => {
                let cofactor = match f {
                    Term::Apply(Op::Value, _) => self.with(f, |f| f.as_constant().cloned())?,
                    _ => self.with(f, |f| units.cofactor(ring, f))?,
                };
                self.rely_on(cofactor)?
            }
            (Op::Divides, [g, f]) => self.with_both(f, g, |f, g| ring.divide(f, g).is_some())?,
            (Op::Additive, [t]) => self.movement()?.additive.contains(self.variable(t)?),
            (Op::KernelKnown, []) => self.movement()?.kernel_known,
            (Op::ReadLater, []) => self.movement()?.read_later,
            (Op::Pinned, [t]) => position.pinned.contains(self.variable(t)?),
            (Op::Isolated, [t]) => !position.shared.contains(self.variable(t)?),
            (Op::Recalled, []) => position.recalled,
            (Op::Listing, []) => position.listing,
            (Op::Primitive, [t]) => position.primitive.contains(self.variable(t)?),
            _ => return Err(Halt::Undefined),
        })
    }

    pub fn number(&mut self, term: &Term) -> Evaluated<Int> {
        let (op, parts) = match term {
            Term::Number(n) => return Ok(n.clone()),
            Term::Local(slot) => match &self.slots[slot.0] {
                Value::Number(n) => return Ok(n.clone()),
                _ => return Err(Halt::Undefined),
            },
            Term::Apply(op, parts) => (*op, parts.as_slice()),
            _ => return Err(Halt::Undefined),
        };
        let row = self.scene.position.row;
        let natural = match (op, parts) {
            (Op::Add, [a, b]) => return Ok(&self.number(a)? + &self.number(b)?),
            (Op::Subtract, [a, b]) => return Ok(&self.number(a)? - &self.number(b)?),
            (Op::Multiply, [a, b]) => return Ok(&self.number(a)? * &self.number(b)?),
            (Op::Negate, [a]) => return Ok(-&self.number(a)?),
            (Op::Content, [f]) => return self.with(f, Poly::content),
            (Op::Indicator, [condition]) => self.truth(condition)?.into(),
            (Op::Position, [t]) => self.with(t, Poly::as_variable)?.map_or(0, |t| t.index() + 1),
            (Op::Size, [set]) => self.size(set)?,
            (Op::Characteristic, []) => return Ok(self.scene.ring.characteristic().unwrap_or(0).into()),
            (Op::Depth, [f, t]) => {
                let (t, ring) = (self.variable(t)?, self.scene.ring);
                let has_roots = (self.digits() | self.local().algebraic()).contains(t);
                self.with(f, |f| if has_roots { u32::MAX } else { ring.depth(f, t) })? as usize
            }
            (Op::Origin, [t]) => {
                let (t, movement) = (self.variable(t)?, self.movement()?);
                if movement.unknowns.contains(t) { movement.origins[t.index()].number() } else { 0 }
            }
            (Op::Place, [x]) => self.generator(x)?.number(),
            (Op::Terms, [f]) => self.with(f, |f| f.terms().len())?,
            (Op::Degree, [f]) => self.with(f, Poly::degree)? as usize,
            (Op::DegreeIn, [f, t]) => {
                let t = self.variable(t)?;
                self.with(f, |f| f.degree_in(t))? as usize
            }
            (Op::Width, [f]) => self.grading(f)?.width as usize,
            (Op::Weight, [f, t]) => {
                let t = self.variable(t)?;
                return Ok(self.grading(f)?.weight(t).into());
            }
            (Op::Number, [e]) => row[self.entry(e)?].number,
            (Op::Height, [e]) => row[self.entry(e)?].height as usize,
            (Op::Length, [e]) => row[self.entry(e)?].length,
            _ => return Err(Halt::Undefined),
        };
        Ok(Int::from(natural as i64))
    }

    fn grading(&mut self, f: &Term) -> Evaluated<&Grading> {
        let known = self.grading.take();
        let own = |f: &Poly| {
            known.filter(|known| known.0 == *f).unwrap_or_else(|| (f.clone(), Grading::of(f)).into())
        };
        let found = self.with(f, own)?;
        Ok(&self.grading.insert(found).1)
    }

    pub fn small_number(&mut self, term: &Term) -> Evaluated<i64> {
        self.number(term)?.small().ok_or(Halt::Limit(TooLarge::Range))
    }

    pub fn entry(&self, term: &Term) -> Evaluated<usize> {
        match term {
            Term::Local(slot) if let Value::Entry(place) = self.slots[slot.0] => Ok(place),
            _ => Err(Halt::Undefined),
        }
    }

    pub fn generator(&self, term: &Term) -> Evaluated<RootId> {
        Ok(RootId(self.entry(term)? as u16))
    }

    fn form(&self) -> Evaluated<&'a Form> {
        self.scene.position.form.ok_or(Halt::Undefined)
    }

    pub(super) fn movement(&self) -> Evaluated<&'a Movement> {
        self.scene.position.movement.ok_or(Halt::Undefined)
    }

    fn local(&self) -> Localisation<'a> {
        Localisation { ring: self.scene.ring, units: self.scene.units, zero: self.scene.position.zero }
    }

    fn digits(&self) -> VarSet {
        self.movement().map_or(VarSet::EMPTY, |movement| movement.digits)
    }

    fn pairing(&self, parts: &[Term]) -> Option<&'a Pairing> {
        self.form().ok()?.pairing(self.generator(&parts[0]).ok()?, self.generator(&parts[1]).ok()?)
    }

    pub fn variable(&mut self, term: &Term) -> Evaluated<VarId> {
        self.with(term, Poly::as_variable)?.ok_or(Halt::Undefined)
    }

    /// The value of a term that only names a polynomial.
    fn named(&self, term: &Term) -> Option<&Poly> {
        match term {
            Term::Local(slot) if let Value::Poly(f) = &self.slots[slot.0] => Some(f),
            Term::Apply(Op::Value, entry) => {
                Some(&self.scene.position.row[self.entry(&entry[0]).ok()?].value)
            }
            Term::Apply(Op::Movement, _) => Some(&self.movement().ok()?.g),
            Term::Apply(Op::Form, parts) => Some(&self.pairing(parts)?.form),
            Term::Apply(Op::Leading, parts) => Some(&self.pairing(parts)?.leading),
            _ => None,
        }
    }

    /// Looks at a polynomial, without a copy where the term only names one.
    pub(super) fn with<T>(&mut self, term: &Term, look: impl FnOnce(&Poly) -> T) -> Evaluated<T> {
        match self.named(term) {
            Some(f) => Ok(look(f)),
            None => Ok(look(&self.poly(term)?)),
        }
    }

    fn with_both<T>(&mut self, f: &Term, g: &Term, look: impl FnOnce(&Poly, &Poly) -> T) -> Evaluated<T> {
        let computed = self.named(f).is_none().then(|| self.poly(f)).transpose()?;
        let other = self.named(g).is_none().then(|| self.poly(g)).transpose()?;
        let value =
            |computed: Option<Poly>, term| computed.map(Cow::Owned).or(self.named(term).map(Cow::Borrowed));
        value(computed, f).zip(value(other, g)).map(|(f, g)| look(&f, &g)).ok_or(Halt::Undefined)
    }

    pub fn poly(&mut self, term: &Term) -> Evaluated<Poly> {
        if let Some(f) = self.named(term) {
            return Ok(f.clone());
        }
        let Term::Apply(op, parts) = term else { return Err(Halt::Undefined) };
        let RuleContext { ring, units, .. } = self.scene;
        Ok(match (op, parts.as_slice()) {
            (Op::Constant, [n]) => ring.constant(self.number(n)?),
            (Op::FrobeniusRoot, [f, m]) => {
                let (m, digits) =
                    (self.small_number(m)?.try_into().map_err(|_| Halt::Undefined)?, self.digits());
                let f = self.poly(f)?.into();
                self.local().root(&f, m, digits).ok_or(Halt::Undefined)?.numerator
            }
            (Op::Derivative, [f, t]) => {
                let t = self.variable(t)?;
                self.with(f, |f| ring.derivative(f, t))?
            }
            (Op::Gcd, [f, g]) => self.with_both(f, g, |f, g| ring.gcd(f, g))?,
            (Op::Repeated, [f]) => self.with(f, |f| ring.repeated(f))?,
            (Op::Untwisted, [f]) => self.with(f, |f| ring.untwisted(f))?,
            (Op::Lowering, [w, x, y]) => {
                let pairing =
                    |arm| self.form().ok()?.pairing(self.generator(arm).ok()?, self.generator(y).ok()?);
                let (w, x) = pairing(w).zip(pairing(x)).ok_or(Halt::Undefined)?;
                let local = self.local();
                local.cleared(&local.div(&w.unstripped, &x.unstripped)?, x.form.degree_in(ARGUMENT))?
            }
            (Op::Argument, []) => Poly::variable(ARGUMENT),
            (Op::Form | Op::Leading, [_, y]) if self.form()?.legs.contains(self.generator(y)?) => {
                Poly::zero()
            }
            (Op::Negate, [f]) => self.with(f, |f| ring.neg(f))?,
            (Op::Add, [f, g]) => self.with_both(f, g, |f, g| ring.add(f, g))?,
            (Op::Subtract, [f, g]) => self.with_both(f, g, |f, g| ring.sub(f, g))?,
            (Op::Multiply, [f, g]) => self.with_both(f, g, |f, g| ring.mul(f, g))??,
            (Op::Divide, [f, g]) => self.with_both(f, g, |f, g| ring.divide(f, g))?.ok_or(Halt::Undefined)?,
            (Op::Power, [f, k]) => {
                let k = self.small_number(k)?.try_into().map_err(|_| Halt::Undefined)?;
                self.with(f, |f| ring.pow(f, k))??
            }
            (Op::Substitute, [f, t, value]) => {
                let substitution = Substitution { variable: self.variable(t)?, value: self.fraction(value)? };
                self.with(f, |f| substitution.apply(ring, f))??
            }
            (Op::Coefficient, [f, t, k]) => {
                let (t, k) = (self.variable(t)?, self.small_number(k)?);
                self.with(f, |f| k.try_into().map_or_else(|_| Poly::zero(), |k| f.coefficient(t, k)))?
            }
            (Op::Essential, [f]) => {
                let mut f = units.strip(ring, self.poly(f)?);
                f.cancel(&f.common_monomial());
                f
            }
            _ => return Err(Halt::Undefined),
        })
    }

    /// A value to substitute, in which `/` and negative powers need not be exact.
    pub fn fraction(&mut self, term: &Term) -> Evaluated<Fraction> {
        let ring = self.scene.ring;
        let negated = |f: Fraction| Fraction { numerator: ring.neg(&f.numerator), ..f };
        let Term::Apply(op, parts) = term else { return Ok(self.poly(term)?.into()) };
        Ok(match (op, parts.as_slice()) {
            (Op::Negate, [f]) => negated(self.fraction(f)?),
            (Op::Add, [f, g]) => self.fraction(f)?.plus(ring, &self.fraction(g)?)?,
            (Op::Subtract, [f, g]) => self.fraction(f)?.plus(ring, &negated(self.fraction(g)?))?,
            (Op::Multiply, [f, g]) => self.fraction(f)?.times(ring, &self.fraction(g)?)?,
            (Op::Divide, [f, g]) => {
                self.fraction(f)?.times(ring, &self.fraction(g)?.inverse().ok_or(Halt::Undefined)?)?
            }
            (Op::Power, [f, k]) => {
                let (base, k) = (self.fraction(f)?, self.small_number(k)?);
                let base = if k < 0 { base.inverse().ok_or(Halt::Undefined)? } else { base };
                let numerator = ring.pow(&base.numerator, k.unsigned_abs())?;
                Fraction { numerator, denominator: ring.pow(&base.denominator, k.unsigned_abs())? }
            }
            _ => self.poly(term)?.into(),
        })
    }
}
