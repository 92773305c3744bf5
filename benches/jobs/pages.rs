//! The whole job: load a page, and take the texts of five selectors.

use std::collections::BTreeMap;
use std::path::PathBuf;

use elkweri::{Document, Extractor, Loader, Markup, Query};
use scraper::Selector;
use serde_json::json;

use crate::common::peer::Peer;
use crate::common::{Ratios, Result, best, scraper_page};

const SELECTORS: [&str; 5] = ["title", "h1", "a[href]", "p", "img[src]"];
const TURNS: usize = 5;

/// A name, whose time is divided, and by whose.
const RATIOS: [(&str, &str, &str); 12] = [
    ("Rust, a whole load / scraper", "Rust", "scraper"),
    ("Rust, a whole load / lxml", "Rust", "lxml"),
    ("Rust, a whole load / turbohtml", "Rust", "turbohtml"),
    ("Rust, an extractor / scraper", "Rust extract", "scraper"),
    ("Rust, an extractor / turbohtml", "Rust extract", "turbohtml"),
    ("Python, a whole load / lxml", "Python", "lxml"),
    ("Python, a whole load / selectolax", "Python", "selectolax"),
    ("Python, a whole load / turbohtml", "Python", "turbohtml"),
    ("Python, a whole load / BeautifulSoup", "Python", "BeautifulSoup"),
    ("Python, an extractor / lxml", "Python extract", "lxml"),
    ("Python, an extractor / selectolax", "Python extract", "selectolax"),
    ("Python, an extractor / turbohtml", "Python extract", "turbohtml"),
];

/// For each selector, the texts without their white space.
type Answer = Vec<Vec<String>>;

fn squeezed(answer: Answer) -> Answer {
    answer
        .iter()
        .map(|texts| texts.iter().map(|text| text.split_ascii_whitespace().collect()).collect())
        .collect()
}

pub fn run(pages: &[PathBuf], peer: &mut Peer, ratios: &mut Ratios) -> Result<()> {
    let queries = SELECTORS.map(Query::css).into_iter().collect::<elkweri::Result<Vec<_>>>()?;
    let selectors = SELECTORS.map(|selector| Selector::parse(selector).expect("it is valid"));
    let ours = |text: &str| -> elkweri::Result<Answer> {
        let page = Document::parse_html(text)?;
        queries
            .iter()
            .map(|query| Ok(page.select(query)?.texts().into_iter().map(String::from).collect()))
            .collect()
    };
    let extractor =
        Extractor::new(SELECTORS.into_iter().zip(&queries))?.loader(Loader::new().markup(Markup::Html));
    let scraper = |text: &str| -> Answer {
        let page = scraper_page(text);
        selectors
            .iter()
            .map(|selector| page.select(selector).map(|found| found.text().collect()).collect())
            .collect()
    };
    println!("The whole job, in milliseconds; ! is another answer, and does not count");
    for (number, path) in pages.iter().enumerate() {
        let text = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
        let mut answers: BTreeMap<String, Answer> =
            peer.ask(json!({"answers": path, "selectors": SELECTORS}))?;
        let extracted = extractor.extract(&text)?.iter().map(|(_, texts)| texts.to_vec()).collect();
        answers.extend([
            ("Rust".to_owned(), ours(&text)?),
            ("Rust extract".to_owned(), extracted),
            ("scraper".to_owned(), scraper(&text)),
        ]);
        let answers: BTreeMap<_, _> =
            answers.into_iter().map(|(who, answer)| (who, squeezed(answer))).collect();
        let mut times: BTreeMap<String, f64> = BTreeMap::new();
        // Taken in turns, so that a slow spell of the machine falls on all.
        for _ in 0..TURNS {
            let own = [
                ("Rust".to_owned(), best(2, || ours(&text))),
                ("Rust extract".to_owned(), best(2, || extractor.extract(&text))),
                ("scraper".to_owned(), best(2, || scraper(&text))),
            ];
            let theirs: BTreeMap<String, f64> = peer.ask(json!({"times": path, "selectors": SELECTORS}))?;
            for (who, seconds) in theirs.into_iter().chain(own) {
                times.entry(who).and_modify(|least| *least = least.min(seconds)).or_insert(seconds);
            }
        }
        if number == 0 {
            println!("{}", times.keys().map(|who| format!("{who:>16}")).collect::<String>());
        }
        let agrees = |who: &str| answers.get(who) == Some(&answers["Rust"]);
        let cells = times
            .iter()
            .map(|(who, seconds)| format!("{:15.2}{}", seconds * 1e3, if agrees(who) { ' ' } else { '!' }));
        println!("{}  {}", cells.collect::<String>(), path.display());
        let time = |who: &str| times.get(who).copied().filter(|_| agrees(who));
        for (name, above, below) in RATIOS {
            ratios.add(name, time(above), time(below));
        }
    }
    Ok(())
}
