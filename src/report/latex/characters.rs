//! Any text in ASCII that pdflatex sets as text, whatever the font encoding.

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";
const SIGNS: &str = "≠neq ≤leq ≥geq ≡equiv ↦mapsto ×times ·cdot ∪cup ∩cap ∈in ∉notin \
    ℱmathcal{F} 𝒜mathcal{A} ℒmathcal{L} ℐmathcal{I} 𝒥mathcal{J}";

/// The command for each accent, its letters, and the same without it.
const ACCENTS: [(&str, &str, &str); 6] = [
    ("\"", "äëöüÄËÖÜ", "aeouAEOU"),
    ("'", "áéóúýćńśÁÉÓÚ", "aeouycnsAEOU"),
    ("`", "àèòùÀÈÒÙ", "aeouAEOU"),
    ("^", "âêôûÂÊÔÛ", "aeouAEOU"),
    ("~", "ãñõÃÑÕ", "anoANO"),
    ("v", "čěřšžČŠŽ", "cerszCSZ"),
];

/// Subscripts and superscripts: the mark, its characters, and the same on the line.
const SCRIPTS: [(char, &str, &str); 2] =
    [('_', "₀₁₂₃₄₅₆₇₈₉ᵢ", "0123456789i"), ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")];

/// A line may break after so many characters of a name or a number that has no other place for it.
pub const PIECE: usize = 12;

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// `₄` as `_` and `4`.
pub fn script(c: char) -> Option<(char, char)> {
    SCRIPTS.iter().find_map(|&(mark, from, to)| Some((mark, translate(c, from, to)?)))
}

/// The name of the command for a Greek letter or a sign.
pub fn symbol(c: char) -> Option<&'static str> {
    GREEK.split(' ').chain(SIGNS.split(' ')).find_map(|entry| entry.strip_prefix(c))
}

/// One character in typewriter type, which has all of ASCII in its places. By number, none of it
/// is special to TeX or to a package, and none forms a ligature.
fn typewritten(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() || "()+=*./".contains(c) => c.to_string(),
        _ if c.is_whitespace() => " ".to_owned(),
        _ if c.is_ascii_graphic() => format!("\\symbol{{{}}}", u32::from(c)),
        _ => beyond_ascii(c),
    }
}

/// What the standard fonts lack is shown by its code point.
fn beyond_ascii(c: char) -> String {
    let accented = ACCENTS
        .iter()
        .find_map(|(accent, from, to)| Some(format!("\\{accent}{{{}}}", translate(c, from, to)?)));
    let in_math = match c {
        '′' | '’' => Some("{}^{\\prime}".to_owned()),
        _ if let Some((mark, c)) = script(c) => Some(format!("{{}}{mark}{{{c}}}")),
        _ => symbol(c).map(|name| format!("{{\\{name}}}")),
    };
    let known = accented.or(in_math.map(|math| format!("\\ensuremath{{{math}}}")));
    known.unwrap_or_else(|| format!("\\texttt{{<U+{:04X}>}}", u32::from(c)))
}

/// Text from a user.
pub fn literal(text: &str) -> String {
    let (mut written, mut unbroken) = (String::new(), 0);
    for c in text.split_whitespace().collect::<Vec<_>>().join(" ").chars() {
        let character = typewritten(c);
        if unbroken >= PIECE && c != ' ' {
            written += "\\allowbreak ";
            unbroken = 0;
        }
        unbroken = if c == ' ' { 0 } else { unbroken + if character.contains("U+") { PIECE } else { 1 } };
        written += &character;
    }
    format!("\\texttt{{{written}}}")
}

/// Words of ours. A quotation mark opens at the start of a word and closes elsewhere.
pub fn words(text: &str, preceding: &str) -> String {
    let mut written = String::new();
    for c in text.chars() {
        let follows = written.chars().next_back().or(preceding.chars().next_back());
        match c {
            _ if c.is_ascii_alphanumeric() || ",.:;()'/-".contains(c) => written.push(c),
            _ if c.is_whitespace() => written.push(' '),
            '"' => written += if follows.is_none_or(char::is_whitespace) { "``" } else { "''" },
            // A bare bracket at the start of a row would be an argument of the `\\` before it.
            '[' | ']' => written += &format!("{{{c}}}"),
            _ if c.is_ascii() => written += &literal(&c.to_string()),
            _ => written += &beyond_ascii(c),
        }
    }
    written
}
