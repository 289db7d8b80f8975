//! Small pieces of mathematical text.

use std::fmt::Display;

use crate::algebra::{Int, sum_of_terms, typeset};

/// `v²q³`, the number of points with so many non-zero coordinates and so many free ones.
pub fn cell(nonzero: usize, free: usize) -> String {
    let powers = vec![("v".to_owned(), nonzero as i64), ("q".to_owned(), free as i64)];
    typeset(&sum_of_terms([(Int::ONE, powers)].into_iter()))
}

pub fn power_of_q(exponent: usize) -> String {
    cell(0, exponent)
}

pub fn list_of(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// Ascending numbers as `{1, 3, 7..24}`.
pub fn set_of(numbers: impl IntoIterator<Item = impl Into<usize>>) -> String {
    let numbers: Vec<usize> = numbers.into_iter().map(Into::into).collect();
    let run = |run: &[usize]| match run {
        [first, _, _, .., last] => format!("{first}..{last}"),
        short => list_of(short),
    };
    format!("{{{}}}", list_of(&numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>()))
}

/// `p ≠ 2, 3`
pub fn primes_other_than(primes: &[u64]) -> String {
    if primes.is_empty() { "p".to_owned() } else { format!("p ≠ {}", list_of(primes)) }
}

pub fn with_conditions(representative: &str, conditions: &[String]) -> String {
    match conditions {
        [] => typeset(representative),
        _ => format!("{}  where {}", typeset(representative), typeset(&list_of(conditions))),
    }
}

/// `1 family` or `6 families`.
pub fn counted(n: usize, one: &str, many: &str) -> String {
    format!("{n} {}", if n == 1 { one } else { many })
}
