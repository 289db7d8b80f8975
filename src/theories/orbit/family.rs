//! Writing out a family, with the torus put back so that its members are all the representatives.

use std::collections::BTreeMap;

use super::Module;
use super::state::State;
use crate::algebra::{Int, Poly, Torus, quotient, sum_of_terms};
use crate::groups::RootId;

/// A family in ASCII. Its parameters are `aN` in F_q^× and `bN` in F_q, N being a root's number.
pub struct Representative {
    /// The coordinates that are not identically zero.
    pub coefficients: Vec<(RootId, String)>,
    /// Polynomials in the parameters that do not vanish.
    pub nonzero: Vec<String>,
    /// Those that do. Only a family that is not listed has any.
    zero: Vec<String>,
}

/// Exponents, possibly negative, by the coordinate at which each parameter came in.
type Powers = BTreeMap<u16, i64>;

type Laurent = Vec<(Int, Powers)>;

struct Writer<'a> {
    module: &'a Module,
    state: &'a State,
    /// For each normalised coordinate, the cocharacter that scales it and fixes the others.
    duals: Vec<(u16, Vec<Int>)>,
}

impl Representative {
    /// The representative as a sum of basis vectors with this letter, and its conditions.
    pub fn written(&self, letter: char) -> (String, Vec<String>) {
        let mut sum = String::new();
        for (root, coefficient) in &self.coefficients {
            let (sign, size) = match coefficient.strip_prefix('-') {
                Some(size) if !size.contains(' ') => (if sum.is_empty() { "-" } else { " - " }, size),
                _ => (if sum.is_empty() { "" } else { " + " }, coefficient.as_str()),
            };
            let factor = match size {
                "1" => String::new(),
                _ if size.contains([' ', '/']) => format!("({size})*"),
                _ => format!("{size}*"),
            };
            sum += &format!("{sign}{factor}{letter}{}", root.number());
        }
        let conditions = self.zero.iter().map(|f| format!("{f} = 0"));
        let conditions = conditions.chain(self.nonzero.iter().map(|f| format!("{f} != 0"))).collect();
        (if sum.is_empty() { "0".to_owned() } else { sum }, conditions)
    }

    pub(super) fn of(module: &Module, state: &State) -> Representative {
        Representative::by(&Writer::new(module, state))
    }

    /// Without the torus put back.
    pub(super) fn on_slice(module: &Module, state: &State) -> Representative {
        Representative::by(&Writer { module, state, duals: Vec::new() })
    }

    fn by(writer: &Writer) -> Representative {
        let Writer { module, state, .. } = *writer;
        let moving = state.numerators().iter().map(|(place, f)| (*place, writer.coordinate(*place, f)));
        let spectators = state
            .spectators
            .iter()
            .map(|(place, _)| place)
            .chain(&state.postponed)
            .map(|&place| (place, writer.name(place)));
        let named =
            moving.chain(spectators).map(|(place, text)| (module.coordinates[usize::from(place)], text));
        let coefficients = named.collect::<BTreeMap<RootId, String>>().into_iter();
        let [zero, nonzero] = [&state.system().zero, &state.units.polys]
            .map(|polys| polys.iter().map(|f| writer.fraction(writer.unscaled(f), None)).collect());
        Representative { coefficients: coefficients.collect(), nonzero, zero }
    }
}

impl<'a> Writer<'a> {
    fn new(module: &'a Module, state: &'a State) -> Writer<'a> {
        let mut duals: Vec<(u16, Vec<Int>)> = Vec::new();
        for (place, cocharacter) in state.scaling.spent.iter().rev() {
            let mut dual: Vec<Int> = cocharacter.iter().map(|&c| i64::from(c).into()).collect();
            for (later, other) in &duals {
                let excess = Torus::pairing(cocharacter, module.weight((*later).into())).into();
                dual.iter_mut().zip(other).for_each(|(c, d)| *c = &*c - &(d * &excess));
            }
            duals.push((*place, dual));
        }
        Writer { module, state, duals }
    }

    fn name(&self, place: u16) -> String {
        let State { parameters, units, origins, spectators, postponed, .. } = self.state;
        let may_vanish = (*parameters - units.variables).iter().any(|t| origins[t.index()] == place)
            || spectators.contains(&(place, false))
            || postponed.contains(&place);
        format!(
            "{}{}",
            if may_vanish { 'b' } else { 'a' },
            self.module.coordinates[usize::from(place)].number()
        )
    }

    /// Multiplies by the k-th power of the character by which the torus scales a coordinate.
    fn scale(&self, powers: &mut Powers, place: u16, k: i64) {
        let weight = self.module.weight(place.into());
        for (normalised, dual) in &self.duals {
            let pairing = dual.iter().zip(weight).fold(Int::ZERO, |sum, (c, &w)| &sum + &(c * &w.into()));
            *powers.entry(*normalised).or_default() +=
                k * pairing.small().expect("a minor of root coefficients");
        }
    }

    /// A polynomial on the slice, in terms of the coordinates of the whole family.
    fn unscaled(&self, f: &Poly) -> Laurent {
        let terms = f.terms().iter().map(|term| {
            let mut powers = Powers::new();
            for (t, k) in term.monomial.powers() {
                let origin = self.state.origins[t.index()];
                *powers.entry(origin).or_default() += i64::from(k);
                self.scale(&mut powers, origin, -i64::from(k));
            }
            (term.coefficient.clone(), powers)
        });
        terms.collect()
    }

    fn coordinate(&self, place: u16, numerator: &Poly) -> String {
        let State { ring, units, .. } = self.state;
        let (mut numerator, mut denominator) = (numerator.clone(), self.state.denominator().clone());
        if let Some(quotient) = ring.divide(&numerator, &denominator) {
            (numerator, denominator) = (quotient, Poly::one());
        }
        units.cancel_common(*ring, &mut [&mut numerator, &mut denominator]);
        if denominator.terms().first().is_some_and(|lead| lead.coefficient.is_negative()) {
            (numerator, denominator) = (ring.neg(&numerator), ring.neg(&denominator));
        }
        let mut top = self.unscaled(&numerator);
        top.iter_mut().for_each(|(_, powers)| self.scale(powers, place, 1));
        self.fraction(top, Some(self.unscaled(&denominator)))
    }

    /// `top / bottom` with no negative power and no common monomial. Without a bottom, `top` up to
    /// a monomial. Only non-zero parameters can be cancelled or have negative powers.
    fn fraction(&self, top: Laurent, bottom: Option<Laurent>) -> String {
        let all = || top.iter().chain(bottom.iter().flatten()).map(|(_, powers)| powers);
        let least =
            |place: u16| all().map(|powers| powers.get(&place).copied().unwrap_or(0)).min().unwrap_or(0);
        let places = all().flat_map(|powers| powers.keys().copied());
        let shift: Powers =
            places.map(|p| (p, if self.name(p).starts_with('a') { least(p) } else { 0 })).collect();
        let write = |sum: &Laurent| {
            sum_of_terms(sum.iter().map(|(coefficient, powers)| {
                let power = |(&place, least)| (self.name(place), powers.get(&place).unwrap_or(&0) - least);
                (coefficient.clone(), shift.iter().map(power).collect())
            }))
        };
        match bottom.as_ref().map(write).filter(|text| text != "1") {
            None => write(&top),
            Some(below) => quotient(&write(&top), &below),
        }
    }
}
