//! The named types, as `roots/dynkin.roots` declares them.

use std::sync::LazyLock;

use super::diagram::{Bond, Diagram};
use super::positive::MAX_RANK;
use crate::syntax::roots::{Edges, Statement, StatementKind, parse_statements};
use crate::syntax::{Diagnostic, Diagnostics, Expr, ExprKind, Operator, Source};

/// How the nodes of a Dynkin diagram are numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labelling {
    /// As in Bourbaki.
    #[default]
    Bourbaki,
    /// As in CHEVIE, which reverses the nodes of B, C and D.
    Chevie,
}

impl Labelling {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Labelling::Bourbaki => "bourbaki",
            Labelling::Chevie => "chevie",
        }
    }
}

static DECLARATIONS: LazyLock<Vec<Statement>> = LazyLock::new(|| {
    let source = Source::new("dynkin.roots", include_str!("../../roots/dynkin.roots"));
    let mut faults = Diagnostics::default();
    let statements = parse_statements(&source, &mut faults);
    faults.finish(&source, Some(statements)).expect("the embedded declarations parse")
});

/// The value of the one variable that node numbers may use.
#[derive(Clone, Copy)]
pub struct Rank<'a> {
    pub name: &'a str,
    pub value: usize,
}

/// The usual spelling and the diagram of a type such as `f_4` or `A2xB3`.
pub fn named(text: &str, labelling: Labelling) -> Result<(String, Diagram), String> {
    let (mut names, mut diagram) = (Vec::new(), Diagram::default());
    for factor in text.split(['x', 'X', '×']) {
        let factor = factor.trim().to_uppercase();
        let letter = factor.trim_end_matches(|c: char| c.is_ascii_digit());
        let (digits, letter) = (&factor[letter.len()..], letter.strip_suffix('_').unwrap_or(letter));
        let mut series = DECLARATIONS.chunk_by(|_, next| !is_heading(next));
        let series = series.find(|series| heading(series).is_some_and(|heading| heading.0 == letter));
        let series = series.filter(|_| !digits.is_empty()).ok_or_else(|| {
            "a type is a letter from A to G with a rank (F4), a product (A2xB3), or a .roots file".to_owned()
        })?;
        let rank = digits.parse().ok().filter(|&rank| rank <= MAX_RANK - diagram.rank);
        let rank = rank.ok_or_else(|| format!("the rank is limited to {MAX_RANK}"))?;
        diagram.append(&instance(series, rank, labelling).ok_or_else(|| {
            let exists = |&rank: &usize| instance(series, rank, labelling).is_some();
            let ranks: Vec<usize> = (1..=MAX_RANK).filter(exists).collect();
            match ranks.as_slice() {
                [first, .., last] => format!("type {letter} has ranks {first} to {last}"),
                only => format!("did you mean {letter}{}?", only.first().unwrap_or(&0)),
            }
        })?);
        names.push(format!("{letter}{rank}"));
    }
    Ok((names.join("x"), diagram))
}

fn is_heading(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Series { .. })
}

fn heading(series: &[Statement]) -> Option<(&str, &str, &[Expr])> {
    match &series.first()?.kind {
        StatementKind::Series { letter, rank, proviso } => Some((&letter.text, &rank.text, proviso)),
        _ => None,
    }
}

fn instance(series: &[Statement], value: usize, labelling: Labelling) -> Option<Diagram> {
    let (_, name, proviso) = heading(series)?;
    let rank = Rank { name, value };
    if !rank.satisfies(proviso).ok()? {
        return None;
    }
    let mut diagram = Diagram { rank: value, bonds: Vec::new() };
    let mut reversed = false;
    for statement in series {
        match &statement.kind {
            StatementKind::Edges(edges) => rank.draw(edges, &mut diagram).ok()?,
            StatementKind::Reversed(name) => reversed |= name.text == labelling.name(),
            _ => {}
        }
    }
    if reversed {
        diagram.reverse();
    }
    Some(diagram)
}

impl Rank<'_> {
    /// Adds the bonds of one `path`, `double` or `triple` statement.
    pub fn draw(self, edges: &Edges, diagram: &mut Diagram) -> Result<(), Diagnostic> {
        if !self.satisfies(&edges.proviso)? {
            return Ok(());
        }
        let mut previous = None;
        for item in &edges.nodes {
            let numbers = match &item.kind {
                ExprKind::Binary(Operator::Range, low, high) => self.integer(low)?..=self.integer(high)?,
                _ => self.integer(item)?..=self.integer(item)?,
            };
            for number in numbers {
                let fault = |message| Diagnostic::new(item.span, message);
                let short = usize::try_from(number).ok().filter(|n| (1..=self.value).contains(n));
                let short = short.ok_or_else(|| fault(format!("there is no node {number}")))? - 1;
                let Some(long) = previous.replace(short) else { continue };
                let joins = |b: &Bond| [(b.long, b.short), (b.short, b.long)].contains(&(long, short));
                if long == short || diagram.bonds.iter().any(joins) {
                    return Err(fault(format!("nodes {} and {number} cannot be joined again", long + 1)));
                }
                diagram.bonds.push(Bond { long, short, multiplicity: edges.multiplicity });
            }
        }
        Ok(())
    }

    fn satisfies(self, proviso: &[Expr]) -> Result<bool, Diagnostic> {
        proviso.iter().try_fold(true, |so_far, condition| {
            let fault = || Diagnostic::new(condition.span, "expected a comparison such as `n >= 2`");
            let ExprKind::Binary(operator, left, right) = &condition.kind else { return Err(fault()) };
            let order = self.integer(left)?.cmp(&self.integer(right)?);
            Ok(operator.accepts(order).ok_or_else(fault)? && so_far)
        })
    }

    fn integer(self, expr: &Expr) -> Result<i64, Diagnostic> {
        let value = match &expr.kind {
            ExprKind::Number(n) => n.small(),
            ExprKind::Name(name) if name.text == self.name => Some(self.value as i64),
            ExprKind::Binary(Operator::Plus, a, b) => self.integer(a)?.checked_add(self.integer(b)?),
            ExprKind::Binary(Operator::Minus, a, b) => self.integer(a)?.checked_sub(self.integer(b)?),
            _ => None,
        };
        value.ok_or_else(|| Diagnostic::new(expr.span, "expected the number of a node"))
    }
}
