//! What the benchmarks share: their queries, and the clock.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use elkweri::Query;
use serde::{Deserialize, Serialize};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SHARED_CASES: &str = "../shared/corpus/cases/wikipedia.jsonl";
const OWN_CASES: &str = "benches/queries.jsonl";

#[derive(Clone, Deserialize, Serialize, PartialEq)]
pub struct Case {
    pub language: String,
    pub query: String,
    #[serde(default)]
    pub page: PathBuf,
}

impl Case {
    pub fn is_css(&self) -> bool {
        self.language == "css"
    }

    pub fn parse(&self) -> elkweri::Result<Query> {
        if self.is_css() { Query::css(&self.query) } else { Query::xpath(&self.query) }
    }
}

/// The arguments, without the flag that `cargo bench` adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// The cases of the `.jsonl` file among the arguments, or of the shared corpus, or our own.
pub fn cases() -> Result<Vec<Case>> {
    let given = arguments().into_iter().find(|argument| argument.ends_with(".jsonl"));
    let path = PathBuf::from(given.unwrap_or_else(|| {
        if Path::new(SHARED_CASES).exists() { SHARED_CASES } else { OWN_CASES }.to_owned()
    }));
    let corpus = path.parent().and_then(Path::parent).unwrap_or(Path::new("."));
    let read =
        |line| serde_json::from_str(line).map(|case: Case| Case { page: corpus.join(&case.page), ..case });
    Ok(std::fs::read_to_string(&path)?.lines().map(read).collect::<std::result::Result<_, _>>()?)
}

/// Each query once, on `page`.
pub fn on_page(cases: &[Case], page: &Path) -> Vec<Case> {
    let mut distinct = Vec::new();
    for case in cases.iter().map(|case| Case { page: page.to_owned(), ..case.clone() }) {
        if !distinct.contains(&case) {
            distinct.push(case);
        }
    }
    distinct
}

/// Seconds for one call: the best of `samples` runs, each of enough calls to last 5 ms.
pub fn best<T>(samples: usize, mut work: impl FnMut() -> T) -> f64 {
    let mut sample = || {
        let (start, mut calls) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_millis(5) {
            // Reading the clock must not weigh on work that takes a microsecond.
            for _ in 0..=calls / 8 {
                black_box(work());
                calls += 1;
            }
        }
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    (0..samples).map(|_| sample()).fold(f64::INFINITY, f64::min)
}
