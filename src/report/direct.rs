//! What has been counted at one q, or why it has not.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;
use serde::Serialize;
use serde::ser::{SerializeStruct, Serializer};

/// The most that a few elliptic curves take.
const TRACE_STEPS: f64 = 1e8;

/// The direct count that completes a result.
#[derive(Clone, Debug)]
pub struct Counted {
    /// The number of families that have been counted directly.
    pub families: u64,
    pub skips_rules: bool,
    /// Of everything, by the exponent of p.
    pub numbers: BTreeMap<i64, BigInt>,
}

/// Why there is no direct count.
#[derive(Clone, Copy, Debug)]
pub enum Shortfall {
    /// It needs about so many steps, or at least so many if it was stopped at the budget.
    Steps { budget: f64, estimate: f64, was_stopped: bool },
    /// q does not fit 32 bits.
    Field,
}

impl Shortfall {
    pub fn estimate(self) -> Option<f64> {
        if let Shortfall::Steps { estimate, .. } = self { Some(estimate) } else { None }
    }

    /// Whether the budget allows for counting the points of some curves modulo p.
    pub fn allows_traces(self) -> bool {
        !matches!(self, Shortfall::Steps { budget, .. } if budget < TRACE_STEPS)
    }

    /// A budget that leaves room for the error of the estimate.
    fn option(self) -> Option<String> {
        let Shortfall::Steps { estimate, was_stopped, .. } = self else { return None };
        Some(format!("--budget {:.0e}", (estimate * if was_stopped { 10.0 } else { 4.0 }).min(1e308)))
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Shortfall::Steps { budget, estimate, was_stopped }, Some(option)) = (*self, self.option())
        else {
            return f.write_str("a direct count needs q below 2^32, whatever the `--budget`");
        };
        let budget = if budget < 1e6 { budget.to_string() } else { format!("{budget:e}") };
        match was_stopped {
            true => write!(
                f,
                "the direct count has passed its budget of {budget} steps, though it was estimated at fewer; try `{option}`"
            ),
            false => write!(
                f,
                "a direct count needs about {estimate:.1e} steps, and the budget is {budget}; `{option}` would allow it"
            ),
        }
    }
}

impl Serialize for Shortfall {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let estimate = self.estimate().map(|estimate| format!("{estimate:.1e}"));
        let mut fields = serializer.serialize_struct("Shortfall", 3)?;
        fields.serialize_field("reason", &self.to_string())?;
        fields.serialize_field("estimate", &estimate)?;
        fields.serialize_field("option", &self.option())?;
        fields.end()
    }
}
