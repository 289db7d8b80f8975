//! A family of groups V with centre Z, and the steps that keep its characters over φ.

use super::collector::OTHER_ARGUMENT;
use super::relations::{Relations, Row};
use super::{Construction, Curve, Label, Shape};
use crate::algebra::Degree;
use crate::algebra::{Checked, Count, Primes, Ratio, Ring, TooLarge, VarSet, Watch};
use crate::conditions::Case;
use crate::plan::{ARGUMENT, Form, Generators, Pairing, Refusal};
use crate::roots::RootId;
use crate::strata::{Clause, Parameters};

/// What a step needs in order to say which primes it relies on.
pub struct Reliance<'a> {
    pub watch: &'a Watch,
    pub primes: &'a mut Primes,
}

#[derive(Clone)]
pub struct State<R> {
    pub(super) relations: R,
    pub(super) generators: Generators,
    pub parameters: Parameters,
    /// The sets I and J.
    pub(super) arms: Generators,
    pub(super) legs: Generators,
    /// The radicals X′ of finite order have p to this power elements between them.
    radicals: i32,
    /// The arms that are still generators, each with a root of its form.
    pub(super) finite: Vec<(RootId, Ratio)>,
    /// Half the rank of the commutator form on those, once the state has ended.
    pub(super) half_rank: i32,
    /// The number of parameters in F_q that no polynomial involves.
    free: usize,
    /// For each generator, its curve in U. Empty unless the characters are being constructed.
    pub(super) curves: Vec<Curve>,
}

impl<R: Relations> State<R> {
    /// The characters are constructed if the roots of the generators are given.
    pub fn start(shape: &Shape, ring: Ring, roots: &[RootId]) -> Checked<State<R>> {
        let parameters = Parameters::none(ring, shape.torus());
        let mut state = State {
            relations: R::of(shape, parameters.local())?,
            generators: shape.generators(),
            parameters,
            arms: Generators::EMPTY,
            legs: Generators::EMPTY,
            radicals: 0,
            finite: Vec::new(),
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
            let row = self.relations.row(leg, local)?.0;
            // A commutator can be non-trivial and yet lie in the kernel of φ.
            (form.partners(leg) - row.iter().map(|entry| entry.0).collect())
                .iter()
                .for_each(|other| form.part(leg, other));
            for (arm, f) in row {
                let modular = local
                    .ring
                    .characteristic()
                    .map(|_| f.coefficient(ARGUMENT, f.numerator.degree_in(ARGUMENT)));
                let f = local.units.strip(local.ring, f.numerator);
                let leading = local.units.strip(local.ring, f.coefficient(ARGUMENT, f.degree_in(ARGUMENT)));
                form.pairings.push(Pairing {
                    arm,
                    leg,
                    form: f,
                    leading,
                    unstripped: modular.unwrap_or_default(),
                });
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
        if !substitutions.is_empty() || !case.zero.is_empty() {
            self.relations.substitute(substitutions, local)?;
        }
        self.finite.iter_mut().try_for_each(|(_, root)| local.substitute(root, substitutions))?;
        self.curves.iter_mut().try_for_each(|curve| curve.substitute(substitutions, local))
    }

    /// A new parameter times t.
    fn new_value(&mut self, y: RootId, nonzero: bool) -> Checked<Ratio> {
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
        if !form.derived.is_empty() || !form.pairings.is_empty() || !form.finite.is_empty() {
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
        let leading = f.coefficient(ARGUMENT, degree);
        if !self.is_unit(&leading, reliance)? {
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
            return Ok(false);
        };
        if most > 1 {
            self.parameters.require(Clause::Kernel { map: f.clone(), known: Vec::new(), dimension });
        }
        if dimension > 0 {
            self.radicals += dimension as i32;
            let labels = [Label::Radical { form: f.clone() }, Label::Coset { form: f, twist }];
            return self.keep_radicals(form, [arm, leg], labels, reliance).map(|()| true);
        }
        let local = self.parameters.local();
        let shifts = others.iter().map(|(w, g)| Ok((*w, local.neg(&local.div(g, &leading)?))));
        let shifts = shifts.collect::<Checked<Row>>()?;
        self.shift(form, [arm, leg], &shifts, true)?;
        self.relations.remove(Generators::of(arm));
        self.generators = self.generators - Generators::of(arm);
        (self.arms, self.legs) = (self.arms | Generators::of(arm), self.legs | Generators::of(leg));
        self.settle(leg, offset, Label::None)?;
        Ok(true)
    }

    fn shift(&mut self, form: &Form, pair: [RootId; 2], shifts: &Row, centralises: bool) -> Checked<()> {
        let local = self.parameters.local();
        self.relations.shift(form, pair, shifts, centralises, local)?;
        let Some(curve) = self.curves.get(pair[0].index()).cloned() else { return Ok(()) };
        shifts.iter().try_for_each(|(w, u)| self.curves[w.index()].shift(&curve, u, local))
    }

    /// A step of Euclid's algorithm: replaces w(t) by w(t) arm(u(t)), which cancels the leading term of its form.
    pub fn lower(&mut self, form: &Form, w: RootId, [arm, leg]: [RootId; 2]) -> Result<(), Refusal> {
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
        let shift = |((n, c), (m, h)): ((u32, Ratio), (u32, Ratio))| {
            let root = local.root(&local.neg(&local.div(&c, &h).ok()?), m, VarSet::EMPTY)?;
            local.mul(&root, &local.pow(&Ratio::variable(ARGUMENT), (n / m).into()).ok()?).ok()
        };
        let u = forms
            .and_then(shift)
            .ok_or(Refusal::Undefined("reduces a form whose leading term the arm cannot cancel"))?;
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

    pub fn degree(&self) -> Degree {
        Degree { q: self.arms.len(), p: self.half_rank - self.radicals - self.finite.len() as i32 }
    }

    /// The number of characters, from that of the values of the parameters.
    pub fn characters(&self, values: &Count) -> Option<Count> {
        let exponent = 2 * (self.radicals + self.finite.len() as i32 - self.half_rank);
        let p = self.parameters.ring.characteristic().unwrap_or(1);
        self.finite
            .iter()
            .try_fold(values.times_cell(0, self.free).times_power(p, exponent), |count, _| count.over_q())
    }

    pub fn is_constructing(&self) -> bool {
        !self.curves.is_empty()
    }

    /// The characters of a state that is constructing them and has no generators left.
    pub fn construction(self) -> Construction {
        let Parameters { ring, variables, origins, units, zero, clauses, .. } = self.parameters;
        let root = |x: RootId| self.curves[x.index()].root;
        let parameters = variables.iter().map(|a| (a, origins[a.index()].map(root))).collect();
        let [arms, legs] = [self.arms, self.legs].map(|set| set.iter().map(root).collect::<Vec<_>>());
        let mut curves = self.curves;
        curves.retain(|curve| !arms.contains(&curve.root) || matches!(curve.label, Label::Radical { .. }));
        Construction { ring, parameters, units, zero, clauses, curves, arms, legs, half_rank: self.half_rank }
    }
}
