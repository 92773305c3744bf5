//! How time and memory grow from a table of 5,000 rows to one of 50,000. Linear growth is 10 times.

#[expect(dead_code, reason = "the peers are for the other benchmarks")]
mod common;

use std::hint::black_box;
use std::path::Path;

use common::{Result, best};
use elkweri::Document;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const ROWS: [usize; 2] = [5_000, 50_000];
/// This many small tables have as many rows as the large one.
const SMALL: usize = ROWS[1] / ROWS[0];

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

/// `work` takes the number of a table: the first ten are small, and the last is large.
/// Gives the seconds for one small table, for each of the ten in turn, and for the large one, then the growth of memory.
fn measure<T>(work: impl Fn(usize) -> T) -> ([f64; 3], f64) {
    // Taken in turns, so that a slow spell of the machine falls on all three.
    let turn = |_| {
        [
            best(2, || work(0)),
            best(1, || (0..SMALL).for_each(|table| drop(black_box(work(table))))) / SMALL as f64,
            best(2, || work(SMALL)),
        ]
    };
    let turns: Vec<_> = (0..5).map(turn).collect();
    let [small, large] = [0, SMALL].map(|table| {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        drop(work(table));
        (HEAP.peak_usage() - before) as f64
    });
    ([0, 1, 2].map(|kind| turns.iter().map(|turn| turn[kind]).fold(f64::INFINITY, f64::min)), large / small)
}

fn main() -> Result<()> {
    let mut rows = Vec::new();
    let mut report = |name: &str, ([one, in_turn, large], memory): ([f64; 3], f64)| {
        let growth = [large / one, large / in_turn, memory];
        println!(
            "{:10.1}{:10.1}{:8.1}{:8.1}{:8.1}  {name}",
            one * 1e6,
            large * 1e6,
            growth[0],
            growth[1],
            growth[2]
        );
        rows.push(growth);
    };
    println!(
        "\nMicroseconds for each number of rows, then the growth. One small table stays in the processor's cache;"
    );
    println!("ten that are taken in turn fill it as the large one does.");
    println!("{:>10}{:>10}{:>8}{:>8}{:>8}", ROWS[0], ROWS[1], "time", "in turn", "memory");
    let texts = ROWS.map(table);
    let load = |table: usize| Document::parse_html(&texts[table / SMALL]);
    report("loading", measure(load));
    report("loading and the first query", measure(|table| load(table).and_then(|page| page.exists("a"))));
    let documents = (0..=SMALL).map(load).collect::<elkweri::Result<Vec<_>>>()?;
    for case in common::on_page(&common::cases()?, Path::new("")) {
        let query = case.parse()?;
        documents[0].evaluate(&query)?;
        report(&case.query, measure(|table| documents[table].evaluate(&query)));
    }
    for (column, name) in ["time", "time, in turn", "memory"].into_iter().enumerate() {
        let growth = || rows.iter().map(|row| row[column]);
        let (most, over) = (growth().fold(0.0, f64::max), growth().filter(|times| *times > 15.0).count());
        println!("{name}: at most {most:.1} times; {over} of {} grow more than 15 times", rows.len());
    }
    Ok(())
}
