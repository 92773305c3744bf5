//! What the benchmarks share: their queries and pages, the clock, and the table of ratios.

pub mod peer;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use elkweri::Query;
use html5ever::tendril::TendrilSink;
use scraper::{Html, HtmlTreeSink};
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

/// The pages among the arguments, with those in each folder among them.
pub fn given_pages() -> Result<Vec<PathBuf>> {
    let paths = arguments().into_iter().filter(|argument| !argument.ends_with(".jsonl")).map(PathBuf::from);
    Ok(paths
        .map(|path| if path.is_dir() { pages_in(&path) } else { Ok(vec![path]) })
        .collect::<Result<Vec<_>>>()?
        .concat())
}

pub fn pages_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut pages = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    pages.retain(|page| elkweri::Markup::of_path(page) == Some(elkweri::Markup::Html));
    pages.sort();
    Ok(pages)
}

/// `Html::parse_document`, but with scripting off, so that the tree is the same as ours.
pub fn scraper_page(text: &str) -> Html {
    let mut options = html5ever::ParseOpts::default();
    options.tree_builder.scripting_enabled = false;
    html5ever::parse_document(HtmlTreeSink::new(Html::new_document()), options).one(text)
}

/// For each comparison, one figure over another in each case.
#[derive(Default)]
pub struct Ratios(Vec<(&'static str, Vec<f64>)>);

impl Ratios {
    pub fn add(&mut self, name: &'static str, above: Option<f64>, below: Option<f64>) {
        let ratio = above.zip(below).map(|(above, below)| above / below);
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, ratios)) => ratios.extend(ratio),
            None => self.0.push((name, ratio.into_iter().collect())),
        }
    }

    pub fn print(&self) {
        println!("\n{:62}{:>8}{:>9}{:>9}{:>7}", "ratio", "geomean", "least", "most", "cases");
        for (name, ratios) in self.0.iter().filter(|(_, ratios)| !ratios.is_empty()) {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().fold(f64::NAN, pick));
            println!("{name:62}{mean:8.2}{least:9.2}{most:9.2}{:7}", ratios.len());
        }
    }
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
