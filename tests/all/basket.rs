use elkweri::{Document, tags::*};

fn render_basket(teas: &[&str]) -> String {
    let items: String = teas.iter().map(|tea| format!("<li class=tea>{tea}</li>")).collect();
    format!("<main><h1>Basket ({})</h1><ul>{items}</ul><button>Pay</button></main>", teas.len())
}

#[test]
fn the_basket_lists_its_teas() -> elkweri::Result<()> {
    let page = Document::parse_html(&render_basket(&["Sencha", "Assam"]))?;

    page.assert_text(role("heading"), "Basket (2)");
    page.assert_contains_html(r#"<li class="tea">Assam</li>"#, 1);
    insta::assert_snapshot!(page.one(role("main"))?.aria_snapshot(), @r#"
    - main:
      - heading "Basket (2)" [level=1]
      - list:
        - listitem: Sencha
        - listitem: Assam
      - button "Pay"
    "#);
    Ok(())
}
