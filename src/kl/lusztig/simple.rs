//! The character and the dimension of one simple module.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::group::{AffineWeylGroup, Alcove, LISTED_BYTES, h1};
use crate::kl::coxeter::{AffineWeight, ElementId, Generator, Halt, Memory, Words};
use crate::kl::hecke::{HeckeBasis, HeckeModule};
use crate::search::Monitor;

/// L(λ)
#[derive(Clone, Debug)]
pub struct SimpleModule {
    pub top: Alcove,
    /// The multiplicities of the Weyl characters.
    pub character: Vec<(AffineWeight, BigInt)>,
    /// In p.
    pub dimension: Vec<BigRational>,
}

impl AffineWeylGroup {
    /// L(x.0), for a word x in B.
    pub fn simple(
        &self,
        x: &[Generator],
        mut memory: Memory,
        monitor: &Monitor,
    ) -> Result<SimpleModule, Halt> {
        let x = Words::new(&self.group, memory).normal_form(x)?;
        let share = monitor.begin(|| self.stage());
        let module = HeckeModule::below(&self.group, self.finite, &x, &mut memory, &share)?;
        let orbit = &module.orbit;
        memory.spend(orbit.len(), LISTED_BYTES + 16 * self.group.rank())?;
        let basis = HeckeBasis::new(&module, &[module.top()], memory, monitor, &self.stage())?;
        let column = basis.column(module.top(), monitor.begin(|| self.stage()))?;
        // m(-1)
        let multiplicity = |y: ElementId| {
            let sign = if (x.len() - orbit.length(y)) % 2 == 0 { 1 } else { -1 };
            column.polynomial(y).into_iter().sum::<BigInt>() * sign
        };
        let multiplicities: Vec<BigInt> = orbit.elements().map(multiplicity).collect();
        let terms = || {
            let below = orbit.elements().rev().take_while(|_| !share.is_cancelled());
            below.map(|y| (orbit.word(y), multiplicities[y as usize].clone()))
        };
        let simple = SimpleModule {
            top: Alcove { h1: Some(h1(&column, x.len())), ..self.alcove(&x, true) },
            character: terms().map(|(y, multiplicity)| (self.alcoves.weight(&y), multiplicity)).collect(),
            dimension: self.alcoves.dimension_of(terms()),
        };
        Halt::if_cancelled(&share).map(|()| simple)
    }
}
