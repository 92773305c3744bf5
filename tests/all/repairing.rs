//! What becomes of a query when its page changes.

use elkweri::RepairStatus::{self, Gone, Repaired, Unchanged, Unsure};
use elkweri::{Query, Repairer};

use crate::support::html;

/// In the new page, the comment `<!--it-->` is the first child of each element that must be found.
#[track_caller]
fn check(xpath: &str, old: &str, new: &str, allowed: &[RepairStatus]) {
    let (old, new) = (html(old), html(new));
    let repair = Repairer::new(&old, &new).repair(Query::xpath(xpath).unwrap()).unwrap();
    assert!(allowed.contains(&repair.status), "{repair:?}");
    assert_eq!(repair.elements, new.all(Query::xpath("//*[comment()='it']").unwrap()).unwrap(), "{repair:?}");
    assert_eq!(
        (repair.translation.is_none(), !repair.candidates.is_empty()),
        (repair.elements.is_empty(), repair.status == Unsure)
    );
}

/// A `*` after a name marks that row's button.
fn rows(names: &str) -> String {
    let row = |name: &str| {
        let mark = if name.ends_with('*') { "<!--it-->" } else { "" };
        format!(
            "<tr><th>{}<td>4.20<td><button class=remove>{mark}Remove</button>",
            name.trim_end_matches('*')
        )
    };
    format!("<h1>Teas</h1><table>{}</table>", names.split(' ').map(row).collect::<String>())
}

#[test]
fn a_button_follows_its_row_and_goes_with_it() {
    let (second, old) = ("//tr[2]//button", &rows("Sencha Assam Maté"));
    check(second, old, &rows("Sencha Assam* Maté Oolong"), &[Unchanged]);
    check(second, old, &rows("Oolong Sencha Assam* Maté"), &[Repaired]);
    check(second, old, &rows("Maté Sencha Assam"), &[Unsure]);
    check(second, old, &rows("Sencha Maté"), &[Gone]);
    check(second, old, &rows("Sencha Oolong Maté"), &[Gone, Unsure]);
}

#[test]
fn only_a_path_from_the_root_follows_an_entry_of_a_menu_that_lost_another() {
    let page = |start: &str, names: &str| {
        let entry = |name: &str| format!("<li><a href=/>{}</a>", name.replace('*', "<!--it-->"));
        format!("<{start}><ul>{}</ul>", names.split(' ').map(entry).collect::<String>())
    };
    let third = |xpath: &str, start: &str, names: &str, status: RepairStatus| {
        check(xpath, &page(start, "Home Teas Pots Help"), &page(start, names), &[status]);
    };
    let path = "/html/body/*/ul/li[3]/a";
    third(path, "nav", "Home Pots* Help", Repaired);
    third(path, "nav", "Home Pots Teas Help", Unsure);
    third("//li[3]/a", "nav", "Home Pots Help", Unsure);
    for start in ["main", "nav aria-label=Breadcrumb", "div class=has-navbar"] {
        third(path, start, "Home Pots Help", Unsure);
    }
}

#[test]
fn a_column_is_no_claim_in_a_table_that_only_lays_things_out() {
    let page = |role: &str, cells: &str| format!("<table {role}><tr><td>Shop{cells}Search</button></table>");
    let (second, old) = ("//td[2]/button", "<td><button>");
    let role = "role=presentation";
    check(second, &page(role, old), &page(role, "<td>New<td><button><!--it-->"), &[Repaired]);
    check(second, &page("", old), &page("", "<td>New<td><button>"), &[Unsure]);
}

#[test]
fn one_of_several_equal_elements_is_unsure_once_their_number_changes() {
    check("//tr[2]//button", &rows("a a a"), &(rows("a a* a") + "<p>"), &[Unchanged]);
    check("//tr[2]//button", &rows("a a a"), &rows("a a"), &[Unsure]);
}

#[test]
fn an_element_is_known_through_a_new_id_wrapper_or_tag_but_not_a_new_text() {
    let old = "<form><button id=save class=primary>Save</button><button id=cancel>Cancel</button></form><p id=total>4.20";
    let form = |first: &str| format!("<form>{first}<button id=cancel>Cancel</button></form><p id=total>4.20");
    check(
        "//*[@id='save']",
        old,
        &form("<button id=submit class=primary><!--it-->Save</button>"),
        &[Repaired],
    );
    check("//form/*[1]", old, &form("<div><a id=save class=primary><!--it-->Save</a></div>"), &[Repaired]);
    check("//*[.='Save']", old, &form("<button id=save class=primary>Keep</button>"), &[Unsure]);
    check("//button[1]", old, &form(""), &[Gone]);
    check("//button[1]", old, &form("<button id=delete class=danger>Delete</button>"), &[Gone, Unsure]);
    let plain = |text: &str| {
        format!("<h1>Post</h1><div><button class=b>{text}</button><button class=b>Back</button></div>")
    };
    check("//button[1]", &plain("Save draft"), &plain("Delete draft"), &[Unsure]);
    check("//p", old, &old.replace("4.20", "<!--it-->9.99"), &[Unchanged]);
}

#[test]
fn a_query_for_several_elements_gets_one_locator() {
    let old = "<ul><li class=tea>Sencha<li class=tea>Assam<li>More</ul>";
    let new = "<ul><li class=item><!--it-->Sencha<li class=item><!--it-->Assam<li>More</ul>";
    check("//*[@class='tea']", old, new, &[Repaired]);
    check("//li[position()<3]", old, new, &[Unchanged]);
    check("//li", old, "<ul><li class=tea>Sencha<li>More</ul>", &[Unsure]);
}

#[test]
fn a_query_that_never_worked_is_an_error() {
    let page = html("<p>");
    assert!(Repairer::new(&page, &page).repair("a").unwrap_err().message().contains("old page"));
}

fn verdict(selector: &str, old: &str, new: &str) -> (elkweri::RepairStatus, Vec<String>) {
    let (old, new) = (html(old), html(new));
    let repair = Repairer::new(&old, &new).repair(Query::css(selector)).unwrap();
    (repair.status, repair.elements.iter().map(|element| format!("{element:?}")).collect())
}

#[test]
fn a_control_goes_with_its_item() {
    let table = |rows: [(u8, &str); 3]| {
        let rows = rows
            .map(|(id, name)| format!("<tr><td>{name}<td>in stock<td><button id=del-{id}>Delete</button>"));
        format!("<table>{}", rows.concat())
    };
    let old = table([(1, "Ash"), (2, "Birch"), (3, "Cedar")]);
    for new in [[(1, "Ash"), (3, "Cedar"), (4, "Elm")], [(1, "Ash"), (2, "Elm"), (3, "Cedar")]] {
        assert!(matches!(verdict("#del-2", &old, &table(new)).0, Unsure | Gone));
    }
    let moved = verdict("#del-2", &old, &table([(7, "Birch"), (8, "Ash"), (9, "Cedar")]));
    assert_eq!(moved, (Repaired, vec![r#"<button id="del-7">"#.to_owned()]));
}

#[test]
fn a_shown_element_is_not_repaired_to_a_hidden_twin() {
    let old = "<form><input name=card><button id=pay>Pay</button></form>";
    let new = "<form><input name=card><button hidden>Pay</button><footer><button class=b>Pay</button></footer></form>";
    assert_eq!(verdict("#pay", old, new), (Repaired, vec![r#"<button class="b">"#.to_owned()]));
}

#[test]
fn a_position_outlives_wrappers_and_new_headers_but_not_another_place() {
    let card = |name: &str| format!("<div class=card><h3>{name}</h3><a href=/{name}>Open</a></div>");
    let cards = |names: &str, wrapper: &str| {
        let each = names.split(' ').map(|name| wrapper.replace('*', &card(name)));
        format!("<main>{}</main>", each.collect::<String>())
    };
    let (old, second) = (cards("Ash Elm Oak", "*"), "main > div:nth-child(2) > a");
    assert_eq!(
        verdict(second, &old, &cards("Ash Elm Oak", "<section>*</section>")),
        (Repaired, vec![r#"<a href="/Elm">"#.to_owned()])
    );
    assert_eq!(verdict(second, &old, &cards("Elm Ash Oak", "<section>*</section>")).0, Unsure);
    let (old, cell) = ("<table id=a><tr><td><b>5</b><td><b>9</b></table>", "#a td:nth-child(2) b");
    let headed = |row: &str| format!("<table id=b><thead><tr><th>Net<th>Gross<tbody><tr>{row}</table>");
    assert_eq!(verdict(cell, old, &headed("<td><b>5</b><td><b>9</b>")).0, Repaired);
    assert_ne!(verdict(cell, old, &headed("<td><b>9</b><td><b>5</b>")).0, Repaired);
}

/// The repair of a selector, after these replacements in the markup.
fn mended(selector: &str, markup: &str, changes: &[(&str, &str)]) -> Option<String> {
    let old = format!("<h1>Lamp</h1><main>{markup}</main><footer>Since 1921</footer>");
    let new = html(&changes.iter().fold(old.clone(), |page, (from, to)| page.replace(from, to)));
    let query = if selector.starts_with('/') { Query::xpath(selector) } else { Query::css(selector) };
    Repairer::new(&html(&old), &new).repair(query).unwrap().translation.map(String::from)
}

#[test]
fn a_class_that_is_a_value_is_kept_and_one_that_is_a_name_is_replaced() {
    let class = |tag: &str, text: &str, old: &str, new: &str| {
        mended(&format!(".{old}"), &format!("<{tag} class={old}>{text}</{tag}>"), &[(old, new)])
    };
    for (old, new) in [("theme-dark", "theme-light"), ("stars-5", "stars-2"), ("in-stock", "out-of-stock")] {
        assert_eq!(class("p", "Brass", old, new), None, "{old}");
    }
    assert_eq!(class("p", "Brass", "tag--gold", "tag--tin"), None);
    assert_eq!(class("i", "", "fa-check", "fa-times"), None);
    assert_eq!(class("button", "", "trash", "share"), None);
    for (old, new) in [("theme-dark", "dark-theme"), ("lamp-name", "lamp-title"), ("tag--gold", "pill--gold")]
    {
        assert_eq!(class("p", "Brass", old, new), Some(format!(".{new}")));
    }
    assert_eq!(class("i", "", "fa-check", "bi-check").as_deref(), Some(".bi-check"));
}

#[test]
fn a_marking_and_a_container_are_claims() {
    assert_eq!(mended("del.price", "<del class=price>20</del>", &[("del", "span")]), None);
    assert_eq!(mended("del.price", "<del class=price>20</del>", &[("del", "s")]).as_deref(), Some("s.price"));
    let (cart, item) =
        ("<div id=cart><p class=item>Shade</p></div><div id=later></div>", "<p class=item>Shade</p>");
    assert_eq!(mended("#cart .item", cart, &[(item, ""), ("later>", &format!("later>{item}"))]), None);
    assert_eq!(mended("#cart .item", cart, &[("cart", "basket")]).as_deref(), Some("#basket .item"));
}

#[test]
fn a_field_is_followed_from_its_label_into_a_wrapper() {
    let form =
        "<div><label>Town</label><input name=town></div><div><label>Street</label><input name=street></div>";
    let wrapped = [("<input", "<span><input"), ("></div>", "></span></div>")];
    assert_eq!(
        mended("//label[.='Street']/following-sibling::input", form, &wrapped).as_deref(),
        Some("//label[.='Street']/following-sibling::span[1]//input")
    );
}
