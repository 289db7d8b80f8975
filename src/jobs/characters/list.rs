//! The families of characters, in the order of their antichains.

use super::job::with_words;
use super::{CharacterFamily, Characters, Lister, Setting, sets};
use crate::error::Error;
use crate::jobs::cases::{self, Deliver};
use crate::jobs::threads;
use crate::report::CoreSets;
use crate::search::{Assumptions, in_order};
use crate::theories::conditions::Extension;
use crate::theories::core::Family;
use crate::theories::parameters::Goal;

/// How many antichains may be searched ahead of the delivery of their families.
const AHEAD: usize = 32;

impl Characters<'_> {
    pub(super) fn deliver(&self, visit: Deliver<CharacterFamily>) -> Result<(), Error> {
        let list = |extension, visit: Deliver<CharacterFamily>| {
            with_words!(self.system, [2, 8], self.list::<W, _>(extension, CharacterFamily::new, visit))
        };
        cases::for_each_family((&self.system.bad(), &self.field), list, visit)
    }

    /// The threads that find the families also give them the `form` in which they are visited.
    pub(super) fn list<const W: usize, F: Send>(
        &self,
        extension: Extension,
        form: fn(CoreSets, Family) -> F,
        visit: &mut dyn FnMut(F) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (tables, solver) = (self.tables::<W>(), self.solver(&self.rules, Goal::List, extension));
        let (reducer, resolver) = (
            self.rules.reducer(&tables).listing(true).up_to(self.pruning()),
            self.resolver(&solver, Goal::List),
        );
        let setting = Setting { tables: &tables, resolver: &resolver };
        let starts = self.starts(&tables)?.cut(&reducer, &mut Assumptions::default());
        let shares = self.shares("families of", starts.clone());
        let families = |(antichain, state)| {
            let _share = shares();
            let mut lister = Lister { setting, families: Vec::new() };
            reducer.reduce(state, &mut Assumptions::default(), &mut lister);
            lister
                .families
                .into_iter()
                .filter(|(_, family)| {
                    self.max_degree.is_none_or(|most| family.degree.is_at_most(most, self.field.e()))
                })
                .map(|(core, family)| form(sets(antichain, &core), family))
                .collect::<Vec<_>>()
        };
        in_order((&threads::pool(self.threads)?, AHEAD), starts, families, |found| {
            self.rules.monitor.unless_cancelled()?;
            found.into_iter().try_for_each(&mut *visit)
        })
    }
}
