//! Theories quattern and modular against the character degrees of the finite groups.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::examples::{Example, FEW_ROOTS, WORDS};
use super::log::Log;
use super::walk::Trial;
use super::walk::{Judge, Walk};
use crate::algebra::Watch;
use crate::finite::{FiniteField, Spectrum};
use crate::groups::{RootSet, RootSystem};
use crate::rules::RuleId;
use crate::theories::RuleSet;
use crate::theories::conditions::Extension;
use crate::theories::core::{Resolver, Shape};
use crate::theories::parameters::{Goal, Verdict};
use crate::theories::quattern::{Direct, Method, Quattern, Reducer, Stage, Tables};

/// The most characters of a state that are counted.
const MAX_CHARACTERS: u64 = 20_000;

struct ByDegrees<'a> {
    example: &'a Example,
    reducer: &'a Reducer<'a, WORDS>,
    /// They resolve what a rule hands over, so that it is not blamed for a fault of theory core.
    standard: RuleSet,
    tables: &'a Tables<'a, WORDS>,
    /// One for each field.
    direct: Vec<Direct<'a, WORDS>>,
    seen: FxHashSet<[RootSet<WORDS>; 2]>,
}

pub fn tables<'a>(system: &'a RootSystem, p: i64) -> Tables<'a, WORDS> {
    Tables::new(system, Watch::Only(p.into()))
}

pub fn test(trial: &Trial, example: &Example) -> Log {
    let Some(system) = example.system() else { return Log::default() };
    let tables = tables(system, example.p);
    let direct = |&q: &u32| Direct::new(system, &tables, FiniteField::of_order(q), MAX_CHARACTERS);
    let reducer = trial.rules.reducer(&tables);
    let mut judge = ByDegrees {
        example,
        reducer: &reducer,
        standard: RuleSet::standard(),
        tables: &tables,
        direct: example.orders.iter().map(direct).collect(),
        seen: FxHashSet::default(),
    };
    let mut walk = Walk::new(example, &trial.rules, trial.targets(reducer.theory()));
    for start in example.starts(&tables) {
        if walk.is_spent() {
            break;
        }
        walk.run(&reducer, &mut judge, (start, false));
    }
    walk.log
}

impl ByDegrees<'_> {
    fn resolved(&self, field: &FiniteField, method: Method, core: &Quattern<WORDS>) -> Option<Spectrum> {
        let solver = self.standard.solver(self.example.watch(), Extension::of_degree(field.degree as u64));
        let shape = Shape::of(self.tables, core.s, core.z).ok().filter(|shape| shape.size > 0)?;
        let tally = Resolver::new(&solver, Goal::Count).resolve(method, &shape, &[]).ok()?;
        tally.degrees.iter().try_fold(Spectrum::default(), |sum, (degree, count)| {
            let exponent = usize::try_from((degree.q * field.degree) as i64 + i64::from(degree.p));
            match count.at(&BigUint::from(field.order())).try_into().ok()? {
                0 => Some(sum),
                number => Some(sum.plus(&Spectrum::of(exponent.ok()?, number))),
            }
        })
    }
}

impl Judge<Stage<WORDS>> for ByDegrees<'_> {
    fn compare(
        &self,
        field: &FiniteField,
        rule: RuleId,
        (parent, _): &Stage<WORDS>,
        children: &[&Stage<WORDS>],
    ) -> Verdict {
        let Some(direct) = self.direct.iter().find(|direct| direct.field.order() == field.order()) else {
            return Verdict::Unknown;
        };
        let Some(method) = self.reducer.method(rule) else {
            return direct.compare(parent, children.iter().copied());
        };
        let both =
            direct.characters(parent).and_then(|found| Some((found, self.resolved(field, method, parent)?)));
        both.map_or(Verdict::Unknown, |(found, claimed)| direct.verdict(&found, Some(&claimed), None))
    }

    fn size(&self, (state, _): &Stage<WORDS>) -> usize {
        state.s.len()
    }

    fn follows(&mut self, (state, has_ended): &Stage<WORDS>, in_turn: bool) -> bool {
        !has_ended && (in_turn || self.tables.all.len() <= FEW_ROOTS) && self.seen.insert([state.s, state.z])
    }
}
