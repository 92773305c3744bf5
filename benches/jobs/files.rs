//! Large XML, whole and streamed, each run in a process of its own beside lxml.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use elkweri::{Document, Query};
use serde::Deserialize;
use serde_json::json;

use crate::common::peer::{Peer, python};
use crate::common::{Ratios, Result};

pub const FLAG: &str = "--read-xml";
const PRODUCTS: &str = "//product[@stock='3']/name/text()";
const ORDERS: &str = "//order[@status='open']/total/text()";
const MB: usize = 1_000_000;

#[derive(Deserialize)]
struct Run {
    seconds: f64,
    megabytes: f64,
    /// Of what it printed.
    digest: String,
}

fn write_feed(path: &Path, bytes: usize) -> Result<()> {
    let (mut file, mut written) = (BufWriter::new(File::create(path)?), 0);
    file.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<products>\n")?;
    for n in 0.. {
        let record = format!(
            "<product sku=\"S{n}\" stock=\"{}\">\n  <name>Tea {n} &amp; pot</name>\n  <price currency=\"EUR\">{}.{:02}</price>\n  \
             <link>https://example.com/teas/{n}</link>\n  <about>Picked in week {} and dried on the hill, lot {n}.</about>\n</product>\n",
            n % 10,
            n % 90,
            n % 100,
            n % 52
        );
        file.write_all(record.as_bytes())?;
        written += record.len();
        if written >= bytes {
            break;
        }
    }
    Ok(file.write_all(b"</products>\n")?)
}

fn write_orders(path: &Path) -> Result<()> {
    let order = |n: usize| {
        let (status, customer, item) = (["open", "paid", "sent"][n % 3], n % 50_000, n % 9000);
        format!(
            "<order id=\"{n}\" status=\"{status}\"><customer>Customer {customer}</customer>\
             <item>SKU-{item}</item><total>{}.{:02}</total></order>\n",
            n % 900,
            n % 100
        )
    };
    Ok(std::fs::write(path, format!("<orders>\n{}</orders>\n", (0..600_000).map(order).collect::<String>()))?)
}

/// Runs in the fresh process.
pub fn read_xml(path: &str, xpath: &str) -> Result<()> {
    let document = Document::open(path)?;
    println!("{}", document.select(Query::xpath(xpath)?)?.texts().join("\n"));
    Ok(())
}

/// The quickest of some runs of each, taken in turns.
fn race(peer: &mut Peer, turns: usize, commands: [&[&str]; 2]) -> Result<[Run; 2]> {
    let mut runs: [Vec<Run>; 2] = Default::default();
    for turn in 0..2 * turns {
        runs[turn % 2].push(peer.ask(json!({"measure": commands[turn % 2]}))?);
    }
    let [ours, theirs] = runs
        .map(|all| all.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there was a turn"));
    println!(
        "ours {:.2} s and {:.0} MB, lxml {:.2} s and {:.0} MB",
        ours.seconds, ours.megabytes, theirs.seconds, theirs.megabytes
    );
    if ours.digest == theirs.digest { Ok([ours, theirs]) } else { Err("the answers differ".into()) }
}

pub fn run(peer: &mut Peer, ratios: &mut Ratios) -> Result<()> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let (path, python, own) = (folder.path().join("feed.xml"), python(), std::env::current_exe()?);
    let (name, own) = (&*path.to_string_lossy(), &*own.to_string_lossy());

    // Its time and memory over lxml's, as a whole load and through the command.
    let mut compare = |xpath: &str, names: [[&'static str; 2]; 2]| -> Result<()> {
        let whole: &[&str] = &[own, FLAG, name, xpath];
        let command: &[&str] = &[env!("CARGO_BIN_EXE_elkweri"), "select", "--xpath", xpath, name];
        for (ours, [time, memory]) in [whole, command].into_iter().zip(names) {
            let [ours, lxml] = race(peer, 3, [ours, &[&python, "benches/feed.py", name, xpath]])?;
            ratios.add(time, Some(ours.seconds), Some(lxml.seconds));
            ratios.add(memory, Some(ours.megabytes), Some(lxml.megabytes));
        }
        Ok(())
    };

    println!("\nReading and querying 50 MB of XML");
    write_feed(&path, 50 * MB)?;
    compare(
        PRODUCTS,
        [
            ["50 MB of XML, a whole load's time / lxml's", "50 MB of XML, a whole load's memory / lxml's"],
            ["50 MB of XML, `select`'s time / lxml's", "50 MB of XML, `select`'s memory / lxml's"],
        ],
    )?;

    println!("\nReading and querying 600,000 small orders");
    write_orders(&path)?;
    compare(
        ORDERS,
        [
            [
                "600,000 orders, a whole load's time / lxml's",
                "600,000 orders, a whole load's memory / lxml's",
            ],
            ["600,000 orders, `select`'s time / lxml's", "600,000 orders, `select`'s memory / lxml's"],
        ],
    )?;

    println!("\nStreaming records from 1 GB of XML to CSV");
    write_feed(&path, 1000 * MB)?;
    let fields = ["--field=sku=@sku", "--field=name=name", "--field=price=price"];
    let command = [
        &[env!("CARGO_BIN_EXE_elkweri"), "select", "--stream=product", "--xpath", "--csv"],
        &fields[..],
        &[".", name],
    ]
    .concat();
    let [ours, lxml] = race(peer, 1, [&command, &[&python, "benches/feed.py", name]])?;
    ratios.add("streaming 1 GB, our time / iterparse's", Some(ours.seconds), Some(lxml.seconds));
    Ok(())
}
