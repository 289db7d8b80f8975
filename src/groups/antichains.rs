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
            let total: usize = sample.iter().map(Vec::len).sum();
            if total == 0 {
                break;
            }
            of_size *= total as f64 / (SAMPLES * size) as f64;
            all += of_size;
            // One is drawn at each of some equal steps through all the extensions, which varies less than chance does.
            let (mut next, mut passed, offset) = (Vec::new(), 0, rng.u64(..total as u64) as usize);
            for choices in &sample {
                passed += choices.len();
                while next.len() < SAMPLES && (next.len() * total + offset) / SAMPLES < passed {
                    let a = choices[rng.u64(..choices.len() as u64) as usize];
                    let is_apart = |&b: &RootId| !above[a.min(b).index()].contains(a.max(b));
                    next.push(choices.iter().copied().filter(is_apart).collect());
                }
            }
            sample = next;
        }
        all
    }
}
