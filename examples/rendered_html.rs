//! Asserts on the HTML that a function renders, then shows how a failure reads: `cargo run --example rendered_html`.

use elkweri::{Document, tags::*};

fn render_basket(items: &[(&str, u32)]) -> String {
    let rows: String =
        items.iter().map(|(sku, count)| format!("<tr data-sku={sku}><td>{count}</td></tr>")).collect();
    format!("<h1>Basket ({})</h1><table>{rows}</table><button name=check_out>Pay</button>", items.len())
}

fn main() -> elkweri::Result<()> {
    let page = Document::parse_html(&render_basket(&[("A1", 2), ("B2", 1)]))?;

    page.assert_text("h1", "Basket (2)");
    page.assert_absent(x().class("error"));
    page.assert_values(table() >> tr(), "data-sku", &["A1", "B2"]);
    page.assert_count("tr", 2).assert_count("td", 2..);

    // `page.assert_exists` would panic with this text.
    if let Some(why) = page.explain("button(name='checkout')", 1)? {
        println!("{why}");
    }
    Ok(())
}
