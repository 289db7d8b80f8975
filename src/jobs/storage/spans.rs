//! Sets of work units.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Numbers, as runs that do not touch. Each is stored by its first number, with the one after its last.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, u64)>", into = "Vec<(u64, u64)>")]
pub struct Spans(BTreeMap<u64, u64>);

impl Spans {
    pub fn contains(&self, number: u64) -> bool {
        self.0.range(..=number).next_back().is_some_and(|(_, &end)| number < end)
    }

    /// Adds the numbers from `start` to just before `end`.
    pub fn insert(&mut self, mut start: u64, mut end: u64) {
        while let Some((&first, &last)) = self.0.range(..=end).next_back().filter(|(_, last)| **last >= start)
        {
            self.0.remove(&first);
            (start, end) = (start.min(first), end.max(last));
        }
        self.0.insert(start, end);
    }
}

impl From<Vec<(u64, u64)>> for Spans {
    fn from(runs: Vec<(u64, u64)>) -> Spans {
        let mut spans = Spans::default();
        runs.into_iter().for_each(|(start, end)| spans.insert(start, end));
        spans
    }
}

impl From<Spans> for Vec<(u64, u64)> {
    fn from(spans: Spans) -> Self {
        spans.0.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Spans;

    #[test]
    fn spans_hold_what_was_inserted_and_join_up() {
        let (mut rng, mut spans, mut plain) = (fastrand::Rng::with_seed(7), Spans::default(), [false; 60]);
        for _ in 0..200 {
            let start = rng.u64(..58);
            let end = start + rng.u64(1..=2);
            spans.insert(start, end);
            plain[start as usize..end as usize].fill(true);
            assert!((0..60).all(|n| spans.contains(n) == plain[n as usize]));
            assert_eq!(spans.0.len(), plain.chunk_by(|a, b| a == b).filter(|run| run[0]).count());
        }
    }
}
