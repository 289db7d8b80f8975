//! Conditions that are no equations or inequations, such as that an additive polynomial lacks certain roots, and how
//! they are counted.

use crate::algebra::{
    Checked, Conditions, Count, Formula, Int, Localisation, Ratio, Ring, TooLarge, VarSet, formula,
};
use crate::finite::{FiniteField, Point, Scalar};
use crate::groups::ARGUMENT;
use crate::search::{Assumptions, Stuck};
use crate::theories::conditions::Solver;

/// The most elements that a span over F_p may have.
const MAX_SPAN: i64 = 128;

/// Each `map` is an additive polynomial in [`ARGUMENT`] whose leading coefficient is a unit.
#[derive(Clone)]
pub enum Clause {
    /// Its roots in F_q have this dimension over F_p. The `known` ones are independent.
    Kernel { map: Ratio, known: Vec<Ratio>, dimension: u32 },
    /// It takes one of these values, of which it could take at most one. Its kernel has this dimension.
    Inside { map: Ratio, dimension: u32, values: Vec<Ratio> },
    /// It takes none of these values.
    Outside { map: Ratio, dimension: u32, values: Vec<Ratio> },
    /// The first polynomials all vanish, and the `lower` ones do not all. Where those all vanish, so do the first.
    Stratum { vanishing: Vec<Ratio>, lower: Vec<Ratio> },
}

fn characteristic(local: Localisation) -> i64 {
    local.ring.characteristic().expect("additive polynomials arise only modulo p")
}

fn order(p: i64, dimension: u32) -> Checked<i64> {
    p.checked_pow(dimension).filter(|&order| order <= MAX_SPAN).ok_or(TooLarge::Span)
}

/// All combinations over F_p, each after its coefficients. The first is 0.
pub fn span(vectors: &[Ratio], local: Localisation) -> Checked<Vec<(Vec<i64>, Ratio)>> {
    let p = characteristic(local);
    let combination = |n: i64| {
        let digits: Vec<i64> = (0..vectors.len() as u32).map(|i| n / p.pow(i) % p).collect();
        let mut terms =
            digits.iter().zip(vectors).map(|(&c, v)| local.mul(&local.ring.constant(c).into(), v));
        let sum = terms.try_fold(Ratio::default(), |sum, term| local.add(&sum, &term?))?;
        Ok((digits, sum))
    };
    (0..order(p, vectors.len() as u32)?).map(combination).collect()
}

/// The number of ways to extend `known` independent vectors to `wanted`, in a space of some dimension.
pub fn bases(p: i64, dimension: u32, [known, wanted]: [u32; 2]) -> Checked<i64> {
    let whole = order(p, dimension)?;
    Ok((known..wanted).map(|i| whole - p.pow(i)).product())
}

/// A system with variables for some roots, and the factor with which its points count.
struct Summand {
    conditions: Conditions,
    variables: VarSet,
    factor: [i64; 2],
}

impl Summand {
    /// Adds a variable at which a map takes some value.
    fn adjoin(&mut self, map: &Ratio, value: &Ratio, local: Localisation) -> Checked<Ratio> {
        let e = (VarSet::ALL - self.variables - VarSet::of(ARGUMENT)).first().ok_or(TooLarge::Variables)?;
        let root = Ratio::variable(e);
        self.conditions.zero.push(local.sub(&local.compose(map, &[(ARGUMENT, &root)])?, value)?.numerator);
        self.variables = self.variables | VarSet::of(e);
        Ok(root)
    }
}

impl Clause {
    pub fn ratios(&mut self) -> impl Iterator<Item = &mut Ratio> {
        let (first, rest) = match self {
            Clause::Kernel { map, known: rest, .. }
            | Clause::Inside { map, values: rest, .. }
            | Clause::Outside { map, values: rest, .. } => (std::slice::from_mut(map), rest),
            Clause::Stratum { vanishing, lower } => (&mut vanishing[..], lower),
        };
        first.iter_mut().chain(rest)
    }

    /// As conditions on a variable t in F_q.
    pub fn written(&self, ring: Ring, ratio: &dyn Fn(&Ratio) -> Formula) -> Vec<Formula> {
        match self {
            Clause::Kernel { map, dimension, .. } => {
                let roots = ring.characteristic().unwrap_or(1).pow(*dimension);
                vec![formula!("{} = 0 for {} t", ratio(map), Formula::number(roots))]
            }
            Clause::Inside { map, values, .. } | Clause::Outside { map, values, .. } => {
                let number = if let Clause::Inside { .. } = self { "some" } else { "no" };
                values
                    .iter()
                    .map(|value| formula!("{} = {} for {} t", ratio(map), ratio(value), number))
                    .collect()
            }
            Clause::Stratum { vanishing, lower } => {
                let some = lower.iter().all(|f| !f.numerator.is_constant());
                let some =
                    some.then(|| Formula::join(lower.iter().map(|f| ratio(f).differs_from_zero()), " or "));
                vanishing.iter().map(|f| ratio(f).equals_zero()).chain(some).collect()
            }
        }
    }

    /// Whether it holds at a point. `None` if a denominator vanishes there.
    pub fn holds(&self, field: &FiniteField, point: &Point) -> Option<bool> {
        let at = |f: &Ratio, t: Scalar| field.ratio(f, &|a| if a == ARGUMENT { t } else { point[a.index()] });
        let image = |map| (0..field.order()).map(|t| at(map, t)).collect::<Option<Vec<_>>>();
        let vanish = |all: &[Ratio]| all.iter().try_fold(true, |so_far, f| Some(so_far && at(f, 0)? == 0));
        match self {
            Clause::Stratum { vanishing, lower } => Some(vanish(vanishing)? && !vanish(lower)?),
            Clause::Kernel { map, dimension, .. } => Some(
                image(map)?.iter().filter(|&&value| value == 0).count() == field.p.pow(*dimension) as usize,
            ),
            Clause::Inside { map, values, .. } | Clause::Outside { map, values, .. } => {
                let image = image(map)?;
                let is_taken =
                    values.iter().try_fold(false, |any, f| Some(any || image.contains(&at(f, 0)?)))?;
                Some(is_taken == matches!(self, Clause::Inside { .. }))
            }
        }
    }

    /// Systems whose points, with their factors, count those of `conditions` at which this holds.
    fn summands(
        &self,
        conditions: &Conditions,
        variables: VarSet,
        local: Localisation,
    ) -> Checked<Vec<Summand>> {
        let mut all = Summand { conditions: conditions.clone(), variables, factor: [1, 1] };
        let copy = |all: &Summand, factor| Summand { conditions: all.conditions.clone(), factor, ..*all };
        let mut summands = Vec::new();
        match self {
            Clause::Stratum { vanishing, lower } => {
                for (equations, sign) in [(lower, -1), (vanishing, 1)] {
                    let mut locus = copy(&all, [sign, 1]);
                    locus.conditions.zero.extend(equations.iter().map(|f| f.numerator.clone()));
                    summands.push(locus);
                }
            }
            Clause::Inside { map, dimension, values } | Clause::Outside { map, dimension, values } => {
                let p = characteristic(local);
                let is_outside = matches!(self, Clause::Outside { .. });
                for value in values {
                    let mut inside = copy(&all, [if is_outside { -1 } else { 1 }, order(p, *dimension)?]);
                    inside.adjoin(map, value, local)?;
                    summands.push(inside);
                }
                summands.extend(is_outside.then_some(all));
            }
            // Möbius inversion over the subspaces of the kernel, each counted by its bases.
            Clause::Kernel { map, known, dimension } => {
                let p = characteristic(local);
                let (mut roots, k, r) = (known.clone(), known.len() as u32, *dimension);
                let degrees = map.numerator.terms().iter().map(|term| term.monomial.exponent(ARGUMENT));
                let separable = degrees.clone().max().unwrap_or(1) / degrees.min().unwrap_or(1);
                for s in k..=i64::from(separable).ilog(p) {
                    if s > k {
                        let root = all.adjoin(map, &Ratio::default(), local)?;
                        for (_, other) in span(&roots, local)? {
                            all.conditions.nonzero.push(local.sub(&root, &other)?.numerator);
                        }
                        roots.push(root);
                    }
                    if let Some(j) = s.checked_sub(r) {
                        let between = bases(p, s, [k, r])? / bases(p, r, [k, r])?;
                        let sign = (-1i64).pow(j) * p.pow(j * j.saturating_sub(1) / 2);
                        summands.push(copy(&all, [sign * between, bases(p, s, [k, s])?]));
                    }
                }
            }
        }
        Ok(summands)
    }
}

/// The number of points of a system at which some clauses hold.
pub fn count(
    clauses: &[Clause],
    (conditions, variables): (Conditions, VarSet),
    local: Localisation,
    solver: &Solver,
    assumptions: &mut Assumptions,
) -> Result<Count, Stuck> {
    let Some((clause, rest)) = clauses.split_first() else {
        return solver.count_conditions(conditions, variables, assumptions);
    };
    let mut total = Count::default();
    for Summand { conditions, variables, factor: [top, bottom] } in
        clause.summands(&conditions, variables, local)?
    {
        let points = count(rest, (conditions, variables), local, solver, assumptions)?;
        total.add_multiple(&Int::from(top), &points.times_power(bottom, -1));
    }
    Ok(total)
}
