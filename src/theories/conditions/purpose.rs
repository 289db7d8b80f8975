//! Whose conditions a thorough solver counts, and what it may spend on them.

use super::saturation::weight;
use crate::algebra::System;

/// A light system has few derivations, so one that does not end soon is hopeless. It gets this much arithmetic for each
/// unit of its weight, and at least the second number.
const BY_WEIGHT: (f64, usize) = (60_000.0, 1_000_000);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Core,
    /// A family of classes, which is given up at the first system that is too large to be named.
    Classes,
    User,
}

impl Purpose {
    /// The [arithmetic](crate::algebra::budget) that the e-graph of one system may take at effort 1. What it counts apart
    /// or modulo primes may take as much again. Only cores are left alone once their degrees are lost.
    pub(super) fn arithmetic(self, system: &System) -> usize {
        let most = match self {
            Purpose::Core => 160_000_000,
            Purpose::Classes => 20_000_000,
            Purpose::User => return 80_000_000,
        };
        ((BY_WEIGHT.0 * weight(system)) as usize).clamp(BY_WEIGHT.1, most)
    }
}
