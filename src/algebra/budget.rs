//! The arithmetic that one question may take, so that no guard and no coefficient can grow without end.
//!
//! Each operation [`spend`]s what it costs, in units of about one product of two short terms. The cost
//! depends on the operands alone, so a question is within its budget on every machine or on none.
//!
//! The account is kept by the thread, since a question is answered on one thread and every operation
//! would otherwise have to be handed it. Outside [`within`] there is no limit.

use std::cell::Cell;

thread_local! {
    static LEFT: Cell<i64> = const { Cell::new(i64::MAX) };
}

#[inline]
pub fn spend(cost: usize) {
    LEFT.set(LEFT.get().saturating_sub_unsigned(cost as u64));
}

/// Whether the question has failed already, so that long loops had better stop.
#[inline]
pub fn is_spent() -> bool {
    LEFT.get() < 0
}

/// A value and its cost. There is no cost if the budget is spent: the value may then have been cut short,
/// and must not be remembered. Whoever does remember one spends its cost at each use.
pub fn measured<T>(compute: impl FnOnce() -> T) -> (T, Option<usize>) {
    let before = LEFT.get();
    let value = compute();
    (value, (!is_spent()).then(|| (before - LEFT.get()) as usize))
}

/// The same under a limit of its own.
pub fn within<T>(limit: usize, compute: impl FnOnce() -> T) -> (T, Option<usize>) {
    let outer = LEFT.replace(i64::try_from(limit).unwrap_or(i64::MAX));
    let outcome = measured(compute);
    LEFT.set(outer);
    outcome
}
