//! The settings in which the searches of the theories differ.

/// The search recurses at each branching, and a branch can be as long as the group has roots.
pub const STACK_BYTES: usize = 64 << 20;
/// How many second choices one branch may take on its way down.
pub const PATIENCE: usize = 2;

/// What ends a rule set that never finishes.
#[derive(Clone, Copy, Debug)]
pub enum StepLimit {
    /// For a theory that settles one coordinate after another. The branches that stay at a coordinate
    /// divide their parent's `fuel` among themselves, or among `all_branches`, and stop when it is gone.
    AtOneCoordinate {
        in_a_row: usize,
        fuel: usize,
        all_branches: bool,
    },
    Overall {
        in_a_row: usize,
        in_all: usize,
    },
}

impl StepLimit {
    pub(super) const fn fuel(self) -> usize {
        if let StepLimit::AtOneCoordinate { fuel, .. } = self { fuel } else { 0 }
    }
}

/// `steps` and `unit_depth` decide how work units are numbered, which is part of the stored format.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: StepLimit,
    /// Whether a step that divides by a prime is rerun modulo it on the spot. If not, the prime is left
    /// in the assumptions of the outcome, for whoever started the search.
    pub reruns_each_step: bool,
    /// The tree is cut into work units after so many branchings.
    pub unit_depth: usize,
    /// Within a unit, branches are searched in parallel down to so many branchings.
    pub parallel_depth: usize,
}

impl Limits {
    /// For a theory whose searches are small, and each run whole on one thread.
    pub const fn overall(in_a_row: usize, in_all: usize) -> Limits {
        let steps = StepLimit::Overall { in_a_row, in_all };
        Limits { steps, reruns_each_step: false, unit_depth: 0, parallel_depth: 0 }
    }
}
