//! Evaluating sets, and looping over them.

use super::evaluate::{Evaluated, Values};
use super::{Evaluator, Generators, Halt, Position, RuleContext, Value};
use crate::algebra::{Int, Poly, TooLarge, VarSet};
use crate::groups::RootId;
use crate::rules::{Op, Slot, Term};

const MAX_RANGE: i64 = 4096;

impl Evaluator<'_> {
    /// Gives a variable each value of a domain until `visit` returns true, and says if it did.
    #[inline]
    pub fn each(
        &mut self,
        slot: Slot,
        domain: &Term,
        mut visit: impl FnMut(&mut Self) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        let Position { row, parameters, .. } = self.scene.position;
        let (mut entries, mut generators, mut variables, mut others) =
            (0..0, Generators::EMPTY.iter(), VarSet::EMPTY.iter(), Values::new().into_iter());
        // The domains that every step of a search meets need no list.
        match domain {
            Term::Apply(Op::Row, _) => entries = 0..row.len(),
            Term::Apply(Op::Parameters, _) => variables = parameters.iter(),
            _ if let Some(set) = self.generators(domain) => generators = set.iter(),
            _ => others = self.members(domain)?.into_iter(),
        }
        let mut next = || {
            let variable = || variables.next().map(|t| Value::Poly(Poly::variable(t)));
            let place = entries.next().or_else(|| generators.next().map(RootId::index));
            place.map(Value::Entry).or_else(variable).or_else(|| others.next())
        };
        while let Some(value) = next() {
            self.try_value(slot, value)?;
            if visit(self)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The value of a set of generators that needs no loop.
    pub(super) fn generators(&self, term: &Term) -> Option<Generators> {
        let (form, Term::Apply(op, parts)) = (self.scene.position.form?, term) else { return None };
        Some(match (op, parts.as_slice()) {
            (Op::Generators, []) => form.all,
            (Op::Finite, []) => form.finite,
            (Op::SecondCentre, []) => form.legs,
            (Op::Partners, [y]) => form.partners(self.generator(y).ok()?),
            (Op::TopPartners, [y]) => form.arms(self.generator(y).ok()?),
            (Op::Set, members) => members.iter().map(|x| self.generator(x).ok()).collect::<Option<_>>()?,
            (Op::Union, [a, b]) => self.generators(a)? | self.generators(b)?,
            (Op::Intersection, [a, b]) => self.generators(a)? & self.generators(b)?,
            (Op::Without, [a, b]) => self.generators(a)? - self.generators(b)?,
            _ => return None,
        })
    }

    pub(super) fn size(&mut self, set: &Term) -> Evaluated<usize> {
        self.generators(set).map_or_else(|| Ok(self.members(set)?.len()), |set| Ok(set.len()))
    }

    pub(super) fn value(&mut self, term: &Term) -> Evaluated<Value> {
        match term {
            Term::Local(slot) => Ok(self.slots[slot.0].clone()),
            _ => match self.number(term) {
                Err(Halt::Undefined) => self.poly(term).map(Value::Poly),
                number => number.map(Value::Number),
            },
        }
    }

    pub fn members(&mut self, term: &Term) -> Evaluated<Values> {
        let RuleContext { ring, position, .. } = self.scene;
        let variables = |set: VarSet| set.iter().map(|t| Value::Poly(Poly::variable(t))).collect();
        let mut members = Values::new();
        match (term, term.parts()) {
            _ if let Some(set) = self.generators(term) => {
                members.extend(set.iter().map(|x| Value::Entry(x.index())))
            }
            (Term::Subset(slot, _), [domain, condition]) => {
                self.each(*slot, domain, |inner| {
                    if inner.truth(condition)? {
                        members.push(inner.slots[slot.0].clone());
                    }
                    Ok(false)
                })?;
            }
            (Term::Apply(Op::Set, _), parts) => {
                for part in parts {
                    let value = self.value(part)?;
                    if !members.contains(&value) {
                        members.push(value);
                    }
                }
            }
            (Term::Apply(op @ (Op::Union | Op::Intersection | Op::Without), _), [a, b]) => {
                let (mut a, mut b) = (self.members(a)?, self.members(b)?);
                if *op == Op::Union {
                    b.retain(|value| !a.contains(value));
                    a.extend(b);
                } else {
                    a.retain(|value| b.contains(value) == (*op == Op::Intersection));
                }
                members = a;
            }
            (Term::Apply(Op::Range, _), [low, high]) => {
                let (low, high) = (self.small_number(low)?, self.small_number(high)?);
                if high.saturating_sub(low) >= MAX_RANGE {
                    return Err(TooLarge::Range.into());
                }
                members.extend((low..=high).map(|n| Value::Number(n.into())));
            }
            (Term::Apply(Op::Variables, _), [f]) => members = variables(self.with(f, Poly::variables)?),
            (Term::Apply(Op::Divisors, _), [f]) => {
                members.extend(self.with(f, |f| ring.divisors(f))?.into_iter().map(Value::Poly));
            }
            (Term::Apply(Op::Factors, _), [f]) => {
                members.extend(self.with(f, |f| ring.factors(f))?.into_iter().map(Value::Poly));
                members.dedup();
            }
            (Term::Apply(Op::Unknowns, _), [f]) => {
                members = variables(self.with(f, Poly::variables)? & self.movement()?.unknowns)
            }
            (Term::Apply(Op::Pending, _), []) => {
                members.extend(self.movement()?.pending.iter().cloned().map(Value::Poly))
            }
            (Term::Apply(Op::Parts, _), []) => {
                for (monomial, scalar) in self.movement()?.g.collected(VarSet::ALL - position.parameters) {
                    members.push(Value::Poly(ring.mul(&Poly::term(Int::ONE, monomial), &scalar)?));
                }
            }
            (Term::Apply(Op::Parameters, _), []) => members = variables(position.parameters),
            (Term::Apply(Op::Row, _), []) => members.extend((0..position.row.len()).map(Value::Entry)),
            _ => return Err(Halt::Undefined),
        }
        Ok(members)
    }
}
