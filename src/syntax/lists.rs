//! Lists on the command line, such as `{1, 3}` or `[2,1,3,2]`.

/// The numbers of the roots or the nodes that a text names.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    pub(crate) list: Vec<usize>,
    pub(crate) messages: Vec<String>,
}

impl Numbers {
    /// In the order of the text.
    pub fn list(&self) -> &[usize] {
        &self.list
    }

    /// How the text has been read, wherever that is not plain. Each is ready to print.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }
}

/// What is between two brackets that enclose the whole of a text.
pub fn inside(text: &str, [open, close]: [char; 2]) -> Option<&str> {
    let inner = text.trim().strip_prefix(open)?.strip_suffix(close)?;
    let mut depths = inner.chars().scan(0, |depth, c| Some(step(depth, c)));
    depths.all(|depth| depth >= 0).then_some(inner)
}

/// A list without the braces or the square brackets that may be round it.
pub fn unbracketed(text: &str) -> &str {
    inside(text, ['{', '}']).or_else(|| inside(text, ['[', ']'])).unwrap_or(text).trim()
}

/// The items between those commas that are in no bracket.
pub fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    text.split(|c| step(&mut depth, c) == 0 && matches!(c, ',' | ';')).map(str::trim).collect()
}

/// The depth of the brackets after one more character.
fn step(depth: &mut i64, c: char) -> i64 {
    *depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
    *depth
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
