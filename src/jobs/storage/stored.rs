//! How a sum is written in a record.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::algebra::{Count, Degree, Degrees, Dirichlet};
use crate::jobs::sum::{Doubtful, Open, Sum};
use crate::report::{CoreSets, Cores, Place, Unresolved};

/// The polynomial in v that goes with each character.
type StoredCount = Vec<(Dirichlet, Vec<String>)>;
/// The exponents of q and of p, with each count.
type StoredParts = Vec<(usize, i32, StoredCount)>;

#[derive(Serialize, Deserialize)]
pub struct StoredSum {
    parts: StoredParts,
    corrections: Vec<(i64, StoredParts)>,
    primes: Vec<i64>,
    assumes: BTreeSet<String>,
    cores: Cores,
    unresolved: Vec<StoredOpen>,
    doubtful: Vec<StoredDoubtful>,
}

#[derive(Serialize, Deserialize)]
struct StoredOpen {
    unit: u64,
    reason: String,
    place: Place,
    mass: Option<StoredCount>,
    fatal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    degrees: Option<[u16; 2]>,
}

#[derive(Serialize, Deserialize)]
struct StoredDoubtful {
    unit: u64,
    core: CoreSets,
    primes: Vec<i64>,
    parts: StoredParts,
}

fn store_count(count: &Count) -> StoredCount {
    let terms = count.terms().filter(|(_, count)| !count.is_zero());
    terms.map(|(symbol, count)| (symbol.character, count.coefficients())).collect()
}

fn store_parts(parts: &Degrees) -> StoredParts {
    parts.iter().map(|(Degree { q, p }, count)| (q, p, store_count(count))).collect()
}

type Loaded<T> = Result<T, &'static str>;

fn load_count(stored: StoredCount) -> Loaded<Count> {
    let terms = stored.into_iter().map(|(character, text)| Some((character.into(), Count::parse(&text)?)));
    terms.collect::<Option<Vec<_>>>().map(Count::of_terms).ok_or("a coefficient is no number")
}

fn load_parts(stored: StoredParts) -> Loaded<Degrees> {
    stored.into_iter().map(|(q, p, count)| Ok((Degree { q, p }, load_count(count)?))).collect()
}

impl From<Sum> for StoredSum {
    fn from(sum: Sum) -> StoredSum {
        let open = |Open { unit, what, mass, is_fatal }| StoredOpen {
            unit,
            reason: what.reason().to_owned(),
            degrees: what.degrees.map(|bounds| bounds.map(|exponent| exponent as u16)),
            place: what.place,
            mass: mass.as_ref().map(store_count),
            fatal: is_fatal,
        };
        let doubtful = |Doubtful { unit, core, primes, parts }| StoredDoubtful {
            unit,
            core,
            primes: primes.iter().collect(),
            parts: store_parts(&parts),
        };
        StoredSum {
            parts: store_parts(&sum.parts),
            corrections: sum.corrections.iter().map(|(&p, parts)| (p, store_parts(parts))).collect(),
            primes: sum.primes.iter().collect(),
            assumes: sum.assumes,
            cores: sum.cores,
            unresolved: sum.unresolved.into_iter().map(open).collect(),
            doubtful: sum.doubtful.into_iter().map(doubtful).collect(),
        }
    }
}

impl TryFrom<StoredSum> for Sum {
    type Error = &'static str;

    fn try_from(stored: StoredSum) -> Loaded<Sum> {
        let open = |StoredOpen { unit, reason, place, mass, fatal, degrees }| {
            let mass = mass.map(load_count).transpose()?;
            let mut what = Unresolved::new(reason.into(), place);
            what.degrees = degrees.map(|bounds| bounds.map(usize::from));
            Ok(Open { unit, what, mass, is_fatal: fatal })
        };
        let doubtful = |StoredDoubtful { unit, core, primes, parts }| {
            Ok(Doubtful { unit, core, primes: primes.into_iter().collect(), parts: load_parts(parts)? })
        };
        let corrections = stored.corrections.into_iter().map(|(p, parts)| Ok((p, load_parts(parts)?)));
        Ok(Sum {
            parts: load_parts(stored.parts)?,
            corrections: corrections.collect::<Loaded<_>>()?,
            primes: stored.primes.into_iter().collect(),
            assumes: stored.assumes,
            cores: stored.cores,
            unresolved: stored.unresolved.into_iter().map(open).collect::<Loaded<_>>()?,
            doubtful: stored.doubtful.into_iter().map(doubtful).collect::<Loaded<_>>()?,
        })
    }
}
