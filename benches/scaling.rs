//! How time and memory grow from a table of 5,000 rows to one of 50,000. Linear growth is 10 times.

mod common;

use std::path::Path;

use common::{Result, best};
use elkweri::Document;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const ROWS: [usize; 2] = [5_000, 50_000];

/// Each row has some of what the queries look for, so that their work grows with the table.
fn table(rows: usize) -> String {
    let row = |n: usize| {
        let cell = match n % 5 {
            0 => format!("<ul><li><a href=/wiki/{n} title='New {n}'>New {n}</a><li><span>{n}</span></ul>"),
            1 => format!(
                "<div><p><a href=/wiki/{n}>edit</a><sup class=reference><a href=#cite{n}>{n}</a></sup></div>"
            ),
            2 => format!("<h2><span class=mw-headline>History</span></h2><p lang=en>Māori {n}"),
            3 => format!("<img alt={n} width={} src={n}.png>", n % 400),
            _ => format!("<ol class=references><li><a class=external href=//{n}>{n}</a></ol>"),
        };
        format!("<tr><th>{}<td>{cell}<td>{n}", if n.is_multiple_of(7) { "Capital" } else { "Town" })
    };
    let rows: String = (0..rows).map(row).collect();
    format!(
        "<!DOCTYPE html><html lang=en><title>Table</title><h1 id=firstHeading>Table</h1><div><table class=infobox>{rows}</table></div>"
    )
}

/// For each size, the best seconds and the most bytes that the work holds at once.
fn measure<T>(work: impl Fn(usize) -> T) -> [[f64; 2]; 2] {
    // Taken in turns, so that a slow spell of the machine falls on both.
    let turns: Vec<_> = (0..5).map(|_| [0, 1].map(|size| best(2, || work(size)))).collect();
    let bytes = [0, 1].map(|size| {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        drop(work(size));
        (HEAP.peak_usage() - before) as f64
    });
    [[0, 1].map(|size| turns.iter().map(|turn| turn[size]).fold(f64::INFINITY, f64::min)), bytes]
}

fn main() -> Result<()> {
    let mut worst = [0.0_f64; 2];
    let mut report = |name: &str, [seconds, bytes]: [[f64; 2]; 2]| {
        let growth = [seconds[1] / seconds[0], bytes[1] / bytes[0]];
        worst = [0, 1].map(|kind| worst[kind].max(growth[kind]));
        println!(
            "{:11.1}{:11.1}{:7.1}{:8.1}  {name}",
            seconds[0] * 1e6,
            seconds[1] * 1e6,
            growth[0],
            growth[1]
        );
    };
    println!(
        "\n{:>11}{:>11}{:>7}{:>8}  microseconds for each number of rows, then the growth",
        ROWS[0], ROWS[1], "time", "memory"
    );
    let texts = ROWS.map(table);
    report("loading", measure(|size| Document::parse_html(&texts[size])));
    report(
        "loading and the first query",
        measure(|size| Document::parse_html(&texts[size]).and_then(|page| page.exists("a"))),
    );
    let documents = [Document::parse_html(&texts[0])?, Document::parse_html(&texts[1])?];
    for case in common::on_page(&common::cases()?, Path::new("")) {
        let query = case.parse()?;
        documents[0].evaluate(&query)?;
        report(&case.query, measure(|size| documents[size].evaluate(&query)));
    }
    println!("\nthe most growth: time {:.1}, memory {:.1}", worst[0], worst[1]);
    Ok(())
}
