//! About how many antichains some roots have, which says how large a search of them is.

use super::positive::MAX_ROOTS;
use super::{PositiveRoots, RootId, RootSet};

const SAMPLES: usize = 1_000;

impl PositiveRoots {
    /// By random sampling, and the same in every run. If the antichains of k - 1 roots can on average be
    /// extended in c ways, those of k roots are c/k times as many. A sample of the former, each drawn in
    /// proportion to its extensions and then extended, is a sample of the latter.
    pub fn estimate_antichains(&self, among: &[RootId]) -> f64 {
        let mut above = vec![RootSet::<{ MAX_ROOTS / 64 }>::EMPTY; self.len()];
        for a in self.ids().rev() {
            let sums = self.ids().filter_map(|b| self.sum(a, b));
            above[a.index()] = sums.fold(RootSet::of(a), |all, c| all | above[c.index()]);
        }
        let mut rng = fastrand::Rng::with_seed(0);
        // An antichain is kept as the roots that extend it.
        let (mut sample, mut of_size, mut all) = (vec![among.to_vec(); SAMPLES], 1.0, 1.0);
        for size in 1.. {
            let extensions = sample.iter().flat_map(|choices| choices.iter().map(move |&a| (choices, a)));
            let total = extensions.clone().count();
            if total == 0 {
                break;
            }
            of_size *= total as f64 / (sample.len() * size) as f64;
            all += of_size;
            let drawn = extensions.filter(|_| rng.u64(..total as u64) < SAMPLES as u64);
            let is_apart = |a: RootId, b: RootId| !above[a.min(b).index()].contains(a.max(b));
            sample = drawn
                .map(|(choices, a)| choices.iter().copied().filter(|&b| is_apart(a, b)).collect())
                .collect();
        }
        all
    }
}
