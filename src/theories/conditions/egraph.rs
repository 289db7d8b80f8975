//! The e-graph of a condition. An e-class is one polynomial, and its nodes are ways to write it.

use std::mem::{Discriminant, discriminant};

use egg::{Analysis, DidMerge, ENodeOrVar, Id, Language, Pattern, PatternAst, Var};

use super::vocabulary::Surroundings;
use crate::algebra::{Checked, Int, Poly, Ring, budget};
use crate::rules::eval::{Evaluator, NoValue};
use crate::rules::{Op, RuleId, Slot, Term};

/// What it takes from the budget to add a node, apart from its arithmetic.
const NODE_COST: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    /// A polynomial in normal form. Every class has one.
    Normal(Poly),
    /// A number as a rule writes it.
    Number(Int),
    Negate(Id),
    Add([Id; 2]),
    Multiply([Id; 2]),
}

impl Language for Node {
    type Discriminant = Discriminant<Node>;

    fn discriminant(&self) -> Self::Discriminant {
        discriminant(self)
    }

    fn matches(&self, other: &Node) -> bool {
        if self.is_leaf() { self == other } else { discriminant(self) == discriminant(other) }
    }

    fn children(&self) -> &[Id] {
        match self {
            Node::Normal(_) | Node::Number(_) => &[],
            Node::Negate(child) => std::slice::from_ref(child),
            Node::Add(children) | Node::Multiply(children) => children,
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Node::Normal(_) | Node::Number(_) => &mut [],
            Node::Negate(child) => std::slice::from_mut(child),
            Node::Add(children) | Node::Multiply(children) => children,
        }
    }
}

/// Gives each class its normal form, and merges classes whose normal forms are equal.
/// Nothing else merges classes, so no rewrite can make two different polynomials equal.
pub struct NormalForm {
    pub ring: Ring,
    /// In a graph with explanations: the rewrite whose right side is being added, and its left side.
    /// Their merge is then put down to the rewrite.
    pub applying: Option<(RuleId, Id)>,
}

pub type Graph = egg::EGraph<Node, NormalForm>;

impl Analysis<Node> for NormalForm {
    type Data = Checked<Poly>;

    fn make(graph: &mut Graph, node: &Node, _: Id) -> Checked<Poly> {
        budget::spend(NODE_COST);
        let ring = graph.analysis.ring;
        let form = |id: &Id| graph[*id].data.as_ref().map_err(|limit| *limit);
        match node {
            Node::Normal(f) => Ok(f.clone()),
            Node::Number(n) => Ok(ring.constant(n.clone())),
            Node::Negate(f) => Ok(ring.neg(form(f)?)),
            Node::Add([f, g]) => Ok(ring.add(form(f)?, form(g)?)),
            Node::Multiply([f, g]) => ring.mul(form(f)?, form(g)?),
        }
    }

    fn merge(&mut self, kept: &mut Checked<Poly>, other: Checked<Poly>) -> DidMerge {
        debug_assert_eq!(*kept, other);
        DidMerge(false, false)
    }

    fn modify(graph: &mut Graph, id: Id) {
        if let Ok(f) = &graph[id].data
            && !graph[id].iter().any(|node| matches!(node, Node::Normal(_)))
        {
            if let Some((rewrite, left)) =
                graph.analysis.applying.filter(|(_, left)| graph[*left].data.as_ref() == Ok(f))
            {
                graph.union_trusted(left, id, rewrite.place.to_string());
                return;
            }
            let normal = graph.add_uncanonical(Node::Normal(f.clone()));
            graph.union(id, normal);
        }
    }
}

/// Somewhere to put the nodes of a term.
trait Builder {
    type Error;
    fn node(&mut self, node: Node) -> Id;
    /// A term that is not a sum, a product or a written power.
    fn leaf(&mut self, term: &Term) -> Result<Id, Self::Error>;

    /// A power is a repeated product, so that a square is seen to be a product.
    fn term(&mut self, term: &Term) -> Result<Id, Self::Error> {
        let node = match (term, term.parts()) {
            (Term::Apply(Op::Constant, _), [Term::Number(n)]) => Node::Number(n.clone()),
            (Term::Apply(Op::Negate, _), [f]) => Node::Negate(self.term(f)?),
            (Term::Apply(Op::Add, _), [f, g]) => Node::Add([self.term(f)?, self.term(g)?]),
            (Term::Apply(Op::Multiply, _), [f, g]) => Node::Multiply([self.term(f)?, self.term(g)?]),
            (Term::Apply(Op::Subtract, _), [f, g]) => {
                let (f, g) = (self.term(f)?, self.term(g)?);
                Node::Add([f, self.node(Node::Negate(g))])
            }
            (Term::Apply(Op::Power, _), [f, k]) if let Some(k @ 1..=127) = k.literal_exponent() => {
                let base = self.term(f)?;
                return Ok((1..k).fold(base, |power, _| self.node(Node::Multiply([base, power]))));
            }
            _ => return self.leaf(term),
        };
        Ok(self.node(node))
    }
}

impl Builder for PatternAst<Node> {
    type Error = std::convert::Infallible;

    fn node(&mut self, node: Node) -> Id {
        self.add(ENodeOrVar::ENode(node))
    }

    fn leaf(&mut self, term: &Term) -> Result<Id, Self::Error> {
        if let Term::Local(slot) = term {
            return Ok(self.add(ENodeOrVar::Var(pattern_variable(*slot))));
        }
        // What else a pattern can hold is constant, such as `2*3`.
        let value = term.normal_form().and_then(Result::ok).unwrap_or_default();
        Ok(self.node(Node::Number(value.as_constant().cloned().unwrap_or(Int::ZERO))))
    }
}

impl Builder for (&mut Graph, &mut Evaluator<'_, Surroundings>) {
    type Error = NoValue;

    fn node(&mut self, node: Node) -> Id {
        self.0.add_uncanonical(node)
    }

    fn leaf(&mut self, term: &Term) -> Result<Id, NoValue> {
        let f = self.1.poly(term)?;
        let number = f.as_constant().cloned();
        Ok(self.node(number.map_or(Node::Normal(f), Node::Number)))
    }
}

pub fn pattern_variable(slot: Slot) -> Var {
    Var::from_u32(slot.0 as u32)
}

pub fn pattern(term: &Term) -> Pattern<Node> {
    let mut ast = PatternAst::default();
    let Ok(_) = ast.term(term);
    Pattern::new(ast)
}

/// Adds a term, in the shape in which it is written, with the evaluator's values for its variables.
pub fn instantiate(
    graph: &mut Graph,
    evaluator: &mut Evaluator<Surroundings>,
    term: &Term,
) -> Result<Id, NoValue> {
    (graph, evaluator).term(term)
}

/// Restores the graph's invariants. egg times this for its log, and the first use of its clock
/// spins for a millisecond or more to calibrate. A stopped clock saves that.
pub fn rebuild<L: Language, A: Analysis<L>>(graph: &mut egg::EGraph<L, A>) {
    quanta::with_clock(&quanta::Clock::mock().0, || graph.rebuild());
}
