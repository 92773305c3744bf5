//! The jobs that people have, each beside its peers in one run. `benches/run` starts it.

#[path = "../common/mod.rs"]
#[expect(dead_code, reason = "the cases are for the other benchmarks")]
mod common;
mod files;
mod growth;
mod pages;

use std::path::{Path, PathBuf};

use common::peer::Peer;
use common::{Ratios, Result, best};
use elkweri::Query;
use serde_json::json;

const SHARED: &str = "../shared/corpus";

fn main() -> Result<()> {
    if let [flag, path, xpath] = &common::arguments()[..]
        && flag == files::FLAG
    {
        return files::read_xml(path, xpath);
    }
    let (mut peer, mut ratios, pages) = (Peer::start("benches/jobs_peers.py")?, Ratios::default(), pages()?);
    let only = std::env::var("ONLY").unwrap_or_default();
    let wants = |part: &str| only.is_empty() || only.contains(part);
    if wants("pages") {
        pages::run(&pages, &mut peer, &mut ratios)?;
    }
    if wants("translating") {
        translating(&mut peer, &mut ratios)?;
    }
    if wants("growth") {
        let largest = pages.iter().max_by_key(|page| page.metadata().map_or(0, |file| file.len()));
        growth::run(largest.ok_or("there are no pages")?, &mut ratios)?;
    }
    if wants("files") {
        files::run(&mut peer, &mut ratios)?;
    }
    ratios.print();
    Ok(())
}

/// The pages among the arguments, or those of the shared corpus, or our own.
fn pages() -> Result<Vec<PathBuf>> {
    let given = common::given_pages()?;
    if !given.is_empty() || !Path::new(SHARED).exists() {
        return Ok(if given.is_empty() { vec!["fixtures/shop.html".into()] } else { given });
    }
    let mut all = common::pages_in(&Path::new(SHARED).join("sites"))?;
    all.extend(
        common::pages_in(&Path::new(SHARED).join("pages"))?
            .into_iter()
            .filter(|page| page.to_string_lossy().contains("wikipedia")),
    );
    Ok(all)
}

/// Each selector that both translate counts once.
fn translating(peer: &mut Peer, ratios: &mut Ratios) -> Result<()> {
    for (suite, name) in [
        ("css-generated", "translating generated CSS, cssselect's time / ours"),
        ("css-frameworks", "translating frameworks' CSS, cssselect's time / ours"),
    ] {
        let Ok(lines) = std::fs::read_to_string(format!("{SHARED}/cases/{suite}.jsonl")) else { continue };
        for line in lines.lines() {
            let selector = serde_json::from_str::<common::Case>(line)?.query;
            let ours = || Query::css(&selector).and_then(|query| query.to_xpath());
            let theirs: std::collections::BTreeMap<String, f64> = peer.ask(json!({"translate": selector}))?;
            let time = |who: &str| theirs.get(who).copied();
            ratios.add(name, time("cssselect"), ours().is_ok().then(|| best(1, ours)));
            ratios.add(
                "`css_to_xpath` in Python, cssselect's time / ours",
                time("cssselect"),
                time("css_to_xpath"),
            );
            ratios.add(
                "`css_to_xpath` in Python, our time / turbohtml's",
                time("css_to_xpath"),
                time("turbohtml"),
            );
        }
    }
    Ok(())
}
