//! Lets a caller stop a long query, as Python does at Ctrl-C.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::diagnostic::{Error, ErrorKind, Result};

/// The clock is read once in this many checks, and the caller is asked once in this time.
const STRIDE: u32 = 64;
const PAUSE: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
struct Watcher {
    should_stop: fn() -> bool,
    asked: Option<Instant>,
    checks: u32,
}

thread_local! {
    static WATCHER: Cell<Option<Watcher>> = const { Cell::new(None) };
}

/// Runs `work`. A query within it asks `should_stop` now and then, and fails if that says so.
pub fn stoppable<T>(should_stop: fn() -> bool, work: impl FnOnce() -> T) -> T {
    let outer = WATCHER.replace(Some(Watcher { should_stop, asked: None, checks: 0 }));
    let result = work();
    WATCHER.set(outer);
    result
}

/// To be called for each candidate or batch of a loop that may be long.
pub(super) fn check() -> Result<()> {
    let Some(mut watcher) = WATCHER.get() else { return Ok(()) };
    watcher.checks = watcher.checks.wrapping_add(1);
    let is_due = watcher.checks.is_multiple_of(STRIDE)
        && watcher.asked.get_or_insert_with(Instant::now).elapsed() >= PAUSE;
    if is_due {
        watcher.asked = Some(Instant::now());
    }
    WATCHER.set(Some(watcher));
    if is_due && (watcher.should_stop)() {
        Err(Error::new(ErrorKind::Evaluation, "the query was interrupted"))
    } else {
        Ok(())
    }
}
