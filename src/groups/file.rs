//! Loading a user's `.roots` file.

use super::diagram::Diagram;
use super::poset::Poset;
use super::positive::MAX_RANK;
use super::series::{self, Rank};
use super::system::{Definition, Shape};
use super::{Labelling, PositiveRoots, RootId, RootSystem, table};
use crate::error::Error;
use crate::syntax::roots::{Statement, StatementKind, parse_statements};
use crate::syntax::{Diagnostic, Diagnostics, Name, Source, Span};

pub fn load(name: &str, source: &Source, labelling: Labelling) -> Result<RootSystem, Error> {
    let mut faults = Diagnostics::default();
    let statements = parse_statements(source, &mut faults);
    let definition = Definition { text: Some(source.text.clone()), labelling };
    let system = faults.is_empty().then(|| build(name, &statements, definition, &mut faults));
    faults.finish(source, system.flatten())
}

fn build(
    name: &str,
    statements: &[Statement],
    definition: Definition,
    faults: &mut Diagnostics,
) -> Option<RootSystem> {
    let head = statements.first();
    let mut shape = faults.keep(shape(head, definition.labelling))?;
    let (mut enumeration, mut negated, mut relations) = (None, Vec::new(), Vec::new());
    let draws = head.is_some_and(|head| matches!(head.kind, StatementKind::Diagram(_)));
    for Statement { kind, span } in &statements[1..] {
        match (kind, &mut shape) {
            (StatementKind::Edges(edges), Shape::Dynkin(diagram)) if draws => {
                faults.keep(Rank { name: "n", value: diagram.rank }.draw(edges, diagram));
            }
            (StatementKind::Enumeration(roots), _) if enumeration.is_none() => {
                enumeration = Some((roots, *span));
            }
            (StatementKind::Negate(roots), _) => negated.extend(roots),
            (StatementKind::Relation(relation), _) => relations.push((relation, *span)),
            _ => faults.push(Diagnostic::new(*span, "this statement does not belong here").help(
                "a file has one `system`, `diagram` or `poset` and at most one `enumeration`; \
                 bonds follow a `diagram`",
            )),
        }
    }
    let infinite = Diagnostic::new(head?.span, "this diagram is not of finite type");
    let mut roots = PositiveRoots::new(faults.keep(shape.weights().ok_or(infinite))?);
    if let Some((listed, span)) = enumeration {
        roots = enumerate(&shape, &roots, listed, span, faults)?;
    }
    let constants = if relations.is_empty() {
        let negated = negated.into_iter().map(|&number| table::root_numbered(&roots, number));
        let negated: Vec<RootId> = negated.filter_map(|root| faults.keep(root)).collect();
        shape.constants(&roots, &negated)
    } else {
        if let Some(number) = negated.first() {
            faults.push(Diagnostic::new(number.span, "the commutator table already fixes every sign"));
        }
        table::constants(&roots, &relations, faults)?
    };
    Some(RootSystem::assemble(name.to_owned(), shape, roots, constants, definition))
}

fn shape(head: Option<&Statement>, labelling: Labelling) -> Result<Shape, Diagnostic> {
    let span = head.map(|head| head.span).unwrap_or_default();
    match head.map(|head| &head.kind) {
        Some(StatementKind::System(name)) => match series::named(&name.text, labelling) {
            Ok((_, diagram)) => Ok(Shape::Dynkin(diagram)),
            Err(help) => Err(Diagnostic::new(name.span, "unknown type").help(help)),
        },
        Some(&StatementKind::Diagram(rank)) if (1..=MAX_RANK).contains(&(rank as usize)) => {
            Ok(Shape::Dynkin(Diagram { rank: rank as usize, bonds: Vec::new() }))
        }
        Some(StatementKind::Diagram(_)) => {
            Err(Diagnostic::new(span, format!("a diagram has 1 to {MAX_RANK} nodes")))
        }
        Some(StatementKind::Poset(chains)) => Poset::from_chains(chains, span).map(Shape::Pattern),
        _ => Err(Diagnostic::new(span, "the file must begin with `system`, `diagram` or `poset`")),
    }
}

/// The roots in a file's own order, which must list each once and summands before their sum.
fn enumerate(
    shape: &Shape,
    standard: &PositiveRoots,
    listed: &[(Vec<Name>, Span)],
    span: Span,
    faults: &mut Diagnostics,
) -> Option<PositiveRoots> {
    let label = |root| shape.label(standard.weight(root));
    let mut order: Vec<(RootId, Span)> = Vec::new();
    let mut place = vec![None; standard.len()];
    for (words, span) in listed {
        let weight = match (shape, words.as_slice()) {
            (Shape::Dynkin(_), [digits]) => Some(digits.text.bytes().map(|d| (d - b'0') as i8).collect()),
            (Shape::Pattern(poset), [low, high]) => poset.weight_of(low, high),
            _ => None,
        };
        match weight.and_then(|weight| standard.with_weight(&weight)) {
            Some(root) if place[root.index()].is_none() => {
                place[root.index()] = Some(order.len());
                order.push((root, *span));
            }
            Some(_) => faults.push(Diagnostic::new(*span, "this root is listed twice")),
            None => faults.push(
                Diagnostic::new(*span, "this is not a positive root")
                    .help(format!("a root is written like `{}`", label(RootId(0)))),
            ),
        }
    }
    if let Some(missing) = standard.ids().find(|root| place[root.index()].is_none()) {
        let keyword = Span { end: span.start + "enumeration".len(), ..span };
        faults.push(Diagnostic::new(keyword, format!("the root {} is missing", label(missing))));
    }
    for &(root, span) in &order {
        let mut summands = standard.decompositions(root).flat_map(|(a, b)| [a, b]);
        if let Some(late) = summands.find(|summand| place[summand.index()] > place[root.index()]) {
            let message = format!("this root must come after {}, which is below it", label(late));
            faults.push(Diagnostic::new(span, message));
        }
    }
    let weights = order.iter().map(|&(root, _)| standard.weight(root).to_vec());
    faults.is_empty().then(|| PositiveRoots::new(weights.collect()))
}
