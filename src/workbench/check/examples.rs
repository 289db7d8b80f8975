//! The types and fields on which rules are tested, from small to large.

use std::collections::BTreeSet;

use super::hints::Hints;
use crate::algebra::{Field, Watch};
use crate::error::Error;
use crate::finite::FiniteField;
use crate::groups::RootSystem;
use crate::jobs::state;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::quattern::{Quattern, Starts, Tables};
use crate::theories::{RuleSet, conditions, core, group, orbit, quattern};
use crate::workbench::target::{Part, Subject, Target};

/// The words of a root set.
pub const WORDS: usize = 2;
const MAX_ROOTS: usize = 64 * WORDS;

/// Over a larger prime field, no state has few enough points to be compared one by one.
const MAX_PRIME: u32 = 251;

/// A type with so few roots also lends states that the rules would not reach in their order.
pub const FEW_ROOTS: usize = 12;

/// Types, or the texts of `.roots` files, with their values of q.
type Round<'a> = &'a [(&'a str, &'a [u32])];

/// A rule that fails in one round is left out of the later ones.
#[rustfmt::skip]
const QUATTERNS: [Round; 3] = [
    &[("A2", &[2, 3]), ("B2", &[2, 3, 4]), ("A3", &[2, 3]), ("G2", &[2, 3, 4, 5]), ("B3", &[2, 3]), ("C3", &[2, 3])],
    &[("A4", &[2]), ("D4", &[2, 3]), ("A5", &[2]), ("B4", &[2, 3]), ("C4", &[2, 3])],
    &[("D5", &[2]), ("F4", &[2, 3])],
];
/// Groups that the rest of U acts on, and Lie rings.
#[rustfmt::skip]
const OTHER_GROUPS: Round = &[
    ("system A3 radical 1, 2", &[2, 3]), ("system A4 radical 1, 3", &[2]), ("system B3 radical 2, 3", &[2, 3]),
    ("system C3 radical 1, 3", &[2, 3]), ("system C3 radical 2", &[2, 3]), ("system B3 radical 3", &[2, 3]),
    ("system G2 radical 1", &[2, 3, 5]), ("system D4 radical 1, 3, 4", &[2]), ("system B4 radical 4", &[2, 3]),
    ("system A5 pattern 1, 2, 4, 5, 7, 8", &[2]), ("system F4 radical 3", &[2]),
    ("system F4 pattern 1, 5, 7, 12, 13, 15", &[2]), ("algebra 4 [e1, e2] = e3 + e4", &[2, 3]),
    ("system A5 pattern 4, 6, 8, 9, 10", &[2, 3]), ("system E6 pattern 2, 7, 14, 15, 16, 21", &[2]),
    ("graph 1-2-3-4, 2-5", &[2, 3]), ("graph 1-2-3-1-4", &[2, 3]), ("free 2 class 3", &[5]),
    ("algebra 6 [e1, e2] = 2*e5 [e3, e4] = 3*e6 [e1, e3] = e5 + e6", &[2, 3]),
    ("algebra 6 [e1, e2] = e3 [e1, e3] = e6 [e4, e2] = e6 [e4, e5] = e6", &[5]),
];
const OTHER_CORES: Round =
    &[("free 4 class 2", &[2, 3]), ("graph 1-2-3-4-5-1-3-5, 2-4", &[2]), ("free 2 class 4", &[5])];
#[rustfmt::skip]
const OTHER_CLASSES: Round = &[
    ("system A4 radical 1, 3", &[2, 3]), ("system B3 radical 1, 3", &[2]), ("system B4 radical 4", &[2, 3]),
    ("system D5 radical 3", &[3]), ("system F4 radical 2", &[5]),
    ("algebra 6 [e1, e3] = e5 [e2, e4] = e5 [e1, e4] = e6 [e3, e2] = e6", &[3, 5]),
];
#[rustfmt::skip]
const CORES: [Round; 3] = [
    &[("B2", &[2, 4, 8]), ("G2", &[2, 3, 4, 9]), ("B3", &[2, 3, 4]), ("C3", &[2, 4])],
    &[("D4", &[2, 3, 4]), ("B4", &[2, 3, 4]), ("C4", &[2, 4])],
    &[("F4", &[3, 4, 5]), ("B5", &[2, 3]), ("C5", &[3, 4]), ("D6", &[2, 3]), ("E6", &[2, 3]), ("B6", &[3])],
];
/// A type, one of its antichains, and values of q. No smaller type has legs whose partners are all finite.
const FINITE_PARTNERS: (&str, &str, &[u32]) = ("E7", "33,35,36,37", &[2, 4]);
#[rustfmt::skip]
const CLASSES: [Round; 3] = [
    &[("A2", &[2, 3]), ("B2", &[2, 3, 4, 8]), ("A3", &[2, 3]), ("G2", &[2, 3, 4, 5, 9]), ("B3", &[2, 3, 4]), ("C3", &[2, 3, 4])],
    &[("A4", &[2, 3]), ("D4", &[2, 3, 4]), ("B4", &[3, 4]), ("C4", &[3, 4])],
    &[("D5", &[3, 4]), ("F4", &[3, 4, 5]), ("B5", &[3]), ("C5", &[2, 3]), ("E6", &[5])],
];
/// Every step of these types is looked at. The primes differ, for the rules that read p.
#[rustfmt::skip]
const LARGE_QUATTERNS: Round = &[
    ("F4", &[2, 5]), ("B6", &[2, 3]), ("C6", &[2, 5]), ("E6", &[2, 7]), ("D7", &[3]), ("B7", &[5]), ("C7", &[3]), ("E7", &[5]),
];
/// Every core of these is counted.
#[rustfmt::skip]
const LARGE_CORES: Round = &[("F4", &[2]), ("B6", &[2, 3]), ("C6", &[3]), ("E6", &[2, 5]), ("D7", &[3]), ("B7", &[5]), ("C7", &[5]), ("E7", &[5])];
/// Both kinds, for a rule that reads p.
const LARGE_AT_BAD_PRIMES: Round = &[("E7", &[2, 3])];
/// Only some states of these are visited. A walk goes deep first, so those are the large ones.
const LARGE_WALKS: Round = &[("E7", &[5])];
const LARGE_CLASSES: Round = &[("B6", &[3]), ("E6", &[3]), ("E7", &[3, 5])];
/// Runs that raise conditions worth testing.
const CONDITIONS: Round = &[("F4", &[2, 3, 4, 8, 9]), ("C5", &[2, 4]), ("B6", &[5])];
/// For conditions that belong to no type, and for the types that are asked for.
const ORDERS: [u32; 7] = [2, 3, 4, 5, 7, 8, 9];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// Conditions that are made up to fit the patterns.
    Patterns,
    /// Conditions that arise in a run.
    Conditions,
    Quatterns,
    /// All the steps of theory quattern, of which some of each size go to the direct counter.
    LargeQuatterns,
    Cores,
    /// All the cores, each as a whole against the direct counter.
    LargeCores,
    Classes,
}

impl Ground {
    pub fn theories(self) -> &'static [&'static str] {
        match self {
            Ground::Patterns | Ground::Conditions => &[conditions::NAME],
            Ground::Quatterns | Ground::LargeQuatterns => {
                &[quattern::NAME, quattern::MODULAR, quattern::RING]
            }
            Ground::LargeCores => &[core::NAME],
            Ground::Cores => &[core::NAME, orbit::NAME],
            Ground::Classes => &[orbit::NAME, group::NAME],
        }
    }
}

pub struct Example {
    pub ground: Ground,
    /// `None` for conditions that are made up.
    pub subject: Option<Subject>,
    pub p: i64,
    /// The fields of that characteristic.
    pub orders: Vec<u32>,
    /// How many states are visited, and how many of them and of each rule's firings are all tested.
    pub states: usize,
    pub thorough: u64,
}

impl Example {
    /// One for each characteristic, or for each field where its subfields decide which families are empty.
    fn over(ground: Ground, subject: Option<&Subject>, orders: &[u32]) -> Vec<Example> {
        let characteristic = |q: &u32| i64::from(FiniteField::of_order(*q).p);
        let mut orders = orders.to_vec();
        orders.sort_by_key(characteristic);
        let (states, thorough) = match ground {
            Ground::Patterns | Ground::Conditions => (4_000, 400),
            Ground::Quatterns | Ground::LargeQuatterns => (3_000, 400),
            Ground::Cores | Ground::LargeCores | Ground::Classes => (4_000, 40),
        };
        let example = |orders: &[u32]| Example {
            ground,
            subject: subject.cloned(),
            p: characteristic(&orders[0]),
            orders: orders.to_vec(),
            states,
            thorough,
        };
        let shares_run = |a: &u32, b: &u32| {
            characteristic(a) == characteristic(b) && !matches!(ground, Ground::Cores | Ground::Classes)
        };
        orders.chunk_by(shares_run).map(example).collect()
    }

    fn repeats(&self, other: &Example) -> bool {
        let whole_type = |example: &Example| {
            let system = example
                .system()
                .filter(|system| system.definition.text.is_none() && matches!(example.part(), Part::Whole));
            system.map(|system| (system.name().to_owned(), system.definition.labelling))
        };
        (self.ground, self.p) == (other.ground, other.p)
            && whole_type(self).is_some()
            && whole_type(self) == whole_type(other)
    }

    pub fn system(&self) -> Option<&RootSystem> {
        self.subject.as_ref()?.system()
    }

    pub fn part(&self) -> &Part {
        if let Some(Subject::Group(_, part)) = &self.subject { part } else { &Part::Whole }
    }

    /// The states from which theory quattern starts.
    pub fn starts<'a>(&'a self, tables: &'a Tables<WORDS>) -> impl Iterator<Item = Quattern<WORDS>> + 'a {
        let all = matches!(self.part(), Part::Whole).then(|| Starts::within(tables, tables.all));
        let own = if let Part::Core(core) = self.part() { state(tables.system, core).ok() } else { None };
        all.into_iter().flatten().chain(own).map(|(_, state)| state)
    }

    pub fn solver<'a>(&self, rules: &'a RuleSet) -> Solver<'a> {
        rules.solver(self.watch(), Extension::of_degree(FiniteField::of_order(self.orders[0]).degree as u64))
    }

    pub fn watch(&self) -> Watch {
        Watch::Only(self.p.into())
    }
}

/// A type, or the text of a `.roots` file.
pub fn group_named(name: &str) -> Result<RootSystem, Error> {
    if name.contains(' ') { RootSystem::from_text(name, name) } else { RootSystem::new(name) }
}

/// Theory conditions comes first, because the others rest on it.
pub fn rounds(asked: &[(Target, Field)], hints: &Hints) -> Result<Vec<Vec<Example>>, Error> {
    let listed = |ground, types: Round<'_>| {
        let mut examples = Vec::new();
        for (name, orders) in types {
            examples.extend(Example::over(ground, Some(&Target::group(&group_named(name)?).subject), orders));
        }
        Ok::<_, Error>(examples)
    };
    let further = |grounds: &[Ground]| -> Vec<Example> {
        grounds
            .iter()
            .flat_map(|&ground| asked.iter().flat_map(move |(target, field)| named(ground, target, field)))
            .collect()
    };
    let orders: BTreeSet<u32> =
        ORDERS.iter().chain(&hints.primes).chain(&hints.with_roots_of_unity).copied().collect();
    let made_up = Example::over(Ground::Patterns, None, &Vec::from_iter(orders));
    let mut rounds = vec![made_up, listed(Ground::Conditions, CONDITIONS)?, further(&[Ground::Conditions])];
    for size in 0..QUATTERNS.len() {
        let mut round = listed(Ground::Quatterns, QUATTERNS[size])?;
        round.extend(listed(Ground::Cores, CORES[size])?);
        round.extend(listed(Ground::Classes, CLASSES[size])?);
        rounds.push(round);
    }
    rounds.push(listed(Ground::Quatterns, OTHER_GROUPS)?);
    rounds.push(listed(Ground::Cores, OTHER_CORES)?);
    let (name, antichain, orders) = FINITE_PARTNERS;
    let below = Target::group(&group_named(name)?).antichain(antichain)?.subject;
    rounds.extend(
        [Ground::Cores, Ground::LargeCores].map(|ground| Example::over(ground, Some(&below), orders)),
    );
    rounds.push(listed(Ground::Classes, OTHER_CLASSES)?);
    rounds.push(further(&[Ground::LargeQuatterns, Ground::LargeCores]));
    rounds.push(further(&[Ground::Quatterns, Ground::Cores, Ground::Classes]));
    let mut large = Vec::new();
    for (ground, types) in [
        (Ground::Conditions, LARGE_WALKS),
        (Ground::Cores, LARGE_WALKS),
        (Ground::Classes, LARGE_CLASSES),
        (Ground::LargeCores, LARGE_CORES),
        (Ground::LargeQuatterns, LARGE_QUATTERNS),
    ] {
        large.extend(listed(ground, types)?);
    }
    if hints.reads_p {
        let at_named_primes = [("F4", &hints.primes[..]), ("E6", &hints.primes[..])];
        for ground in [Ground::LargeCores, Ground::LargeQuatterns] {
            large.extend(listed(ground, LARGE_AT_BAD_PRIMES)?);
            large.extend(listed(ground, &at_named_primes)?);
        }
    }
    let is_repeat = |new: &Example| rounds.iter().flatten().any(|old| old.repeats(new));
    large.retain(|example| !is_repeat(example));
    rounds.push(large);
    Ok(rounds)
}

/// Those of a target that has been asked for. One with too many roots for a root set is only run whole.
fn named(ground: Ground, target: &Target, field: &Field) -> Vec<Example> {
    let (bad, very_bad) = match &target.subject {
        Subject::Group(system, _) if system.roots.len() > MAX_ROOTS => return Vec::new(),
        Subject::Group(system, _) => (system.bad(), system.very_bad()),
        Subject::Conditions(_) => Default::default(),
    };
    let characteristic = |q: &u32| i64::from(FiniteField::of_order(*q).p);
    let is_large = matches!(ground, Ground::LargeQuatterns | Ground::LargeCores);
    let mut orders = match field.p.as_ref().map(u32::try_from) {
        Some(Ok(p)) if p <= MAX_PRIME => {
            [p, p * p].into_iter().filter(|&q| q == p || !is_large && ORDERS.contains(&q)).collect()
        }
        Some(_) => Vec::new(),
        // All the steps at one good prime, and at each that has a theory of its own.
        None if is_large => {
            let good = ORDERS.into_iter().filter(|&q| q != 4 && !bad.contains(q.into())).take(1);
            very_bad
                .iter()
                .map(|p| p as u32)
                .filter(|_| matches!(ground, Ground::LargeQuatterns))
                .chain(good)
                .collect()
        }
        None => ORDERS[..5].to_vec(),
    };
    // A saved family is a state of one theory: that of its own prime, or else of the good ones.
    orders.retain(|q| target.field.is_none() || field.p.is_some() || !bad.contains(characteristic(q)));
    let is_ring = target.subject.system().is_some_and(RootSystem::is_ring);
    orders.retain(|q| !is_ring || !bad.contains(characteristic(q)));
    Example::over(ground, Some(&target.subject), &orders)
}
