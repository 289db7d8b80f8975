//! Small pieces of mathematical text.

use std::fmt::Display;

use super::Phrase;
use crate::algebra::Degree;
use crate::algebra::{Count, Int, Residues, sum_of_terms, typeset};
pub use crate::groups::set_of;
use crate::theories::orbit::Validity;

pub fn power_of_q(exponent: usize) -> String {
    typeset(&sum_of_terms([(Int::ONE, vec![("q".to_owned(), exponent as i64)])].into_iter()))
}

/// `q⁴/3` or `2q⁴`. Only in one characteristic can an order involve p.
pub fn order(order: Degree, p: Option<i64>) -> String {
    Count::cell(0, order.q).times_power(p.unwrap_or(1), order.p).factored()
}

/// `q ≡ 1, 4 mod 7`
pub fn congruence(Residues { modulus, residues }: &Residues) -> String {
    format!("q ≡ {} mod {modulus}", list_of(residues))
}

/// What follows a family that is not for every prime of the run.
pub fn only_for(validity: &Validity) -> String {
    match (validity.only(), validity.except()) {
        _ if let Some(residues) = validity.case() => format!("  [{}]", congruence(residues)),
        (Some(p), _) => format!("  [p = {p} only]"),
        (None, primes) if primes.is_empty() => String::new(),
        (None, primes) => format!("  [p ≠ {}]", list_of(&primes)),
    }
}

pub fn list_of(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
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

/// The warning that goes with a result for which rules of the user's fired.
pub fn conditional_on(rules: &[String]) -> Option<Phrase> {
    let start = Phrase::new("The result is conditional on your rules: ");
    (!rules.is_empty()).then(|| start + Phrase::literal(list_of(rules)) + ".")
}

/// `1 family` or `6 families`.
pub fn counted(n: usize, one: &str, many: &str) -> String {
    format!("{n} {}", if n == 1 { one } else { many })
}

/// Node numbers as `2,1,3`, or `e`.
pub fn word(letters: &[usize]) -> String {
    if letters.is_empty() { "e".to_owned() } else { list_of(letters).replace(' ', "") }
}

/// `3p²/2 - 1`, from the coefficients of degree 0 and up.
pub fn polynomial_in(variable: char, coefficients: &[impl Display]) -> String {
    let terms = coefficients.iter().map(ToString::to_string).enumerate().rev().filter(|(_, c)| c != "0");
    let terms = terms.map(|(degree, c)| {
        let (top, bottom) = c.split_at(c.find('/').unwrap_or(c.len()));
        let top = if degree > 0 && matches!(top, "1" | "-1") { &top[..top.len() - 1] } else { top };
        let power =
            if degree > 1 { format!("{variable}^{degree}") } else { variable.to_string().repeat(degree) };
        typeset(&format!("{top}{power}{bottom}"))
    });
    terms.reduce(|sum, term| format!("{sum} + {term}")).map_or("0".to_owned(), |sum| sum.replace("+ -", "- "))
}
