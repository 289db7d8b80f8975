//! The number of roots of equations in one variable, for the fields of a run.

use super::Extension;
use super::names::{Names, unnamed};
use crate::algebra::{
    Count, Degrees, Formula, MAX_CONDUCTOR, Poly, Primes, Renaming, Ring, Unknown, VarId, Watch,
    abelian_roots, modular_roots, roots_by_degree,
};
use crate::search::{StopReason, Stuck};

/// The primes for which the count does not hold are added.
pub fn count(
    ring: Ring,
    equations: &[Poly],
    t: VarId,
    (watch, extension, names): (&Watch, &Extension, Option<&Names>),
    primes: &mut Primes,
) -> Result<Count, Stuck> {
    let f = Renaming::compacting(equations[0].variables()).0.poly(&equations[0]);
    let depends = || Stuck::from(StopReason::RootsDependOnQ(written(&f, names)));
    let is_integral = equations.len() == 1 && f.terms()[0].coefficient.is_one();
    let p = match (ring.characteristic(), watch.only()) {
        (Some(p), _) if extension.is_every => return Ok(modular_roots(p, equations, t)),
        (Some(p), _) => p,
        (None, Some(p)) if is_integral && extension.degree().is_some() => p,
        (None, _) if is_integral && extension.is_every => {
            let is_wanted = |count: &Count| extension.has_any_modulus || count.modulus() <= MAX_CONDUCTOR;
            let Some((count, discriminant)) =
                abelian_roots(&f, VarId(0))?.filter(|found| is_wanted(&found.0))
            else {
                return Ok(Count::unknown(Unknown::Roots(f)));
            };
            watch.record(&discriminant, primes)?;
            return Ok(count);
        }
        (None, _) => return Err(depends()),
    };
    let present = |(degree, number)| Some(if extension.contains(degree)? { number } else { 0 });
    let roots = roots_by_degree(p, equations, t).into_iter().map(present).sum::<Option<usize>>();
    roots.map(|roots| Count::of_number(roots as i64)).ok_or_else(depends)
}

/// Cancels the unknown numbers of roots of polynomials that define the same field, and refuses any that
/// are left. The primes at which two such numbers differ are added.
pub fn cancel_roots(parts: &mut Degrees, watch: &Watch, primes: &mut Primes) -> Result<(), Stuck> {
    if parts.iter().any(|(_, count)| count.has_unknowns()) {
        let cancelled = parts.cancelled(watch);
        primes.extend(&cancelled.corrected());
        *parts = cancelled.map(Count::generic);
    }
    parts.iter().try_for_each(|(_, count)| require_counted(count, None))
}

/// Refuses a count in which the points of an equation are left as a symbol.
pub fn require_counted(count: &Count, names: Option<&Names>) -> Result<(), Stuck> {
    let equations =
        count.unknowns().filter_map(|own| if let Unknown::Roots(f) = own { Some(f) } else { None });
    equations.max().map_or(Ok(()), |f| Err(StopReason::UnknownRoots(written(f, names)).into()))
}

fn written(f: &Poly, names: Option<&Names>) -> Formula {
    names.map_or_else(|| unnamed(f), |names| names.recall(f))
}
