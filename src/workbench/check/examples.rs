//! The types and fields on which rules are tested, from small to large.

use crate::algebra::Watch;
use crate::conditions::{Extension, Solver};
use crate::error::Error;
use crate::finite::FiniteField;
use crate::roots::RootSystem;
use crate::rules::{RuleSet, Theory};

/// The words of a root set.
pub const WORDS: usize = 2;
pub const MAX_ROOTS: usize = 64 * WORDS;

/// The groups on which whole runs are verified.
pub const GROUPS: [(&str, u16); 14] = [
    ("A3", 3),
    ("B2", 4),
    ("B2", 5),
    ("G2", 3),
    ("G2", 4),
    ("G2", 5),
    ("B3", 3),
    ("B3", 4),
    ("C3", 4),
    ("D4", 2),
    ("D4", 3),
    ("B4", 2),
    ("C4", 2),
    ("F4", 2),
];

/// Types with their values of q. A rule that fails in one round is left out of the later ones.
const QUATTERNS: &[&[(&str, &[u16])]] = &[
    &[
        ("A2", &[2, 3]),
        ("B2", &[2, 3, 4]),
        ("A3", &[2, 3]),
        ("G2", &[2, 3, 4, 5]),
        ("B3", &[2, 3]),
        ("C3", &[2, 3]),
    ],
    &[("A4", &[2]), ("D4", &[2, 3]), ("A5", &[2]), ("B4", &[2, 3]), ("C4", &[2, 3])],
    &[("D5", &[2]), ("F4", &[2, 3])],
];
const CORES: &[&[(&str, &[u16])]] = &[
    &[("B2", &[2, 4, 8]), ("G2", &[2, 3, 4, 9]), ("B3", &[2, 4]), ("C3", &[2, 4])],
    &[("D4", &[2, 3, 4]), ("B4", &[2, 3, 4]), ("C4", &[2, 4])],
    &[
        ("D5", &[2, 3]),
        ("F4", &[2, 3, 4, 5]),
        ("B5", &[2, 3, 4]),
        ("C5", &[2, 3, 4]),
        ("D6", &[2, 3]),
        ("E6", &[2, 3, 4]),
        ("C6", &[2, 3, 4]),
        ("B6", &[2, 3]),
    ],
];
const CLASSES: &[&[(&str, &[u16])]] = &[
    &[
        ("A2", &[2, 3]),
        ("B2", &[2, 3, 4, 8]),
        ("A3", &[2, 3]),
        ("G2", &[2, 3, 4, 5, 9]),
        ("B3", &[2, 3, 4]),
        ("C3", &[2, 3, 4]),
    ],
    &[("A4", &[2, 3]), ("D4", &[2, 3, 4]), ("B4", &[2, 3, 4]), ("C4", &[2, 3, 4])],
    &[("D5", &[2, 3, 4]), ("F4", &[2, 3, 4, 5]), ("B5", &[2, 3, 4]), ("C5", &[2, 3, 4]), ("E6", &[5])],
];
/// Runs that raise conditions worth testing.
const CONDITIONS: &[(&str, &[u16])] = &[("F4", &[2, 3, 4, 5, 8, 9]), ("C5", &[2, 4, 8]), ("B6", &[3, 5, 7])];
/// For conditions that belong to no type, and for the types that are asked for.
const ORDERS: [u16; 7] = [2, 3, 4, 5, 7, 8, 9];

#[derive(Clone, Copy)]
pub enum Ground {
    /// Conditions that are made up to fit the patterns, from this seed.
    Patterns(u64),
    /// Conditions that arise in a run.
    Conditions,
    Quatterns,
    Cores,
    Classes,
}

impl Ground {
    pub fn theories(self) -> &'static [Theory] {
        match self {
            Ground::Patterns(_) | Ground::Conditions => &[Theory::Conditions],
            Ground::Quatterns => &[Theory::Quattern, Theory::Modular],
            Ground::Cores => &[Theory::Core, Theory::Orbit],
            Ground::Classes => &[Theory::Orbit, Theory::Group],
        }
    }
}

pub struct Example {
    pub ground: Ground,
    pub system: Option<RootSystem>,
    pub p: i64,
    /// The fields of that characteristic.
    pub orders: Vec<u16>,
    /// How many states are visited, and how many of them and of each rule's firings are all tested.
    pub states: usize,
    pub thorough: u64,
}

impl Example {
    /// One for each characteristic.
    fn over(ground: Ground, system: Option<&RootSystem>, orders: &[u16]) -> Vec<Example> {
        let characteristic = |q: &u16| i64::from(FiniteField::of_order(*q).p);
        let mut orders = orders.to_vec();
        orders.sort_by_key(characteristic);
        let (states, thorough) = match ground {
            Ground::Patterns(_) | Ground::Conditions => (4_000, 400),
            Ground::Quatterns => (3_000, 400),
            Ground::Cores | Ground::Classes => (6_000, 100),
        };
        let example = |orders: &[u16]| Example {
            ground,
            system: system.cloned(),
            p: characteristic(&orders[0]),
            orders: orders.to_vec(),
            states,
            thorough,
        };
        orders.chunk_by(|a, b| characteristic(a) == characteristic(b)).map(example).collect()
    }

    /// It takes F_q to have every subfield, so that no branch is left out for want of one.
    pub fn solver<'a>(&self, rules: &'a RuleSet) -> Solver<'a> {
        Solver::new(rules, self.watch(), Extension::with_all_subfields())
    }

    pub fn watch(&self) -> Watch {
        Watch::Only(self.p.into())
    }
}

/// Theory conditions comes first, because the others rest on it.
pub fn rounds(asked: &[&RootSystem]) -> Result<Vec<Vec<Example>>, Error> {
    let listed = |ground, types: &[(&str, &[u16])]| {
        let examples = types
            .iter()
            .map(|(name, orders)| Ok(Example::over(ground, Some(&RootSystem::new(name)?), orders)));
        examples
            .collect::<Result<Vec<_>, Error>>()
            .map(|examples| examples.into_iter().flatten().collect::<Vec<_>>())
    };
    let further = |grounds: &[Ground]| -> Vec<Example> {
        let pairs = grounds.iter().flat_map(|&ground| asked.iter().map(move |&system| (ground, system)));
        pairs.flat_map(|(ground, system)| Example::over(ground, Some(system), &ORDERS[..5])).collect()
    };
    let made_up = (0..2).flat_map(|seed| Example::over(Ground::Patterns(seed), None, &ORDERS));
    let mut rounds =
        vec![made_up.collect(), listed(Ground::Conditions, CONDITIONS)?, further(&[Ground::Conditions])];
    for size in 0..QUATTERNS.len() {
        let mut round = listed(Ground::Quatterns, QUATTERNS[size])?;
        round.extend(listed(Ground::Cores, CORES[size])?);
        round.extend(listed(Ground::Classes, CLASSES[size])?);
        rounds.push(round);
    }
    rounds.push(further(&[Ground::Quatterns, Ground::Cores, Ground::Classes]));
    Ok(rounds)
}
