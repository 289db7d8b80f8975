//! What a branch of the search knows of the way to it.

use std::sync::Arc;

use super::limits::PATIENCE;
use super::{Open, Path, Share, StepLimit, Stuck, Theory, Turn};
use crate::algebra::Primes;
use crate::rules::eval::Firing;

/// Below so many branchings, progress is not told apart any further.
const PROGRESS_DEPTH: usize = 20;

/// What a branch inherits from above.
#[derive(Clone)]
pub struct Scope<K> {
    /// The primes that have been rerun above, and no longer concern this branch.
    pub rerun: Primes,
    /// The branch is of use only if all of it resolves, and is given up at its first unresolved state.
    pub tentative: bool,
    pub branchings: usize,
    pub path: Path,
    pub patience: usize,
    /// Since the last coordinate was settled.
    pub in_a_row: usize,
    pub fuel: usize,
    share: Share,
    ancestors: Option<Arc<Ancestor<K>>>,
}

struct Ancestor<K>(K, Option<Arc<Ancestor<K>>>);

/// A choice that has been fired.
pub struct Branching<'f, T: Theory> {
    pub firing: &'f Firing<'f, T::View>,
    pub choice: usize,
    pub branches: usize,
    /// The number of parts into which the parent's fuel is divided.
    pub sharing: usize,
    pub shares: Option<Box<dyn Fn() -> Share + Sync>>,
}

impl<K: Clone + Eq> Scope<K> {
    pub fn root(limit: StepLimit, path: Path, share: Share) -> Self {
        let (rerun, fuel) = (Primes::default(), limit.fuel());
        Scope {
            rerun,
            tentative: false,
            branchings: 0,
            path,
            patience: PATIENCE,
            in_a_row: 0,
            fuel,
            share,
            ancestors: None,
        }
    }

    pub fn tentatively(&self) -> Self {
        Scope { tentative: true, ..self.clone() }
    }

    /// Enters the key of a state, unless an ancestor has it.
    pub fn is_new(&mut self, key: &K) -> bool {
        let mut ancestors = std::iter::successors(self.ancestors.as_ref(), |ancestor| ancestor.1.as_ref());
        let is_new = ancestors.all(|ancestor| ancestor.0 != *key);
        self.ancestors = Some(Ancestor(key.clone(), self.ancestors.take()).into());
        is_new
    }

    /// Becomes the scope of the child with some number, which `advances` to another coordinate or not.
    #[inline]
    pub fn descend<T: Theory>(&mut self, step: &Branching<T>, child: usize, advances: bool) {
        (self.fuel, self.in_a_row) = if advances {
            (T::LIMITS.steps.fuel(), 0)
        } else {
            (self.fuel / step.sharing, self.in_a_row + 1)
        };
        self.branchings += usize::from(step.branches > 1);
        self.path = self.path.then(Turn::Step { choice: step.choice, child });
        if let Some(shares) = &step.shares {
            self.share = shares();
        }
    }

    /// Hands its progress over to the branches of a step. `None` if they keep it together.
    pub fn divide(&self, branches: usize) -> Option<Box<dyn Fn() -> Share + Sync>> {
        let is_divided = branches > 1 && self.branchings < PROGRESS_DEPTH && self.share.is_watched();
        is_divided.then(|| Box::new(self.share.divide(branches)) as _)
    }

    pub fn open<S: Clone>(&self, state: &S, stuck: Stuck) -> Open<S> {
        Open::new(state.clone(), Stuck { path: self.path.clone(), ..stuck })
    }
}
