//! What theory core needs of the relations of a group V with centre Z.

use super::form::Form;
use crate::algebra::{Checked, Localisation, Primes, Ratio, Substitution, Watch};
use crate::groups::RootId;
use crate::rules::eval::Generators;

/// Generators, each with a polynomial in the argument t.
pub type Row = Vec<(RootId, Ratio)>;

/// V is the product of Z and one curve x(t) for each generator.
pub trait Relations: Send + Sync {
    fn copy(&self) -> Box<dyn Relations>;

    /// Enters which generators commute, and which lead to which.
    fn outline(&self, form: &mut Form, local: Localisation) -> Checked<()>;

    /// For a leg y, the non-zero f_x with φ([x(t), y(s)]) = φ(s^k f_x(t)), and that k.
    fn row(&self, y: RootId, local: Localisation) -> Checked<(Row, u32)>;

    /// The argument in Z of `[a(s), b(t)]`, for generators whose relations lie in Z.
    fn commutator(&self, pair: [RootId; 2], local: Localisation) -> Checked<Ratio>;

    /// The q for which y(t) ↦ φ(q(t)) extends φ to a character, for a leg y that commutes with
    /// itself. `None` if no polynomial does. The primes that this needs to be invertible are added.
    fn offset(
        &self,
        y: RootId,
        local: Localisation,
        watch: &Watch,
        primes: &mut Primes,
    ) -> Checked<Option<Ratio>>;

    /// Whether they are the commutators of the curves, and not only the brackets of their tangents.
    fn has_curves(&self) -> bool;

    /// Takes each curve to be the exponential of its tangent, and adds the primes for which that is not defined.
    /// `false` if the relations have the curves.
    fn straighten(&mut self, _: &Watch, _: &mut Primes) -> Checked<bool> {
        Ok(false)
    }

    /// Replaces each w(t) in `shifts` by w(t) arm(u(t)). If that `centralises` the leg, this passes
    /// to the centraliser, in which the arm is no generator. It must, unless the relations have the curves.
    fn shift(
        &mut self,
        form: &Form,
        pair: [RootId; 2],
        shifts: &Row,
        centralises: bool,
        local: Localisation,
    ) -> Checked<()>;

    /// Passes to the quotient in which a central y(t) is the element `value` of Z.
    fn identify(&mut self, y: RootId, value: &Ratio, local: Localisation) -> Checked<()>;

    /// Forgets the relations of generators that occur in no others.
    fn remove(&mut self, generators: Generators);

    fn substitute(&mut self, substitutions: &[Substitution], local: Localisation) -> Checked<()>;
}

impl Clone for Box<dyn Relations> {
    fn clone(&self) -> Self {
        self.copy()
    }
}
