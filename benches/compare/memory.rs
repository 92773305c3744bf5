//! Peak memory, as the growth of a fresh process's resident set. It reads Linux's `/proc`.

use std::path::Path;
use std::process::Command;

use elkweri::Document;

use crate::common::Result;

pub const FLAG: &str = "--peak-memory-of";

/// KiB for loading, for loading and building the index with its ids, classes and text, and for scraper's loading.
pub fn peaks(page: &Path) -> Result<[f64; 3]> {
    let peak = |who| -> Result<f64> {
        let output = Command::new(std::env::current_exe()?).args([FLAG, who]).arg(page).output()?;
        Ok(String::from_utf8(output.stdout)?.trim().parse()?)
    };
    Ok([peak("loading")?, peak("index")?, peak("scraper")?])
}

/// Runs in the fresh process.
pub fn report(who: &str, page: &Path) -> Result<()> {
    let work = |text: &str| -> Result<()> {
        if who == "scraper" {
            std::hint::black_box(crate::common::scraper_page(text));
            return Ok(());
        }
        let document = Document::parse_html(text)?;
        if who == "index" {
            document.select("x('#a') | x('.a') | x.text_is('a')")?;
        }
        Ok(())
    };
    // A small page first, so that the program's own code is not counted.
    work("<p id=a class=a>a")?;
    let before = status("VmRSS:")?;
    work(&std::fs::read_to_string(page)?)?;
    println!("{}", status("VmHWM:")?.saturating_sub(before).max(1));
    Ok(())
}

fn status(field: &str) -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next());
    Ok(value.ok_or("no such field")?.parse()?)
}
