//! A family of characters, as linear characters of a subgroup that depends on the parameters.

use crate::algebra::{Checked, Localisation, Poly, Ratio, Ring, Substitution, Units, VarId};
use crate::groups::{ARGUMENT, RootId, Word};
use crate::theories::parameters::Clause;

/// What a curve's own parameter adds to the value of λ on it.
#[derive(Clone)]
pub enum Label {
    None,
    /// φ(at), for a in F_q^×.
    Nonzero,
    /// φ(bt), for b in F_q.
    Free,
    /// The radical X′: only the roots t of a form belong to the subgroup. The value there is φ(ct),
    /// for one c from each set that give the same values.
    Radical {
        form: Ratio,
    },
    /// Its leg: φ(c · t^`twist`), for one c from each coset of the image of the form.
    Coset {
        form: Ratio,
        twist: u32,
    },
    /// The same, where the parameter is a variable and is in the value already.
    Modulo {
        form: Ratio,
    },
}

/// A product of root elements whose arguments are polynomials in t.
#[derive(Clone)]
pub struct Curve {
    pub root: RootId,
    pub word: Word,
    /// λ on the curve is φ of this, times what the label adds. `None` if no polynomial will do, as
    /// where the curve has elements of order p². Any one extension of λ then takes its place.
    pub value: Option<Ratio>,
    pub label: Label,
}

/// The characters Ind λ. The curves and X_K generate the subgroup, and λ is trivial on X_K.
#[derive(Clone)]
pub struct Construction {
    pub ring: Ring,
    /// The parameters that occur in polynomials, each with the root that it is named for, if any.
    pub parameters: Vec<(VarId, Option<RootId>)>,
    pub units: Units,
    pub zero: Vec<Poly>,
    pub clauses: Vec<Clause>,
    pub curves: Vec<Curve>,
    /// The sets I and J.
    pub arms: Vec<RootId>,
    pub legs: Vec<RootId>,
    /// λ has degree p to this power, which is not 0 only where finite radicals do not commute.
    pub half_rank: i32,
}

impl Curve {
    pub fn of_root(root: RootId, label: Label) -> Curve {
        Curve { root, word: vec![(root, Ratio::variable(ARGUMENT))], value: Some(Ratio::default()), label }
    }

    /// Whether it is a root subgroup, on which λ is φ(at) or φ(bt) for a parameter of its own.
    pub fn is_plain(&self) -> bool {
        matches!(self.label, Label::Nonzero | Label::Free)
            && self.value.as_ref().is_some_and(Ratio::is_zero)
            && self.word == [(self.root, Ratio::variable(ARGUMENT))]
    }

    /// Multiplies by another curve at u(t).
    pub(super) fn shift(&mut self, other: &Curve, u: &Ratio, local: Localisation) -> Checked<()> {
        for (root, f) in &other.word {
            let argument = local.compose(f, &[(ARGUMENT, u)])?;
            match self.word.last_mut().filter(|last| last.0 == *root) {
                Some((_, last)) => *last = local.add(last, &argument)?,
                None => self.word.push((*root, argument)),
            }
            self.word.pop_if(|last| last.1.is_zero());
        }
        Ok(())
    }

    pub(super) fn substitute(&mut self, substitutions: &[Substitution], local: Localisation) -> Checked<()> {
        let labelled = match &mut self.label {
            Label::Radical { form } | Label::Coset { form, .. } | Label::Modulo { form } => Some(form),
            _ => None,
        };
        let mut all = self.word.iter_mut().map(|letter| &mut letter.1).chain(&mut self.value).chain(labelled);
        all.try_for_each(|f| local.substitute(f, substitutions))?;
        self.word.retain(|letter| !letter.1.is_zero());
        Ok(())
    }
}

impl Construction {
    /// With these roots for the places of a shape.
    pub(super) fn named(&self, roots: &[RootId]) -> Construction {
        let mut named = self.clone();
        let in_curves = named
            .curves
            .iter_mut()
            .flat_map(|Curve { root, word, .. }| word.iter_mut().map(|letter| &mut letter.0).chain([root]));
        let origins = named.parameters.iter_mut().filter_map(|(_, origin)| origin.as_mut());
        let places = in_curves.chain(origins).chain(&mut named.arms).chain(&mut named.legs);
        places.for_each(|place| *place = roots[place.index()]);
        named
    }

    /// Times the characters of an [abelian](Self::abelian) direct factor.
    pub(super) fn times(mut self, abelian: &Construction) -> Construction {
        self.curves.extend_from_slice(&abelian.curves);
        self.curves.sort_by_key(|curve| curve.root);
        self
    }

    /// The linear characters of a product of root subgroups, each with whether it is in Z.
    pub fn abelian(roots: impl Iterator<Item = (RootId, bool)>) -> Construction {
        let curves =
            roots.map(|(root, in_z)| Curve::of_root(root, if in_z { Label::Nonzero } else { Label::Free }));
        let (parameters, units, zero, clauses, arms, legs) = Default::default();
        Construction {
            ring: Ring::INTEGERS,
            parameters,
            units,
            zero,
            clauses,
            curves: curves.collect(),
            arms,
            legs,
            half_rank: 0,
        }
    }
}
