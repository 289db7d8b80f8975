//! A group over the integers, known by its Lie algebra and by bounds on the rest of its relations.
//!
//! In characteristic 0 an additive polynomial is linear. So the Lie algebra gives every form that
//! a step reads, and the step then holds in the group for each prime that it does not divide by.
//! What the Lie algebra cannot show is which generators may be legs and arms, since a curve need
//! not be a subgroup. docs/characters.md has the argument.
//!
//! The same holds modulo p for the group of a Lie ring, which its brackets define wherever it exists. Any group is
//! one if p exceeds its class.

use super::Shape;
use super::form::Form;
use super::relations::{Relations, Row};
use super::shape::CENTRE;
use crate::algebra::{Checked, Localisation, Poly, Primes, Ratio, Substitution, Watch};
use crate::groups::RootId;
use crate::groups::{ARGUMENT, OTHER_ARGUMENT};
use crate::rules::eval::Generators;

/// The coefficient of `e_to` in `[e_a, e_b]`, where a < b.
#[derive(Clone)]
struct Bracket {
    a: RootId,
    b: RootId,
    to: RootId,
    value: Ratio,
}

impl Bracket {
    /// The other generator and the coefficient in `[e_other, e_x]`, if this is a bracket with `x`.
    #[inline]
    fn with(&self, x: RootId, local: Localisation) -> Option<(RootId, Ratio)> {
        if self.b == x {
            Some((self.a, self.value.clone()))
        } else {
            (self.a == x).then(|| (self.b, local.neg(&self.value)))
        }
    }
}

#[derive(Clone)]
pub struct Brackets {
    brackets: Vec<Bracket>,
    /// Each curve x(t) that may differ from exp(t e_x), with an ideal modulo which, and Z, it does not.
    bent: Vec<(RootId, Generators)>,
    /// Above this characteristic the exponential map is defined on the whole core.
    class: u32,
}

impl Brackets {
    /// X_S, in which the roots of Z are still generators.
    pub fn of(shape: &Shape, local: Localisation) -> Checked<Brackets> {
        let brackets = shape.brackets().map(|sum| {
            let ([a, b, to], constant) = (sum.places(), shape.constant(sum));
            let value = local.ring.constant(if a < b { constant } else { -&constant }).into();
            Bracket { a: a.min(b), b: a.max(b), to, value }
        });
        let brackets = brackets.filter(|bracket| !bracket.value.is_zero());
        Ok(Brackets { brackets: brackets.collect(), bent: Vec::new(), class: shape.class() })
    }

    fn deviation(&self, x: RootId) -> Option<Generators> {
        self.bent.iter().find(|bent| bent.0 == x).map(|bent| bent.1)
    }

    fn bend(&mut self, x: RootId, ideal: Generators) {
        match self.bent.iter_mut().find(|bent| bent.0 == x) {
            Some((_, known)) => *known = *known | ideal,
            None => self.bent.push((x, ideal)),
        }
    }

    fn add(&mut self, [a, b, to]: [RootId; 3], value: Ratio, local: Localisation) -> Checked<()> {
        let (a, b, value) = if a < b { (a, b, value) } else { (b, a, local.neg(&value)) };
        match self.brackets.iter().position(|old| [old.a, old.b, old.to] == [a, b, to]) {
            None if value.is_zero() => {}
            None => self.brackets.push(Bracket { a, b, to, value }),
            Some(place) => {
                self.brackets[place].value = local.add(&self.brackets[place].value, &value)?;
                if self.brackets[place].value.is_zero() {
                    self.brackets.swap_remove(place);
                }
            }
        }
        Ok(())
    }
}

impl Relations for Brackets {
    fn copy(&self) -> Box<dyn Relations> {
        Box::new(self.clone())
    }

    fn has_curves(&self) -> bool {
        false
    }

    fn straighten(&mut self, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        self.bent.clear();
        watch.record_up_to(self.class, primes).map(|()| true)
    }

    fn outline(&self, form: &mut Form, _: Localisation) -> Checked<()> {
        for &Bracket { a, b, to, .. } in &self.brackets {
            form.join(a, b);
            if to != CENTRE {
                form.lead(a, Generators::of(to));
                form.lead(b, Generators::of(to));
            }
        }
        self.bent.iter().for_each(|&(x, ideal)| form.lead(x, ideal & form.all));
        Ok(())
    }

    fn row(&self, y: RootId, local: Localisation) -> Checked<(Row, u32)> {
        let entries = self.brackets.iter().filter_map(|bracket| bracket.with(y, local));
        Ok((entries.map(|(x, value)| Ok((x, value.times_variable(ARGUMENT)?))).collect::<Checked<_>>()?, 1))
    }

    fn commutator(&self, [a, b]: [RootId; 2], local: Localisation) -> Checked<Ratio> {
        let row = self.row(a, local)?.0.into_iter().find(|entry| entry.0 == b).map(|entry| entry.1);
        local.mul(&local.neg(&row.unwrap_or_default()), &Ratio::variable(OTHER_ARGUMENT))
    }

    fn offset(
        &self,
        y: RootId,
        _: Localisation,
        watch: &Watch,
        primes: &mut Primes,
    ) -> Checked<Option<Ratio>> {
        if self.deviation(y).is_some() {
            watch.record_up_to(self.class, primes)?;
        }
        // The basis is that of the Lie algebra, in which exp(t e_y) is already a subgroup.
        Ok(Some(Poly::zero().into()))
    }

    fn shift(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        shifts: &Row,
        _: bool,
        local: Localisation,
    ) -> Checked<()> {
        let of_arm = self.brackets.iter().filter(|_| !shifts.is_empty());
        let of_arm: Vec<_> = of_arm.filter_map(|old| Some((old.to, old.with(arm, local)?))).collect();
        // The form can be non-zero on a curve whose tangent it kills, and that curve is shifted too.
        for (_, ideal) in self.bent.iter_mut().filter(|bent| !(bent.1 & form.partners(leg)).is_empty()) {
            *ideal = *ideal | form.above(arm);
        }
        let inherited = self.deviation(arm);
        self.brackets.retain(|old| ![old.a, old.b].contains(&leg) && ![old.a, old.b, old.to].contains(&arm));
        for (w, shift) in shifts {
            let between = of_arm.iter().filter(|(_, (other, _))| other == w).map(|(to, _)| *to);
            let between: Generators = between.collect();
            if inherited.is_some() || !between.is_empty() {
                let ideal = form.closure(between - Generators::of(CENTRE));
                self.bend(*w, ideal | inherited.unwrap_or(Generators::EMPTY));
            }
            let slope = shift.coefficient(ARGUMENT, 1);
            for (to, (other, value)) in of_arm.iter().filter(|(_, (other, _))| other != w && *other != leg) {
                self.add([*other, *w, *to], local.mul(&slope, value)?, local)?;
            }
        }
        Ok(())
    }

    fn identify(&mut self, y: RootId, value: &Ratio, local: Localisation) -> Checked<()> {
        let slope = value.coefficient(ARGUMENT, 1);
        for old in self.brackets.extract_if(.., |old| old.to == y).collect::<Vec<_>>() {
            self.add([old.a, old.b, CENTRE], local.mul(&old.value, &slope)?, local)?;
        }
        Ok(())
    }

    fn remove(&mut self, generators: Generators) {
        self.brackets.retain(|old| !generators.contains(old.a) && !generators.contains(old.b));
        self.bent.retain(|(x, _)| !generators.contains(*x));
    }

    fn substitute(&mut self, substitutions: &[Substitution], local: Localisation) -> Checked<()> {
        self.brackets
            .iter_mut()
            .try_for_each(|bracket| local.substitute(&mut bracket.value, substitutions))?;
        self.brackets.retain(|bracket| !bracket.value.is_zero());
        Ok(())
    }
}
