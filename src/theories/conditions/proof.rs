//! egg's explanation of why a condition matches a pattern, written out.

use egg::{FlatTerm, Id};

use super::egraph::{Graph, Node};
use crate::algebra::{VarId, typeset};
use crate::rules::RuleId;

/// One form of a polynomial in a chain of equal ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    pub written: String,
    /// The rewrite that leads to it. Without one, it has the same normal form as the last.
    pub rewrite: Option<RuleId>,
}

/// The chain from one term to another, in a graph with explanations. Empty if it needs no rewrite.
pub fn chain(graph: &mut Graph, [from, to]: [Id; 2], name: &dyn Fn(VarId) -> String) -> Vec<Form> {
    let mut explanation = graph.explain_id_equivalence(from, to);
    let terms = explanation.make_flat_explanation();
    let mut forms: Vec<Form> = Vec::new();
    for (i, term) in terms.iter().enumerate() {
        let form = Form { written: written(term, name), rewrite: rewrite(term) };
        // Of a run of rearrangements, only the end is of interest.
        let is_end = i == 0 || terms.get(i + 1).is_none_or(|next| rewrite(next).is_some());
        if form.rewrite.is_some() || is_end && forms.last().is_none_or(|last| last.written != form.written) {
            forms.push(form);
        }
    }
    if forms.iter().any(|form| form.rewrite.is_some()) { forms } else { Vec::new() }
}

/// A rewrite justifies its unions by its number.
fn rewrite(term: &FlatTerm<Node>) -> Option<RuleId> {
    let own = term.forward_rule.or(term.backward_rule).and_then(|label| label.as_str().parse().ok());
    own.map(RuleId).or_else(|| term.children.iter().find_map(rewrite))
}

fn written(term: &FlatTerm<Node>, name: &dyn Fn(VarId) -> String) -> String {
    let factor = |i: usize| match (written(&term.children[i], name), &term.children[i].node) {
        (text, Node::Multiply(_)) => text,
        (text, _) if text.contains([' ', '-']) => format!("({text})"),
        (text, _) => text,
    };
    match &term.node {
        Node::Normal(f) => typeset(&f.written(name)),
        Node::Number(n) => n.to_string(),
        Node::Negate(_) => format!("-{}", factor(0)),
        Node::Multiply(_) => format!("{}·{}", factor(0), factor(1)),
        Node::Add(_) => [0, 1].map(|i| written(&term.children[i], name)).join(" + ").replace("+ -", "- "),
    }
}
