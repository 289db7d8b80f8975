//! The functions that every theory with polynomials has.

use super::{Body, Evaluated, Evaluator, NoValue, View};
use crate::algebra::Poly;
use crate::rules::vocabulary::{Function, NUMBER, POLY, POLYS, table};
use crate::rules::{Op, Term};

pub fn polynomial_functions<V: View>() -> Vec<Function<Body<V>>> {
    table![Function<Body<V>>;
        /// f is proved to vanish nowhere on the branch: it is a constant times known non-zero factors
        "nonzero(f)" [POLY].reading_conditions() => Body::Truth(nonzero),
        /// f is a variable
        "variable(f)" [POLY] => Body::Truth(|e, x| Ok(e.with(&x[0], |_, f| f.as_variable())?.is_some())),
        /// f shares no variable with t
        "free(f, t)" [POLY, POLY] =>
            Body::Truth(|e, x| e.with_both(x, |_, f, t| !f.variables().meets(t.variables()))),
        /// its leading coefficient is positive, or is 1 over F_p: f stands for its associates
        "monic(f)" [POLY] => Body::Truth(|e, x| e.with(&x[0], |ring, f| ring.is_canonical(f))),
        /// `f / g` is exact
        "divides(g, f)" [POLY, POLY] =>
            Body::Truth(|e, x| Ok(e.with_both(x, |ring, g, f| ring.divide(f, g))??.is_some())),
        /// t has an equation of its own that is not linear
        "pinned(t)" [POLY].reading_conditions() =>
            Body::Truth(|e, x| Ok(e.context.pinned.contains(e.variable(&x[0])?))),
        /// the characteristic, or 0 over the integers
        "p" [] => Body::Integer(|e, _| Ok(e.ring().characteristic().unwrap_or(0).into())),
        /// the number of terms
        "terms(f)" [POLY] => Body::Natural(|e, x| e.with(&x[0], |_, f| f.terms().len())),
        /// the total degree
        "degree(f)" [POLY] => Body::Natural(|e, x| e.with(&x[0], |_, f| f.degree() as usize)),
        /// the degree in t
        "degree(f, t)" [POLY, POLY] =>
            Body::Natural(|e, x| e.in_variable(x, |_, f, t| f.degree_in(t) as usize)),
        /// the greatest common divisor of the coefficients
        "content(f)" [POLY] => Body::Integer(|e, x| e.with(&x[0], |_, f| f.content())),
        /// the greatest power of p that divides every exponent of t
        "depth(f, t)" [POLY, POLY] => Body::Natural(|e, x| {
            let with_roots = e.context.digits | e.context.local.algebraic();
            e.in_variable(
                x,
                |ring, f, t| if with_roots.contains(t) { u32::MAX } else { ring.depth(f, t) } as usize,
            )
        }),
        /// the weight of t in the narrowest grading that is found for f
        "weight(f, t)" [POLY, POLY] => Body::Integer(|e, x| {
            let t = e.variable(&x[1])?;
            Ok(e.grading(&x[0])?.weight(t).into())
        }),
        /// the least positive spread of degrees in any grading that is found, which is 1 if monomial changes
        /// make f linear
        "width(f)" [POLY] => Body::Natural(|e, x| Ok(e.grading(&x[0])?.width as usize)),
        /// the number of polynomials in X
        "size(X)" [POLYS] => Body::Natural(|e, x| e.size(&x[0])),
        /// the coefficient of t^k
        "coefficient(f, t, k)" [POLY, POLY, NUMBER] => Body::Poly(|e, x| {
            let k = u32::try_from(e.small_number(&x[2])?);
            e.in_variable(x, |_, f, t| k.map_or_else(|_| Poly::zero(), |k| f.coefficient(t, k)))
        }),
        /// f without its monomial factor and its known non-zero factors
        "essential(f)" [POLY].reading_conditions() => Body::Poly(|e, x| {
            let mut f = e.context.local.units.strip(e.ring(), e.poly(&x[0])?);
            f.cancel(&f.common_monomial());
            Ok(f)
        }),
        /// the m-th root, for m a power of p
        "root(f, m)" [POLY, NUMBER] => Body::Poly(|e, x| {
            let m = e.small_number(&x[1])?.try_into().map_err(|_| NoValue::Undefined)?;
            let f = e.poly(&x[0])?.into();
            Ok(e.context.local.root(&f, m, e.context.digits)?.ok_or(NoValue::Undefined)?.numerator)
        }),
        /// f with the exponents of each variable divided by its depth
        "untwisted(f)" [POLY] => Body::Poly(|e, x| e.with(&x[0], |ring, f| ring.untwisted(f))),
        /// ∂f/∂t
        "derivative(f, t)" [POLY, POLY] =>
            Body::Poly(|e, x| e.in_variable(x, |ring, f, t| ring.derivative(f, t))),
        /// the greatest common divisor, without a constant factor
        "gcd(f, g)" [POLY, POLY] => Body::Poly(|e, x| Ok(e.with_both(x, |ring, f, g| ring.gcd(f, g))??)),
        /// the greatest g whose square divides f, without a constant factor
        "repeated(f)" [POLY] => Body::Poly(|e, x| Ok(e.with(&x[0], |ring, f| ring.repeated(f))??)),
        /// the set of its variables
        "variables(f)" [POLY] => Body::Variables(|e, x| e.with(&x[0], |_, f| f.variables())),
        /// the set of its irreducible factors, without constants
        "factors(f)" [POLY] => Body::Polys(|e, x| {
            let mut factors = e.with(&x[0], |ring, f| ring.factors(f))??;
            factors.dedup();
            Ok(factors)
        }),
        /// the set of them with their associates, up to 8,192
        "divisors(f)" [POLY] => Body::Polys(|e, x| Ok(e.with(&x[0], |ring, f| ring.divisors(f))??)),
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
