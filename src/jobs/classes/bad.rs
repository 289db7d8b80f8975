//! The classes at a bad prime, by theory group.

use super::{ClassFamily, Classes};
use crate::error::Error;
use crate::jobs::storage::Pass;
use crate::jobs::sum::{Open, Sum};
use crate::jobs::{cases, threads};
use crate::report::Place;
use crate::theories::group::{Conjugation, Search};
use crate::theories::orbit::Module;

impl Classes<'_> {
    fn action(&self, module: &Module, p: i64) -> Conjugation<'_> {
        Conjugation::new(self.system, p, module.coordinates.clone(), module.columns.clone())
    }

    pub(super) fn search_in_group(&self, module: &Module, p: i64, pass: Pass) -> Result<(), Error> {
        let (action, solver) = (self.action(module, p), self.solver(self.rules, pass.extension));
        let search = Search::new(&action, self.rules, &solver, self.listing);
        let add = |sum: &mut Sum, number, unit| {
            let tally = search.solve(unit);
            let open = tally.unresolved.into_iter().map(|(description, root, stuck)| {
                let (representative, conditions) = (description.element(), description.remarks());
                let at_root = root.map(|root| root.number());
                Open::new(number, stuck, Place::Family { representative, conditions, at_root }, None)
            });
            sum.add(Sum {
                unresolved: open.collect(),
                ..Sum::new(tally.classes, &tally.assumptions, self.rules)
            });
        };
        pass.work.run(self.threads, (0..).zip(search.units(self.begin("classes"))), add, |sum| sum)
    }

    pub(super) fn families_in_group(&self, module: &Module, p: i64) -> Result<Vec<ClassFamily>, Error> {
        cases::families(&self.field, |extension| {
            let (action, solver) = (self.action(module, p), self.solver(self.rules, extension));
            let search = Search::new(&action, self.rules, &solver, true);
            let tally = threads::pool(self.threads)?.install(|| search.run(self.begin("families of")));
            tally.fatal().map_or(Ok(()), |stuck| Err(Error::check(&stuck.reason)))?;
            let families = tally.families.into_iter();
            Ok(families.map(|found| ClassFamily::in_group(module.columns.len(), p, found)).collect())
        })
    }
}
