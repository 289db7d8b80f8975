//! The group U, as its positive roots and structure constants.

use std::path::Path;

use super::chevalley::{Constants, Factor};
use super::diagram::Diagram;
use super::poset::Poset;
use super::{Labelling, PositiveRoots, RootId, file, series};
use crate::algebra::{Atom, Formula, Primes, formula};
use crate::error::Error;
use crate::syntax::Source;

/// The example files, so that an installed binary can use them too.
const SHIPPED: [(&str, &str); 2] = [
    ("f4-paper.roots", include_str!("../../roots/f4-paper.roots")),
    ("diamonds.roots", include_str!("../../roots/diamonds.roots")),
];

/// Where the roots come from.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Dynkin(Diagram),
    Pattern(Poset),
}

impl Shape {
    /// The roots in the standard order, if there are finitely many.
    pub fn weights(&self) -> Option<Vec<Vec<i8>>> {
        match self {
            Shape::Dynkin(diagram) => diagram.positive_roots(),
            Shape::Pattern(poset) => Some(poset.weights()),
        }
    }

    pub fn constants(&self, roots: &PositiveRoots, negated: &[RootId]) -> Constants {
        match self {
            Shape::Dynkin(diagram) => {
                let norms = diagram.norms(roots.ids().map(|root| roots.weight(root)));
                Constants::extraspecial(roots, &norms, negated)
            }
            Shape::Pattern(_) => Poset::constants(roots, negated),
        }
    }

    pub fn label(&self, weight: &[i8]) -> String {
        match self {
            Shape::Dynkin(_) => weight.iter().map(i8::to_string).collect(),
            Shape::Pattern(poset) => poset.label(weight),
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
    name: String,
    shape: Shape,
    pub(crate) roots: PositiveRoots,
    constants: Constants,
    pub(crate) definition: Definition,
}

impl RootSystem {
    /// A type such as `F4` or `A2xB3` in Bourbaki's labelling, or the path of a `.roots` file.
    pub fn new(type_or_path: &str) -> Result<RootSystem, Error> {
        RootSystem::labelled(type_or_path, Labelling::default())
    }

    /// Like [`new`](Self::new), in the given labelling.
    pub fn labelled(type_or_path: &str, labelling: Labelling) -> Result<RootSystem, Error> {
        let path = Path::new(type_or_path);
        let help = match RootSystem::named(type_or_path, labelling) {
            Ok(system) => return Ok(system),
            Err(help) => help,
        };
        let bare = type_or_path.strip_prefix("roots/").unwrap_or(type_or_path);
        let source = match SHIPPED.iter().find(|(name, _)| *name == bare) {
            Some((_, text)) if !path.exists() => Source::new(type_or_path, text),
            _ if path.is_file() || type_or_path.contains(['.', '/']) => Source::read(path)?,
            _ => return Err(unknown_type(type_or_path, &help)),
        };
        file::load(&path.file_stem().unwrap_or_default().to_string_lossy(), &source, labelling)
    }

    /// The group that `text` describes in the syntax of a `.roots` file.
    pub fn from_text(name: &str, text: &str) -> Result<RootSystem, Error> {
        file::load(name, &Source::new(name, text), Labelling::default())
    }

    /// Makes a system again from its [`Definition`]. No file is read.
    pub(crate) fn defined(name: &str, text: Option<&str>, labelling: &str) -> Result<RootSystem, Error> {
        let known =
            [Labelling::Bourbaki, Labelling::Chevie].into_iter().find(|known| known.name() == labelling);
        let labelling = known.ok_or_else(|| Error::input(format!("unknown labelling `{labelling}`")))?;
        match text {
            Some(text) => file::load(name, &Source::new(name, text), labelling),
            None => RootSystem::named(name, labelling).map_err(|help| unknown_type(name, &help)),
        }
    }

    fn named(name: &str, labelling: Labelling) -> Result<RootSystem, String> {
        let (name, diagram) = series::named(name, labelling)?;
        let shape = Shape::Dynkin(diagram);
        let roots = PositiveRoots::new(shape.weights().expect("named types are finite"));
        let constants = shape.constants(&roots, &[]);
        Ok(RootSystem::assemble(name, shape, roots, constants, Definition { text: None, labelling }))
    }

    pub(super) fn assemble(
        name: String,
        shape: Shape,
        roots: PositiveRoots,
        constants: Constants,
        definition: Definition,
    ) -> Self {
        RootSystem { name, shape, roots, constants, definition }
    }

    /// The type in its usual spelling, or the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.name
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
        match &self.shape {
            Shape::Dynkin(diagram) => Ok(diagram),
            Shape::Pattern(_) => {
                Err(Error::input(format!("{} is a pattern group, and has no Weyl group", self.name)))
            }
        }
    }

    pub(crate) fn is_chevalley(&self) -> bool {
        matches!(self.shape, Shape::Dynkin(_))
    }

    /// A root as files write it: `0120`, or `(1, 3)` in a pattern group.
    pub(crate) fn label(&self, root: RootId) -> String {
        self.shape.label(self.roots.weight(root))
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

    /// The relation for a pair, as a `.roots` file writes it.
    pub(crate) fn relation(&self, a: RootId, b: RootId) -> Formula {
        let factor = |Factor { root, coefficient, exponents: [s, r] }| {
            let argument =
                Formula::term(&coefficient.into(), [('r'.into(), r.into()), ('s'.into(), s.into())]);
            root.named('x').at(argument.without(&Atom::Times))
        };
        let factors = Formula::join(self.commutator(a, b).into_iter().map(factor), " ");
        formula!("[{}(s), {}(r)] = {}", a.named('x'), b.named('x'), factors)
    }
}

pub fn unknown_type(name: &str, help: &str) -> Error {
    Error::input(format!("unknown type `{name}`\n  = help: {help}"))
}

/// Root coefficients and structure constants take every value up to their largest, at most 6.
fn primes_up_to(largest: Option<i64>) -> Primes {
    [2, 3, 5].into_iter().filter(|&p| Some(p) <= largest).collect()
}
