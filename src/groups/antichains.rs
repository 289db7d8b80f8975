//! About how many antichains some roots have, which says how large a search of them is.

use super::positive::MAX_ROOTS;
use super::{PositiveRoots, RootId, RootSet};

const SAMPLES: usize = 2_000;

impl PositiveRoots {
    /// By Knuth's method, and the same in every run. If a random antichain has c₁, c₂, … choices for its
    /// roots, then c₁ ⋯ c_k / k! is an unbiased estimate of the number with k roots.
    pub fn estimate_antichains(&self, among: &[RootId]) -> f64 {
        let mut above = vec![RootSet::<{ MAX_ROOTS / 64 }>::EMPTY; self.len()];
        for a in self.ids().rev() {
            let sums = self.ids().filter_map(|b| self.sum(a, b));
            above[a.index()] = sums.fold(RootSet::of(a), |all, c| all | above[c.index()]);
        }
        let mut rng = fastrand::Rng::with_seed(0);
        let mut sample = || {
            let (mut choices, mut size, mut of_size, mut all) = (among.to_vec(), 0.0, 1.0, 1.0);
            while let Some(&a) = rng.choice(&choices) {
                size += 1.0;
                of_size *= choices.len() as f64 / size;
                all += of_size;
                choices.retain(|&b| !above[a.min(b).index()].contains(a.max(b)));
            }
            all
        };
        (0..SAMPLES).map(|_| sample()).sum::<f64>() / SAMPLES as f64
    }
}
