//! The steps that count the characters of a state by the rank of one matrix, and choose no arm.

use super::form::Form;
use super::state::{Reliance, State};
use crate::algebra::{Poly, Ratio};
use crate::rules::eval::Generators;
use crate::search::Refusal;
use crate::theories::parameters::Clause;

/// The most generators with partners whose Pfaffians are all written out.
const MAX_ROWS: usize = 12;

impl State {
    /// Passes from the characters to the functionals on the Lie algebra, by Kirillov's orbit method.
    ///
    /// There are q^2d functionals with a form of rank 2d for each character of degree q^d. Give each of the k derived
    /// generators a parameter for its value, and put that for it in every bracket. The group then has class 2, and
    /// the same forms. It has q^k times as many characters of each degree, as the derived generators count twice.
    pub fn pass_to_functionals(&mut self, form: &Form, reliance: &mut Reliance) -> Result<(), Refusal> {
        if form.derived.is_empty() {
            return Err(Refusal::Loop);
        }
        let surplus = self.free.checked_sub(form.derived.len());
        let (Some(free), true) = (surplus, self.relations.straighten(reliance.watch, reliance.primes)?)
        else {
            return Err(Refusal::Unsupported(
                "passes to the functionals, which only a thorough count with `lie_algebra` can",
            ));
        };
        self.free = free;
        for y in form.derived.iter() {
            let value = self.new_value(y, false)?;
            self.relations.identify(y, &value, self.parameters.local())?;
        }
        Ok(())
    }

    /// Ends a state in which V/Z is a vector space of dimension n with an alternating form, once for each rank.
    ///
    /// Where that is 2r, there are q^(n - 2r) characters of degree q^r. It is at most 2r just where all the
    /// Pfaffians on 2r + 2 generators vanish.
    pub fn by_pfaffians(&self, form: &Form) -> Result<Vec<State>, Refusal> {
        let rows: Generators = form.all.iter().filter(|&y| !form.partners(y).is_empty()).collect();
        if self.is_constructing() || rows.len() > MAX_ROWS {
            return Err(Refusal::Unsupported("takes the Pfaffians of too many generators, or for a list"));
        }
        let ideals = form.pfaffians(rows, self.parameters.local())?.filter(|_| form.legs == form.all);
        let ideals =
            ideals.ok_or(Refusal::Undefined("takes the Pfaffians of a form that is not bilinear on V"))?;
        let (mut states, mut lower) = (Vec::new(), vec![Ratio::from(Poly::one())]);
        for (r, vanishing) in ideals.into_iter().chain([Vec::new()]).enumerate() {
            let mut state = self.clone();
            state.parameters.require(Clause::Stratum { vanishing: vanishing.clone(), lower });
            state.relations.remove(form.all);
            state.generators = Generators::EMPTY;
            (state.half_dimension, state.free) =
                (self.half_dimension + r, self.free + form.all.len() - 2 * r);
            states.push(state);
            if vanishing.is_empty() {
                break;
            }
            lower = vanishing;
        }
        Ok(states)
    }
}
