//! The fields that the text of a rule points to, beyond the small ones that every rule meets.

use std::collections::BTreeSet;

use num_prime::nt_funcs::is_prime64;

use crate::rules::{Program, RuleId, Term};

/// A greater number is taken for a limit on some size.
const MAX_NUMBER: u32 = 60;
/// Each further field costs time, so a rule with many numbers gets only the least.
const MAX_FIELDS: usize = 4;

#[derive(Default)]
pub struct Hints {
    pub reads_p: bool,
    /// On both sides of each number that a guard has beside p.
    pub primes: Vec<u32>,
    /// For each exponent n of a pattern, a field with n roots of unity of that order.
    pub with_roots_of_unity: Vec<u32>,
}

fn least_prime(candidates: impl IntoIterator<Item = u32>) -> Option<u32> {
    candidates.into_iter().find(|&n| is_prime64(n.into()))
}

/// The numbers in a comparison with p.
fn beside_p(term: &Term, numbers: &mut BTreeSet<u32>) {
    match term.parts().iter().any(|part| part.call_of("p").is_some()) {
        true => written(term, numbers),
        false => term.parts().iter().for_each(|part| beside_p(part, numbers)),
    }
}

fn written(term: &Term, numbers: &mut BTreeSet<u32>) {
    numbers.extend(term.literal_exponent().and_then(|n| u32::try_from(n).ok()));
    term.parts().iter().for_each(|part| written(part, numbers));
}

impl Hints {
    /// Of the rules of the user's among those that are tested.
    pub fn of(program: &Program, tested: &[RuleId]) -> Hints {
        let own = tested.iter().filter(|&&id| program.entry(id).is_users());
        let (mut reads_p, mut bounds, mut exponents) = (false, BTreeSet::new(), BTreeSet::new());
        for rule in own.filter_map(|&id| program.rule(id)) {
            reads_p |= rule.calls("p");
            rule.clauses.terms().for_each(|term| beside_p(term, &mut bounds));
            for f in rule.clauses.on.iter().map(|on| &on.normal_form) {
                exponents.extend(f.variables().iter().map(|t| f.degree_in(t)));
            }
        }
        // The usual fields have the primes up to 7, and the roots of unity of order up to 4.
        let least = |fields: BTreeSet<u32>| fields.into_iter().filter(|&q| q > 7).take(MAX_FIELDS).collect();
        let primes = bounds.range(7..=MAX_NUMBER).flat_map(|&n| [least_prime(n..), least_prime(n + 1..)]);
        let fields = exponents.range(5..=MAX_NUMBER).map(|&n| least_prime((1..).map(|k| k * n + 1)));
        Hints {
            reads_p,
            primes: least(primes.flatten().collect()),
            with_roots_of_unity: least(fields.flatten().collect()),
        }
    }
}
