//! Writing formulas: in ASCII for programs, and typeset for people.

use super::Int;

/// A sum in ASCII, such as `2*a^2*b - 1`. Each term is a coefficient and its named powers.
pub fn sum_of_terms(terms: impl Iterator<Item = (Int, Vec<(String, i64)>)>) -> String {
    let mut text = String::new();
    for (coefficient, powers) in terms {
        text += match (text.is_empty(), coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let powers = powers.into_iter().filter(|(_, k)| *k != 0);
        let mut factors: Vec<String> =
            powers.map(|(name, k)| if k == 1 { name } else { format!("{name}^{k}") }).collect();
        if factors.is_empty() || !coefficient.abs().is_one() {
            factors.insert(0, coefficient.abs().to_string());
        }
        text += &factors.join("*");
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

/// Turns `2*a1^2*e4 != 0` into `2a₁²e₄ ≠ 0`. Every name must be one letter and an index.
pub fn typeset(ascii: &str) -> String {
    const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
    const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut text = String::with_capacity(ascii.len());
    let mut script = None;
    for c in ascii.replace("!=", "≠").chars() {
        if let Some(digit) = c.to_digit(10) {
            text.push(script.map_or(c, |digits: &[char; 10]| digits[digit as usize]));
            continue;
        }
        script = if c == '^' { Some(&SUPERSCRIPTS) } else { c.is_alphabetic().then_some(&SUBSCRIPTS) };
        if !matches!(c, '^' | '*') {
            text.push(c);
        }
    }
    text
}
