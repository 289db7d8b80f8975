//! The functions that every theory with polynomials has.

use super::{Body, Evaluated, Evaluator, NoValue, View};
use crate::algebra::Poly;
use crate::rules::vocabulary::{Function, NUMBER, POLY, POLYS};
use crate::rules::{Op, Term};

pub fn polynomial_functions<V: View>() -> Vec<Function<Body<V>>> {
    vec![
        Function::new(
            "nonzero(f)",
            &[POLY],
            "f is proved to vanish nowhere on the branch: it is a constant times known non-zero factors",
            Body::Truth(nonzero),
        )
        .reading_conditions(),
        Function::new(
            "variable(f)",
            &[POLY],
            "f is a variable",
            Body::Truth(|e, x| Ok(e.with(&x[0], |_, f| f.as_variable())?.is_some())),
        ),
        Function::new(
            "free(f, t)",
            &[POLY, POLY],
            "f shares no variable with t",
            Body::Truth(|e, x| e.with_both(x, |_, f, t| !f.variables().meets(t.variables()))),
        ),
        Function::new(
            "monic(f)",
            &[POLY],
            "its leading coefficient is positive, or is 1 over F_p: f stands for its associates",
            Body::Truth(|e, x| e.with(&x[0], |ring, f| ring.is_canonical(f))),
        ),
        Function::new(
            "divides(g, f)",
            &[POLY, POLY],
            "`f / g` is exact",
            Body::Truth(|e, x| e.with_both(x, |ring, g, f| ring.divide(f, g).is_some())),
        ),
        Function::new(
            "pinned(t)",
            &[POLY],
            "t has an equation of its own that is not linear",
            Body::Truth(|e, x| Ok(e.context.pinned.contains(e.variable(&x[0])?))),
        )
        .reading_conditions(),
        Function::new(
            "p",
            &[],
            "the characteristic, or 0 over the integers",
            Body::Integer(|e, _| Ok(e.ring().characteristic().unwrap_or(0).into())),
        ),
        Function::new(
            "terms(f)",
            &[POLY],
            "the number of terms",
            Body::Natural(|e, x| e.with(&x[0], |_, f| f.terms().len())),
        ),
        Function::new(
            "degree(f)",
            &[POLY],
            "the total degree",
            Body::Natural(|e, x| e.with(&x[0], |_, f| f.degree() as usize)),
        ),
        Function::new(
            "degree(f, t)",
            &[POLY, POLY],
            "the degree in t",
            Body::Natural(|e, x| e.in_variable(x, |_, f, t| f.degree_in(t) as usize)),
        ),
        Function::new(
            "content(f)",
            &[POLY],
            "the greatest common divisor of the coefficients",
            Body::Integer(|e, x| e.with(&x[0], |_, f| f.content())),
        ),
        Function::new(
            "depth(f, t)",
            &[POLY, POLY],
            "the greatest power of p that divides every exponent of t",
            Body::Natural(|e, x| {
                let with_roots = e.context.digits | e.context.local.algebraic();
                e.in_variable(
                    x,
                    |ring, f, t| if with_roots.contains(t) { u32::MAX } else { ring.depth(f, t) } as usize,
                )
            }),
        ),
        Function::new(
            "weight(f, t)",
            &[POLY, POLY],
            "the weight of t in the narrowest grading that is found for f",
            Body::Integer(|e, x| {
                let t = e.variable(&x[1])?;
                Ok(e.grading(&x[0])?.weight(t).into())
            }),
        ),
        Function::new(
            "width(f)",
            &[POLY],
            "the least positive spread of degrees in any grading that is found, which is 1 if monomial changes make f linear",
            Body::Natural(|e, x| Ok(e.grading(&x[0])?.width as usize)),
        ),
        Function::new(
            "size(X)",
            &[POLYS],
            "the number of polynomials in X",
            Body::Natural(|e, x| e.size(&x[0])),
        ),
        Function::new(
            "coefficient(f, t, k)",
            &[POLY, POLY, NUMBER],
            "the coefficient of t^k",
            Body::Poly(|e, x| {
                let k = u32::try_from(e.small_number(&x[2])?);
                e.in_variable(x, |_, f, t| k.map_or_else(|_| Poly::zero(), |k| f.coefficient(t, k)))
            }),
        ),
        Function::new(
            "essential(f)",
            &[POLY],
            "f without its monomial factor and its known non-zero factors",
            Body::Poly(|e, x| {
                let mut f = e.context.local.units.strip(e.ring(), e.poly(&x[0])?);
                f.cancel(&f.common_monomial());
                Ok(f)
            }),
        )
        .reading_conditions(),
        Function::new(
            "root(f, m)",
            &[POLY, NUMBER],
            "the m-th root, for m a power of p",
            Body::Poly(|e, x| {
                let m = e.small_number(&x[1])?.try_into().map_err(|_| NoValue::Undefined)?;
                let f = e.poly(&x[0])?.into();
                Ok(e.context.local.root(&f, m, e.context.digits).ok_or(NoValue::Undefined)?.numerator)
            }),
        ),
        Function::new(
            "untwisted(f)",
            &[POLY],
            "f with the exponents of each variable divided by its depth",
            Body::Poly(|e, x| e.with(&x[0], |ring, f| ring.untwisted(f))),
        ),
        Function::new(
            "derivative(f, t)",
            &[POLY, POLY],
            "∂f/∂t",
            Body::Poly(|e, x| e.in_variable(x, |ring, f, t| ring.derivative(f, t))),
        ),
        Function::new(
            "gcd(f, g)",
            &[POLY, POLY],
            "a common factor, which is the greatest unless that takes too long",
            Body::Poly(|e, x| e.with_both(x, |ring, f, g| ring.gcd(f, g))),
        ),
        Function::new(
            "repeated(f)",
            &[POLY],
            "a g whose square divides f, which is the greatest unless that takes too long",
            Body::Poly(|e, x| e.with(&x[0], |ring, f| ring.repeated(f))),
        ),
        Function::new(
            "variables(f)",
            &[POLY],
            "the set of its variables",
            Body::Variables(|e, x| e.with(&x[0], |_, f| f.variables())),
        ),
        Function::new(
            "factors(f)",
            &[POLY],
            "a set, without constants: those that are common to the coefficients in some variable, repeated, or linear in some variable, and what is left",
            Body::Polys(|e, x| {
                let mut factors = e.with(&x[0], |ring, f| ring.factors(f))?;
                factors.dedup();
                Ok(factors)
            }),
        ),
        Function::new(
            "divisors(f)",
            &[POLY],
            "the set of those that common and linear factors give, with their associates, up to 8,192",
            Body::Polys(|e, x| e.with(&x[0], |ring, f| ring.divisors(f))),
        ),
    ]
}

fn nonzero<V: View>(evaluator: &mut Evaluator<V>, arguments: &[Term]) -> Evaluated<bool> {
    let units = evaluator.context.local.units;
    let cofactor = match &arguments[0] {
        // An entry comes without its known non-zero factors.
        entry @ Term::Apply(Op::Value, _) => evaluator.with(entry, |_, f| f.as_constant().cloned())?,
        f => evaluator.with(f, |ring, f| units.cofactor(ring, f))?,
    };
    cofactor.iter().try_for_each(|constant| evaluator.rely_on(constant))?;
    Ok(cofactor.is_some())
}
