//! How a centraliser moves the next coordinate, as the rules of theory group see it.

use crate::algebra::{MAX_VARIABLES, Poly, VarSet};
use crate::groups::RootId;

pub struct Movement {
    /// Up to Frobenius and known non-zero factors.
    pub g: Poly,
    /// The coordinates of the centraliser that range over F_q, and over F_p.
    pub unknowns: VarSet,
    pub digits: VarSet,
    /// The root at which each unknown came in.
    pub origins: [RootId; MAX_VARIABLES],
    /// The unknowns in which g is an additive polynomial, with only parameters in its coefficients.
    pub additive: VarSet,
    pub kernel_known: bool,
    /// The parts of g in the digits whose place modulo the image is open.
    pub pending: Vec<Poly>,
    /// Whether the value of the coordinate can enter a later g.
    pub read_later: bool,
}
