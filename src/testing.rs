//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Property tests are seeded, so that every run tries the same cases.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
