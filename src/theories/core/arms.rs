//! The steps that take an arm against a leg.

use super::Label;
use super::form::Form;
use super::relations::Row;
use super::state::{Effect, Reliance, State};
use crate::algebra::{Checked, Ratio, Ring, TooLarge, VarSet};
use crate::groups::{ARGUMENT, RootId};
use crate::rules::eval::Generators;
use crate::search::Refusal;
use crate::theories::parameters::Clause;

impl State {
    /// Induces over an arm and inflates over a leg. With an order, first keeps only the parameters
    /// for which their radicals have it.
    pub fn reduce(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        radical: Option<i64>,
        reliance: &mut Reliance,
    ) -> Result<Effect, Refusal> {
        let (offset, local) = (self.offset(form, leg, reliance)?, self.parameters.local());
        let (mut others, twist) = self.relations.row(leg, local)?;
        let place = others.iter().position(|entry| entry.0 == arm).filter(|_| form.arms(leg).contains(arm));
        let f = others
            .remove(place.ok_or(Refusal::Undefined("takes an arm that is not among `arms` of its leg"))?)
            .1;
        let degree = f.numerator.degree_in(ARGUMENT);
        let leading = f.coefficient(ARGUMENT, degree);
        if !local.units.prove(local.ring, &leading.numerator, reliance.watch, reliance.primes)? {
            return Err(Refusal::Undefined("takes an arm whose form is not proved non-zero"));
        }
        if !f
            .numerator
            .terms()
            .iter()
            .all(|term| local.ring.is_frobenius_power(term.monomial.exponent(ARGUMENT)))
        {
            return Err(TooLarge::Additivity.into());
        }
        if degree > 1 && !others.is_empty() {
            return Err(Refusal::Undefined("takes one of several partners, and its form is not linear"));
        }
        let most = degree / local.ring.depth(&f.numerator, ARGUMENT);
        let order = radical
            .or((most == 1).then_some(1))
            .ok_or(Refusal::Undefined("takes an arm whose radical is not known"))?;
        let Some(dimension) = local.ring.frobenius_exponent(order).filter(|_| order <= most.into()) else {
            return Ok(Effect::Empties);
        };
        if most > 1 {
            self.parameters.require(Clause::Kernel { map: f.clone(), known: Vec::new(), dimension });
        }
        if dimension > 0 {
            self.radicals += dimension as i32;
            let labels = [Label::Radical { form: f.clone() }, Label::Coset { form: f, twist }];
            return self.keep_radicals(form, [arm, leg], labels, reliance).map(|()| Effect::Narrows);
        }
        let local = self.parameters.local();
        let shifts = others.iter().map(|(w, g)| Ok((*w, local.neg(&local.div(g, &leading)?))));
        let shifts = shifts.collect::<Checked<Row>>()?;
        self.shift(form, [arm, leg], &shifts, true)?;
        self.relations.remove(Generators::of(arm));
        self.generators = self.generators - Generators::of(arm);
        (self.arms, self.legs) = (self.arms | Generators::of(arm), self.legs | Generators::of(leg));
        self.settle(leg, offset, Label::None)?;
        Ok(if radical.is_some() { Effect::Narrows } else { Effect::Same })
    }

    fn shift(&mut self, form: &Form, pair: [RootId; 2], shifts: &Row, centralises: bool) -> Checked<()> {
        let local = self.parameters.local();
        self.relations.shift(form, pair, shifts, centralises, local)?;
        let Some(curve) = self.curves.get(pair[0].index()).cloned() else { return Ok(()) };
        shifts.iter().try_for_each(|(w, u)| self.curves[w.index()].shift(&curve, u, local))
    }

    /// A step of Euclid's algorithm: replaces w(t) by w(t) arm(u(t)), which cancels the leading term of its form.
    pub fn lower(&mut self, form: &Form, [w, arm, leg]: [RootId; 3]) -> Result<(), Refusal> {
        let local = self.parameters.local();
        if !form.legs.contains(leg)
            || form.above(arm).contains(w)
            || w == arm
            || arm == leg
            || w == leg
            || form.finite.contains(arm)
            || form.finite.contains(w)
            || local.ring == Ring::INTEGERS
        {
            return Err(Refusal::Undefined("reduces a generator by one below it, or over the integers"));
        }
        if !self.relations.has_curves() {
            return Err(Refusal::Undefined(
                "reduces a generator in a count that keeps only the brackets of a Lie ring",
            ));
        }
        let row = self.relations.row(leg, local)?.0;
        let leading = |x| {
            row.iter().find(|entry| entry.0 == x).map(|(_, f)| {
                let degree = f.numerator.degree_in(ARGUMENT);
                (degree, f.coefficient(ARGUMENT, degree))
            })
        };
        let forms = leading(w)
            .zip(leading(arm))
            .filter(|((n, _), (m, h))| *m > 0 && n % m == 0 && self.parameters.is_unit(&h.numerator));
        let undefined = || Refusal::Undefined("reduces a form whose leading term the arm cannot cancel");
        let ((n, c), (m, h)) = forms.ok_or_else(undefined)?;
        let root = local.root(&local.neg(&local.div(&c, &h)?), m, VarSet::EMPTY)?.ok_or_else(undefined)?;
        let u = local.mul(&root, &local.pow(&Ratio::variable(ARGUMENT), (n / m).into())?)?;
        Ok(self.shift(form, [arm, leg], &vec![(w, u)], false)?)
    }

    /// Splits off a three-dimensional group. With radicals of order n it has n² characters of degree q/n.
    fn keep_radicals(
        &mut self,
        form: &Form,
        pair: [RootId; 2],
        labels: [Label; 2],
        reliance: &mut Reliance,
    ) -> Result<(), Refusal> {
        let both: Generators = pair.into_iter().collect();
        if !form.legs.contains(pair[0])
            || form.partners(pair[0]).len() > 1
            || !(form.derived & both).is_empty()
        {
            return Err(Refusal::Undefined(
                "keeps a finite radical that the other generators do not centralise",
            ));
        }
        let offsets = [self.offset(form, pair[0], reliance)?, self.offset(form, pair[1], reliance)?];
        (self.arms, self.legs) = (self.arms | Generators::of(pair[0]), self.legs | Generators::of(pair[1]));

        Ok(pair
            .into_iter()
            .zip(offsets)
            .zip(labels)
            .try_for_each(|((x, offset), label)| self.settle(x, offset, label))?)
    }
}
