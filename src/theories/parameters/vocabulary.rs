//! What the rules of every theory with families can read.

use super::{Goal, Parameters};
use crate::algebra::VarSet;
use crate::rules::eval::{Body, View, polynomial_functions};
use crate::rules::vocabulary::{Function, POLY, table};

/// A theory's own view of a family, with that of its parameters.
pub struct FamilyView<V> {
    pub own: V,
    pub goal: Goal,
    pub parameters: VarSet,
    primitive: VarSet,
}

impl<V> FamilyView<V> {
    #[inline]
    pub fn new(own: V, parameters: &Parameters, goal: Goal) -> Self {
        FamilyView { own, goal, parameters: parameters.variables, primitive: parameters.primitive }
    }
}

/// A theory's own functions, then those of the parameters, then those of polynomials.
pub fn family_functions<V>(own: Vec<Function<Body<FamilyView<V>>>>) -> Vec<Function<Body<FamilyView<V>>>>
where
    FamilyView<V>: View,
{
    let shared = table![Function<Body<FamilyView<V>>>;
        /// the variables of the family
        "parameters" [] => Body::Variables(|e, _| Ok(e.view.parameters)),
        /// a is non-zero, and the torus scales it through all of F_q^×
        "primitive(a)" [POLY] => Body::Among(|view| view.primitive),
        /// the families are being listed
        "listing" [] => Body::Truth(|e, _| Ok(e.view.goal.is_listing())),
    ];
    own.into_iter().chain(shared).chain(polynomial_functions()).collect()
}
