//! Ways to see a polynomial as an instance of a pattern.
//!
//! The e-graph has no rules for associativity or commutativity, which would blow up. Instead it is
//! seeded with the views that the loaded patterns could match. A view is only a proposal: the
//! graph puts it in the class of its normal form.

use num_traits::Signed;

use crate::algebra::{Int, Monomial, Poly, Ring, VarId, VarSet};
use crate::rules::{On, Slot, Term};

/// The most assignments tried for one pattern on one polynomial.
const MAX_ASSIGNMENTS: usize = 4096;

/// Values for a pattern's variables, and what is left of the polynomial besides that instance.
pub struct Instance {
    pub values: Vec<(VarId, Poly)>,
    pub rest: Poly,
}

/// A pattern as a sum of terms. In `?h*?t + ?r`, the variable t is a base, which stands for one
/// term; h and r are coefficients, which take up whatever their base part divides.
pub struct Template {
    /// Each with whether it must be a variable.
    bases: Vec<(VarId, bool)>,
    /// The terms without a coefficient variable.
    fixed: Poly,
    /// Each coefficient variable with the rest of its term, highest degree first.
    open: Vec<(VarId, Poly)>,
}

impl Template {
    pub fn new(on: &On, guards: &[&Term]) -> Template {
        let form = &on.normal_form;
        let is_variable = |x: VarId| guards.iter().any(|guard| guard.says_variable(Slot(x.index())));
        let occurs_once = |x: VarId| form.degree_in(x) == 1 && form.coefficient(x, 1).terms().len() == 1;
        let (mut fixed, mut open) = (form.clone(), Vec::new());
        for term in form.terms() {
            if let Some(x) = term.monomial.variables().iter().find(|&x| occurs_once(x) && !is_variable(x)) {
                open.push((x, form.coefficient(x, 1)));
                fixed = fixed.coefficient(x, 0);
            }
        }
        open.sort_by_key(|(_, part): &(VarId, Poly)| std::cmp::Reverse(part.degree()));
        let bases = form.variables() - open.iter().map(|(x, _)| *x).collect::<VarSet>();
        Template { bases: bases.iter().map(|x| (x, is_variable(x))).collect(), fixed, open }
    }

    /// Whether a polynomial and its negative can have different views.
    pub fn is_signed(&self) -> bool {
        !self.fixed.is_zero()
    }

    pub fn views(&self, ring: Ring, f: &Poly) -> Vec<Instance> {
        let mut assignments: Vec<Vec<(VarId, Poly)>> = vec![Vec::new()];
        for &(x, is_variable) in &self.bases {
            let candidates = self.candidates(ring, f, x, is_variable);
            let extended = assignments.iter().flat_map(|values| {
                candidates.iter().map(move |value| [values.as_slice(), &[(x, value.clone())]].concat())
            });
            assignments = extended.take(MAX_ASSIGNMENTS).collect();
        }
        assignments.into_iter().filter_map(|values| self.view(ring, f, values)).collect()
    }

    /// The variables of `f`, 1, and each value that makes a power of x in the pattern a term of `f`.
    fn candidates(&self, ring: Ring, f: &Poly, x: VarId, is_variable: bool) -> Vec<Poly> {
        let mut candidates: Vec<Poly> = f.variables().iter().map(Poly::variable).collect();
        if is_variable {
            return candidates;
        }
        for power in self.fixed.terms().iter().filter(|term| term.monomial.variables() == VarSet::of(x)) {
            let scalar = ring.constant(power.coefficient.clone());
            let terms = f.terms().iter().map(|term| Poly::term(term.coefficient.clone(), term.monomial));
            candidates.extend(
                terms.filter_map(|term| {
                    root(&ring.quotient_if_found(&term, &scalar)?, power.monomial.degree())
                }),
            );
        }
        candidates.push(Poly::one());
        candidates.extend(candidates.iter().map(|value| ring.neg(value)).collect::<Vec<_>>());
        candidates.sort();
        candidates.dedup();
        candidates
    }

    fn view(&self, ring: Ring, f: &Poly, mut values: Vec<(VarId, Poly)>) -> Option<Instance> {
        let fixed = evaluate(ring, &self.fixed, &values)?;
        if self.is_signed() && (fixed.is_zero() || !fixed.terms().iter().all(|term| f.terms().contains(term)))
        {
            return None;
        }
        let mut rest = ring.sub(f, &fixed);
        for (i, (x, part)) in self.open.iter().enumerate() {
            let part = evaluate(ring, part, &values)?;
            let base = part.terms().first()?;
            let (taken, left) = rest.split_by(&base.monomial);
            if i == 0 && taken.is_zero() && !self.is_signed() {
                return None;
            }
            values.push((*x, ring.quotient_if_found(&taken, &ring.constant(base.coefficient.clone()))?));
            rest = left;
        }
        Some(Instance { values, rest })
    }
}

/// A k-th root of a single term.
fn root(term: &Poly, k: u32) -> Option<Poly> {
    let term = term.terms().first()?;
    let coefficient = term.coefficient.big();
    let scalar = coefficient.abs().nth_root(k) * coefficient.signum();
    let mut powers = term.monomial.powers();
    let monomial = powers.try_fold(Monomial::ONE, |m, (t, e)| (e % k == 0).then(|| m.with(t, e / k)))?;
    (scalar.pow(k) == coefficient).then(|| Poly::term(Int::from(scalar), monomial))
}

fn evaluate(ring: Ring, form: &Poly, values: &[(VarId, Poly)]) -> Option<Poly> {
    ring.evaluate(form, |x| values.iter().find(|(base, _)| *base == x).map(|(_, value)| value))
}
