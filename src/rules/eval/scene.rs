//! What a rule about polynomials can see.

use super::{Form, Movement};
use crate::algebra::{Poly, Ring, Units, VarSet, Watch};

/// A non-zero entry of the row, as a rule sees it.
pub struct Entry {
    /// With its known non-zero factors removed.
    pub value: Poly,
    /// The number and height of the root that names its vector of the centraliser.
    pub number: usize,
    pub height: u32,
    /// The number of terms in that vector and in the entry.
    pub length: usize,
}

/// What each theory adds to a scene.
#[derive(Clone, Copy, Default)]
pub struct Position<'a> {
    pub row: &'a [Entry],
    pub form: Option<&'a Form>,
    pub movement: Option<&'a Movement>,
    pub recalled: bool,
    pub listing: bool,
    pub parameters: VarSet,
    pub primitive: VarSet,
    pub pinned: VarSet,
    /// The variables that are in several conditions.
    pub shared: VarSet,
    /// The equations modulo which the polynomials are kept.
    pub zero: &'a [Poly],
}

/// The state that a rule looks at.
#[derive(Clone, Copy)]
pub struct RuleContext<'a> {
    pub ring: Ring,
    pub watch: &'a Watch,
    pub units: &'a Units,
    pub position: Position<'a>,
}
