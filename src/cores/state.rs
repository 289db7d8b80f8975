//! A family of groups V with centre Z, and the steps that keep its characters over φ.

use super::parameters::Parameters;
use super::relations::{Relations, Row};
use super::{Construction, Curve, Degree, Label, Shape};
use crate::algebra::{Checked, Primes, Ratio, Ring, TooLarge, Watch};
use crate::conditions::Case;
use crate::plan::{ARGUMENT, Form, Generators, Pairing};
use crate::roots::RootId;

/// Why a step is not defined. The text continues "rule `name` …".
pub enum Refusal {
    Undefined(&'static str),
    Limit(TooLarge),
}

impl From<TooLarge> for Refusal {
    fn from(limit: TooLarge) -> Refusal {
        Refusal::Limit(limit)
    }
}

/// What a step needs in order to say which primes it relies on.
pub struct Reliance<'a> {
    pub watch: &'a Watch,
    pub primes: &'a mut Primes,
}

#[derive(Clone)]
pub struct State<R> {
    relations: R,
    generators: Generators,
    pub parameters: Parameters,
    /// The sets I and J.
    arms: Generators,
    legs: Generators,
    /// The number of pairs of radicals of order p.
    radicals: i32,
    /// The number of parameters in F_q that no polynomial involves.
    free: usize,
    /// For each generator, its curve in U. Empty unless the characters are being constructed.
    curves: Vec<Curve>,
}

impl<R: Relations> State<R> {
    /// The characters are constructed if the roots of the generators are given.
    pub fn start(shape: &Shape, ring: Ring, roots: &[RootId]) -> Checked<State<R>> {
        let parameters = Parameters::none(shape, ring);
        let mut state = State {
            relations: R::of(shape, parameters.local())?,
            generators: shape.generators(),
            parameters,
            arms: Generators::EMPTY,
            legs: Generators::EMPTY,
            radicals: 0,
            free: 0,
            curves: roots.iter().map(|&root| Curve::of_root(root, Label::None)).collect(),
        };
        for z in shape.z.iter() {
            let value = state.new_value(z, true)?;
            state.settle(z, Some(value), Label::None)?;
        }
        Ok(state)
    }

    pub fn form(&self) -> Checked<Form> {
        let (local, mut form) = (self.parameters.local(), Form::new(self.generators));
        self.relations.outline(&mut form, local)?;
        for leg in form.legs.iter() {
            if form.partners(leg).is_empty() {
                continue;
            }
            for (arm, f) in self.relations.row(leg, local)?.0 {
                let f = local.units.strip(local.ring, f.numerator);
                let leading = local.units.strip(local.ring, f.coefficient(ARGUMENT, f.degree_in(ARGUMENT)));
                form.pairings.push(Pairing { arm, leg, form: f, leading });
            }
        }
        Ok(form)
    }

    pub fn size(&self) -> usize {
        self.generators.len()
    }

    pub fn restrict(&mut self, case: &Case) -> Checked<()> {
        self.parameters.restrict(case)?;
        let (substitutions, local) = (&case.substitutions, self.parameters.local());
        if !substitutions.is_empty() {
            self.relations.substitute(substitutions, local)?;
        }
        self.curves.iter_mut().try_for_each(|curve| curve.substitute(substitutions, local))
    }

    /// A new parameter times t.
    fn new_value(&mut self, y: RootId, nonzero: bool) -> Checked<Ratio> {
        let parameter = Ratio::variable(self.parameters.introduce(y, nonzero)?);
        self.parameters.local().mul(&parameter, &Ratio::variable(ARGUMENT))
    }

    /// Gives λ its value on a central generator, which may lack one only if no relation has it.
    fn settle(&mut self, y: RootId, value: Option<Ratio>, label: Label) -> Checked<()> {
        self.relations.remove(Generators::of(y));
        self.generators = self.generators - Generators::of(y);
        value.iter().try_for_each(|value| self.relations.identify(y, value, self.parameters.local()))?;
        if let Some(curve) = self.curves.get_mut(y.index()) {
            (curve.value, curve.label) = (value, label);
        }
        Ok(())
    }

    /// A value on a leg that extends φ, where a relation or the construction needs one.
    fn offset(&self, form: &Form, y: RootId, reliance: &mut Reliance) -> Result<Option<Ratio>, Refusal> {
        if !form.legs.contains(y) || form.partners(y).contains(y) {
            return Err(Refusal::Undefined("needs a generator of Y that commutes with itself"));
        }
        if !form.derived.contains(y) && !self.is_constructing() {
            return Ok(None);
        }
        match self.relations.offset(y, self.parameters.local(), reliance.watch, reliance.primes)? {
            None if form.derived.contains(y) => {
                Err(Refusal::Undefined("meets a derived leg with elements of order p²"))
            }
            offset => Ok(offset),
        }
    }

    /// Extends μ to a central generator in every way.
    pub fn extend(&mut self, form: &Form, y: RootId, reliance: &mut Reliance) -> Result<(), Refusal> {
        if !form.partners(y).is_empty() {
            return Err(Refusal::Undefined("extends to a generator that is not central"));
        }
        match self.offset(form, y, reliance)? {
            Some(offset) if form.derived.contains(y) => {
                let value = self.new_value(y, false)?;
                self.settle(y, Some(self.parameters.local().add(&value, &offset)?), Label::None)?;
            }
            offset => {
                self.free += 1;
                self.settle(y, offset, Label::Free)?;
            }
        }
        Ok(())
    }

    /// Extends μ to the whole of an abelian V.
    pub fn finish(&mut self, form: &Form, reliance: &mut Reliance) -> Result<(), Refusal> {
        if !form.derived.is_empty() || !form.pairings.is_empty() {
            return Err(Refusal::Undefined(
                "ends a branch whose group is not abelian, or has a derived generator",
            ));
        }
        form.all.iter().try_for_each(|y| self.extend(form, y, reliance))
    }

    fn is_unit(&self, f: &Ratio, reliance: &mut Reliance) -> Checked<bool> {
        let Parameters { ring, units, .. } = &self.parameters;
        let Some(constant) = units.cofactor(*ring, &f.numerator) else { return Ok(false) };
        if *ring == Ring::INTEGERS {
            reliance.watch.record(&constant, reliance.primes)?;
        }
        Ok(true)
    }

    /// Induces over an arm and inflates over a leg. With an order, first keeps only the parameters
    /// for which their radicals have it. `false` means that none is left.
    pub fn reduce(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        radical: Option<i64>,
        reliance: &mut Reliance,
    ) -> Result<bool, Refusal> {
        let (offset, local) = (self.offset(form, leg, reliance)?, self.parameters.local());
        let (mut others, twist) = self.relations.row(leg, local)?;
        let place = others.iter().position(|entry| entry.0 == arm).filter(|_| form.arms(leg).contains(arm));
        let f = others
            .remove(place.ok_or(Refusal::Undefined("takes an arm that is not among `arms` of its leg"))?)
            .1;
        let degree = f.numerator.degree_in(ARGUMENT);
        let (leading, linear) = (f.coefficient(ARGUMENT, degree), f.coefficient(ARGUMENT, 1));
        if !self.is_unit(&leading, reliance)? {
            return Err(Refusal::Undefined("takes an arm whose form is not proved non-zero"));
        }
        if degree > 1 && !others.is_empty() {
            return Err(Refusal::Undefined("takes one of several partners, and its form is not linear"));
        }
        if f.numerator.terms().len() == leading.numerator.terms().len() {
            if radical.is_some_and(|order| order != 1) {
                return Ok(false);
            }
        } else {
            let p = local.ring.characteristic().filter(|&p| p == i64::from(degree));
            let (Some(p), Some(order), true) = (p, radical, self.is_unit(&linear, reliance)?) else {
                return Err(Refusal::Undefined("takes an arm whose radical is not known"));
            };
            let power = local.neg(&local.div(&linear, &leading)?);
            // Every element is a first power.
            if order != p && (order != 1 || p == 2) {
                return Ok(false);
            }
            self.parameters.powers.extend((p > 2).then(|| (power.clone(), order == p)));
            if order == p {
                let labels =
                    [Label::Radical { power: power.clone() }, Label::Coset { power, scale: leading, twist }];
                return self.keep_radicals(form, [arm, leg], labels, reliance).map(|()| true);
            }
        }
        let local = self.parameters.local();
        let shifts = others.iter().map(|(w, g)| Ok((*w, local.neg(&local.div(g, &leading)?))));
        let shifts = shifts.collect::<Checked<Row>>()?;
        self.relations.centralise(form, [arm, leg], &shifts, local)?;
        if let Some(curve) = self.curves.get(arm.index()).cloned() {
            shifts.iter().try_for_each(|(w, u)| self.curves[w.index()].shift(&curve, u, local))?;
        }
        self.relations.remove(Generators::of(arm));
        self.generators = self.generators - Generators::of(arm);
        (self.arms, self.legs) = (self.arms | Generators::of(arm), self.legs | Generators::of(leg));
        self.settle(leg, offset, Label::None)?;
        Ok(true)
    }

    /// Splits off a three-dimensional group whose radicals have order p. It has p² characters of degree q/p.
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
        self.radicals += 1;
        Ok(pair
            .into_iter()
            .zip(offsets)
            .zip(labels)
            .try_for_each(|((x, offset), label)| self.settle(x, offset, label))?)
    }

    pub fn degree(&self) -> Degree {
        Degree { q: self.arms.len(), p: -self.radicals }
    }

    /// The exponents of q and p in the number of characters for one value of the parameters.
    pub fn multiplicity(&self) -> (usize, i32) {
        (self.free, 2 * self.radicals)
    }

    pub fn is_constructing(&self) -> bool {
        !self.curves.is_empty()
    }

    /// The characters of a state that is constructing them and has no generators left.
    pub fn construction(self) -> Construction {
        let Parameters { ring, variables, origins, units, powers, .. } = self.parameters;
        let root = |x: RootId| self.curves[x.index()].root;
        let parameters = variables.iter().map(|a| (a, root(origins[a.index()]))).collect();
        let [arms, legs] = [self.arms, self.legs].map(|set| set.iter().map(root).collect::<Vec<_>>());
        let mut curves = self.curves;
        curves.retain(|curve| !arms.contains(&curve.root) || matches!(curve.label, Label::Radical { .. }));
        Construction { ring, parameters, units, powers, curves, arms, legs }
    }
}
