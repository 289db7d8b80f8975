//! The syntax tree of a `.rules` file.

use super::diagnostic::{Diagnostic, Diagnostics};
use super::expression::{Binder, Expr, binders, expression, expressions, primary};
use super::grammar::Rule as Kind;
use super::parser::{Broken, ParseNode, parse_pieces};
use super::source::{Name, Source, Span};

pub enum Item {
    Theory(Name),
    Def(Def),
    Rule(Rule),
    Rewrite(Rewrite),
    /// The name of an item that did not parse. Uses of it are not reported as further faults.
    Broken(String),
}

impl Item {
    /// `None` if it did not parse.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Item::Theory(name)
            | Item::Def(Def { name, .. })
            | Item::Rule(Rule { name, .. })
            | Item::Rewrite(Rewrite { name, .. }) => Some(name),
            Item::Broken(_) => None,
        }
    }
}

pub struct Def {
    pub name: Name,
    /// Each with its sort, if one is given.
    pub parameters: Vec<(Name, Option<Name>)>,
    pub body: Expr,
}

#[derive(Default)]
pub struct Clauses {
    pub on: Vec<Expr>,
    pub binders: Vec<Binder>,
    pub guards: Vec<Expr>,
    /// Each key, and whether the greatest value wins.
    pub pick: Vec<(Expr, bool)>,
    pub retry: Option<(u32, Span)>,
}

/// `after NAME` or `before NAME`.
pub struct Position {
    pub neighbour: Name,
    pub is_before: bool,
}

pub struct Rule {
    pub name: Name,
    pub position: Option<Position>,
    pub clauses: Clauses,
    pub branches: Vec<Vec<Action>>,
}

pub struct Rewrite {
    pub name: Name,
    pub left: Expr,
    pub right: Expr,
    pub both_ways: bool,
    pub clauses: Clauses,
}

pub struct Action {
    pub kind: ActionKind,
    pub span: Span,
}

pub enum ActionKind {
    Let(Name, Expr),
    /// Of one variable, or of a tuple of them.
    Change(Expr, Expr),
    AddTo(Name, Expr),
    Verb(Name, Expr),
    /// A condition, or a verb that has no argument or a bracketed one.
    Bare(Expr),
}

pub fn parse_items(source: &Source, faults: &mut Diagnostics) -> Vec<Item> {
    let mut broken = |Broken { text, fault }| {
        faults.push(fault);
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        Item::Broken(words.skip(1).find(|word| !word.is_empty()).unwrap_or_default().to_owned())
    };
    let items = parse_pieces(&source.text, [Kind::rules_file, Kind::item], |node| item(&node.first()));
    items.into_iter().map(|item| item.unwrap_or_else(&mut broken)).collect()
}

fn item(node: &ParseNode) -> Result<Item, Diagnostic> {
    let name = node.nth(Kind::name, 0).name();
    let part = |n| expression(&node.nth(Kind::expression, n));
    Ok(match node.kind() {
        Kind::theory => Item::Theory(name),
        Kind::def => {
            let parameter =
                |node: ParseNode| (node.first().name(), node.all(Kind::name).nth(1).map(|sort| sort.name()));
            let parameters = node.all(Kind::parameter).map(parameter).collect();
            Item::Def(Def { name, parameters, body: part(0)? })
        }
        Kind::rule => {
            let branch = |node: ParseNode| {
                node.children().filter(|c| c.kind() != Kind::comma).map(|c| action(&c)).collect()
            };
            Item::Rule(Rule {
                name,
                position: node.find(Kind::position).map(|position| Position {
                    neighbour: position.nth(Kind::name, 0).name(),
                    is_before: position.find(Kind::before_word).is_some(),
                }),
                clauses: clauses(node)?,
                branches: node.all(Kind::branch).map(branch).collect::<Result<_, _>>()?,
            })
        }
        _ => Item::Rewrite(Rewrite {
            name,
            left: part(0)?,
            right: part(1)?,
            both_ways: node.find(Kind::both_ways).is_some(),
            clauses: clauses(node)?,
        }),
    })
}

fn clauses(node: &ParseNode) -> Result<Clauses, Diagnostic> {
    let mut clauses = Clauses::default();
    for clause in node.children() {
        match clause.kind() {
            Kind::on_clause => clauses.on.extend(expressions(&clause)?),
            Kind::for_clause => clauses.binders.extend(binders(&clause)?),
            Kind::where_clause => clauses.guards.extend(expressions(&clause)?),
            Kind::pick_clause => {
                for key in clause.all(Kind::key) {
                    let value = expression(&key.nth(Kind::expression, 0))?;
                    clauses.pick.push((value, key.find(Kind::max).is_some()));
                }
            }
            Kind::retry_clause => {
                clauses.retry = Some((clause.nth(Kind::number, 0).small_number()?, clause.span()));
            }
            _ => {}
        }
    }
    Ok(clauses)
}

fn action(node: &ParseNode) -> Result<Action, Diagnostic> {
    let parts = |build: fn(Name, Expr) -> ActionKind| {
        Ok(build(node.nth(Kind::name, 0).name(), expression(&node.nth(Kind::expression, 0))?))
    };
    let kind = match node.kind() {
        Kind::let_action => parts(ActionKind::Let),
        Kind::change_action => {
            let changed = match node.find(Kind::group) {
                Some(tuple) => primary(&tuple)?,
                None => node.nth(Kind::name, 0).name().into(),
            };
            Ok(ActionKind::Change(changed, expression(&node.nth(Kind::expression, 0))?))
        }
        Kind::add_action => parts(ActionKind::AddTo),
        Kind::verb_action => parts(ActionKind::Verb),
        _ => expression(node).map(ActionKind::Bare),
    }?;
    Ok(Action { kind, span: node.span() })
}
