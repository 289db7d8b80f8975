//! egg's explanation of why a condition matches a pattern, written out.

use egg::{FlatTerm, Id};

use super::egraph::{Graph, Node};
use crate::algebra::{Formula, VarId, formula};
use crate::rules::{Rewrite, RuleId};

/// One form of a polynomial in a chain of equal ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewriting {
    pub written: Formula,
    /// The rewrite that leads to it. Without one, it has the same normal form as the last.
    pub rewrite: Option<RuleId>,
}

/// The chain from one term to another, in a graph with explanations. Empty if it needs no rewrite.
pub fn chain(
    graph: &mut Graph,
    [from, to]: [Id; 2],
    rewrites: &[Rewrite],
    name: &dyn Fn(VarId) -> Formula,
) -> Vec<Rewriting> {
    let mut explanation = graph.explain_id_equivalence(from, to);
    let rewrite =
        |term| place(term).and_then(|place| rewrites.iter().map(|own| own.id).find(|id| id.place == place));
    let terms = explanation.make_flat_explanation();
    let mut forms: Vec<Rewriting> = Vec::new();
    for (i, term) in terms.iter().enumerate() {
        let form = Rewriting { written: written(term, name), rewrite: rewrite(term) };
        // Of a run of rearrangements, only the end is of interest.
        let is_end = i == 0 || terms.get(i + 1).is_none_or(|next| rewrite(next).is_some());
        if form.rewrite.is_some() || is_end && forms.last().is_none_or(|last| last.written != form.written) {
            forms.push(form);
        }
    }
    if forms.iter().any(|form| form.rewrite.is_some()) { forms } else { Vec::new() }
}

/// A rewrite justifies its unions by its place.
fn place(term: &FlatTerm<Node>) -> Option<usize> {
    let own = term.forward_rule.or(term.backward_rule).and_then(|label| label.as_str().parse().ok());
    own.or_else(|| term.children.iter().find_map(place))
}

fn written(term: &FlatTerm<Node>, name: &dyn Fn(VarId) -> Formula) -> Formula {
    let part = |i: usize| written(&term.children[i], name);
    let factor =
        |i: usize| if needs_brackets(&term.children[i].node) { formula!("({})", part(i)) } else { part(i) };
    match &term.node {
        Node::Normal(f) => f.formula(name),
        Node::Number(n) => n.into(),
        Node::Negate(_) => factor(0).negated(),
        Node::Multiply(_) => formula!("{}·{}", factor(0), factor(1)),
        Node::Add(_) => Formula::sum([part(0), part(1)]),
    }
}

/// As a factor, a sum does, and so does anything with a sign.
fn needs_brackets(node: &Node) -> bool {
    match node {
        Node::Normal(f) => f.terms().len() > 1 || f.terms().iter().any(|term| term.coefficient.is_negative()),
        Node::Number(n) => n.is_negative(),
        Node::Negate(_) | Node::Add(_) => true,
        Node::Multiply(_) => false,
    }
}
