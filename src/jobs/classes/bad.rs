//! The classes at a bad prime, by theory group.

use super::{ClassFamily, Classes};
use crate::algebra::Count;
use crate::conditions::Extension;
use crate::error::Error;
use crate::group::{Conjugation, Search, Tally};
use crate::jobs::checks::Checks;
use crate::jobs::{cases, threads};
use crate::orbit::Module;
use crate::report::{self, Report, Unresolved};

impl Classes<'_> {
    fn search(&self, module: &Module, p: i64, extension: Extension, listing: bool) -> Result<Tally, Error> {
        let action = Conjugation::new(self.system, p, module.coordinates.clone(), module.columns.clone());
        let solver = self.solver(extension);
        let search = Search::new(&action, self.rules, &solver, listing);
        let tally = threads::pool(self.threads)?.install(|| search.run(self.begin("classes")));
        tally.fatal().map_or(Ok(()), |stuck| Err(Error::check(&stuck.reason)))?;
        Ok(tally)
    }

    pub(super) fn run_in_group(
        &self,
        module: &Module,
        p: i64,
        extension: Extension,
    ) -> Result<Report, Error> {
        let tally = self.search(module, p, extension, self.listing)?;
        let parts = tally.classes.iter().map(|(order, count)| (order, count.clone()));
        let mut report = Report::new(self.subject(module), &self.field, parts);
        report.assumes = tally.grounds.assumes(self.rules);
        if tally.unresolved.is_empty() {
            let sizes = tally.classes.iter().map(|(order, count)| {
                count.times_cell(0, module.columns.len() - order.q).times_power(p, -order.p)
            });
            let (mut checks, expected) = (Checks::new(&report.assumes), Count::cell(0, module.dimension()));
            checks.mass("orbit sizes", &sizes.sum(), &expected, &expected.factored())?;
            report.checks = checks.passed;
        }
        let open = tally.unresolved.into_iter().map(|(description, root, stuck)| {
            let (representative, conditions) = (description.element(), description.remarks());
            Unresolved::new(
                stuck.reason,
                report::Place::Family { representative, conditions, at_root: root.map(|root| root.number()) },
            )
        });
        report.unresolved = open.collect();
        Ok(report)
    }

    pub(super) fn families_in_group(&self, module: &Module, p: i64) -> Result<Vec<ClassFamily>, Error> {
        cases::families(&self.field, |extension| {
            let families = self.search(module, p, extension, true)?.families.into_iter();
            Ok(families.map(|found| ClassFamily::in_group(module.columns.len(), p, found)).collect())
        })
    }
}
