//! The character table of one small group: its limits, and what is checked of it.

use num_bigint::{BigInt, BigUint};

use super::search::CharacterSearch;
use super::{Characters, values};
use crate::error::Error;
use crate::finite::{FiniteField, Group, classes};
use crate::groups::RootSet;
use crate::jobs::checks::Checks;
use crate::jobs::storage::Split;
use crate::jobs::task::Task;
use crate::jobs::threads;
use crate::report::{Check, CoreSets, Report, set_of};
use crate::theories::conditions::Extension;
use crate::theories::core::{Family, Members};
use crate::theories::quattern::{Starts, Tables};

const MAX_CLASSES: usize = 5_000;
const MAX_ORDER_BITS: u32 = 32;
/// Up to so many roots, counting the classes for a refusal takes no time.
const QUICK_ROOTS: usize = 40;

fn too_large(size: String) -> Error {
    Error::input(format!(
        "this table is too large: {size}\n  \
         = help: the limits are {MAX_CLASSES} classes and order 2^{MAX_ORDER_BITS}; \
         with --antichain the group is only the quotient with the roots below it"
    ))
}

impl Characters<'_> {
    fn extension(&self) -> Extension {
        self.field.q.as_ref().map_or_else(Extension::unknown, |(_, e)| Extension::of_degree((*e).into()))
    }

    /// The group whose table is wanted, if it is within the limits.
    fn small_group<const W: usize>(&self, tables: &Tables<W>) -> Result<Group, Error> {
        let Some((q, _)) = &self.field.q else {
            return Err(Error::input("a table needs one group: give its q, as with --q 3"));
        };
        let roots = self.selected(tables)?.map_or(tables.all, |antichain| tables.order_ideal(antichain));
        let order = format!("the group has order {q}^{}", roots.len());
        if roots.len() > QUICK_ROOTS {
            return Err(too_large(order));
        }
        let classes = self.class_number(tables, roots, q)?;
        let fits = classes.as_ref().is_none_or(|k| *k <= MAX_CLASSES.into()) && *q <= MAX_CLASSES.into();
        match u32::try_from(q)
            .ok()
            .filter(|_| fits && q.pow(roots.len() as u32) <= BigUint::from(1u64 << MAX_ORDER_BITS))
        {
            Some(q) => Ok(Group::new(&self.system, roots.iter().collect(), FiniteField::of_order(q))),
            None => Err(too_large(order + &classes.map(|k| format!(" and {k} classes")).unwrap_or_default())),
        }
    }

    /// The number of classes of the quotient with these roots, if the rules find it.
    fn class_number<const W: usize>(
        &self,
        tables: &Tables<W>,
        roots: RootSet<W>,
        q: &BigUint,
    ) -> Result<Option<BigInt>, Error> {
        let job = self.clone().families(false);
        let task = Task { mass: [0, roots.len()], low_coefficients: None, ..job.task(None) };
        let report = Split::default()
            .run(
                task,
                (&self.system, &self.rules),
                None,
                &CharacterSearch { job: &job, tables, starts: Starts::within(tables, roots) },
            )?
            .report()?;
        Ok(report.is_complete().then(|| report.total.at(q)))
    }

    /// The counts, with the table if they are complete.
    pub(super) fn tabulate<const W: usize>(&self) -> Result<Report, Error> {
        let group = self.small_group(&self.tables::<W>())?;
        let mut report = self.clone().families(true).count(&Split::default(), None)?;
        if !report.is_complete() {
            return Ok(report);
        }
        let mut families = Vec::new();
        self.list::<W, (CoreSets, Family)>(
            self.extension(),
            |sets, family| (sets, family),
            &mut |(sets, family)| match family.members {
                Members::Induced(construction)
                    if construction.curves.iter().all(|curve| curve.value.is_some()) =>
                {
                    families.push((sets, construction));
                    Ok(())
                }
                _ => Err(Error::input(format!(
                    "there is no table, because some characters with Z = {} have no explicit construction\n  \
                 = help: --families shows which",
                    set_of(sets.z.iter().copied())
                ))),
            },
        )?;
        let classes = classes(&group, MAX_CLASSES)
            .ok_or_else(|| too_large(format!("it has more than {MAX_CLASSES} classes")))?;
        let mut checks = Checks::new(&report.assumes);
        let table = threads::pool(self.threads)?.install(|| values::evaluate(&group, &classes, &families));
        let table = table.map_err(|fault| checks.failure(fault))?;
        checks.passed.push(Check::Other("the rows of the table have norm 1 and differ".into()));
        let rows = table.characters.len();
        checks.rows(rows, report.total_at_q().unwrap_or_default(), "the count says")?;
        if self.antichain.is_none() {
            checks.rows(rows, &classes.len().to_string(), "there are classes")?;
        }
        report.checks.extend(checks.passed);
        report.table = Some(table.into());
        Ok(report)
    }
}
