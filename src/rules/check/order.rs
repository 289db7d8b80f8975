//! The order of the rules, where some say `after NAME` or `before NAME`.

use crate::syntax::Span;
use crate::syntax::rules::Position;

pub struct Placed<'a> {
    pub theory: &'a str,
    pub name: &'a str,
    pub position: Option<&'a Position>,
    /// The number of its file, and where it stands there.
    pub written_at: (usize, Span),
}

/// The indices of some rules in the order in which they are tried, and those of the rules that find no place.
/// Rules with the same position keep the order in which they are written.
pub fn in_order(rules: &[Placed]) -> [Vec<usize>; 2] {
    let (mut waiting, fixed): (Vec<usize>, Vec<usize>) =
        (0..rules.len()).partition(|&i| rules[i].position.is_some());
    waiting.sort_by_key(|&i| rules[i].written_at);
    // Each rule on the stack comes with whether its neighbours have been put round it.
    let mut stack: Vec<(usize, bool)> = fixed.into_iter().rev().map(|i| (i, false)).collect();
    let mut ordered = Vec::new();
    while let Some((i, has_neighbours)) = stack.pop() {
        if has_neighbours {
            ordered.push(i);
            continue;
        }
        let mut neighbours = |is_before: bool| -> Vec<(usize, bool)> {
            let fits = |at: &Position| at.is_before == is_before && at.neighbour.text == rules[i].name;
            let is_next =
                |j: &mut usize| rules[*j].theory == rules[i].theory && rules[*j].position.is_some_and(fits);
            waiting.extract_if(.., is_next).map(|j| (j, false)).collect()
        };
        stack.extend([neighbours(true), vec![(i, true)], neighbours(false)].concat().into_iter().rev());
    }
    [ordered, waiting]
}
