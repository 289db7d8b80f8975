//! Writing out a family in the notation of Bradley and Goodwin.

use serde::Serialize;

use super::state::{Spectator, State};
use crate::algebra::{Poly, Ratio, VarId, VarSet};
use crate::groups::RootId;
use crate::rules::eval::ARGUMENT;
use crate::theories::parameters::Parameters;

/// The values of a polynomial as its unknown ranges over F_q and its digits over F_p: a subgroup of F_q.
#[derive(Clone, Default)]
pub struct Image {
    /// Each monomial in those variables, written out, with its coefficient.
    parts: Vec<(String, Ratio)>,
}

impl Image {
    pub fn ratios(&mut self) -> impl Iterator<Item = &mut Ratio> {
        self.parts.iter_mut().map(|part| &mut part.1)
    }
}

/// Several values of the parameters give one class, and the family keeps one of them.
#[derive(Clone)]
pub enum Choice {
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

impl Choice {
    pub fn ratios(&mut self) -> Vec<&mut Ratio> {
        match self {
            Choice::Basis { basis, .. } => basis.iter_mut().collect(),
            Choice::Preimage { value, kernel } => std::iter::once(value).chain(kernel).collect(),
            Choice::Coset { value, image, .. } => std::iter::once(value).chain(image.ratios()).collect(),
        }
    }
}

/// `value` is the chosen element of its coset of the values of `modulo`, in which `t` ranges over
/// F_q and each `k` over F_p.
#[derive(Clone, Debug, Serialize)]
pub struct Transversal {
    pub value: String,
    pub modulo: String,
}

/// `chosen` is the chosen way to complete `given` to a basis of their span over F_p.
#[derive(Clone, Debug, Serialize)]
pub struct Basis {
    pub given: Vec<String>,
    pub chosen: Vec<String>,
}

/// A family in ASCII.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The coordinates that are not identically zero, each with its symbol and its value.
    pub coordinates: Vec<(RootId, String, String)>,
    pub conditions: Vec<String>,
    pub transversals: Vec<Transversal>,
    pub bases: Vec<Basis>,
}

impl Description {
    fn product<'a>(&'a self, argument: impl Fn(&'a (RootId, String, String)) -> &'a String) -> String {
        let letters = self
            .coordinates
            .iter()
            .map(|coordinate| format!("x{}({})", coordinate.0.number(), argument(coordinate)));
        letters.reduce(|word, letter| format!("{word}*{letter}")).unwrap_or("1".to_owned())
    }

    /// `x1(a1)*x7(a1*a3)`
    pub fn element(&self) -> String {
        self.product(|(_, _, value)| value)
    }

    /// `x1(a1)*x7(e7)`
    pub fn symbols(&self) -> String {
        self.product(|(_, symbol, _)| symbol)
    }

    pub fn definitions(&self) -> Vec<String> {
        let defined = self.coordinates.iter().filter(|(_, symbol, value)| symbol != value);
        defined.map(|(_, symbol, value)| format!("{symbol} = {value}")).collect()
    }

    /// The conditions and the choices.
    pub fn remarks(&self) -> Vec<String> {
        let transversals =
            self.transversals.iter().map(|Transversal { value, modulo }| format!("{value} mod {modulo}"));
        let bases = self.bases.iter().map(|Basis { given, chosen }| match &given[..] {
            [] => format!("basis ({})", chosen.join(", ")),
            _ => format!("basis ({}; {})", given.join(", "), chosen.join(", ")),
        });
        self.conditions.iter().cloned().chain(transversals).chain(bases).collect()
    }
}

impl State {
    fn is_coset(&self, a: VarId) -> bool {
        self.choices.iter().any(
            |choice| matches!(choice, Choice::Coset { value, .. } if value.numerator == Poly::variable(a)),
        )
    }

    /// Whether the conditions on the parameters are seen to hold after a substitution if they held before.
    fn is_invariant(&self, z: VarId, image: &Ratio) -> bool {
        let (Parameters { units, zero, clauses, .. }, local) = (&self.parameters, self.parameters.local());
        let moved = |f: &Ratio| local.compose(&f.numerator.clone().into(), &[(z, image)]).ok();
        let is_kept = |f: &Ratio| {
            !f.denominator().is_some_and(|below| below.variables().contains(z))
                && moved(f).is_some_and(|g| g.numerator == f.numerator && g.denominator().is_none())
        };
        let all_units = units.variables.iter().map(Poly::variable).chain(units.polys.iter().cloned());
        all_units.map(Ratio::from).all(|f| moved(&f).is_some_and(|g| self.parameters.is_unit(&g.numerator)))
            && zero.iter().all(|f| !f.variables().contains(z))
            && clauses.iter().cloned().all(|mut clause| clause.ratios().all(|f| is_kept(f)))
    }

    /// Whether the number of classes in the family is seen to be the same whatever is chosen.
    pub fn is_uniform(&self) -> bool {
        let local = self.parameters.local();
        let sole = |value: &Ratio| value.numerator.as_variable().filter(|_| value.denominator().is_none());
        let is_periodic = |value: &Ratio, kernel: &[Ratio]| {
            sole(value).is_some_and(|z| {
                kernel.iter().all(|w| {
                    !w.variables().contains(z)
                        && local.add(value, w).is_ok_and(|image| self.is_invariant(z, &image))
                })
            })
        };
        let is_symmetric = |choice: &Choice| match choice {
            Choice::Basis { basis, given } => {
                let (kernel, [root]) = (&basis[..*given], &basis[*given..]) else { return false };
                is_periodic(root, kernel)
                    && sole(root).is_some_and(|z| {
                        (2..self.p()).all(|c| self.is_invariant(z, &local.scale(root.clone(), c)))
                    })
            }
            Choice::Preimage { value, kernel } => is_periodic(value, kernel),
            // No condition involves it, which shows as invariance under a variable that occurs nowhere.
            Choice::Coset { value, .. } => {
                sole(&local.ring.untwisted(&value.numerator).into()).is_some_and(|z| {
                    value.denominator().is_none() && self.is_invariant(z, &Ratio::variable(ARGUMENT))
                })
            }
        };
        self.choices.iter().all(is_symmetric)
    }

    pub(super) fn name(&self, a: VarId) -> String {
        let (units, origins) = (&self.parameters.units, &self.parameters.origins);
        let rank = |set: VarSet| set.iter().position(|other| other == a).map(|place| place + 1);
        if let Some(k) = rank(self.digits) {
            return format!("k{k}");
        }
        if let Some(k) = rank(self.unknowns) {
            return format!("t{k}");
        }
        let Some(root) = origins[a.index()].filter(|_| a != ARGUMENT) else {
            let roots = self.parameters.variables.iter().filter(|other| origins[other.index()].is_none());
            return rank(roots.collect()).map_or("t".to_owned(), |k| format!("r{k}"));
        };
        let is_last = |f: &Poly| f.variables().iter().max_by_key(|other| origins[other.index()]) == Some(a);
        let letter = match (self.is_coset(a), units.variables.contains(a)) {
            (true, _) => 'c',
            (_, true) if units.polys.iter().any(is_last) => 'd',
            (_, true) => 'a',
            (_, false) => 'b',
        };
        format!("{letter}{}", root.number())
    }

    pub fn written(&self, f: &Ratio) -> String {
        f.written(&|a| self.name(a))
    }

    /// The image of g, with its variables named apart from any later use of them.
    pub fn image(&self, g: Ratio) -> Image {
        let (local, digits) = (self.parameters.local(), g.variables() & self.digits);
        let name =
            |a: VarId| digits.iter().position(|k| k == a).map_or("t".to_owned(), |k| format!("k{}", k + 1));
        let part = |(monomial, scalar)| {
            let denominator = g.denominator().cloned().unwrap_or_else(Poly::one);
            (Poly::term(1.into(), monomial).written(&name), local.ratio(scalar, denominator))
        };
        Image { parts: g.numerator.collected(self.unknowns | self.digits).into_iter().map(part).collect() }
    }

    fn combination<'r>(&self, parts: impl Iterator<Item = (String, &'r Ratio)>) -> String {
        let terms = parts.filter(|(_, scalar)| !scalar.is_zero()).map(|(monomial, scalar)| {
            match self.written(scalar) {
                one if one == "1" => monomial,
                sum if sum.contains([' ', '/']) => format!("({sum})*{monomial}"),
                term => format!("{term}*{monomial}"),
            }
        });
        terms.reduce(|sum, term| format!("{sum} + {term}").replace("+ -", "- ")).unwrap_or("0".to_owned())
    }

    fn modulo_image(&self, value: String, image: &Image) -> Transversal {
        Transversal {
            value,
            modulo: self.combination(image.parts.iter().map(|(monomial, scalar)| (monomial.clone(), scalar))),
        }
    }

    pub fn describe(&self) -> Description {
        let (mut family, units) = (Description::default(), &self.parameters.units);
        for (root, value) in &self.y {
            let (text, number) = (self.written(value), root.number());
            let is_own = value
                .numerator
                .as_variable()
                .is_some_and(|a| self.parameters.origins[a.index()] == Some(*root));
            let symbol =
                if is_own && value.denominator().is_none() { text.clone() } else { format!("e{number}") };
            family.coordinates.push((*root, symbol, text));
        }
        for (root, range) in &self.spectators {
            let letter = match range {
                Spectator::Nonzero => 'a',
                Spectator::Free => 'b',
                Spectator::Coset(_) => 'c',
            };
            let symbol = format!("{letter}{}", root.number());
            if let Spectator::Coset(image) = range {
                family.transversals.push(self.modulo_image(symbol.clone(), image));
            }
            family.coordinates.push((*root, symbol.clone(), symbol));
        }
        family.coordinates.sort();
        let unnamed =
            units.variables.iter().filter(|&a| !self.name(a).starts_with(['a', 'd'])).map(Poly::variable);
        family.conditions.extend(
            unnamed.chain(units.polys.iter().cloned()).map(|f| format!("{} != 0", self.written(&f.into()))),
        );
        family
            .conditions
            .extend(self.parameters.zero.iter().map(|f| format!("{} = 0", self.written(&f.clone().into()))));
        family.conditions.extend(
            self.parameters
                .clauses
                .iter()
                .flat_map(|clause| clause.written(self.parameters.ring, &|f| self.written(f))),
        );
        for choice in &self.choices {
            match choice {
                Choice::Basis { basis, given } => {
                    let [given, chosen] = [&basis[..*given], &basis[*given..]]
                        .map(|roots| roots.iter().map(|root| self.written(root)).collect());
                    family.bases.push(Basis { given, chosen });
                }
                Choice::Preimage { value, kernel } => {
                    let modulo = self.combination(
                        kernel.iter().enumerate().map(|(k, root)| (format!("k{}", k + 1), root)),
                    );
                    family.transversals.push(Transversal { value: self.written(value), modulo });
                }
                Choice::Coset { value, image, .. } => {
                    family.transversals.push(self.modulo_image(self.written(value), image))
                }
            }
        }
        family
    }
}
