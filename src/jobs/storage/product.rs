//! The count of a direct product, from those of its factors.
//!
//! A class or a character of the product is one of each factor, and its centraliser or its degree is the product
//! of theirs. So the product costs the sum of its factors.

use super::record::Record;
use super::split::Filled;
use crate::algebra::Degrees;
use crate::error::Error;
use crate::finite::counter::Histogram;
use crate::groups::RootSystem;
use crate::jobs::cases::Runs;
use crate::jobs::size;
use crate::jobs::sum::{Leftover, Sum};
use crate::jobs::task::Task;
use crate::report::{Place, Report, Unresolved};
use crate::search::Monitor;

/// `None` if the group is no product, or if some factor has no whole count. What is unresolved is then a family of
/// the whole group, and only a search of that can name it.
pub fn by_factors(
    task: &Task,
    (system, monitor): (&RootSystem, &Monitor),
    count: impl Fn(RootSystem) -> Result<Filled, Error>,
) -> Result<Option<Report>, Error> {
    let factors = system.factors();
    if factors.len() < 2 {
        return Ok(None);
    }
    size::announce_factors(monitor, task.name(), &factors);
    let mut records = Vec::new();
    for factor in factors {
        let filled = count(factor)?;
        if !filled.report()?.is_complete() {
            monitor.tell("note: a direct factor is not resolved, so the product is searched as a whole");
            return Ok(None);
        }
        records.push(filled.record);
    }
    let sums: Option<Vec<Runs<Sum>>> = records.iter().map(whole_sums).collect();
    let product = sums.map(|sums| {
        Runs::over(&task.field, true, |case| Ok(product(sums.iter().map(|runs| runs.case(&case)))))
    });
    match product.transpose()? {
        Some(product) if !records.iter().any(Record::is_counted) => task.report(product, true).map(Some),
        product => at_q(task, &records, product).map(Some),
    }
}

/// Those of a factor. Its ledger has finished what the direct counter has not.
fn whole_sums(factor: &Record) -> Option<Runs<Sum>> {
    let sums = factor.sums()?;
    Some(factor.task.closed(if factor.is_counted() { sums.map(Sum::without_exact) } else { sums }))
}

/// Its parts are the products of resolved families.
fn product<'a>(factors: impl Iterator<Item = &'a Sum>) -> Sum {
    let mut product = Sum { parts: Degrees::trivial(), ..Sum::default() };
    for factor in factors {
        let factor = factor.clone();
        product.parts = product.parts.times(&factor.parts);
        product.primes.extend(&factor.primes);
        product.assumes.extend(factor.assumes);
        // These are counted at q. They have no mass here, since each is multiplied by all of the other factors.
        product.unresolved.extend(factor.unresolved.into_iter().map(|open| {
            let place = Place::System(open.what.to_string());
            Leftover {
                what: Unresolved::stored(open.what.reason().to_owned(), open.what.kind, place),
                mass: None,
                ..open
            }
        }));
    }
    product
}

/// Where some factor has needed the direct counter. There are no `sums` if it has skipped the rules.
fn at_q(task: &Task, factors: &[Record], sums: Option<Runs<Sum>>) -> Result<Report, Error> {
    let numbers = |factor: &Record| {
        let counted = factor.direct.as_ref().map(|direct| direct.run.sum.counted.clone()).unwrap_or_default();
        whole_sums(factor).iter().fold(counted, |all, sums| all.plus(&task.resolved_at_q(sums)))
    };
    let whole =
        factors.iter().map(numbers).reduce(|product, factor| product.times(&factor)).unwrap_or_default();
    let resolved = sums.as_ref().map_or_else(Histogram::default, |sums| task.resolved_at_q(sums));
    let families = factors.iter().flat_map(|factor| &factor.direct).map(|direct| direct.families).sum();
    task.report_at_q(sums, families, Sum { counted: whole.plus(&resolved.negated()), ..Sum::default() }, true)
}
