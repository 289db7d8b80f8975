//! Polynomial conditions, as they are written on paper or in TeX.

use super::diagnostic::Diagnostic;
use super::expression::{Expr, expressions};
use super::grammar::Rule;
use super::parser::parse;

/// Commands of TeX, with what they mean. No meaning is longer than its command.
#[rustfmt::skip]
const COMMANDS: [(&str, &str); 47] = [
    ("cdot", "*"), ("times", "*"), ("ast", "*"), ("neq", "!="), ("ne", "!="), ("land", ","), ("wedge", ","),
    ("left", ""), ("right", ""), ("big", ""), ("bigl", ""), ("bigr", ""), ("quad", ""), ("qquad", ""),
    (",", ""), (";", ""), ("!", ""), (" ", ""), ("(", ""), (")", ""), ("{", "{"), ("}", "}"),
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("epsilon", "ε"), ("varepsilon", "ε"),
    ("zeta", "ζ"), ("eta", "η"), ("theta", "θ"), ("iota", "ι"), ("kappa", "κ"), ("lambda", "λ"), ("mu", "μ"),
    ("nu", "ν"), ("xi", "ξ"), ("pi", "π"), ("rho", "ρ"), ("sigma", "σ"), ("tau", "τ"), ("upsilon", "υ"),
    ("phi", "φ"), ("varphi", "φ"), ("chi", "χ"), ("psi", "ψ"), ("omega", "ω"),
];
/// The same for signs.
const SIGNS: [(&str, &str); 4] = [("\\not=", "!="), ("**", "^"), ("<>", "!="), ("$", "")];

/// The items of a list. In them, factors may stand side by side and relations may be chained.
pub fn parse_conditions(text: &str) -> Result<Vec<Expr>, Diagnostic> {
    parse(Rule::conditions, &plain(text), 0, expressions)
}

/// The text in the signs of the grammar. Each is padded with spaces, so that every span stays where it was.
fn plain(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(next) = rest.chars().next() {
        let (length, meaning) = spelling(rest).unwrap_or((next.len_utf8(), &rest[..next.len_utf8()]));
        plain.extend(std::iter::repeat_n(' ', length - meaning.len()));
        plain += meaning;
        rest = &rest[length..];
    }
    plain
}

/// The length and the meaning of a command or a sign with which a text begins.
fn spelling(text: &str) -> Option<(usize, &'static str)> {
    if let Some((sign, meaning)) = SIGNS.iter().find(|(sign, _)| text.starts_with(sign)) {
        return Some((sign.len(), meaning));
    }
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    let command = rest.get(..letters.max(1))?;
    COMMANDS.iter().find(|known| known.0 == command).map(|known| (1 + command.len(), known.1))
}
