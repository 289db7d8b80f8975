//! Arms that stay on as generators of order p, where other generators do not commute with them.

use super::Label;
use super::form::Form;
use super::state::{Reliance, State};
use crate::algebra::{Poly, Ratio, VarSet};
use crate::groups::{ARGUMENT, OTHER_ARGUMENT, RootId};
use crate::rules::eval::Generators;
use crate::search::Refusal;
use crate::theories::parameters::Clause;

/// The most pairs of finite generators whose commutators are sorted into cases.
const MAX_PAIRS: usize = 10;

impl State {
    /// Passes to the stabiliser of the characters of a leg, where its one arm has a form with p roots.
    /// Returns the equation of the parameter that stands for one of them.
    pub fn narrow(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        reliance: &mut Reliance,
    ) -> Result<Poly, Refusal> {
        let (offset, ring) = (self.offset(form, leg, reliance)?, self.parameters.ring);
        let (row, twist) = self.relations.row(leg, self.parameters.local())?;
        let has_p_roots = |f: &Ratio| {
            let [low, high] = [ring.depth(&f.numerator, ARGUMENT), f.numerator.degree_in(ARGUMENT)];
            let terms = f.numerator.collected(VarSet::of(ARGUMENT));
            ring.characteristic() == Some((high / low).into())
                && terms.len() == 2
                && terms.iter().all(|(_, c)| self.parameters.is_unit(c))
        };
        let ([(only, f)], true) = (&row[..], form.arms(leg).contains(arm) && !form.derived.contains(arm))
        else {
            return Err(Refusal::Undefined(
                "narrows an arm that is derived, or is not the only partner of its leg",
            ));
        };
        if *only != arm || !has_p_roots(f) {
            return Err(Refusal::Undefined("narrows an arm whose form is not h*(t^p - d*t) up to Frobenius"));
        }
        let root = Ratio::variable(self.parameters.introduce(None, true, VarSet::of(OTHER_ARGUMENT))?);
        self.parameters.repeat(ring.characteristic().map_or(1, |p| p - 1));
        // The characters of the leg fall into p orbits. All q are kept, and the count is divided at the end.
        let parameter =
            Ratio::variable(self.parameters.introduce(Some(leg), false, VarSet::of(OTHER_ARGUMENT))?);
        let local = self.parameters.local();
        let own = local.mul(&parameter, &local.pow(&Ratio::variable(ARGUMENT), twist.into())?)?;
        let value = offset.map(|offset| local.add(&own, &offset)).transpose()?;
        let equation = local.compose(f, &[(ARGUMENT, &root)])?.numerator;
        self.settle(leg, value, Label::Modulo { form: f.clone() })?;
        if let Some(curve) = self.curves.get_mut(arm.index()) {
            (curve.value, curve.label) = (None, Label::Radical { form: f.clone() });
        }
        (self.arms, self.legs) = (self.arms | Generators::of(arm), self.legs | Generators::of(leg));
        self.finite.push((arm, root));
        Ok(equation)
    }

    /// Induces over a finite generator that is the only partner of a leg, and extends μ to that.
    ///
    /// The generator moves the q extensions in orbits of p, and the others make up the stabiliser of each. All q are kept.
    /// That counts each character p times, and so makes up for the p extensions to the generator that it no longer has.
    pub fn spend(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        reliance: &mut Reliance,
    ) -> Result<(), Refusal> {
        if self.is_constructing() {
            return Err(Refusal::Unsupported("takes a finite arm in a list"));
        }
        let value = form.pairing(arm, leg).and_then(|own| own.value.as_ref());
        let is_alone = form.true_partners(leg) == Generators::of(arm) && !form.derived.contains(arm);
        if !is_alone || !value.is_some_and(|value| self.parameters.is_unit(value)) {
            return Err(Refusal::Undefined(
                "takes a finite arm that is derived, is not alone, or may commute with its leg",
            ));
        }
        self.finite.retain(|own| own.0 != arm);
        self.relations.remove(Generators::of(arm));
        (self.generators, self.spent) = (self.generators - Generators::of(arm), self.spent + 1);
        self.extend_in_stabiliser(form, leg, reliance)
    }

    /// Ends a state that has only finite generators. They span F_p^n, on which the traces of their
    /// commutators are an alternating form. With rank 2r it gives p^(n - 2r) characters of degree p^r.
    pub fn by_rank(&self, form: &Form) -> Result<Vec<State>, Refusal> {
        let (local, n) = (self.parameters.local(), self.finite.len());
        let Some(p) =
            local.ring.characteristic().filter(|_| form.all == form.finite && form.derived.is_empty())
        else {
            return Err(Refusal::Undefined("takes the rank of a form on generators that are not all finite"));
        };
        let mut entries = Vec::new();
        for (i, (x, s)) in self.finite.iter().enumerate() {
            for (j, (y, t)) in self.finite[..i].iter().enumerate() {
                let value = local.compose(
                    &self.relations.commutator([*x, *y], local)?,
                    &[(OTHER_ARGUMENT, s), (ARGUMENT, t)],
                )?;
                entries.extend((!value.is_zero()).then_some(([i, j], value)));
            }
        }
        // Only then does the rank follow from which entries vanish.
        if entries.len() > MAX_PAIRS || p > 2 && n > 3 {
            return Err(Refusal::Unsupported("takes the rank of a form on too many finite generators"));
        }
        let t = Ratio::variable(ARGUMENT);
        let map = local.sub(&local.pow(&t, p.unsigned_abs())?, &t)?;
        let case = |pattern: usize| {
            let (mut state, mut rows) = (self.clone(), vec![0u128; n]);
            for (k, ([i, j], value)) in entries.iter().enumerate() {
                let (map, dimension) = (map.clone(), 1);
                if pattern >> k & 1 == 1 {
                    (rows[*i], rows[*j]) = (rows[*i] | 1 << j, rows[*j] | 1 << i);
                    state.parameters.require(Clause::Outside { map, dimension, values: vec![value.clone()] });
                } else {
                    state.parameters.require(Clause::Inside { map, dimension, values: vec![value.clone()] });
                }
            }
            state.half_rank = rank(rows) as i32 / 2;
            state.generators = Generators::EMPTY;
            state
        };
        Ok((0..1 << entries.len()).map(case).collect())
    }
}

/// Over F_2.
fn rank(mut rows: Vec<u128>) -> usize {
    let mut rank = 0;
    while let Some(row) = rows.pop() {
        if let Some(top) = row.checked_ilog2() {
            rows.iter_mut().filter(|other| **other >> top & 1 == 1).for_each(|other| *other ^= row);
            rank += 1;
        }
    }
    rank
}
