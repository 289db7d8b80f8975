//! From the notation of the text output, such as `x₄(c₄)  where c₄ mod a₂t² + t`, to TeX.

use super::characters::{PIECE, literal, script, symbol, words};
use crate::report::phrase::split_script;

/// The letters that stand for something without an index, and so can stand side by side.
const VARIABLES: &str = "kpqrstvxyz";
const OPERATORS: [char; 11] = ['+', '-', '=', '≠', '≤', '≥', '≡', '↦', '×', ',', ';'];

/// A line may break after so many entries in the scripts of a character's label.
pub const SCRIPT_ENTRIES: usize = 5;

/// The word that a text starts with, unless that is a product such as `vq` or `ta₁`.
fn leading_word(text: &str) -> Option<&str> {
    let length = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (letters, rest) = text.split_at(length);
    let is_indexed = rest.chars().next().and_then(script).is_some();
    (length > 1 && !is_indexed && !letters.chars().all(|c| VARIABLES.contains(c))).then_some(letters)
}

fn is_word(token: &str) -> bool {
    let bare = token.trim_matches(|c| "()[],;:.".contains(c));
    leading_word(bare) == Some(bare)
}

/// Words are set as text, and what lies between them as inline mathematics, which breaks across lines.
pub fn formula(text: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    let tokens: Vec<&str> = text.split_whitespace().collect();
    // In `for 2 t` nothing joins the last two, and they must not look like a product.
    let are_joined = |a: &&str, b: &&str| {
        !is_word(a) && !is_word(b) && (a.ends_with(OPERATORS) || b.starts_with(OPERATORS))
    };
    for run in tokens.chunk_by(are_joined) {
        pieces.push(match run {
            [word] if is_word(word) => words(word, ""),
            _ => format!("${}$", mathematics(&run.join(" "))),
        });
    }
    pieces.join(" ")
}

fn mathematics(mut text: &str) -> String {
    let mut tex = String::new();
    while let Some(c) = text.chars().next() {
        let (piece, rest) = match c {
            '^' | '_' => scripts(text),
            'F' if text[1..].starts_with('_') => ("\\mathbb{F}".to_owned(), &text[1..]),
            '.' if let Some(rest) = text.strip_prefix("..") => (",\\dots,\\allowbreak ".to_owned(), rest),
            '0'..='9' => number(text),
            _ if let Some(word) = leading_word(text) => (format!("\\mathrm{{{word}}}"), &text[word.len()..]),
            _ if let Some((mark, _)) = script(c) => {
                let rest = text.trim_start_matches(|c| script(c).is_some_and(|(other, _)| other == mark));
                let digits = text[..text.len() - rest.len()].chars().filter_map(script).map(|(_, c)| c);
                (format!("{mark}{{{}}}", digits.collect::<String>()), rest)
            }
            _ => {
                let rest = &text[c.len_utf8()..];
                (character(c, rest), rest)
            }
        };
        tex += if tex.ends_with(' ') { piece.trim_start() } else { &piece };
        text = rest;
    }
    tex.trim_end().to_owned()
}

fn character(c: char, rest: &str) -> String {
    match c {
        ',' | ';' if rest.starts_with(' ') => format!("{c}\\allowbreak "),
        ')' if rest.starts_with(|next: char| next.is_alphabetic() || "(/".contains(next)) => {
            ")\\allowbreak ".to_owned()
        }
        '{' | '}' | '%' => format!("\\{c}"),
        _ if c.is_ascii_alphabetic() || " +-=/()[]|,;:.<>".contains(c) => c.to_string(),
        _ if let Some(name) = symbol(c) => format!("\\{name} "),
        _ => literal(&c.to_string()),
    }
}

fn number(text: &str) -> (String, &str) {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let pieces =
        (0..digits.len()).step_by(PIECE).map(|start| &digits[start..digits.len().min(start + PIECE)]);
    (pieces.collect::<Vec<_>>().join("\\allowbreak "), rest)
}

/// The superscript and the subscript that a text starts with. Long lists go on side by side.
fn scripts(mut text: &str) -> (String, &str) {
    let mut pieces: Vec<String> = Vec::new();
    while let Some(mark @ ('^' | '_')) = text.chars().next() {
        let (script, rest) = split_script(&text[1..]);
        let entries: Vec<&str> = script.split_inclusive(',').collect();
        for (i, entries) in entries.chunks(SCRIPT_ENTRIES).enumerate() {
            pieces.resize(pieces.len().max(i + 1), String::new());
            pieces[i] += &format!("{mark}{{{}}}", mathematics(&entries.concat()));
        }
        text = rest;
    }
    (pieces.join("\\allowbreak{}"), text)
}

#[cfg(test)]
mod tests {
    use super::formula;

    #[test]
    fn words_and_products_are_told_apart() {
        for (text, tex) in [
            ("9v¹⁰/2 - vq", "$9v^{10}/2 - vq$"),
            ("ta₁² + t = 0 for 2 t", "$ta_{1}^{2} + t = 0$ for $2$ $t$"),
            ("χ^{a₅,a₁₀}_{b₂}", "$\\chi ^{a_{5},a_{10}}_{b_{2}}$"),
            ("|Irr(U)_Σ|", "$|\\mathrm{Irr}(U)_{\\Sigma}|$"),
            ("ζ^Tr(t) in F_q^×", "$\\zeta ^{\\mathrm{Tr}(t)}$ in $\\mathbb{F}_{q}^{\\times}$"),
            ("{7..24}  [p = 3 only]", "$\\{7,\\dots,\\allowbreak 24\\}$ $[p = 3$ only{]}"),
        ] {
            assert_eq!(formula(text), tex);
        }
    }
}
