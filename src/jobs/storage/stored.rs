//! How a sum is written in a record.

use std::collections::BTreeSet;

use num_traits::Zero;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::algebra::{Count, Degree, Degrees, StoredCount, StoredTerm};
use crate::finite::counter::Histogram;
use crate::jobs::sum::{Doubtful, Leftover, Sum};
use crate::report::{CoreSets, Cores, Place, Unresolved};
use crate::search::StopKind;

/// The exponents of q and of p, with each count.
type StoredParts = Vec<(usize, i32, StoredCount)>;

#[derive(Serialize, Deserialize)]
struct StoredSum {
    parts: StoredParts,
    corrections: Vec<(i64, StoredParts)>,
    primes: Vec<i64>,
    assumes: BTreeSet<String>,
    cores: Cores,
    unresolved: Vec<StoredOpen>,
    doubtful: Vec<StoredDoubtful>,
    #[serde(default, skip_serializing_if = "Histogram::is_empty")]
    counted: Histogram,
    #[serde(default, skip_serializing_if = "Zero::is_zero")]
    steps: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredOpen {
    unit: u64,
    reason: String,
    /// A file without it is written back without it, since a retry is tied to the hash of its earlier pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<StopKind>,
    place: Place,
    mass: Option<StoredCount>,
    fatal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    degrees: Option<[u16; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exact: Option<Vec<StoredTerm>>,
}

#[derive(Serialize, Deserialize)]
struct StoredDoubtful {
    unit: u64,
    core: CoreSets,
    primes: Vec<i64>,
    parts: StoredParts,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    corrections: Option<Vec<StoredTerm>>,
}

fn store_parts(parts: &Degrees) -> StoredParts {
    parts.iter().map(|(Degree { q, p }, count)| (q, p, count.stored())).collect()
}

type Loaded<T> = Result<T, &'static str>;

fn load_count(stored: StoredCount) -> Loaded<Count> {
    Count::load(stored).ok_or("a coefficient is no number")
}

fn load_parts(stored: StoredParts) -> Loaded<Degrees> {
    stored.into_iter().map(|(q, p, count)| Ok((Degree { q, p }, load_count(count)?))).collect()
}

fn load_terms(stored: Option<Vec<StoredTerm>>) -> Loaded<Option<Degrees>> {
    stored.map(|terms| Degrees::load_terms(terms).ok_or("a term of a formula is malformed")).transpose()
}

impl Serialize for Sum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sum = self.clone();
        let open = |Leftover { unit, what, mass, is_fatal, exact }| StoredOpen {
            unit,
            reason: what.reason().to_owned(),
            kind: what.kind,
            degrees: what.degrees.map(|bounds| bounds.map(|exponent| exponent as u16)),
            place: what.place,
            mass: mass.as_ref().map(Count::stored),
            fatal: is_fatal,
            exact: exact.as_ref().map(Degrees::stored_terms),
        };
        let doubtful = |Doubtful { unit, core, primes, parts, corrections }| StoredDoubtful {
            unit,
            core,
            primes: primes.iter().collect(),
            parts: store_parts(&parts),
            corrections: corrections.as_ref().map(Degrees::stored_terms),
        };
        StoredSum {
            parts: store_parts(&sum.parts),
            corrections: sum.corrections.iter().map(|(&p, parts)| (p, store_parts(parts))).collect(),
            primes: sum.primes.iter().collect(),
            assumes: sum.assumes,
            cores: sum.cores,
            unresolved: sum.unresolved.into_iter().map(open).collect(),
            doubtful: sum.doubtful.into_iter().map(doubtful).collect(),
            counted: sum.counted,
            steps: sum.steps,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Sum, D::Error> {
        Sum::load(StoredSum::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

impl Sum {
    fn load(stored: StoredSum) -> Loaded<Sum> {
        let open = |StoredOpen { unit, reason, kind, place, mass, fatal, degrees, exact }| {
            let mass = mass.map(load_count).transpose()?;
            let mut what = Unresolved::stored(reason, kind, place);
            what.degrees = degrees.map(|bounds| bounds.map(usize::from));
            Ok(Leftover { unit, what, mass, is_fatal: fatal, exact: load_terms(exact)? })
        };
        let doubtful = |StoredDoubtful { unit, core, primes, parts, corrections }| {
            let corrections = load_terms(corrections)?;
            Ok(Doubtful {
                unit,
                core,
                primes: primes.into_iter().collect(),
                parts: load_parts(parts)?,
                corrections,
            })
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
            counted: stored.counted,
            steps: stored.steps,
        })
    }
}
