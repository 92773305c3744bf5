//! How long a call goes on trying.

use std::time::Duration;

use super::tab::Tab;
use super::wire::{Fault, Setback};
use crate::browser::conversation::Pauses;

/// An element that the page drops during a script is gone at the next try. A stale start stays stale.
const MOST_UPSETS: usize = 20;

pub(super) struct Patience {
    pub timeout: Duration,
    /// The task's time at which the wait began.
    began: Duration,
    pauses: Pauses,
    /// How many tries in a row the page has disturbed.
    upsets: usize,
}

impl Patience {
    pub fn new(timeout: Duration, now: Duration) -> Self {
        Self { timeout, began: now, pauses: Pauses::default(), upsets: 0 }
    }

    fn left(&self, tab: &Tab) -> Duration {
        self.timeout.saturating_sub(tab.elapsed().saturating_sub(self.began))
    }

    /// Counts a try that failed, and says whether there will be another.
    pub fn bears(&mut self, setback: &Setback, tab: &Tab) -> bool {
        self.upsets = if matches!(setback, Setback::Wait(_)) { 0 } else { self.upsets + 1 };
        !self.left(tab).is_zero() || (1..MOST_UPSETS).contains(&self.upsets)
    }

    pub async fn pause(&mut self, tab: &mut Tab) -> Result<(), Fault> {
        let pause = self.pauses.next();
        tab.sleep(if self.upsets > 0 { pause } else { pause.min(self.left(tab)) }).await
    }

    pub fn waited_for(&self, setback: &Setback) -> String {
        format!("waited {} s for {}", self.timeout.as_secs_f64(), setback.awaited())
    }
}
