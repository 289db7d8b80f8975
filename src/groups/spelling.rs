//! Other names for the types: those of TeX, and those of the classical groups.

use crate::error::Error;
use crate::syntax::with_plain_digits;

/// Why a name that is understood gives no type, and what to do.
pub struct Unsupported {
    pub reason: &'static str,
    pub help: &'static str,
}

const TWISTED: Unsupported = Unsupported {
    reason: "a twisted type",
    help: "Quattern has only the untwisted Chevalley groups, of types A to G",
};
const WITH_FIELD: Unsupported =
    Unsupported { reason: "a group over one field", help: "give the type alone, and the field with --q" };
const ODD_SYMPLECTIC: Unsupported =
    Unsupported { reason: "no group", help: "a symplectic group has even dimension: Sp6 has type C3" };

/// The usual name of a type such as `E_{6}`, `GL(4)` or `Sp6 x O8+`, if it is one of those.
pub fn usual_name(text: &str) -> Result<Option<String>, Unsupported> {
    let markup = ["\\mathrm", "\\operatorname", "\\mathsf", "\\text", "\\", "$"];
    let plain = with_plain_digits(text).replace("\\times", "×");
    let plain = markup.iter().fold(plain, |plain, markup| plain.replace(markup, ""));
    let factors = plain.split(['x', 'X', '×']).map(|factor| irreducible(&factor.to_uppercase()));
    Ok(factors.collect::<Result<Option<Vec<_>>, _>>()?.map(|factors| factors.join("x")))
}

/// The same, for a name that is all that the user has typed.
pub fn respelled(text: &str) -> Result<Option<String>, Error> {
    usual_name(text).map_err(|Unsupported { reason, help }| {
        Error::input(format!("`{text}` is {reason}\n  = help: {help}"))
    })
}

fn irreducible(text: &str) -> Result<Option<String>, Unsupported> {
    let text = text.trim_start_matches(['{', '}', '^', ' ']);
    let untwisted =
        text.strip_prefix(['2', '3', '²', '³']).map(|rest| rest.trim_start_matches(['}', ' ', '{']));
    let name = untwisted.unwrap_or(text);
    let (series, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let is_orthogonal = ["O", "SO", "GO", "PSO", "SPIN", "OMEGA", "POMEGA", "Ω", "PΩ"].contains(&series);
    let is_unitary = ["SU", "GU", "PSU", "PGU", "SZ", "REE"].contains(&series);
    let is_minus = is_orthogonal && rest.contains(['-', '−', '⁻']);
    if is_unitary || is_minus || untwisted.is_some() && ["A", "B", "D", "E", "F", "G"].contains(&series) {
        return Err(TWISTED);
    }
    let is_notation = |c: char| "_{}(), Q".contains(c) || is_orthogonal && "^+⁺".contains(c);
    let numbers: Vec<&str> = rest.split(is_notation).filter(|number| !number.is_empty()).collect();
    let numbers: Option<Vec<u32>> = numbers.into_iter().map(|number| number.parse().ok()).collect();
    let Some(&[n, ref further @ ..]) =
        numbers.as_deref().filter(|_| untwisted.is_none() && (is_orthogonal || !rest.contains('+')))
    else {
        return Ok(None);
    };
    let (letter, rank) = match series {
        "A" | "B" | "C" | "D" | "E" | "F" | "G" => (series, n),
        "SL" | "GL" | "PSL" | "PGL" | "L" | "U" | "UT" => ("A", n.saturating_sub(1)),
        "SP" | "PSP" | "GSP" | "CSP" if n % 2 == 1 => return Err(ODD_SYMPLECTIC),
        "SP" | "PSP" | "GSP" | "CSP" => ("C", n / 2),
        _ if is_orthogonal => (if n % 2 == 1 { "B" } else { "D" }, n / 2),
        _ => return Ok(None),
    };
    match further {
        [] => Ok(Some(format!("{letter}{rank}"))),
        [_] if rest.contains('(') => Err(WITH_FIELD),
        _ => Ok(None),
    }
}
