//! Branches on q modulo a number, for the fields of a run.

use super::Extension;
use crate::algebra::{Congruence, Count, Primes, Ring, Watch};
use crate::search::Refusal;

/// The count that is 1 for the fields of the run at which a congruence holds, and 0 for the others.
/// The primes for which it is not that are added.
pub fn indicator(
    congruence: &Congruence,
    ring: Ring,
    (watch, extension): (&Watch, &Extension),
    primes: &mut Primes,
) -> Result<Count, Refusal> {
    if extension.keeps_every_branch {
        return Ok(Count::one());
    }
    let beyond =
        || Refusal::Unsupported("branches on residues of q that the cases of a result cannot tell apart");
    let Some(p) = ring.characteristic().or(watch.only().filter(|_| !extension.is_every)) else {
        watch.record(&(congruence.modulus() as i64).into(), primes)?;
        return congruence.indicator().filter(|_| extension.is_every).ok_or_else(beyond);
    };
    let term = |(k, multiple): (u32, i64)| {
        let has_subfield = match extension.is_every {
            true => Count::has_subfield(k),
            false => Count::of_number(extension.contains(k)?.into()),
        };
        Some(has_subfield.times(&Count::of_number(multiple)))
    };
    congruence.in_characteristic(p).and_then(|terms| terms.into_iter().map(term).sum()).ok_or_else(beyond)
}
