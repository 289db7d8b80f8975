//! What is chosen once and for all, so that a family has each of its classes once.

use crate::algebra::{Formula, Ratio};

/// The values of a polynomial as its unknown ranges over F_q and its digits over F_p: a subgroup of F_q.
#[derive(Clone, Default)]
pub struct Image {
    /// Each monomial in those variables, with its coefficient.
    pub parts: Vec<(Formula, Ratio)>,
}

impl Image {
    pub fn ratios(&mut self) -> impl Iterator<Item = &mut Ratio> {
        self.parts.iter_mut().map(|part| &mut part.1)
    }
}

/// Several values of the parameters give one class, and the family keeps one of them.
#[derive(Clone)]
pub enum Chosen {
    /// One basis of each span, among those that start with the `given` vectors.
    Basis {
        basis: Vec<Ratio>,
        given: usize,
    },
    /// One value from each coset of the span of a basis.
    Preimage {
        value: Ratio,
        kernel: Vec<Ratio>,
    },
    Coset {
        value: Ratio,
        image: Image,
        is_infinite: bool,
    },
}

impl Chosen {
    pub fn ratios(&mut self) -> Vec<&mut Ratio> {
        match self {
            Chosen::Basis { basis, .. } => basis.iter_mut().collect(),
            Chosen::Preimage { value, kernel } => std::iter::once(value).chain(kernel).collect(),
            Chosen::Coset { value, image, .. } => std::iter::once(value).chain(image.ratios()).collect(),
        }
    }
}
