//! The number of roots of equations in one variable, for the fields of a run.

use super::Extension;
use super::system::written;
use crate::algebra::{
    Count, Poly, Primes, Renaming, Ring, VarId, Watch, abelian_roots, modular_roots, roots_by_degree,
};
use crate::plan::Stuck;

/// The primes for which the count does not hold are added.
pub fn count(
    ring: Ring,
    equations: &[Poly],
    t: VarId,
    (watch, extension): (&Watch, &Extension),
    primes: &mut Primes,
) -> Result<Count, Stuck> {
    let f = Renaming::compacting(equations[0].variables()).0.poly(&equations[0]);
    let depends = || Stuck::because(format!("the number of roots of {} depends on q", written(&f)));
    let is_integral = equations.len() == 1 && f.terms()[0].coefficient.is_one();
    let p = match (ring.characteristic(), watch.only()) {
        (Some(p), _) if extension.is_every => return Ok(modular_roots(p, equations, t)),
        (Some(p), _) => p,
        (None, Some(p)) if is_integral && extension.degree().is_some() => p,
        (None, _) if is_integral && extension.is_every => {
            let Some((count, discriminant)) = abelian_roots(&f, VarId(0)) else {
                return Ok(Count::uncounted(f));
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

/// Refuses a count in which the points of an equation are left as a symbol.
pub fn require_counted(count: &Count) -> Result<(), Stuck> {
    count.obstruction().map_or(Ok(()), |f| {
        Err(Stuck::because(format!("the number of solutions of {} = 0 is not known for all q", written(f))))
    })
}
