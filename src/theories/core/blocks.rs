//! The steps that take several generators at once, where their forms are linear.

use super::Label;
use super::form::{Form, Pairing};
use super::state::{Reliance, State};
use crate::algebra::{Checked, Localisation, Ratio};
use crate::groups::{ARGUMENT, RootId};
use crate::rules::eval::Generators;
use crate::search::Refusal;

impl Form {
    /// The pairings between two sets, if the second is within Y and each form is a multiple of t.
    fn linear(&self, arms: Generators, legs: Generators) -> Option<Vec<&Pairing>> {
        let between = self.pairings.iter().filter(|own| arms.contains(own.arm) && legs.contains(own.leg));
        let between: Vec<&Pairing> = between.collect();
        let is_linear = |own: &&Pairing| {
            own.arm != own.leg
                && own.exact.numerator.terms().iter().all(|term| term.monomial.exponent(ARGUMENT) == 1)
        };
        ((legs - self.legs).is_empty() && between.iter().all(is_linear)).then_some(between)
    }

    /// That of the coefficients of the forms, if they are linear and there are as many arms as legs.
    pub fn determinant(&self, [arms, legs]: [Generators; 2], local: Localisation) -> Checked<Option<Ratio>> {
        let Some(pairings) = self.linear(arms, legs).filter(|_| arms.len() == legs.len()) else {
            return Ok(None);
        };
        local.determinant(arms.len(), &entries(&pairings, [arms, legs]))
    }

    /// That of the commutator form on a subset of Y, if the form is bilinear there.
    pub fn pfaffian(&self, set: Generators, local: Localisation) -> Checked<Option<Ratio>> {
        let Some(pairings) = self.bilinear(set) else { return Ok(None) };
        local.pfaffian(set.len(), &entries(&pairings, [set; 2]))
    }

    /// The same for all its subsets, by their size.
    pub fn pfaffians(&self, set: Generators, local: Localisation) -> Checked<Option<Vec<Vec<Ratio>>>> {
        self.bilinear(set)
            .map(|pairings| local.pfaffians(set.len(), &entries(&pairings, [set; 2])))
            .transpose()
    }

    pub fn bilinear(&self, set: Generators) -> Option<Vec<&Pairing>> {
        self.linear(set, set).filter(|pairings| pairings.iter().all(|own| own.twist == 1))
    }
}

/// The coefficient of the form between the i-th arm and the j-th leg, unless they commute.
fn entries(pairings: &[&Pairing], sets: [Generators; 2]) -> impl Fn(usize, usize) -> Option<Ratio> {
    let [arms, legs] = sets.map(|set| set.iter().collect::<Vec<RootId>>());
    move |i, j| {
        pairings.iter().find(|own| (own.arm, own.leg) == (arms[i], legs[j])).map(|own| own.exact_leading())
    }
}

impl State {
    fn is_unit(&self, value: Option<Ratio>, reliance: &mut Reliance) -> Checked<bool> {
        let local = self.parameters.local();
        let Some(value) = value.filter(|value| !value.is_zero()) else { return Ok(false) };
        local.units.prove(local.ring, &value.numerator, reliance.watch, reliance.primes)
    }

    /// Induces over a block of arms and inflates over as many legs.
    ///
    /// No arm is derived, so the other generators and Z span a normal subgroup H, which centralises the legs.
    /// The determinant is a unit, so the arms permute simply transitively the extensions of φ to the legs. By Clifford's
    /// theorem the characters over φ are then induced from those of H over any one extension.
    pub fn reduce_block(
        &mut self,
        form: &Form,
        [arms, legs]: [Generators; 2],
        reliance: &mut Reliance,
    ) -> Result<(), Refusal> {
        if legs.is_empty() {
            return Err(Refusal::Loop);
        }
        if !(arms & (form.derived | form.finite | legs)).is_empty() {
            return Err(Refusal::Undefined("takes a block with an arm that is derived, finite or a leg"));
        }
        if legs.iter().any(|y| !(form.partners(y) - arms).is_empty()) {
            return Err(Refusal::Undefined("takes a block with a leg that has a partner outside its arms"));
        }
        if !self.is_unit(form.determinant([arms, legs], self.parameters.local())?, reliance)? {
            return Err(Refusal::Undefined("takes a block whose determinant is not proved non-zero"));
        }
        let offsets = legs.iter().map(|y| self.offset(form, y, reliance)).collect::<Result<Vec<_>, _>>()?;
        self.relations.remove(arms);
        self.generators = self.generators - arms;
        (self.arms, self.legs) = (self.arms | arms, self.legs | legs);
        Ok(legs.iter().zip(offsets).try_for_each(|(y, offset)| self.settle(y, offset, Label::None))?)
    }

    /// Ends a state in which V/Z is a symplectic space over F_q. Then Z is the centre of V modulo the kernel
    /// of φ, so one character lies over φ, and the square of its degree is the index of Z.
    pub fn finish_nondegenerate(&mut self, form: &Form, reliance: &mut Reliance) -> Result<(), Refusal> {
        if self.is_constructing() {
            return Err(Refusal::Undefined(
                "ends a branch with no subgroup to induce from, which a list needs",
            ));
        }
        if !self.is_unit(form.pfaffian(form.all, self.parameters.local())?, reliance)? {
            return Err(Refusal::Undefined("ends a branch whose Pfaffian is not proved non-zero"));
        }
        self.half_dimension += form.all.len() / 2;
        self.relations.remove(form.all);
        self.generators = Generators::EMPTY;
        Ok(())
    }
}
