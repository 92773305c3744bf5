//! Prints the price list of a saved page: `cargo run --example scrape [PAGE]`.

use elkweri::{Document, Query, tags::*};

fn main() -> elkweri::Result<()> {
    let page = Document::open(std::env::args().nth(1).unwrap_or("fixtures/shop.html".into()))?;
    // Parsed once, used for every row.
    let (name, price) = (Query::css("th > a")?, Query::xpath("number(td[@class='price'])")?);
    for row in (&page >> table().id("teas") >> tr().not_(x().class("sold-out"))).select()?.elements() {
        let link = row.select(&name)?;
        println!("{}\t{}\t{}", link.texts().concat(), row.evaluate(&price)?, link.values("href").concat());
    }
    Ok(())
}
