//! Writing out a family in the notation of Bradley and Goodwin.

use serde::Serialize;

use super::state::{Spectator, State};
use super::transversal::{Chosen, Image};
use crate::algebra::{Formula, Poly, Ratio, VarId, VarSet, formula};
use crate::groups::ARGUMENT;
use crate::groups::RootId;
use crate::theories::parameters::Parameters;

/// `value` is the chosen element of its coset of the values of `modulo`, in which `t` ranges over
/// F_q and each `k` over F_p.
#[derive(Clone, Debug, Serialize)]
pub struct Transversal {
    pub value: Formula,
    pub modulo: Formula,
}

/// `chosen` is the chosen way to complete `given` to a basis of their span over F_p.
#[derive(Clone, Debug, Serialize)]
pub struct Basis {
    pub given: Vec<Formula>,
    pub chosen: Vec<Formula>,
}

/// A family of representatives.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The coordinates that are not identically zero, each with its symbol and its value.
    pub coordinates: Vec<(RootId, Formula, Formula)>,
    pub conditions: Vec<Formula>,
    pub transversals: Vec<Transversal>,
    pub bases: Vec<Basis>,
}

impl Description {
    /// `x1(a1)*x7(a1*a3)`
    pub fn element(&self) -> Formula {
        Formula::product(self.coordinates.iter().map(|(root, _, value)| root.named('x').at(value.clone())))
    }

    /// `x1(a1)*x7(e7)`
    pub fn symbols(&self) -> Formula {
        Formula::product(self.coordinates.iter().map(|(root, symbol, _)| root.named('x').at(symbol.clone())))
    }

    pub fn definitions(&self) -> Vec<Formula> {
        let defined = self.coordinates.iter().filter(|(_, symbol, value)| symbol != value);
        defined.map(|(_, symbol, value)| symbol.clone().equals(value.clone())).collect()
    }

    /// The conditions and the choices.
    pub fn remarks(&self) -> Vec<Formula> {
        let transversals = self
            .transversals
            .iter()
            .map(|Transversal { value, modulo }| formula!("{} mod {}", value, modulo));
        let bases = self.bases.iter().map(|Basis { given, chosen }| match &given[..] {
            [] => formula!("basis ({})", Formula::list(chosen)),
            _ => formula!("basis ({}; {})", Formula::list(given), Formula::list(chosen)),
        });
        self.conditions.iter().cloned().chain(transversals).chain(bases).collect()
    }
}

impl State {
    fn is_coset(&self, a: VarId) -> bool {
        self.chosen.iter().any(
            |choice| matches!(choice, Chosen::Coset { value, .. } if value.numerator == Poly::variable(a)),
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
        let is_periodic = |value: &Ratio, kernel: &[Ratio]| {
            sole(value).is_some_and(|z| {
                kernel.iter().all(|w| {
                    !w.variables().contains(z)
                        && local.add(value, w).is_ok_and(|image| self.is_invariant(z, &image))
                })
            })
        };
        let is_symmetric = |choice: &Chosen| match choice {
            Chosen::Basis { basis, given } => {
                let (kernel, [root]) = (&basis[..*given], &basis[*given..]) else { return false };
                is_periodic(root, kernel)
                    && sole(root).is_some_and(|z| {
                        (2..self.p()).all(|c| self.is_invariant(z, &local.scale(root.clone(), c)))
                    })
            }
            Chosen::Preimage { value, kernel } => is_periodic(value, kernel),
            // No condition involves it, which shows as invariance under a variable that occurs nowhere.
            Chosen::Coset { value, .. } => {
                sole(&local.ring.untwisted(&value.numerator).into()).is_some_and(|z| {
                    value.denominator().is_none() && self.is_invariant(z, &Ratio::variable(ARGUMENT))
                })
            }
        };
        self.chosen.iter().all(is_symmetric)
    }

    pub(super) fn name(&self, a: VarId) -> Formula {
        let (units, origins) = (&self.parameters.units, &self.parameters.origins);
        let rank = |set: VarSet| set.iter().position(|other| other == a).map(|place| place + 1);
        if let Some(k) = rank(self.digits) {
            return Formula::indexed('k', k);
        }
        if let Some(k) = rank(self.unknowns) {
            return Formula::indexed('t', k);
        }
        let Some(root) = origins[a.index()].filter(|_| a != ARGUMENT) else {
            let roots = self.parameters.variables.iter().filter(|other| origins[other.index()].is_none());
            return rank(roots.collect()).map_or('t'.into(), |k| Formula::indexed('r', k));
        };
        let is_last = |f: &Poly| f.variables().iter().max_by_key(|other| origins[other.index()]) == Some(a);
        let letter = match (self.is_coset(a), units.variables.contains(a)) {
            (true, _) => 'c',
            (_, true) if units.polys.iter().any(is_last) => 'd',
            (_, true) => 'a',
            (_, false) => 'b',
        };
        root.named(letter)
    }

    pub fn written(&self, f: &Ratio) -> Formula {
        f.formula(&|a| self.name(a))
    }

    /// The image of g, with its variables named apart from any later use of them.
    pub fn image(&self, g: Ratio) -> Image {
        let (local, digits) = (self.parameters.local(), g.variables() & self.digits);
        let name = |a: VarId| {
            digits.iter().position(|k| k == a).map_or('t'.into(), |k| Formula::indexed('k', k + 1))
        };
        let part = |(monomial, scalar)| {
            let denominator = g.denominator().cloned().unwrap_or_else(Poly::one);
            (Poly::term(1.into(), monomial).formula(&name), local.ratio(scalar, denominator))
        };
        Image { parts: g.numerator.collected(self.unknowns | self.digits).into_iter().map(part).collect() }
    }

    /// `value` modulo the sum of some monomials, each times its scalar.
    fn transversal<'r>(
        &self,
        value: Formula,
        parts: impl Iterator<Item = (Formula, &'r Ratio)>,
    ) -> Transversal {
        let parts = parts.filter(|(_, scalar)| !scalar.is_zero());
        let terms = parts.map(|(monomial, scalar)| self.written(scalar).times(monomial));
        Transversal { value, modulo: Formula::sum(terms) }
    }

    fn modulo_image(&self, value: Formula, image: &Image) -> Transversal {
        self.transversal(value, image.parts.iter().map(|(monomial, scalar)| (monomial.clone(), scalar)))
    }

    /// Those that the letters of the parameters do not already express.
    fn conditions(&self) -> Vec<Formula> {
        let Parameters { ring, units, zero, clauses, .. } = &self.parameters;
        let name = |a| self.name(a);
        let unnamed =
            units.variables.iter().map(name).filter(|a| !matches!(a, Formula::Indexed('a' | 'd', _)));
        let nonzero = unnamed.chain(units.polys.iter().map(|f| f.formula(&name)));
        let zero = zero.iter().map(|f| f.formula(&name).equals_zero());
        let clauses = clauses.iter().flat_map(|clause| clause.written(*ring, &|f| self.written(f)));
        nonzero.map(Formula::differs_from_zero).chain(zero).chain(clauses).collect()
    }

    pub fn describe(&self) -> Description {
        let mut family = Description { conditions: self.conditions(), ..Description::default() };
        for (root, value) in &self.y {
            let is_own = sole(value).is_some_and(|a| self.parameters.origins[a.index()] == Some(*root));
            let symbol = if is_own { self.written(value) } else { root.named('e') };
            family.coordinates.push((*root, symbol, self.written(value)));
        }
        for (root, range) in &self.spectators {
            let symbol = root.named(match range {
                Spectator::Nonzero => 'a',
                Spectator::Free => 'b',
                Spectator::Coset(_) => 'c',
            });
            if let Spectator::Coset(image) = range {
                family.transversals.push(self.modulo_image(symbol.clone(), image));
            }
            family.coordinates.push((*root, symbol.clone(), symbol));
        }
        family.coordinates.sort_by_key(|(root, ..)| *root);
        for choice in &self.chosen {
            match choice {
                Chosen::Basis { basis, given } => {
                    let [given, chosen] = [&basis[..*given], &basis[*given..]]
                        .map(|roots| roots.iter().map(|root| self.written(root)).collect());
                    family.bases.push(Basis { given, chosen });
                }
                Chosen::Preimage { value, kernel } => {
                    let digits = (1..).map(|k| Formula::indexed('k', k));
                    family.transversals.push(self.transversal(self.written(value), digits.zip(kernel)));
                }
                Chosen::Coset { value, image, .. } => {
                    family.transversals.push(self.modulo_image(self.written(value), image))
                }
            }
        }
        family
    }
}

/// The parameter that a value is, if it is just one.
fn sole(value: &Ratio) -> Option<VarId> {
    value.numerator.as_variable().filter(|_| value.denominator().is_none())
}
