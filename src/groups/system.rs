//! The group U, as its positive roots and structure constants.

use std::sync::Arc;

use super::chevalley::{Constants, Factor};
use super::diagram::Diagram;
use super::poset::Poset;
use super::positive::{PositiveRoots, RootId};
use super::series::Labelling;
use crate::algebra::{Atom, Formula, Primes, formula};
use crate::error::Error;

/// Where the roots come from.
#[derive(Clone, Debug)]
pub(super) enum RootSource {
    Dynkin(Diagram),
    Pattern(Poset),
}

impl RootSource {
    /// The roots in the standard order, if there are finitely many.
    pub fn weights(&self) -> Option<Vec<Vec<i8>>> {
        match self {
            RootSource::Dynkin(diagram) => diagram.positive_roots(),
            RootSource::Pattern(poset) => Some(poset.weights()),
        }
    }

    pub fn constants(&self, roots: &PositiveRoots, negated: &[RootId]) -> Constants {
        match self {
            RootSource::Dynkin(diagram) => {
                let norms = diagram.norms(roots.ids().map(|root| roots.weight(root)));
                Constants::extraspecial(roots, &norms, negated)
            }
            RootSource::Pattern(_) => Poset::constants(roots, negated),
        }
    }

    pub fn label(&self, weight: &[i8]) -> String {
        match self {
            RootSource::Dynkin(_) => weight.iter().map(i8::to_string).collect(),
            RootSource::Pattern(poset) => poset.label(weight),
        }
    }
}

/// What is needed beside its name in order to make a system again.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Of its `.roots` file.
    pub text: Option<String>,
    pub labelling: Labelling,
}

/// A group U for every q at once: numbered positive roots, and their commutator relations.
/// A clone shares its tables, and so is cheap.
///
/// ```
/// use quattern::RootSystem;
///
/// let system = RootSystem::new("f_4")?;
/// assert_eq!((system.name(), system.root_count()), ("F4", 24));
/// assert_eq!(system.bad_primes(), [2, 3]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RootSystem {
    name: Arc<str>,
    shape: Arc<RootSource>,
    pub(crate) roots: Arc<PositiveRoots>,
    constants: Arc<Constants>,
    pub(crate) definition: Arc<Definition>,
    /// That of a file with a Cartan matrix.
    pub(crate) cartan_type: Option<String>,
    pub(super) messages: Arc<[String]>,
}

impl RootSystem {
    pub(super) fn assemble(
        name: &str,
        shape: RootSource,
        roots: PositiveRoots,
        constants: Constants,
        definition: Definition,
    ) -> Self {
        RootSystem {
            name: name.into(),
            shape: shape.into(),
            roots: roots.into(),
            constants: constants.into(),
            definition: definition.into(),
            cartan_type: None,
            messages: Arc::default(),
        }
    }

    /// The type in its usual spelling, or the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How its name or its file has been read, wherever that is not plain: the type of `SL4` or of a Cartan
    /// matrix, say. Each is ready to print.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    /// The number N of positive roots. They are numbered from 1, and U(q) has order q^N.
    pub fn root_count(&self) -> usize {
        self.roots.len()
    }

    /// The primes that divide a coefficient of some root. A pattern group has none.
    pub fn bad_primes(&self) -> Vec<u64> {
        self.bad().to_vec()
    }

    pub(crate) fn bad(&self) -> Primes {
        let coefficients = self.roots.ids().flat_map(|root| self.roots.weight(root));
        primes_up_to(coefficients.map(|&c| c.into()).max())
    }

    /// The primes that divide a structure constant.
    pub(crate) fn very_bad(&self) -> Primes {
        let pairs = self.roots.ids().flat_map(|c| self.roots.decompositions(c));
        primes_up_to(pairs.map(|(a, b)| self.constant(a, b).abs()).max())
    }

    pub(crate) fn diagram(&self) -> Result<&Diagram, Error> {
        match &*self.shape {
            RootSource::Dynkin(diagram) => Ok(diagram),
            RootSource::Pattern(_) => {
                Err(Error::input(format!("{} is a pattern group, and has no Weyl group", self.name)))
            }
        }
    }

    /// The squared length of each root, which is 1 for the short ones of each component and in a pattern group.
    pub(crate) fn lengths(&self) -> Vec<i64> {
        let RootSource::Dynkin(diagram) = &*self.shape else { return vec![1; self.root_count()] };
        diagram
            .norms(self.roots.ids().map(|root| self.roots.weight(root)))
            .into_iter()
            .map(|n| n / 2)
            .collect()
    }

    pub(crate) fn is_chevalley(&self) -> bool {
        matches!(*self.shape, RootSource::Dynkin(_))
    }

    /// A root as files write it: `0120`, or `(1, 3)` in a pattern group.
    pub(crate) fn label(&self, root: RootId) -> String {
        self.shape.label(self.roots.weight(root))
    }

    /// That of e_low - e_high, in a pattern group that has these two elements.
    pub(super) fn weight_of_pair(&self, low: &str, high: &str) -> Option<Vec<i8>> {
        if let RootSource::Pattern(poset) = &*self.shape { poset.weight_of(low, high) } else { None }
    }

    /// The root with a number that a user gave.
    pub(crate) fn root(&self, number: usize) -> Result<RootId, Error> {
        self.roots.numbered(number).ok_or_else(|| {
            let (name, count) = (&self.name, self.root_count());
            Error::input(format!("{name} has no root {number}: its roots are numbered 1 to {count}"))
        })
    }

    /// The N with `[e_a, e_b] = N e_(a+b)`.
    pub(crate) fn constant(&self, a: RootId, b: RootId) -> i64 {
        self.constants.get(a, b)
    }

    /// The factors of `[x_a(s), x_b(r)]`.
    pub(crate) fn commutator(&self, a: RootId, b: RootId) -> Vec<Factor> {
        self.constants.commutator(&self.roots, a, b)
    }

    /// Each a < b that do not commute.
    pub(crate) fn non_commuting(&self) -> impl Iterator<Item = (RootId, RootId)> {
        let pairs = self.roots.ids().flat_map(|a| self.roots.ids().map(move |b| (a, b)));
        pairs.filter(|&(a, b)| a < b && self.roots.sum(a, b).is_some())
    }

    /// The relation for a pair with these factors, as a `.roots` file writes it.
    pub(crate) fn relation([a, b]: [RootId; 2], factors: Vec<Factor>) -> Formula {
        let factor = |Factor { root, coefficient, exponents: [s, r] }| {
            let argument =
                Formula::term(&coefficient.into(), [('r'.into(), r.into()), ('s'.into(), s.into())]);
            root.named('x').at(argument.without(&Atom::Times))
        };
        let factors = Formula::join(factors.into_iter().map(factor), " ");
        formula!("[{}(s), {}(r)] = {}", a.named('x'), b.named('x'), factors)
    }
}

/// Root coefficients and structure constants take every value up to their largest, at most 6.
fn primes_up_to(largest: Option<i64>) -> Primes {
    [2, 3, 5].into_iter().filter(|&p| Some(p) <= largest).collect()
}
