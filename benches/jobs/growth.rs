//! Locators and fields: against loading on the largest page, and from 5,000 rows to 50,000.

use std::path::Path;

use elkweri::{Document, Fields, Query, Repairer, Suggester};

use crate::common::{Ratios, Result, best};

const ELEMENTS: usize = 100;

/// Seconds for loading, suggesting and repairing. `new` is a later version of the page.
fn locate(old: &str, new: &str, elements: &str) -> Result<[f64; 3]> {
    let page = Document::parse_html(old)?;
    let paths = page.select(elements)?.paths();
    let queries = paths.iter().step_by(paths.len().div_ceil(ELEMENTS).max(1)).map(|path| Query::xpath(path));
    let queries = queries.collect::<elkweri::Result<Vec<_>>>()?;
    let suggest = || -> elkweri::Result<()> {
        let page = Document::parse_html(old)?;
        let suggester = Suggester::new(&page);
        queries.iter().try_for_each(|query| suggester.suggest(page.one(query)?).map(drop))
    };
    let repair = || -> elkweri::Result<()> {
        let (old, new) = (Document::parse_html(old)?, Document::parse_html(new)?);
        let repairer = Repairer::new(&old, &new);
        queries.iter().try_for_each(|query| repairer.repair(query).map(drop))
    };
    suggest().and_then(|()| repair())?;
    Ok([best(5, || Document::parse_html(old)), best(3, suggest), best(3, repair)])
}

fn table(rows: usize) -> String {
    let row =
        |n| format!("<tr><th><a href=/teas/{n}>Tea {n}</a><td class=price>4.20<td><button>Remove</button>");
    format!("<!DOCTYPE html><table>{}</table>", (0..rows).map(row).collect::<String>())
}

pub fn run(largest: &Path, ratios: &mut Ratios) -> Result<()> {
    let old = String::from_utf8_lossy(&std::fs::read(largest)?).into_owned();
    let [load, suggest, repair] =
        locate(&old, &old.replace("<p>", "<p class=new>New ").replace("<li>", "<li><i></i>"), "a")?;
    ratios.add("suggest for 100 elements / loading the page", Some(suggest), Some(load));
    ratios.add("repair of 100 queries / loading the page", Some(repair), Some(load));

    let long = table(30_000);
    let suggest = || -> elkweri::Result<()> {
        let page = Document::parse_html(&long)?;
        let suggester = Suggester::new(&page);
        page.all("td")?.into_iter().take(1000).try_for_each(|cell| suggester.suggest(cell).map(drop))
    };
    suggest()?;
    let load = best(3, || Document::parse_html(&long));
    ratios.add("suggest for 1,000 cells / loading their 30,000 rows", Some(best(3, suggest)), Some(load));

    let fields = Fields::new()
        .field("name", "th")?
        .field("price", "x('.price')")?
        .field("url", "a['href']")?
        .field("next", "scope ^ tr")?;
    let measure = |rows| -> Result<[f64; 3]> {
        let old = table(rows);
        let records = || Document::parse_html(&old).and_then(|page| page.select("tr")?.records(&fields));
        records()?;
        let [_, suggest, repair] =
            locate(&old, &old.replace("<table>", "<table><tr><th>New").replace("4.20", "4.30"), "button")?;
        Ok([best(5, records), suggest, repair])
    };
    let (small, large) = (measure(5_000)?, measure(50_000)?);
    for (place, name) in
        ["fields, 50,000 rows / 5,000", "suggest, 50,000 rows / 5,000", "repair, 50,000 rows / 5,000"]
            .into_iter()
            .enumerate()
    {
        ratios.add(name, Some(large[place]), Some(small[place]));
    }
    Ok(())
}
