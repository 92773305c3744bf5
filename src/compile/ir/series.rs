//! Sets of positions.

/// The positions `step * n + first`, for n from 0, that are at least 1: CSS's An+B.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Series {
    pub step: i64,
    pub first: i64,
    pub from_end: bool,
}

impl Series {
    /// Past any real position, and within the 2^30 at which Chromium stops matching An+B.
    pub const FAR: i64 = 1_000_000_000;

    /// The series in its one canonical form: `first` is a position in it, or 0 if it is empty.
    pub fn new(step: i64, first: i64, from_end: bool) -> Self {
        let (step, first) = match step {
            1.. if first <= 0 => (step, (first - 1).rem_euclid(step) + 1),
            ..=-1 if first <= -step => (0, first.max(0)),
            _ => (step, first.max(0)),
        };
        Self { step, first, from_end }
    }

    pub fn only(position: i64, from_end: bool) -> Self {
        Self::new(0, position, from_end)
    }

    /// The position for an index that counts from 0, or back from -1.
    pub fn index(index: i64) -> Self {
        let index = index.clamp(-Self::FAR, Self::FAR);
        if index < 0 { Self::only(-index, true) } else { Self::only(index + 1, false) }
    }

    pub fn single(self) -> Option<i64> {
        (self.step == 0).then_some(self.first)
    }

    /// Whether it holds every position, or none.
    pub fn constant(self) -> Option<bool> {
        match (self.step, self.first) {
            (1, 1) => Some(true),
            (_, 0) => Some(false),
            _ => None,
        }
    }

    /// `position` counts from 1 at the start of `count` nodes.
    pub fn contains(self, position: usize, count: usize) -> bool {
        self.has(if self.from_end { count + 1 - position } else { position })
    }

    /// `position` counts from 1 at the series' own end.
    pub fn has(self, position: usize) -> bool {
        let distance = position as i64 - self.first;
        distance == 0 || distance.signum() == self.step.signum() && distance % self.step == 0
    }
}
