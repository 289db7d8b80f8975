//! The pest parser, and its result as plain data. `build.rs` compiles this file too.

use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/expressions.pest"]
#[grammar = "../grammar/conditions.pest"]
#[grammar = "../grammar/rules.pest"]
#[grammar = "../grammar/roots.pest"]
pub struct Grammar;

/// A range of bytes that a grammar rule has matched. In a list of tokens, its descendants follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Rule,
    pub start: usize,
    pub end: usize,
    pub descendants: usize,
}

/// The tokens of a text that begins at `offset` in its source.
pub fn tokens(pairs: Pairs<Rule>, offset: usize) -> Vec<Token> {
    let mut all = Vec::new();
    for pair in pairs {
        let (kind, span) = (pair.as_rule(), pair.as_span());
        let inner = tokens(pair.into_inner(), offset);
        let (start, end) = (offset + span.start(), offset + span.end());
        all.push(Token { kind, start, end, descendants: inner.len() });
        all.extend(inner);
    }
    all
}
