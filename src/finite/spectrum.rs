//! Numbers of classes or characters of one p-group, by a power of p.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::search::Share;

/// By the exponent of p in the centraliser order or the degree. No number is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spectrum(pub BTreeMap<usize, u64>);

impl Spectrum {
    pub fn of(exponent: usize, number: u64) -> Spectrum {
        Spectrum([(exponent, number)].into_iter().filter(|_| number > 0).collect())
    }

    pub fn plus(mut self, other: &Spectrum) -> Spectrum {
        other.0.iter().for_each(|(&exponent, number)| *self.0.entry(exponent).or_default() += number);
        self
    }

    /// With each power of p multiplied by p^k.
    pub fn shifted(&self, k: usize) -> Spectrum {
        Spectrum(self.0.iter().map(|(exponent, &number)| (exponent + k, number)).collect())
    }

    pub fn total(&self) -> u64 {
        self.0.values().sum()
    }
}

/// How many more classes or characters a count may find.
pub struct Allowance {
    left: AtomicU64,
    share: Share,
}

impl Allowance {
    pub fn new(limit: u64, share: &Share) -> Allowance {
        Allowance { left: limit.into(), share: share.clone() }
    }

    /// Some that have been found, unless they are too many or the job is cancelled. After that, nothing more is allowed.
    pub fn spend(&self, exponent: usize, number: u64) -> Option<Spectrum> {
        let spent = |left: u64| Some(left.saturating_sub(number));
        let left = self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spent).ok()?;
        (number <= left && !self.share.is_cancelled()).then(|| Spectrum::of(exponent, number))
    }
}
