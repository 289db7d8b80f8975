//! Pattern groups: the roots e_i - e_j for i < j in a finite poset.

use super::chevalley::Constants;
use super::positive::MAX_RANK;
use super::{PositiveRoots, RootId};
use crate::syntax::{Diagnostic, Name, Span};

/// As many elements as the chain of the largest type A has.
const MAX_ELEMENTS: usize = MAX_RANK + 1;

#[derive(Clone, Debug)]
pub struct Poset {
    /// In numeric order where they are numbers, and otherwise in order of appearance.
    elements: Vec<String>,
    /// The length of the longest chain from i up to j, or 0 unless i < j.
    distance: Vec<Vec<usize>>,
}

impl Poset {
    pub fn from_chains(chains: &[Vec<Name>], span: Span) -> Result<Poset, Diagnostic> {
        let mut elements: Vec<String> = Vec::new();
        for name in chains.iter().flatten() {
            if !elements.contains(&name.text) {
                elements.push(name.text.clone());
            }
            if elements.len() > MAX_ELEMENTS {
                let message = format!("a poset has at most {MAX_ELEMENTS} elements");
                return Err(Diagnostic::new(name.span, message));
            }
        }
        elements.sort_by_key(|element| element.parse::<u64>().unwrap_or(u64::MAX));
        let n = elements.len();
        let mut poset = Poset { elements, distance: vec![vec![0; n]; n] };
        for link in chains.iter().flat_map(|chain| chain.windows(2)) {
            let [low, high] = [&link[0], &link[1]].map(|name| poset.position(&name.text).unwrap_or(0));
            if low == high || poset.distance[high][low] > 0 {
                let message = format!("`{} < {}` closes a cycle", link[0].text, link[1].text);
                return Err(Diagnostic::new(link[0].span.to(link[1].span), message));
            }
            poset.relate(low, high);
        }
        if poset.weights().is_empty() {
            return Err(Diagnostic::new(span, "this poset relates no elements, so it has no roots"));
        }
        Ok(poset)
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.elements.iter().position(|element| element == name)
    }

    fn relate(&mut self, low: usize, high: usize) {
        let n = self.elements.len();
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let (below, above) = (self.distance[i][low], self.distance[high][j]);
            if (i == low || below > 0) && (j == high || above > 0) {
                self.distance[i][j] = self.distance[i][j].max(below + 1 + above);
            }
        }
    }

    fn weight(&self, i: usize, j: usize) -> Vec<i8> {
        (0..self.elements.len()).map(|k| i8::from(k == i) - i8::from(k == j)).collect()
    }

    /// The weight of the pair that a file names, whether or not it is a root.
    pub fn weight_of(&self, low: &str, high: &str) -> Option<Vec<i8>> {
        Some(self.weight(self.position(low)?, self.position(high)?))
    }

    /// The roots by height, then by their two elements.
    pub fn weights(&self) -> Vec<Vec<i8>> {
        let n = self.elements.len();
        let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (self.distance[i][j], i, j)));
        let mut pairs: Vec<_> = pairs.filter(|(distance, _, _)| *distance > 0).collect();
        pairs.sort_unstable();
        pairs.into_iter().map(|(_, i, j)| self.weight(i, j)).collect()
    }

    fn ends(weight: &[i8]) -> [usize; 2] {
        [1, -1].map(|sign| weight.iter().position(|&w| w == sign).unwrap_or(0))
    }

    pub fn label(&self, weight: &[i8]) -> String {
        let [low, high] = Poset::ends(weight).map(|i| &self.elements[i]);
        format!("({low}, {high})")
    }

    /// The constants of the matrix units, each negated if its root is in `negated`.
    pub fn constants(roots: &PositiveRoots, negated: &[RootId]) -> Constants {
        Constants::tabulate(roots, |_, a, b| {
            let in_order = Poset::ends(roots.weight(a))[1] == Poset::ends(roots.weight(b))[0];
            let involved = [Some(a), Some(b), roots.sum(a, b)].into_iter().flatten();
            let flips = involved.filter(|root| negated.contains(root)).count();
            if in_order == (flips % 2 == 0) { 1 } else { -1 }
        })
    }
}
