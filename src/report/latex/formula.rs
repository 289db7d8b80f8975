//! A formula in TeX, with its words set as text and with places for a line to break.

use super::characters::{PIECE, literal, script, symbol, words};
use crate::algebra::{Atom, Formula, Script};

const OPERATORS: &str = "+-=≠≤≥≡↦×,;";

/// A line may break after so many entries in the scripts of a character's label.
pub const SCRIPT_ENTRIES: usize = 5;

/// Words are set as text, and what lies between them as inline mathematics, which breaks across lines.
pub fn formula(formula: &Formula) -> String {
    let mut atoms = formula.atoms();
    atoms.retain(|atom| *atom != Atom::Times);
    let clusters: Vec<&[Atom]> =
        atoms.split(|atom| atom.is_among(" ")).filter(|own| !own.is_empty()).collect();
    // In `for 2 t` nothing joins the last two, and they must not look like a product.
    let are_joined = |a: &&[Atom], b: &&[Atom]| {
        !is_word(a)
            && !is_word(b)
            && a.last().into_iter().chain(b.first()).any(|atom| atom.is_among(OPERATORS))
    };
    let piece = |run: &[&[Atom]]| match run {
        [[Atom::Verbatim(text)]] => literal(text),
        [word] if is_word(word) => words(&Atom::unicode(word), ""),
        _ => format!("${}$", mathematics(&run.join(&Atom::Symbol(' ')))),
    };
    clusters.chunk_by(are_joined).map(piece).collect::<Vec<_>>().join(" ")
}

/// Whether what stands between two spaces is one word, perhaps with punctuation.
fn is_word(cluster: &[Atom]) -> bool {
    let mut bare = cluster.iter().filter(|atom| !atom.is_among("()[],;:."));
    matches!((bare.next(), bare.next()), (Some(Atom::Word(_)), None))
}

/// Each atom alone, except that the scripts or the indices of one letter are set together.
pub fn stacks(atoms: &[Atom]) -> impl Iterator<Item = &[Atom]> {
    atoms.chunk_by(|a, b| {
        matches!((a, b), (Atom::Script(_), Atom::Script(_)) | (Atom::Index(_), Atom::Index(_)))
    })
}

/// The entries of a script, each with the comma after it.
pub fn entries(script: &Script) -> Vec<&[Atom]> {
    script.body.split_inclusive(|atom| atom.is_among(",")).collect()
}

fn mathematics(atoms: &[Atom]) -> String {
    let (mut tex, mut end, mut is_in_set) = (String::new(), 0, false);
    for stack in stacks(atoms) {
        end += stack.len();
        is_in_set = stack[0].is_among("{") || is_in_set && !stack[0].is_among("}");
        let piece = match &stack[0] {
            // A line ends within a set only if it must.
            Atom::Symbol(',') if is_in_set => ",\\penalty300 ".to_owned(),
            Atom::Symbol(c) => character(*c, atoms.get(end)),
            Atom::Number(digits) => number(digits),
            Atom::Word(word) => format!("\\mathrm{{{word}}}"),
            Atom::Index(_) => {
                let mut digits = String::new();
                stack.iter().for_each(|index| index.push_ascii(&mut digits));
                format!("_{{{digits}}}")
            }
            Atom::Exponent(k) => format!("^{{{k}}}"),
            Atom::Times => String::new(),
            Atom::Ellipsis => ",\\dots,\\allowbreak ".to_owned(),
            Atom::Script(_) => scripts(stack),
            Atom::Verbatim(text) => literal(text),
        };
        tex += if tex.ends_with(' ') { piece.trim_start() } else { &piece };
    }
    tex.trim_end().to_owned()
}

fn character(c: char, next: Option<&Atom>) -> String {
    match (c, next) {
        ('F', Some(Atom::Script(script))) if script.mark == '_' => "\\mathbb{F}".to_owned(),
        (',' | ';', Some(Atom::Symbol(' '))) => format!("{c}\\allowbreak "),
        (')', Some(Atom::Symbol(next))) if next.is_alphabetic() || "(/".contains(*next) => {
            ")\\allowbreak ".to_owned()
        }
        ('{' | '}' | '%', _) => format!("\\{c}"),
        _ if c.is_ascii_alphabetic() || " +-=/()[]|,;:.<>".contains(c) => c.to_string(),
        _ if let Some((mark, c)) = script(c) => format!("{mark}{{{c}}}"),
        _ if let Some(name) = symbol(c) => format!("\\{name} "),
        _ => literal(&c.to_string()),
    }
}

fn number(digits: &str) -> String {
    let pieces = digits.as_bytes().chunks(PIECE).map(String::from_utf8_lossy);
    pieces.collect::<Vec<_>>().join("\\allowbreak ")
}

/// A superscript above a subscript. Long lists go on side by side.
fn scripts(stack: &[Atom]) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for script in stack.iter().filter_map(Atom::as_script) {
        for (i, entries) in entries(script).chunks(SCRIPT_ENTRIES).enumerate() {
            pieces.resize(pieces.len().max(i + 1), String::new());
            pieces[i] += &format!("{}{{{}}}", script.mark, mathematics(&entries.concat()));
        }
    }
    pieces.join("\\allowbreak{}")
}

#[cfg(test)]
mod tests {
    use super::{Formula, formula};
    use crate::groups::set_of;

    #[test]
    fn words_and_products_are_told_apart() {
        let only_for_three = Formula::join([set_of(7..=24_usize), "[p = 3 only]".into()], "  ");
        for (own, tex) in [
            ("9v^10/2 - vq".into(), "$9v^{10}/2 - vq$"),
            ("t*a1^2 + t = 0 for 2 t".into(), "$ta_{1}^{2} + t = 0$ for $2$ $t$"),
            ("χ^{a5,a10}_{b2}".into(), "$\\chi ^{a_{5},a_{10}}_{b_{2}}$"),
            ("|Irr(U)_Σ|".into(), "$|\\mathrm{Irr}(U)_{\\Sigma}|$"),
            ("ζ^Tr(t) in F_q^×".into(), "$\\zeta ^{\\mathrm{Tr}(t)}$ in $\\mathbb{F}_{q}^{\\times}$"),
            (only_for_three, "$\\{7,\\dots,\\allowbreak 24\\}$ $[p = 3$ only{]}"),
        ] {
            assert_eq!(formula(&own), tex);
        }
    }
}
