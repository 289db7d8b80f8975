//! The pest parser, and its failures put into words.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::{Diagnostic, Diagnostics, Name, Span, closest};

const MAX_NESTING: usize = 32;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/expressions.pest"]
#[grammar = "../grammar/rules.pest"]
#[grammar = "../grammar/roots.pest"]
struct Grammar;

/// A parsed piece of a source. Pieces are parsed alone, so each remembers where it began.
#[derive(Clone)]
pub struct Node<'a> {
    pub pair: Pair<'a, Rule>,
    pub offset: usize,
}

impl<'a> Node<'a> {
    pub fn kind(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    /// The span without the space and comments that pest skips before an absent optional part.
    pub fn span(&self) -> Span {
        let span = self.pair.as_span();
        let mut code = span.as_str().trim_end();
        // Each turn drops a comment from the last line.
        loop {
            let line = code.bytes().rposition(|byte| byte == b'\n').map_or(0, |at| at + 1);
            let Some(hash) = code[line..].bytes().position(|byte| byte == b'#') else { break };
            code = code[..line + hash].trim_end();
        }
        let start = self.offset + span.start();
        Span { start, end: start + code.len() }
    }

    pub fn name(&self) -> Name {
        Name { text: self.text().replace(['′', '’'], "'"), span: self.span() }
    }

    pub fn children(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let offset = self.offset;
        self.pair.clone().into_inner().map(move |pair| Node { pair, offset })
    }

    pub fn all(&self, kind: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub fn find(&self, kind: Rule) -> Option<Node<'a>> {
        self.all(kind).next()
    }

    /// A child that the grammar requires.
    pub fn nth(&self, kind: Rule, n: usize) -> Node<'a> {
        self.all(kind).nth(n).expect("the grammar requires this part")
    }

    pub fn first(&self) -> Node<'a> {
        self.children().next().expect("the grammar requires a first part")
    }

    /// The value of a `number` or a `superscript` that must be of modest size.
    pub fn small_number(&self) -> Result<u32, Diagnostic> {
        let digit = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|s| s == c).map(|d| d as u32);
        let mut digits = self.text().chars().filter_map(|c| c.to_digit(10).or_else(|| digit(c)));
        digits
            .try_fold(0u32, |value, digit| value.checked_mul(10)?.checked_add(digit))
            .ok_or_else(|| Diagnostic::new(self.span(), "this number is too large"))
    }
}

/// Cuts `text` into pieces by the grammar rule `file`, which accepts any text.
pub fn pieces<'a>(file: Rule, text: &'a str, faults: &mut Diagnostics) -> Vec<Node<'a>> {
    match Grammar::parse(file, text) {
        Ok(pairs) => {
            let pieces = pairs.flat_map(Pair::into_inner).filter(|p| p.as_rule() != Rule::EOI);
            pieces.map(|pair| Node { pair, offset: 0 }).collect()
        }
        Err(error) => {
            faults.push(explain(&error, text, 0));
            Vec::new()
        }
    }
}

/// Parses `text`, which begins at `offset` in its source, as the grammar rule `goal`.
pub fn parse(goal: Rule, text: &str, offset: usize) -> Result<Node<'_>, Diagnostic> {
    check_nesting(text, offset)?;
    let mut pairs = Grammar::parse(goal, text).map_err(|error| explain(&error, text, offset))?;
    Ok(Node { pair: pairs.next().expect("a goal yields one pair"), offset })
}

/// The parser recurses on brackets, so their depth is bounded before it starts.
fn check_nesting(text: &str, offset: usize) -> Result<(), Diagnostic> {
    let (mut depth, mut in_comment) = (0usize, false);
    for (at, c) in text.char_indices() {
        match c {
            '#' | '\n' => in_comment = c == '#',
            '(' | '{' | '[' if !in_comment => depth += 1,
            ')' | '}' | ']' if !in_comment => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            let span = Span { start: offset + at, end: offset + at + 1 };
            return Err(Diagnostic::new(span, format!("brackets nest more than {MAX_NESTING} deep")));
        }
    }
    Ok(())
}

fn explain(error: &pest::error::Error<Rule>, text: &str, offset: usize) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let rules = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
        ErrorVariant::CustomError { .. } => &[],
    };
    let mut expected: Vec<&str> = Vec::new();
    for phrase in rules.iter().flat_map(|&kind| phrases(kind)) {
        if !expected.contains(phrase) {
            expected.push(phrase);
        }
    }
    if expected.contains(&"an expression") {
        expected.retain(|phrase| !["a name", "a number"].contains(phrase));
    }
    if expected.contains(&"an operator") {
        expected.retain(|phrase| !["`(`", "`=`", "`in`"].contains(phrase));
    }
    let wanted = match expected.as_slice() {
        [] => "something else".to_owned(),
        [only] => (*only).to_owned(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    };
    let rest = &text[at..];
    let Some(next) = rest.chars().next() else {
        // Point just after the last token, not at the blank lines and comments that follow it.
        let end = Grammar::parse(Rule::anything, text).ok().and_then(|mut pairs| pairs.next());
        let end = end.map_or(offset, |pair| Node { pair, offset }.span().end);
        return Diagnostic::new(Span { start: end, end }, format!("expected {wanted} next"));
    };
    let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let found = if word.is_empty() { &rest[..next.len_utf8()] } else { word };
    let span = Span { start: offset + at, end: offset + at + found.len() };
    let fault = Diagnostic::new(span, format!("expected {wanted}, found `{}`", found.escape_debug()));
    let keywords = expected.iter().filter_map(|phrase| phrase.strip_prefix('`')?.strip_suffix('`'));
    let starts = ["theory", "def", "rule", "rewrite", "system", "poset", "enumeration", "path"];
    let starts = starts.into_iter().filter(|_| rules.contains(&Rule::EOI));
    let is_word = |keyword: &&str| keyword.chars().all(char::is_alphabetic);
    if let Some(keyword) = closest(word, keywords.filter(is_word).chain(starts)) {
        fault.help(format!("did you mean `{keyword}`?"))
    } else if next == char::REPLACEMENT_CHARACTER {
        fault.help("this byte is not valid text: save the file as UTF-8")
    } else if text[..at].ends_with('-') && next == '>' {
        fault.help("the arrow is written `=>`")
    } else if rules.contains(&Rule::times) && !text[..at].ends_with(char::is_whitespace) {
        let joined = next.is_alphanumeric() || matches!(next, '(' | '?');
        if joined { fault.help("write a product with `*`") } else { fault }
    } else {
        fault
    }
}

/// What a reader would call the things that a grammar rule can begin with.
fn phrases(kind: Rule) -> &'static [&'static str] {
    use Rule::*;
    match kind {
        name | parameter | binder | chain => &["a name"],
        bond_order | infinity => &["a number", "`inf`"],
        number => &["a number"],
        expression | domain | call | group | set | quantifier | not | negate | some | no | all
        | conditions => &["an expression"],
        times | over | power | plus | minus => &["an operator"],
        member => &["`in`"],
        equal => &["`=`"],
        comma => &["`,`"],
        colon => &["`:`"],
        open | pair => &["`(`"],
        close => &["`)`"],
        close_brace => &["`}`"],
        close_bracket => &["`]`"],
        becomes => &["`:=`"],
        arrow => &["`=>`"],
        both_ways => &["`<=>`"],
        bar => &["`|`"],
        for_word => &["`for`"],
        where_word => &["`where`"],
        on_word => &["`on`"],
        pick_word => &["`pick`"],
        retry_word => &["`retry`"],
        after_word => &["`after`"],
        to_word => &["`to`"],
        key | max | min => &["`max`", "`min`"],
        branch | let_word | change_word | verb_action => &["an action"],
        item => &["`theory`", "`def`", "`rule`", "`rewrite`"],
        statement => &["`system`", "`diagram`", "`poset`", "`enumeration`", "`path`", "`[`"],
        root_element | generator | factor => &["a root element such as `x3(s)`"],
        symbol | symbol_power | argument => &["a letter"],
        EOI => &["the end"],
        _ => &[],
    }
}
