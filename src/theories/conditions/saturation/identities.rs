//! What each rule says of the number of points of a system.

use std::sync::Arc;

use crate::algebra::{Count, Degree, System, Unknown, VarId, budget};
use crate::rules::{Rule, RuleId};
use crate::search::{Assumptions, Context, Monitor, Move, Product, Search, Stuck, Theory};
use crate::theories::conditions::{ConditionsTheory, Memo, NAME, State};

const MEMO_CAPACITY: usize = 30_000;
/// The greedy search is tried on a system with at most so many terms.
const GREEDY_TERMS: usize = 9;
/// The [arithmetic](budget) that it may take at effort 1, and that one rule may.
const GREEDY_ARITHMETIC: usize = 100_000;
const RULE_ARITHMETIC: usize = 20_000_000;
/// A variety is named only if it has at most so many variables and terms.
const SMALL: [usize; 2] = [3, 24];

fn terms(system: &System) -> usize {
    system.conditions().map(|(f, _)| f.terms().len()).sum()
}

/// How hard it looks. Each variable leads to a few systems with one fewer, and each inequation to two.
pub fn weight(system: &System) -> f64 {
    let (terms, inequations) = (terms(system) as f64, system.units.polys.len().min(30));
    terms * terms.sqrt() * 3f64.powi(system.variables().len() as i32) * 1.5f64.powi(inequations as i32)
}

/// Whether a formula had better name it than the whole of what it comes from.
pub fn is_small(system: &System) -> bool {
    system.variables().len() <= SMALL[0] && terms(system) <= SMALL[1]
}

/// Whether a count has a variety that is too large to be named, or something that is not counted at all.
pub fn is_open(count: &Count) -> bool {
    count.unknowns().any(|unknown| match unknown {
        Unknown::Variety(system) => !is_small(system),
        unknown => matches!(unknown, Unknown::Open(_)),
    })
}

pub struct Factor {
    pub system: System,
    /// For each of its variables, the one that it comes from.
    pub origins: Vec<VarId>,
}

/// A multiple of a product of numbers of points.
pub struct Summand {
    pub multiple: Count,
    /// Whether it is divided by q. Only the whole sum need be a multiple of that.
    pub is_averaged: bool,
    pub factors: Vec<Factor>,
}

/// A sum that is the number of points of some system.
pub struct Identity {
    /// The rule, and the number of its choice. There is none if the greedy search has found the whole count.
    pub step: Option<(RuleId, usize)>,
    pub summands: Vec<Summand>,
    pub assumptions: Assumptions,
}

impl Identity {
    pub fn is_averaged(&self) -> bool {
        self.summands.iter().any(|summand| summand.is_averaged)
    }

    /// The other system, if it says no more than that the two have as many points at every prime.
    pub fn as_equality(&self) -> Option<&Factor> {
        let [Summand { multiple, is_averaged: false, factors }] = &self.summands[..] else { return None };
        let [factor] = &factors[..] else { return None };
        (*multiple == Count::one() && self.assumptions.primes.is_empty()).then_some(factor)
    }
}

/// What is tried next on a system.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    Greedy,
    /// The rules after so many.
    Rules(usize),
}

/// What one stage has found.
pub struct Expansion {
    /// The best choice first.
    pub identities: Vec<Arc<Identity>>,
    pub next: Option<Stage>,
    /// The [arithmetic](budget) that it has taken.
    pub cost: usize,
}

/// Applies the rules to single systems, and remembers what they give.
pub struct Expander(Memo<(System, Stage), Result<Expansion, Stuck>>);

impl Expander {
    pub fn new(monitor: &Monitor) -> Expander {
        Expander(Memo::holding(MEMO_CAPACITY, monitor))
    }

    /// An error is fatal.
    pub fn expand(
        &self,
        (theory, context): (&ConditionsTheory, Context),
        system: &System,
        stage: Stage,
    ) -> Arc<Result<Expansion, Stuck>> {
        self.0.get((system.clone(), stage), |(system, stage)| {
            let limit = if *stage == Stage::Greedy { GREEDY_ARITHMETIC } else { RULE_ARITHMETIC };
            let limit = limit.saturating_mul(context.rules.effort);
            let (found, cost) = budget::within(limit, || match *stage {
                Stage::Greedy => Ok((greedy((theory, context), system)?, Some(Stage::Rules(0)))),
                Stage::Rules(first) => by_next_rule((theory, context), system, first),
            });
            let after_failure = (*stage == Stage::Greedy).then_some(Stage::Rules(0));
            let (identities, next) = match found {
                Err(stuck) if stuck.is_fatal() && cost.is_some() => return Err(stuck),
                found => found.ok().filter(|_| cost.is_some()).unwrap_or((Vec::new(), after_failure)),
            };
            Ok(Expansion {
                identities: identities.into_iter().map(Arc::new).collect(),
                next,
                cost: cost.unwrap_or(limit),
            })
        })
    }
}

/// Most systems are easy, and a short greedy search is the quickest way to their counts.
fn greedy((theory, context): (&ConditionsTheory, Context), system: &System) -> Result<Vec<Identity>, Stuck> {
    if terms(system) > GREEDY_TERMS {
        return Ok(Vec::new());
    }
    let product = State::start(system.clone(), true).product(system.variables());
    let (outcome, resolved) = Search::new(theory, context).product(product);
    resolved?;
    let summand =
        Summand { multiple: outcome.counts.at(Degree::default()), is_averaged: false, factors: Vec::new() };
    Ok(vec![Identity { step: None, summands: vec![summand], assumptions: outcome.assumptions }])
}

/// The identities of the first rule that applies, among those after the `first` so many.
fn by_next_rule(
    (theory, context): (&ConditionsTheory, Context),
    system: &System,
    first: usize,
) -> Result<(Vec<Identity>, Option<Stage>), Stuck> {
    let (state, rules) = (State::thorough(system.clone()), context.rules.of(NAME));
    let place = |id: RuleId| rules.iter().position(|rule: &Rule| rule.id == id);
    theory.cost(&state)?;
    let Some(firing) = theory.select(&state, |id| place(id) >= Some(first))? else {
        return Ok((Vec::new(), None));
    };
    let mut identities = Vec::new();
    for choice in 0..firing.choices.len() {
        let mut assumptions = Assumptions::default();
        match theory.products(context.rules, &state, &Move::new(&firing, choice), &mut assumptions) {
            Ok(products) => {
                let summands = products.into_iter().map(summand).collect();
                identities.push(Identity { step: Some((firing.rule.id, choice)), summands, assumptions });
            }
            Err(stuck) if stuck.is_fatal() => return Err(stuck),
            Err(_) => {}
        }
    }
    Ok((identities, place(firing.rule.id).map(|place| Stage::Rules(place + 1))))
}

fn summand(Product { multiple, over_q, factors }: Product<State>) -> Summand {
    let factor = |state: State| {
        let (system, order) = state.system.canonical();
        Factor { system, origins: order.into_iter().map(|t| state.names[t.index()]).collect() }
    };
    Summand { multiple, is_averaged: over_q > 0, factors: factors.into_iter().map(factor).collect() }
}
