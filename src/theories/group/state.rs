//! A family of elements y, known up to some coordinate, and the general element x of their centraliser.

use super::Conjugation;
use super::action::Cone;
use super::family::{Choice, Image};
use super::finite::Kernel;
use crate::algebra::{Checked, MAX_VARIABLES, Poly, Ratio, Substitution, TooLarge, VarId, VarSet};
use crate::groups::RootId;
use crate::rules::eval::{ARGUMENT, Movement};
use crate::theories::conditions::Case;
use crate::theories::parameters::Parameters;

/// How a coordinate of y that has no variable ranges.
#[derive(Clone)]
pub enum Spectator {
    Nonzero,
    Free,
    /// Over the cosets of the values of a polynomial, which is known where families are listed.
    Coset(Image),
}

#[derive(Clone)]
pub struct State {
    pub parameters: Parameters,
    /// The first coordinate that is not settled.
    pub next: usize,
    /// The coordinates of y that later steps can read, ascending, and the others.
    pub y: Vec<(RootId, Ratio)>,
    pub spectators: Vec<(RootId, Spectator)>,
    /// By root. `None` ranges over F_q, and has not yet needed a variable.
    x: Vec<Option<Ratio>>,
    pub unknowns: VarSet,
    pub digits: VarSet,
    /// The root at which each unknown came in.
    origins: [RootId; MAX_VARIABLES],
    /// The centraliser has q^dimension elements for each value of the digits.
    pub dimension: usize,
    /// How x moves the next coordinate, up to Frobenius and units.
    pub g: Poly,
    pub kernel: Option<Kernel>,
    /// What is chosen once and for all, so that the family has each of its classes once.
    pub choices: Vec<Choice>,
}

impl State {
    pub fn start(action: &Conjugation) -> State {
        let acts = |root| action.acting.binary_search(&root).is_ok();
        let (y, spectators, unknowns, digits, origins, g, kernel, choices) = Default::default();
        State {
            parameters: Parameters::none(action.ring, action.torus()),
            x: action.system.roots.ids().map(|root| (!acts(root)).then(Ratio::default)).collect(),
            dimension: action.acting.len(),
            next: 0,
            y,
            spectators,
            unknowns,
            digits,
            origins,
            g,
            kernel,
            choices,
        }
    }

    /// The number of coordinates that range over F_q in place of the cosets of an infinite image.
    pub fn excess(&self) -> usize {
        self.choices.iter().filter(|choice| matches!(choice, Choice::Coset { is_infinite: true, .. })).count()
    }

    /// The number of non-zero and of arbitrary coordinates that have no variable.
    pub fn unnamed(&self) -> (usize, usize) {
        let count = |wanted: fn(&Spectator) -> bool| {
            self.spectators.iter().filter(|(_, range)| wanted(range)).count()
        };
        (count(|range| matches!(range, Spectator::Nonzero)), count(|range| matches!(range, Spectator::Free)))
    }

    /// A variable for x. These are taken from the top, so that the parameters keep their order.
    pub fn unused(&self) -> Checked<VarId> {
        let free =
            VarSet::ALL - self.parameters.variables - self.unknowns - self.digits - VarSet::of(ARGUMENT);
        free.iter().last().ok_or(TooLarge::Variables)
    }

    pub fn introduce(&mut self, origin: Option<RootId>, nonzero: bool) -> Checked<Ratio> {
        Ok(Ratio::variable(self.parameters.introduce(origin, nonzero, self.unknowns | self.digits)?))
    }

    /// The last coordinate of x⁻¹yx in a cone, where that of y is 0.
    pub fn moved(&mut self, cone: &Cone) -> Checked<Ratio> {
        let mut element = vec![Ratio::default(); cone.roots.len()];
        for (root, value) in &self.y {
            cone.roots.binary_search(root).into_iter().for_each(|place| element[place] = value.clone());
        }
        let known = self.unknowns;
        for (place, &root) in cone.roots.iter().enumerate() {
            if self.x[root.index()].is_none() && cone.first_moved(&element, 0, place).is_some() {
                let t = self.unused()?;
                (self.unknowns, self.origins[t.index()]) = (self.unknowns | VarSet::of(t), root);
                self.x[root.index()] = Some(Ratio::variable(t));
            }
            if let Some(t) = self.x[root.index()].as_ref().filter(|t| !t.is_zero()) {
                cone.conjugate(&mut element, place, t, self.parameters.local())?;
            }
        }
        let mut moved = element.pop().unwrap_or_default();
        moved.numerator = self.parameters.ring.on_prime_field(moved.numerator, self.digits);
        for idle in (self.unknowns - known - moved.variables()).iter() {
            (self.unknowns, self.x[self.origins[idle.index()].index()]) =
                (self.unknowns - VarSet::of(idle), None);
        }
        Ok(moved)
    }

    /// Neither Frobenius nor a unit changes the kernel of g, or the size of its image.
    pub fn set_g(&mut self, g: Poly) {
        let Parameters { ring, units, .. } = &self.parameters;
        let stripped = |g: Poly| if g.is_zero() { g } else { units.strip(*ring, g) };
        self.g = stripped(ring.without_frobenius(stripped(ring.on_prime_field(g, self.digits)), self.digits));
    }

    pub fn is_additive(&self, t: VarId) -> bool {
        let (ring, others) = (self.parameters.ring, (self.unknowns | self.digits) - VarSet::of(t));
        let monomials = self.g.terms().iter().map(|term| &term.monomial).filter(|m| m.exponent(t) > 0);
        monomials.into_iter().all(|m| !m.variables().meets(others) && ring.is_frobenius_power(m.exponent(t)))
    }

    pub fn movement(&self, read_later: bool) -> Checked<Movement> {
        let additive = (self.g.variables() & self.unknowns).iter().filter(|&t| self.is_additive(t)).collect();
        Ok(Movement {
            g: self.g.clone(),
            unknowns: self.unknowns,
            digits: self.digits,
            origins: self.origins,
            additive,
            kernel_known: self.kernel.is_some(),
            pending: self.pending()?,
            read_later,
        })
    }

    /// Carries out substitutions in x and g. Those that eliminate a variable free it.
    pub fn substitute(&mut self, substitutions: &[Substitution]) -> Checked<()> {
        let (local, mut g) = (self.parameters.local(), Ratio::from(std::mem::take(&mut self.g)));
        for f in self.x.iter_mut().flatten().chain([&mut g]) {
            local.substitute(f, substitutions)?;
            f.numerator = local.ring.on_prime_field(std::mem::take(&mut f.numerator), self.digits);
        }
        let gone = substitutions
            .iter()
            .filter(|substitution| substitution.eliminates())
            .map(|s| s.variable)
            .collect();
        (self.unknowns, self.digits) = (self.unknowns - gone, self.digits - gone);
        self.set_g(g.numerator);
        Ok(())
    }

    /// Restricts the family to one case of some conditions on its parameters.
    pub fn restrict(&mut self, case: &Case) -> Checked<()> {
        self.parameters.restrict(case)?;
        let local = self.parameters.local();
        let images = self
            .spectators
            .iter_mut()
            .filter_map(
                |(_, range)| if let Spectator::Coset(image) = range { Some(image.ratios()) } else { None },
            )
            .flatten();
        let roots = self.kernel.iter_mut().flat_map(|kernel| &mut kernel.basis);
        let chosen = self.choices.iter_mut().flat_map(Choice::ratios);
        for f in self.y.iter_mut().map(|letter| &mut letter.1).chain(images).chain(roots).chain(chosen) {
            local.substitute(f, &case.substitutions)?;
        }
        self.y.retain(|letter| !letter.1.is_zero());
        self.substitute(&case.substitutions)
    }
}
