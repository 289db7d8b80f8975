//! The e-graph whose classes are numbers of points.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::FxHashMap;

use super::identities::{Expansion, Identity, Stage, is_small, weight};
use crate::algebra::System;
use crate::theories::conditions::egraph::rebuild;

/// By its number among the systems, or among the sums.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    System(usize),
    /// With the factors of all its summands, in their order.
    Sum(usize, Box<[Id]>),
}

impl Language for Node {
    type Discriminant = Discriminant<Node>;

    fn discriminant(&self) -> Self::Discriminant {
        discriminant(self)
    }

    fn matches(&self, other: &Node) -> bool {
        matches!((self, other), (Node::System(a), Node::System(b)) | (Node::Sum(a, _), Node::Sum(b, _)) if a == b)
    }

    fn children(&self) -> &[Id] {
        if let Node::Sum(_, factors) = self { factors } else { &[] }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        if let Node::Sum(_, factors) = self { factors } else { &mut [] }
    }
}

/// Gives each class the number of rules that have applied to its systems.
#[derive(Default)]
pub struct Firings;

impl Analysis<Node> for Firings {
    type Data = usize;

    fn make(_: &mut EGraph<Node, Firings>, _: &Node, _: Id) -> usize {
        0
    }

    fn merge(&mut self, kept: &mut usize, other: usize) -> DidMerge {
        *kept += other;
        // No class reads the number of another.
        DidMerge(false, false)
    }
}

pub struct Member {
    pub system: Arc<System>,
    pub id: Id,
    /// `None` once every rule has been tried.
    pub stage: Option<Stage>,
    pub firings: usize,
    pub weight: f64,
    pub is_small: bool,
}

/// An identity, after the number of the system that it is about.
pub type Fact = (usize, Arc<Identity>);

pub struct Graph {
    pub classes: EGraph<Node, Firings>,
    pub members: Vec<Member>,
    numbers: FxHashMap<Arc<System>, usize>,
    /// The identities of the sums, and those that have merged two classes. A merge has its number for its reason.
    pub facts: Vec<Fact>,
}

impl Graph {
    pub fn new(is_explained: bool) -> Graph {
        let classes = EGraph::default();
        let classes = if is_explained { classes.with_explanations_enabled() } else { classes };
        Graph { classes, members: Vec::new(), numbers: FxHashMap::default(), facts: Vec::new() }
    }

    /// The number of a system, which is added if it is new.
    pub fn add(&mut self, system: &System) -> usize {
        if let Some(&number) = self.numbers.get(system) {
            return number;
        }
        let (number, system) = (self.members.len(), Arc::new(system.clone()));
        self.numbers.insert(Arc::clone(&system), number);
        let id = self.classes.add_uncanonical(Node::System(number));
        self.members.push(Member {
            is_small: is_small(&system),
            weight: weight(&system),
            system,
            id,
            stage: Some(Stage::Greedy),
            firings: 0,
        });
        number
    }

    pub fn number(&self, system: &System) -> Option<usize> {
        self.numbers.get(system).copied()
    }

    pub fn class(&self, member: usize) -> Id {
        self.classes.find(self.members[member].id)
    }

    /// Enters what has been found of a system.
    pub fn extend(&mut self, member: usize, expansion: &Expansion) {
        let (id, firings) = (self.members[member].id, usize::from(!expansion.identities.is_empty()));
        self.members[member].stage = expansion.next;
        self.members[member].firings += firings;
        self.classes[id].data += firings;
        for identity in &expansion.identities {
            let factors = identity.summands.iter().flat_map(|summand| &summand.factors);
            let factors: Vec<usize> = factors.map(|factor| self.add(&factor.system)).collect();
            let (number, factors) =
                (self.facts.len(), factors.into_iter().map(|own| self.members[own].id).collect::<Box<_>>());
            let other = match identity.as_equality() {
                Some(_) => factors[0],
                None => self.classes.add_uncanonical(Node::Sum(number, factors)),
            };
            match self.classes.are_explanations_enabled() {
                true => self.classes.union_trusted(id, other, number.to_string()),
                false => self.classes.union(id, other),
            };
            self.facts.push((member, Arc::clone(identity)));
        }
    }

    /// To be called before the classes are read.
    pub fn rebuild(&mut self) {
        rebuild(&mut self.classes);
    }
}
