//! Expressions, as every kind of source writes them.

use std::cmp::Ordering;
use std::iter::Peekable;
use std::sync::Arc;

use num_bigint::BigInt;

use super::diagnostic::Diagnostic;
use super::grammar::Rule;
use super::parser::ParseNode;
use super::source::{Name, Span};
use crate::algebra::Int;

/// Later stages recurse on expressions, so their depth is bounded here.
const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    /// Between a comparison and its modulus.
    Modulo,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    In,
    NotIn,
    Subset,
    Union,
    Intersection,
    Without,
    Range,
    Plus,
    Minus,
    Times,
    /// A product with no sign, which only conditions have.
    Beside,
    Over,
    Power,
}

impl Operator {
    /// Whether a comparison holds of operands in this order. `None` for any other operator.
    pub fn accepts(self, order: Ordering) -> Option<bool> {
        Some(match self {
            Operator::Equal => order.is_eq(),
            Operator::Unequal => order.is_ne(),
            Operator::AtMost => order.is_le(),
            Operator::AtLeast => order.is_ge(),
            Operator::Less => order.is_lt(),
            Operator::Greater => order.is_gt(),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Some,
    No,
    All,
}

/// `name in value`, or `name = value`.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub ranges: bool,
    /// The names of `x, y in value` share it.
    pub value: Arc<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(Int),
    Name(Name),
    Call(Name, Vec<Expr>),
    Tuple(Vec<Expr>),
    Set(Vec<Expr>),
    /// `{x in X: condition}`
    Subset(Box<Binder>, Box<Expr>),
    /// `|X|`
    Size(Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Quantified(Quantifier, Vec<Binder>, Box<Expr>),
    /// `f[t := value]`, or `f[(s, t) := (A, B)]`
    Substitute(Box<[Expr; 3]>),
}

impl Expr {
    /// The names in the arithmetic of this expression, from left to right and with repeats.
    pub fn names(&self) -> Vec<&Name> {
        match &self.kind {
            ExprKind::Name(name) => vec![name],
            ExprKind::Negate(inner) => inner.names(),
            ExprKind::Binary(_, left, right) => [left.names(), right.names()].concat(),
            ExprKind::Call(_, arguments) => arguments.iter().flat_map(Expr::names).collect(),
            _ => Vec::new(),
        }
    }
}

impl From<Name> for Expr {
    fn from(name: Name) -> Expr {
        Expr { span: name.span, kind: ExprKind::Name(name), depth: 1 }
    }
}

pub(super) type Parsed<T = Expr> = Result<T, Diagnostic>;

/// How tightly an operator binds. It is 0 for anything else.
fn precedence(kind: Rule) -> u8 {
    use Rule::*;
    match kind {
        quantifier => 1,
        implies => 2,
        or => 3,
        and => 4,
        not => 5,
        modulo => 6,
        equal | unequal | congruent | incongruent | at_most | at_least | less | greater => 7,
        member | not_member | subset => 7,
        union | without => 8,
        intersection => 9,
        range => 10,
        plus | minus => 11,
        times | over | beside => 12,
        negate => 13,
        power => 14,
        superscript | substitution => 15,
        _ => 0,
    }
}

/// The expressions among the children of a node.
pub(super) fn expressions(node: &ParseNode) -> Parsed<Vec<Expr>> {
    let parts = node.children().filter(|child| matches!(child.kind(), Rule::expression | Rule::typed));
    parts.map(|child| expression(&child)).collect()
}

pub(super) fn binders(node: &ParseNode) -> Parsed<Vec<Binder>> {
    let mut binders = Vec::new();
    for binder in node.all(Rule::binder) {
        let value = Arc::new(expression(&binder.nth(Rule::domain, 0))?);
        let ranges = binder.find(Rule::member).is_some();
        let named = |name: ParseNode| Binder { name: name.name(), ranges, value: Arc::clone(&value) };
        binders.extend(binder.all(Rule::name).map(named));
    }
    Ok(binders)
}

pub(super) fn expression(node: &ParseNode) -> Parsed {
    // Prefixes and what groups to the right make `climb` recurse before any depth is known.
    let nests =
        |kind| matches!(kind, Rule::quantifier | Rule::not | Rule::negate | Rule::power | Rule::implies);
    if node.children().filter(|child| nests(child.kind())).count() > MAX_DEPTH {
        return Err(too_deep(node.span()));
    }
    climb(&mut node.children().peekable(), 1)
}

/// Reads one operand, and every operator after it whose precedence is at least `least`.
fn climb<'a>(parts: &mut Peekable<impl Iterator<Item = ParseNode<'a>>>, least: u8) -> Parsed {
    let first = parts.next().expect("the grammar requires an operand");
    let mut left = match precedence(first.kind()) {
        0 => primary(&first)?,
        own => prefix(&first, climb(parts, own)?)?,
    };
    while let Some(next) = parts.next_if(|next| precedence(next.kind()) >= least) {
        let own = precedence(next.kind());
        left = match next.kind() {
            Rule::superscript | Rule::substitution => postfix(left, &next)?,
            // Only these group to the right.
            kind @ (Rule::power | Rule::implies) => binary(operator(kind), left, climb(parts, own)?)?,
            kind => binary(operator(kind), left, climb(parts, own + 1)?)?,
        };
    }
    Ok(left)
}

fn too_deep(span: Span) -> Diagnostic {
    let span = Span { end: span.start, ..span };
    Diagnostic::new(span, format!("this expression chains more than {MAX_DEPTH} operations"))
        .help("group a long sum into brackets")
}

fn build(kind: ExprKind, span: Span) -> Parsed {
    let deepest = |parts: &[Expr]| parts.iter().map(|part| part.depth).max().unwrap_or(0);
    let below = match &kind {
        ExprKind::Number(_) | ExprKind::Name(_) => 0,
        ExprKind::Call(_, parts) | ExprKind::Tuple(parts) | ExprKind::Set(parts) => deepest(parts),
        ExprKind::Substitute(parts) => deepest(parts.as_slice()),
        ExprKind::Size(part) | ExprKind::Not(part) | ExprKind::Negate(part) => part.depth,
        ExprKind::Binary(_, left, right) => left.depth.max(right.depth),
        ExprKind::Subset(binder, body) => binder.value.depth.max(body.depth),
        ExprKind::Quantified(_, binders, body) => {
            binders.iter().fold(body.depth, |depth, binder| depth.max(binder.value.depth) + 1)
        }
    };
    if below < MAX_DEPTH { Ok(Expr { kind, span, depth: below + 1 }) } else { Err(too_deep(span)) }
}

fn binary(operator: Operator, left: Expr, right: Expr) -> Parsed {
    let span = left.span.to(right.span);
    build(ExprKind::Binary(operator, left.into(), right.into()), span)
}

pub(super) fn primary(node: &ParseNode) -> Parsed {
    let mut parts = expressions(node)?;
    let kind = match node.kind() {
        Rule::number => {
            let value: BigInt = node.text().parse().expect("the grammar admits only digits");
            ExprKind::Number(value.into())
        }
        Rule::call if node.find(Rule::open).is_some() => ExprKind::Call(node.first().name(), parts),
        Rule::call => ExprKind::Name(node.first().name()),
        Rule::size => ExprKind::Size(expression(&node.first())?.into()),
        Rule::typed_name => ExprKind::Name(node.name().without_braces()),
        Rule::group | Rule::bracketed if parts.len() == 1 => {
            return Ok(Expr { span: node.span(), ..parts.remove(0) });
        }
        Rule::group | Rule::bracketed => ExprKind::Tuple(parts),
        _ if node.find(Rule::colon).is_some() => subset(parts, node.span())?,
        _ => ExprKind::Set(parts),
    };
    build(kind, node.span())
}

fn subset(parts: Vec<Expr>, span: Span) -> Parsed<ExprKind> {
    if let Ok([head, body]) = <[Expr; 2]>::try_from(parts)
        && let ExprKind::Binary(Operator::In, element, value) = head.kind
        && let ExprKind::Name(name) = element.kind
    {
        return Ok(ExprKind::Subset(Binder { name, ranges: true, value: value.into() }.into(), body.into()));
    }
    Err(Diagnostic::new(span, "a subset is written `{x in X: condition}`"))
}

fn prefix(node: &ParseNode, operand: Expr) -> Parsed {
    let span = node.span().to(operand.span);
    let kind = match node.kind() {
        Rule::not => ExprKind::Not(operand.into()),
        Rule::negate => ExprKind::Negate(operand.into()),
        _ => {
            let quantifier = match node.first().kind() {
                Rule::some => Quantifier::Some,
                Rule::no => Quantifier::No,
                _ => Quantifier::All,
            };
            ExprKind::Quantified(quantifier, binders(node)?, operand.into())
        }
    };
    build(kind, span)
}

fn postfix(operand: Expr, node: &ParseNode) -> Parsed {
    if node.kind() == Rule::superscript {
        let exponent = ExprKind::Number(i64::from(node.small_number()?).into());
        return binary(Operator::Power, operand, build(exponent, node.span())?);
    }
    let span = operand.span.to(node.span());
    let part = |n| expression(&node.nth(Rule::expression, n));
    build(ExprKind::Substitute([operand, part(0)?, part(1)?].into()), span)
}

fn operator(kind: Rule) -> Operator {
    match kind {
        Rule::implies => Operator::Implies,
        Rule::modulo => Operator::Modulo,
        Rule::subset => Operator::Subset,
        Rule::or => Operator::Or,
        Rule::and => Operator::And,
        Rule::equal | Rule::congruent => Operator::Equal,
        Rule::unequal | Rule::incongruent => Operator::Unequal,
        Rule::at_most => Operator::AtMost,
        Rule::at_least => Operator::AtLeast,
        Rule::less => Operator::Less,
        Rule::greater => Operator::Greater,
        Rule::member => Operator::In,
        Rule::not_member => Operator::NotIn,
        Rule::union => Operator::Union,
        Rule::intersection => Operator::Intersection,
        Rule::without => Operator::Without,
        Rule::range => Operator::Range,
        Rule::plus => Operator::Plus,
        Rule::minus => Operator::Minus,
        Rule::times => Operator::Times,
        Rule::beside => Operator::Beside,
        Rule::over => Operator::Over,
        _ => Operator::Power,
    }
}
