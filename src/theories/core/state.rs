//! A family of groups V with centre Z, and the steps that keep its characters over φ.

use super::brackets::Brackets;
use super::form::{Form, Pairing};
use super::presentation::Presentation;
use super::relations::Relations;
use super::{Construction, Curve, Label, Shape};
use crate::algebra::{Checked, Count, Degree, Primes, Ratio, Ring, Units, VarSet, Watch};
use crate::groups::{ARGUMENT, OTHER_ARGUMENT, RootId};
use crate::rules::eval::Generators;
use crate::search::Refusal;
use crate::theories::conditions::Case;
use crate::theories::parameters::{Mass, Parameters, Parametrised};

/// What a step needs in order to say which primes it relies on.
pub struct Reliance<'a> {
    pub watch: &'a Watch,
    pub primes: &'a mut Primes,
}

/// What a step does to the set of values of the parameters.
pub enum Effect {
    Same,
    Narrows,
    Empties,
}

#[derive(Clone)]
pub struct State {
    pub(super) relations: Box<dyn Relations>,
    pub(super) generators: Generators,
    pub parameters: Parameters,
    /// The sets I and J.
    pub(super) arms: Generators,
    pub(super) legs: Generators,
    /// Half the dimension on which the form has been found non-degenerate, with no choice of arms.
    pub(super) half_dimension: usize,
    /// The radicals X′ of finite order have p to this power elements between them.
    pub(super) radicals: i32,
    /// The arms that are still generators, each with a root of its form.
    pub(super) finite: Vec<(RootId, Ratio)>,
    /// How many more there have been, which a second leg has since taken as its arm.
    pub(super) spent: usize,
    /// Half the rank of the commutator form on the finite ones, once the state has ended.
    pub(super) half_rank: i32,
    /// The number of parameters in F_q that no polynomial involves.
    pub(super) free: usize,
    /// For each generator, its curve in U. Empty unless the characters are being constructed.
    pub(super) curves: Vec<Curve>,
}

impl State {
    /// The characters are constructed if the roots of the generators are given.
    pub fn start(shape: &Shape, ring: Ring, roots: &[RootId]) -> Checked<State> {
        let parameters = Parameters::none(ring, shape.torus());
        let relations: Box<dyn Relations> = match shape.has_algebra(ring) && roots.is_empty() {
            true => Box::new(Brackets::of(shape, parameters.local())?),
            false => Box::new(Presentation::of(shape, parameters.local())?),
        };
        let mut state = State {
            relations,
            generators: shape.generators(),
            parameters,
            arms: Generators::EMPTY,
            legs: Generators::EMPTY,
            half_dimension: 0,
            radicals: 0,
            finite: Vec::new(),
            spent: 0,
            half_rank: 0,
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
        let (local, mut form) = (
            self.parameters.local(),
            Form::new(self.generators, self.finite.iter().map(|arm| arm.0).collect()),
        );
        self.relations.outline(&mut form, local)?;
        for leg in form.legs.iter() {
            if form.partners(leg).is_empty() {
                continue;
            }
            let (row, twist) = self.relations.row(leg, local)?;
            // A commutator can be non-trivial and yet lie in the kernel of φ.
            (form.partners(leg) - row.iter().map(|entry| entry.0).collect())
                .iter()
                .for_each(|other| form.part(leg, other));
            for (arm, exact) in row {
                let f = local.units.strip(local.ring, exact.numerator.clone());
                let mut leading = f.coefficient(ARGUMENT, f.degree_in(ARGUMENT));
                if leading.terms().len() < f.terms().len() {
                    leading = local.units.strip(local.ring, leading);
                }
                let root = self.finite.iter().find(|own| own.0 == arm);
                let value = root.map(|(_, root)| local.compose(&exact, &[(ARGUMENT, root)])).transpose()?;
                let value = value.map(|value| local.units.strip(local.ring, value.numerator));
                form.pairings.push(Pairing { arm, leg, form: f, leading, exact, twist, value });
            }
        }
        Ok(form)
    }

    pub fn size(&self) -> usize {
        self.generators.len()
    }

    /// A new parameter times t.
    pub(super) fn new_value(&mut self, y: RootId, nonzero: bool) -> Checked<Ratio> {
        let parameter =
            Ratio::variable(self.parameters.introduce(Some(y), nonzero, VarSet::of(OTHER_ARGUMENT))?);
        self.parameters.local().mul(&parameter, &Ratio::variable(ARGUMENT))
    }

    /// Gives λ its value on a central generator, which may lack one only if no relation has it.
    pub(super) fn settle(&mut self, y: RootId, value: Option<Ratio>, label: Label) -> Checked<()> {
        self.relations.remove(Generators::of(y));
        self.generators = self.generators - Generators::of(y);
        value.iter().try_for_each(|value| self.relations.identify(y, value, self.parameters.local()))?;
        if let Some(curve) = self.curves.get_mut(y.index()) {
            (curve.value, curve.label) = (value, label);
        }
        Ok(())
    }

    /// A value on a leg that extends φ, where a relation or the construction needs one.
    pub(super) fn offset(
        &self,
        form: &Form,
        y: RootId,
        reliance: &mut Reliance,
    ) -> Result<Option<Ratio>, Refusal> {
        if !form.legs.contains(y) || form.partners(y).contains(y) {
            return Err(Refusal::Undefined("needs a generator of Y that commutes with itself"));
        }
        if !form.derived.contains(y) && !self.is_constructing() {
            return Ok(None);
        }
        match self.relations.offset(y, self.parameters.local(), reliance.watch, reliance.primes)? {
            None if form.derived.contains(y) => {
                Err(Refusal::Unsupported("meets a derived leg with elements of order p²"))
            }
            offset => Ok(offset),
        }
    }

    /// Extends μ to a central generator in every way.
    pub fn extend(&mut self, form: &Form, y: RootId, reliance: &mut Reliance) -> Result<(), Refusal> {
        if !form.partners(y).is_empty() && (self.is_constructing() || !form.true_partners(y).is_empty()) {
            return Err(Refusal::Undefined("extends to a generator that is not central"));
        }
        self.extend_in_stabiliser(form, y, reliance)
    }

    /// The same where the generator is central once its partners have gone.
    pub(super) fn extend_in_stabiliser(
        &mut self,
        form: &Form,
        y: RootId,
        reliance: &mut Reliance,
    ) -> Result<(), Refusal> {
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
        if !form.derived.is_empty() || !form.pairings.is_empty() || !form.finite.is_empty() {
            return Err(Refusal::Undefined(
                "ends a branch whose group is not abelian, or has a derived generator",
            ));
        }
        form.all.iter().try_for_each(|y| self.extend(form, y, reliance))
    }

    pub fn degree(&self) -> Degree {
        Degree {
            q: self.arms.len() + self.half_dimension,
            p: self.half_rank - self.radicals - self.finite.len() as i32,
        }
    }

    /// The least and the greatest d for which one of its degrees can be q^d, where it keeps the Lie algebra.
    pub fn degree_bounds(&self) -> [usize; 2] {
        // Each arm gives a factor q, and the square of what is left is at most the index of the centre.
        let paired = self
            .form()
            .map_or(self.size(), |form| form.all.iter().filter(|&y| !form.partners(y).is_empty()).count());
        [self.degree().q, self.degree().q + paired / 2]
    }

    /// The number of characters, from that of the values of the parameters.
    pub fn characters(&self, values: &Count) -> Option<Count> {
        let exponent = 2 * (self.radicals + self.finite.len() as i32 - self.half_rank);
        let p = self.parameters.ring.characteristic().unwrap_or(1);
        (0..self.finite.len() + self.spent)
            .try_fold(values.times_cell(0, self.free).times_power(p, exponent), |count, _| count.over_q())
    }

    pub fn is_constructing(&self) -> bool {
        !self.curves.is_empty()
    }

    /// The characters of a state that is constructing them and has no generators left.
    pub fn construction(&self) -> Construction {
        let Parameters { ring, variables, origins, units, zero, clauses, .. } = &self.parameters;
        let root = |x: RootId| self.curves[x.index()].root;
        let [arms, legs] = [self.arms, self.legs].map(|set| set.iter().map(root).collect::<Vec<_>>());
        let is_kept =
            |curve: &&Curve| !arms.contains(&curve.root) || matches!(curve.label, Label::Radical { .. });
        Construction {
            ring: *ring,
            parameters: variables.iter().map(|a| (a, origins[a.index()].map(root))).collect(),
            units: Units::clone(units),
            zero: zero.clone(),
            clauses: clauses.clone(),
            curves: self.curves.iter().filter(is_kept).cloned().collect(),
            arms,
            legs,
            half_rank: self.half_rank,
        }
    }
}

impl Parametrised for State {
    fn parameters(&mut self) -> &mut Parameters {
        &mut self.parameters
    }

    /// The sum of the squared degrees of its characters.
    fn mass(&self) -> Mass<'_> {
        let finite: Generators = self.finite.iter().map(|arm| arm.0).collect();
        let free =
            self.free + 2 * self.degree().q + (self.generators - finite).len() - finite.len() - self.spent;
        Mass { parameters: &self.parameters, nonzero: 0, free: free as i32 }
    }

    fn restrict(&mut self, case: &Case) -> Checked<()> {
        self.parameters.restrict(case)?;
        let (substitutions, local) = (&case.substitutions, self.parameters.local());
        if !substitutions.is_empty() || !case.zero.is_empty() {
            self.relations.substitute(substitutions, local)?;
        }
        self.finite.iter_mut().try_for_each(|(_, root)| local.substitute(root, substitutions))?;
        self.curves.iter_mut().try_for_each(|curve| curve.substitute(substitutions, local))
    }
}
