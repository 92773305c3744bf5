//! elkweri beside scraper, plain sxd-xpath, lxml and cssselect, in one run. `benches/run` starts it.

#[path = "../common/mod.rs"]
mod common;
mod memory;
mod peers;

use std::path::Path;
use std::time::Instant;

use common::peer::Peer;
use common::{Case, Ratios, Result, best, scraper_page};
use elkweri::{Document, Query, Value};
use peers::{Answer, Reply};

const SAMPLES: usize = 7;

fn main() -> Result<()> {
    let arguments = common::arguments();
    if let [flag, who, page] = &arguments[..]
        && flag == memory::FLAG
    {
        return memory::report(who, Path::new(page));
    }
    let mut cases = common::cases()?;
    let given = common::given_pages()?;
    if !given.is_empty() {
        cases = given.iter().flat_map(|page| common::on_page(&cases, page)).collect();
    }
    let (mut python, mut ratios) = (Peer::start("benches/peers.py")?, Ratios::default());
    for of_page in cases.chunk_by(|a, b| a.page == b.page) {
        page(of_page, &mut python, &mut ratios)?;
    }
    ratios.print();
    Ok(())
}

fn page(cases: &[Case], python: &mut Peer, ratios: &mut Ratios) -> Result<()> {
    let path = &cases[0].page;
    let text = std::fs::read_to_string(path)?;
    // Taken in turns, so that a slow spell of the machine falls on both.
    let turns: Vec<_> = (0..3 * SAMPLES)
        .map(|_| [best(1, || Document::parse_html(&text)), best(1, || scraper_page(&text))])
        .collect();
    let [ours, scraper] = [0, 1].map(|who| turns.iter().map(|turn| turn[who]).fold(f64::INFINITY, f64::min));
    let [loaded, indexed, scraper_memory] = memory::peaks(path)?;
    ratios.add("loading, our time / scraper's", Some(ours), Some(scraper));
    ratios.add("peak memory of loading, ours / scraper's", Some(loaded), Some(scraper_memory));
    ratios.add("peak memory with the index, ours / scraper's", Some(indexed), Some(scraper_memory));
    println!("\n{}", path.display());
    println!("loading: ours {:.2} ms, scraper {:.2} ms", ours * 1e3, scraper * 1e3);
    println!("peak memory: ours {loaded} KiB, with the index {indexed} KiB, scraper {scraper_memory} KiB");
    println!(
        "{:>9}{:>9}{:>9}{:>9}{:>10}  microseconds; ! is another answer, - is not supported",
        "first", "later", "scraper", "lxml", "sxd"
    );

    let (document, scraped, sxd) =
        (Document::parse_html(&text)?, scraper_page(&text), sxd_html::parse_html(&text));
    for case in cases {
        let query = case.parse()?;
        let answer = answer_of(&document.evaluate(&query)?);
        let xpath = case.is_css().then(|| query.to_xpath().ok()).flatten();
        let reply: Reply = python.ask(serde_json::json!({"case": case, "xpath": xpath}))?;
        let later = best(SAMPLES, || document.evaluate(&query));
        let first = first_query(&text, &query)?;
        let timed = [peers::scraper(case, &scraped, SAMPLES), reply.lxml, peers::sxd(case, &sxd)];
        let [scraper, lxml, sxd] = timed
            .each_ref()
            .map(|timed| timed.as_ref().filter(|(own, _)| *own == answer).map(|(_, seconds)| *seconds));
        let cells = timed.map(|timed| {
            timed.map_or("-".to_owned(), |(own, seconds)| {
                format!("{}{:.1}", if own == answer { "" } else { "!" }, seconds * 1e6)
            })
        });
        println!(
            "{:9.1}{:9.1}{:>9}{:>9}{:>10}  {}",
            first * 1e6,
            later * 1e6,
            cells[0],
            cells[1],
            cells[2],
            case.query
        );
        if case.is_css() {
            let translating = best(SAMPLES, || Query::css(&case.query).and_then(|query| query.to_xpath()));
            ratios.add("CSS, later queries, scraper's time / ours", scraper, Some(later));
            ratios.add("CSS, first query, scraper's time / ours", scraper, Some(first));
            ratios.add("CSS, later queries, lxml with cssselect / ours", lxml, Some(later));
            ratios.add(
                "translating CSS to XPath, cssselect's time / ours",
                reply.translating,
                Some(translating),
            );
            ratios.add(
                "XPath for CSS in Chromium, cssselect's time / ours",
                reply.chromium.map(|times| times[1]),
                reply.chromium.map(|times| times[0]),
            );
        } else {
            ratios.add("XPath, later queries, lxml's time / ours", lxml, Some(later));
            ratios.add("XPath, first query, lxml's time / ours", lxml, Some(first));
            ratios.add("XPath, later queries, plain sxd-xpath's time / ours", sxd, Some(later));
        }
    }
    Ok(())
}

/// Seconds for the first query on a fresh document, which builds the index.
fn first_query(text: &str, query: &Query) -> Result<f64> {
    (0..3).try_fold(f64::INFINITY, |least, _| {
        let document = Document::parse_html(text)?;
        let start = Instant::now();
        std::hint::black_box(document.evaluate(query)?);
        Ok(least.min(start.elapsed().as_secs_f64()))
    })
}

fn answer_of(value: &Value<'_>) -> Answer {
    let Value::Nodes(nodes) = value else { return vec![value.to_string()] };
    let describe = |node: elkweri::Node<'_>| match node.as_element() {
        Some(element) => peers::describe(element.local_name(), |name| element.get(name)),
        None => node.text().into_owned(),
    };
    nodes.iter().map(describe).collect()
}
