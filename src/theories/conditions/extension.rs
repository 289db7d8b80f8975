//! What a run assumes of the subfields of F_q.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_integer::Integer;

/// The largest subfield that may be asked about. It bounds the number of cases.
const MAX_DEGREE: u64 = 10;

/// The fields F_(p^e) whose degree e has the same divisors as one number, among those that the
/// run asks about. Clones share the record of what has been asked.
#[derive(Clone, Debug)]
pub struct Extension {
    degree: Option<u64>,
    /// The run is for that degree alone, and so may ask about any subfield.
    is_exact: bool,
    /// The run is for all fields at once, and its counts vary with q.
    pub is_every: bool,
    /// They may depend on q modulo a number that is too large for a result. That suits a run that is one
    /// question, as such terms often cancel in the end. In a search they would spoil the sum of all families.
    pub has_any_modulus: bool,
    /// One step is to be compared over several fields, so none of its branches may be left out.
    pub keeps_every_branch: bool,
    period: Arc<AtomicU64>,
}

impl Extension {
    pub fn of_degree(degree: u64) -> Extension {
        Extension { degree: Some(degree), ..Extension::unknown() }
    }

    /// For a run that says nothing of any other field.
    pub fn exactly(degree: u64) -> Extension {
        Extension { is_exact: true, ..Extension::of_degree(degree) }
    }

    /// A field that has every subfield that may be asked about, and every residue.
    pub fn with_all_subfields() -> Extension {
        let degree = (1..=MAX_DEGREE).fold(1, |all, degree| all.lcm(&degree));
        Extension { keeps_every_branch: true, ..Extension::of_degree(degree) }
    }

    pub fn every() -> Extension {
        Extension { is_every: true, ..Extension::unknown() }
    }

    /// For a run that cannot have cases.
    pub fn unknown() -> Extension {
        Extension {
            degree: None,
            is_exact: false,
            is_every: false,
            has_any_modulus: false,
            keeps_every_branch: false,
            period: Arc::new(AtomicU64::new(1)),
        }
    }

    /// Whether its result can depend on q modulo a number.
    pub fn has_cases(&self) -> bool {
        self.is_every || self.degree.is_some()
    }

    /// `None` unless the run is for one case.
    pub fn degree(&self) -> Option<u64> {
        self.degree
    }

    /// Whether F_q has a subfield of this degree, if the run may depend on that.
    pub fn contains(&self, degree: u32) -> Option<bool> {
        let degree = u64::from(degree);
        if degree == 1 || self.is_exact {
            return Some(self.degree.unwrap_or(1).is_multiple_of(degree));
        }
        let own = self.degree.filter(|_| degree <= MAX_DEGREE)?;
        self.ask(degree);
        Some(own.is_multiple_of(degree))
    }

    /// Records that the run depends on the subfields whose degrees divide this.
    pub fn ask(&self, degree: u64) {
        // The closure always gives a value, so this cannot fail.
        let _ = self
            .period
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |period| Some(period.lcm(&degree)));
    }

    /// The run so far holds for every e that has the same greatest common divisor with this.
    pub fn period(&self) -> u64 {
        self.period.load(Ordering::Relaxed)
    }
}
