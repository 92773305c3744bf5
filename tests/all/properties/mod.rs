//! Seeded property tests. `PROPTEST_CASES` raises the number of cases.

mod composing;
mod editing;
mod extracting;
mod generate;
mod mending;
mod playwright;
mod queries;
mod roles;
mod scanning;
mod strings;
mod suggestions;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

#[track_caller]
fn check<S: Strategy>(strategy: S, property: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    if let Err(failure) = TestRunner::new(config).run(&strategy, property) {
        panic!("{failure}");
    }
}
