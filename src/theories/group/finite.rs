//! The unresolved case: g is A(t) + r, with A additive and r a polynomial in the digits.
//!
//! Its kernel and image are found by passing to covers of the family, on which the roots of A and
//! the preimages of the coefficients of r are parameters.

use super::state::{Kernel, State};
use super::transversal::Chosen;
use crate::algebra::{Checked, Int, Monomial, Poly, Ratio, Substitution, VarId, VarSet};
use crate::groups::ARGUMENT;
use crate::search::Refusal;
use crate::theories::parameters::{Clause, Cover, bases, span};

/// How large the image of g is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Zero,
    Finite,
    FiniteIndex,
    Everything,
}

impl State {
    pub fn p(&self) -> i64 {
        self.parameters.ring.characteristic().expect("theory group works modulo p")
    }

    /// A, as a polynomial in [`ARGUMENT`].
    fn map(&self, t: VarId) -> Checked<Ratio> {
        let without = self.parameters.ring.sub(&self.g, &self.g.coefficient(t, 0));
        self.parameters.local().compose(&without.into(), &[(t, &Ratio::variable(ARGUMENT))])
    }

    /// Each monomial of r with its coefficient.
    fn remainder(&self) -> Vec<(Monomial, Poly)> {
        let mut parts = self.g.collected(self.unknowns | self.digits);
        parts.retain(|(monomial, _)| !monomial.variables().meets(self.unknowns));
        parts
    }

    /// The combinations of the independent coefficients.
    fn combinations(&self, kernel: &Kernel) -> Checked<Vec<(Vec<i64>, Ratio)>> {
        let parts = self.remainder();
        let coefficient = |m: &Monomial| {
            parts.iter().find(|part| part.0 == *m).map(|part| part.1.clone()).unwrap_or_default().into()
        };
        span(&kernel.independent.iter().map(coefficient).collect::<Vec<_>>(), self.parameters.local())
    }

    /// The parts of r whose coefficients are not seen to be such combinations.
    pub fn pending(&self) -> Checked<Vec<Poly>> {
        let Some(kernel) = &self.kernel else { return Ok(Vec::new()) };
        let known = self.combinations(kernel)?;
        let open = self
            .remainder()
            .into_iter()
            .filter(|(_, w)| known.iter().all(|(_, other)| other.numerator != *w));
        open.map(|(monomial, w)| self.parameters.ring.mul(&Poly::term(Int::ONE, monomial), &w)).collect()
    }

    /// The t at which A takes some value, as far as they are seen to be rational functions.
    fn rational(&self, map: &Ratio, value: &Ratio) -> Checked<Vec<Ratio>> {
        let local = self.parameters.local();
        let factors = local.ring.factors(&local.sub(map, value)?.numerator)?.into_iter();
        let linear = factors
            .filter(|f| f.degree_in(ARGUMENT) == 1)
            .map(|f| [0, 1].map(|k| f.coefficient(ARGUMENT, k)));
        let roots = linear.filter(|[_, slope]| self.parameters.is_unit(slope));
        Ok(roots.map(|[rest, slope]| local.ratio(local.ring.neg(&rest), slope)).collect())
    }

    /// A new parameter at which A takes some value, and the equation that says so.
    fn adjoin(&mut self, map: &Ratio, value: &Ratio, nonzero: bool) -> Checked<(Ratio, Poly)> {
        let root = self.introduce(None, nonzero)?;
        let local = self.parameters.local();
        let equation = local.sub(&local.compose(map, &[(ARGUMENT, &root)])?, value)?.numerator;
        Ok((root, equation))
    }

    /// What must not vanish if a root is to be independent of some others.
    fn independence(&self, root: &Ratio, others: &[Ratio]) -> Checked<Vec<Poly>> {
        let local = self.parameters.local();
        span(others, local)?.iter().map(|(_, other)| Ok(local.sub(root, other)?.numerator)).collect()
    }

    /// Where A has exactly so many roots, with a basis of them.
    pub fn with_roots(mut self, order: i64) -> Result<Option<Cover<State>>, Refusal> {
        let (p, unknowns) = (self.p(), self.g.variables() & self.unknowns);
        let unknown = unknowns.first();
        let leads_with_unit = |t| self.parameters.is_unit(&self.g.coefficient(t, self.g.degree_in(t)));
        if self.kernel.is_some()
            || unknowns.len() > 1
            || unknown.is_some_and(|t| !self.is_additive(t) || !leads_with_unit(t))
        {
            return Err(Refusal::Undefined(
                "takes the roots of something other than one additive polynomial of known degree",
            ));
        }
        let most = unknown.map_or(Ok(1), |t| {
            self.map(t).map(|map| self.g.degree_in(t) / self.parameters.ring.depth(&map.numerator, ARGUMENT))
        })?;
        let Some(dimension) = self.parameters.ring.frobenius_exponent(order).filter(|_| order <= most.into())
        else {
            return Ok(None);
        };
        let (mut basis, mut zero, mut nonzero) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(t) = unknown {
            let map = self.map(t)?;
            // Roots that are rational need no parameter, and so no choice.
            for root in self.rational(&map, &Ratio::default())? {
                if self.independence(&root, &basis)?.iter().all(|f| self.parameters.is_unit(f)) {
                    basis.push(root);
                }
            }
            let given = basis.len();
            if given > dimension as usize {
                return Ok(None);
            }
            while basis.len() < dimension as usize {
                let (root, equation) = self.adjoin(&map, &Ratio::default(), true)?;
                nonzero.extend(self.independence(&root, &basis)?);
                zero.push(equation);
                basis.push(root);
            }
            let repeats = bases(p, dimension, [given as u32, dimension])?;
            self.parameters.repeat(repeats);
            self.chosen.extend((repeats > 1).then(|| Chosen::Basis { basis: basis.clone(), given }));
            if order < most.into() {
                self.parameters.require(Clause::Kernel { map, known: basis.clone(), dimension });
            }
        }
        self.kernel = Some(Kernel { unknown, basis, independent: Vec::new() });
        Ok(Some(Cover { state: self, zero, nonzero }))
    }

    /// The kernel, and the monomial and the coefficient of a pending part.
    fn open_part(&self, part: &Poly) -> Result<(Kernel, Monomial, Ratio), Refusal> {
        let pieces = part
            .collected(self.digits)
            .into_iter()
            .next()
            .filter(|_| self.pending().is_ok_and(|all| all.contains(part)));
        let (kernel, (monomial, w)) =
            self.kernel.clone().zip(pieces).ok_or(Refusal::Undefined("places a part that is not pending"))?;
        Ok((kernel, monomial, w.into()))
    }

    /// Where a part's coefficient is a combination of the earlier ones modulo the image of A.
    pub fn inside(self, part: &Poly) -> Result<Vec<Cover<State>>, Refusal> {
        let (kernel, monomial, w) = self.open_part(part)?;
        let cover = |(_, combination): (_, Ratio)| {
            let mut state = self.clone();
            let value = self.parameters.local().sub(&combination, &w)?;
            let Some(t) = kernel.unknown else {
                return Ok(Cover { zero: vec![value.numerator], ..state.into() });
            };
            let map = self.map(t)?;
            let (preimage, equation) = match self.rational(&map, &value)?.pop() {
                Some(preimage) => (preimage, Poly::zero()),
                None => {
                    let (preimage, equation) = state.adjoin(&map, &value, false)?;
                    state.parameters.repeat(self.p().pow(kernel.basis.len() as u32));
                    let choice = Chosen::Preimage { value: preimage.clone(), kernel: kernel.basis.clone() };
                    state.chosen.extend((!kernel.basis.is_empty()).then_some(choice));
                    (preimage, equation)
                }
            };
            let local = state.parameters.local();
            let shifted = local
                .add(&Ratio::variable(t), &local.mul(&preimage, &Poly::term(Int::ONE, monomial).into())?)?;
            state.substitute(&[Substitution { variable: t, value: shifted.into() }])?;
            Ok(Cover { zero: vec![equation], ..state.into() })
        };
        self.combinations(&kernel)?.into_iter().map(cover).collect()
    }

    /// Where it is none.
    pub fn outside(mut self, part: &Poly) -> Result<Option<Cover<State>>, Refusal> {
        let (mut kernel, monomial, w) = self.open_part(part)?;
        let differences =
            self.combinations(&kernel)?.into_iter().map(|(_, other)| self.parameters.local().sub(&w, &other));
        let (values, mut nonzero) = (differences.collect::<Checked<Vec<_>>>()?, Vec::new());
        match kernel.unknown {
            // The image of A has the index that its kernel has order.
            Some(_) if kernel.independent.len() == kernel.basis.len() => return Ok(None),
            Some(t) => self.parameters.require(Clause::Outside {
                map: self.map(t)?,
                dimension: kernel.basis.len() as u32,
                values,
            }),
            None => nonzero.extend(values.into_iter().map(|value| value.numerator)),
        }
        kernel.independent.push(monomial);
        self.kernel = Some(kernel);
        Ok(Some(Cover { nonzero, ..self.into() }))
    }

    /// Passes to the kernel of g.
    pub fn centralise(&mut self) -> Result<Extent, Refusal> {
        let ring = self.parameters.ring;
        let is_ready = self.pending()?.is_empty();
        let kernel = self
            .kernel
            .take()
            .filter(|_| is_ready)
            .ok_or(Refusal::Undefined("takes cosets before the image is known"))?;
        // g vanishes where A does and each independent coefficient has the multiple 0.
        let (known, mut multiples) =
            (self.combinations(&kernel)?, vec![Poly::zero(); kernel.independent.len()]);
        for (monomial, w) in self.remainder() {
            let digits =
                known.iter().filter(|(_, other)| other.numerator == w).take(1).flat_map(|(digits, _)| digits);
            for (multiple, &c) in multiples.iter_mut().zip(digits) {
                *multiple = ring.add_multiple(multiple, &c.into(), &Poly::term(Int::ONE, monomial));
            }
        }
        let before = self.digits.len();
        while let Some(multiple) = multiples.pop().map(|f| ring.on_prime_field(f, self.digits)) {
            if multiple.is_zero() {
                continue;
            }
            let is_linear =
                |&k: &VarId| multiple.degree_in(k) == 1 && multiple.coefficient(k, 1).is_constant();
            let k = multiple
                .variables()
                .iter()
                .find(is_linear)
                .ok_or(Refusal::Unsupported("meets an equation in the digits that is linear in none"))?;
            let value = self
                .parameters
                .local()
                .ratio(ring.neg(&multiple.coefficient(k, 0)), multiple.coefficient(k, 1));
            let substitution = Substitution { variable: k, value: value.into() };
            multiples.iter_mut().try_for_each(|f| substitution.apply(ring, f).map(|image| *f = image))?;
            self.substitute(&[substitution])?;
        }
        let Some(t) = kernel.unknown else {
            return Ok(if before == self.digits.len() { Extent::Zero } else { Extent::Finite });
        };
        let (is_onto, mut value) = (before - self.digits.len() == kernel.basis.len(), Ratio::default());
        for root in &kernel.basis {
            let (k, local) = (self.unused()?, self.parameters.local());
            value = local.add(&value, &local.mul(root, &Ratio::variable(k))?)?;
            self.digits = self.digits | VarSet::of(k);
        }
        self.substitute(&[Substitution { variable: t, value: value.into() }])?;
        self.dimension -= 1;
        Ok(if is_onto { Extent::Everything } else { Extent::FiniteIndex })
    }
}
