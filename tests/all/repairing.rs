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
    check(second, old, &rows("Oolong Sencha Assam Maté"), &[Unsure]);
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
fn a_position_among_cells_or_like_controls_is_kept() {
    let row = |cells: &str| format!("<table><tr><td>Shop{cells}Search</button></table>");
    check("//td[2]/button", &row("<td><button>"), &row("<td>New<td><button>"), &[Unsure]);
    let [save, drop] = ["<button>Save</button>", "<button>Delete</button>"];
    check("//button[1]", &[save, drop].concat(), &[drop, save].concat(), &[Unsure]);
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
    check("//form/*[1]", old, &form("<div><a id=save class=primary>Save</a></div>"), &[Unsure]);
    check("//form/*[1]", old, &form("<div><button id=save><!--it-->Save</button></div>"), &[Repaired]);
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
    let new = "<ul><li class=Tea><!--it-->Sencha<li class=Tea><!--it-->Assam<li>More</ul>";
    check("//*[@class='tea']", old, new, &[Repaired]);
    check("//li[position()<3]", old, new, &[Unchanged]);
    check("//li", old, "<ul><li class=tea>Sencha<li>More</ul>", &[Unsure]);
}

#[test]
fn a_query_that_never_worked_is_an_error() {
    let page = html("<p>");
    assert!(Repairer::new(&page, &page).repair("a").unwrap_err().message().contains("old page"));
}

/// The status, with the elements of the repair or else that of the first candidate.
fn verdict(selector: &str, old: &str, new: &str) -> (elkweri::RepairStatus, Vec<String>) {
    let (old, new) = (html(old), html(new));
    let repair = Repairer::new(&old, &new).repair(Query::css(selector)).unwrap();
    let first = repair.candidates.first().map(|(element, _)| element);
    (repair.status, repair.elements.iter().chain(first).map(|element| format!("{element:?}")).collect())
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
    assert_eq!(moved, (Unsure, vec![r#"<button id="del-7">"#.to_owned()]));
}

#[test]
fn a_shown_element_is_not_repaired_to_a_hidden_twin() {
    let old = "<form><input name=card><button id=pay>Pay</button></form>";
    let new = "<form><input name=card><button hidden>Pay</button><footer><button class=b>Pay</button></footer></form>";
    assert_eq!(verdict("#pay", old, new), (Unsure, vec![r#"<button class="b">"#.to_owned()]));
}

#[test]
fn a_position_outlives_wrappers_but_not_another_place() {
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
    assert_eq!(verdict(cell, old, &headed("<td><b>5</b><td><b>9</b>")), (Unsure, vec!["<b>".to_owned()]));
    assert_ne!(verdict(cell, old, &headed("<td><b>9</b><td><b>5</b>")).0, Repaired);
}

/// The repair of a locator after these replacements in the markup: the new locator, or `? ` and the first candidate.
/// Then the reason, and that of the candidate.
fn answer(locator: &str, markup: &str, changes: &[(&str, &str)]) -> (String, String) {
    let old = format!("<h1>Lamp</h1><main>{markup}</main><footer>Since 1921</footer>");
    let new = changes.iter().fold(old.clone(), |page, (from, to)| page.replace(from, to));
    let (old, new) = (html(&old), html(&new));
    let query = if locator.starts_with(['/', '(']) { Query::xpath(locator) } else { Query::css(locator) };
    let repair = Repairer::new(&old, &new).repair(query).unwrap();
    match (repair.translation, repair.candidates.first()) {
        (Some(locator), _) => (locator.into(), repair.reason),
        (None, Some((_, first))) => {
            (format!("? {}", first.translation), format!("{} | {}", repair.reason, first.reason))
        }
        (None, None) => (repair.status.to_string(), repair.reason),
    }
}

#[track_caller]
fn mends(locator: &str, markup: &str, changes: &[(&str, &str)], expected: &str) {
    let (given, reason) = answer(locator, markup, changes);
    assert_eq!(given, expected, "{reason}");
}

#[test]
fn a_class_is_sure_only_if_it_is_respelled() {
    let class = |old: &str, new: &str, doubt: &str| {
        mends(
            &format!(".{old}"),
            &format!("<p class={old}>Brass</p>"),
            &[(old, new)],
            &format!("{doubt}.{new}"),
        );
    };
    class("lamp-name", "lampName", "");
    class("Lamp_name__x7Kq2", "Lamp_name__p9Zr4", "");
    class("css-1a2b3c", "css-9z8y7x", "");
    for (old, new) in [
        ("lamp-name", "lamp-title"),
        ("loggedIn", "loggedOut"),
        ("stars-5", "stars-2"),
        ("Tag_gold__x7Kq2", "Tag_tin__p9Zr4"),
        ("step1of3", "step2of3"),
        ("tint-ff00a1", "tint-a1b2ff"),
    ] {
        class(old, new, "? ");
    }
}

#[test]
fn a_name_is_sure_only_on_a_named_control_or_a_container_that_is_the_same() {
    let button = "<button id=save>Save</button>";
    mends("#save", button, &[("=save", "=store")], "#store");
    mends("#save", button, &[("=save", "=save-2")], "? #save-2");
    mends("#save", button, &[("=save", "=store class=d-none")], "? #store");
    mends("#save", button, &[("=save", "=store disabled")], "? #store");
    mends("#save", button, &[("=save", "=store"), ("Lamp", "Sign in")], "? #store");
    mends("#save", "<button id=save></button>", &[("=save", "=store")], "? #store");
    mends("#check-pass", "<span id=check-pass>Login</span>", &[("pass", "fail")], "? #check-fail");
    let cart = "<div id=cart><p class=item>Shade</p> 1 item</div>";
    mends("#cart .item", cart, &[("cart", "basket")], "#basket .item");
    mends("#cart .item", cart, &[("cart", "basket"), ("1 item", "Sold out")], "? #basket .item");
}

#[test]
fn a_tag_is_sure_only_with_the_same_role() {
    mends("h2.price", "<h2 class=price>20</h2>", &[("h2", "h3")], "h3.price");
    mends("del.price", "<del class=price>20</del>", &[("del", "span")], "? span.price");
    let (input, button) = ("<input type=submit value='Log in'>", "<button>Log in</button>");
    mends("input[value='Log in']", input, &[(input, button)], "//button[normalize-space()='Log in']");
    mends("input[type=submit]", input, &[(input, button)], "button:not([type])");
}

#[test]
fn an_element_that_leaves_its_container_is_not_sure() {
    let (item, lists) = (
        "<a href=/7>Lunch</a>",
        "<div id=inbox><b>Inbox</b><a href=/7>Lunch</a></div><div id=spam><b>Spam</b></div>",
    );
    for locator in ["#inbox a", "/html/body/main/div[1]/a"] {
        let (given, reason) = answer(locator, lists, &[(item, ""), ("Spam</b>", &format!("Spam</b>{item}"))]);
        assert!(given.starts_with('?'), "{given}: {reason}");
    }
}

#[test]
fn a_field_is_followed_from_its_label_into_a_wrapper() {
    let form =
        "<div><label>Town</label><input name=town></div><div><label>Street</label><input name=street></div>";
    let wrapped = [("<input", "<span><input"), ("></div>", "></span></div>")];
    mends(
        "//label[.='Street']/following-sibling::input",
        form,
        &wrapped,
        "//label[.='Street']/following-sibling::span[1]//input",
    );
}

#[test]
fn a_lost_condition_is_replaced_by_one_that_sets_the_same_elements_apart() {
    let tabs = "<ul><li class=active><a>Stock</a><li><a>Orders</a><li><a>Notes</a></ul>";
    let restyled = |mark: &'static str| [("<li class=active><a", mark), ("<li>", "<li class=nav-item>")];
    mends("li.active > a", tabs, &restyled("<li><a class=active"), "? li > a.active");
    mends("li.active > a", tabs, &restyled("<li><a aria-current=page"), "? li > a[aria-current=\"page\"]");
    mends(
        ".modal.in",
        "<div class='modal fade in'><h2>Rename</h2></div>",
        &[("fade in", "fade show")],
        "? .modal.show",
    );
    let fields =
        "<p class='field bad'><label>Town <input></label><p class=field><label>Street <input></label>";
    let marked = [("'field bad'><label>Town <input", "field><label>Town <input class=is-invalid")];
    mends(".field.bad", fields, &marked, "? .field:has(> label > .is-invalid)");
    mends("li.hit", "<ul><li class=hit>Ash<li class=hit>Elm<li>More</ul>", &[("hit", "match")], "? li.match");
}

#[test]
fn an_edit_keeps_the_spelling_of_what_did_not_change() {
    let field =
        "<form class=wide><label for=price class=plain>Price</label><input id=price type=number></form>";
    mends(
        "//FORM//input[@type = \"number\" and @id='price']",
        field,
        &[("=price", "=cost")],
        "//FORM//input[@type = \"number\" and @id='cost']",
    );
    mends("form>label.plain[for='price']", field, &[("plain", "bold")], "? form>label[for='price'].bold");
    mends("//label[text()='Price']", field, &[("Price", "Cost")], "? //label[text()='Cost']");
    mends("//form[input[@id='price']]", field, &[("=price", "=cost")], "//form[input[@id='cost']]");
}

#[test]
fn a_candidate_names_what_it_drops() {
    let (given, reason) = answer(
        "#news:checked",
        "<label><input type=checkbox id=news checked> News</label>",
        &[(" checked", "")],
    );
    assert_eq!(given, "? #news");
    assert!(reason.contains("| it drops `:checked`"), "{reason}");
}

#[test]
fn a_reason_shows_the_words_that_differ() {
    let start = "Thank you for your order of the brass lamp with the green shade, which";
    let (_, reason) = answer(
        "#note",
        &format!("<p id=note>{start} was sent</p>"),
        &[("=note", "=notice"), ("was", "was not")],
    );
    assert!(
        reason.starts_with(r#"its text is "… shade, which was not sent", and was "… shade, which was sent""#),
        "{reason}"
    );
}

#[test]
fn what_is_left_of_a_locator_leads_to_an_element_that_was_rebuilt() {
    let old = "<div id=kind><b>Choose</b><div class=menu><p>Green<p>Black</div></div>";
    let new = "<button id=kind aria-controls=popup>Choose</button></main><ul id=popup class=options><li><i>Green</i><li><i>Black</i></ul>";
    assert!(answer("#kind .menu", old, &[(old, new)]).0.contains("options"));
    let old = "<div id=price><div class=rail><div role=slider class=handle></div></div></div>";
    let new = "<div id=price><input type=number><span><span><span role=slider data-side=low></span></span></span></div>";
    assert!(answer("#price div[role=slider]", old, &[(old, new)]).0.ends_with("#price span[role=slider]"));
    mends("#price div[role=slider]", old, &[(old, "")], "gone");
}

#[track_caller]
fn status(css: &str, old: &str, new: &str) -> RepairStatus {
    Repairer::new(&html(old), &html(new)).repair(Query::css(css).unwrap()).unwrap().status
}

#[test]
fn what_moves_or_changes_within_an_element_is_never_sure() {
    let page = |class: &str, content: &str| format!("<h1>Shop</h1><div class={class}>{content}</div>");
    for (old, new) in [
        (
            "<select><option selected>Sweden<option>Norway</select>",
            "<select><option>Sweden<option selected>Norway</select>",
        ),
        ("<p><img src=ok.png>Tea<p>Pot", "<p>Tea<p><img src=ok.png>Pot"),
        ("Tea <span>$10</span>", "Tea <del>$10</del>"),
        ("Tea <img src=a.png alt=passed>", "Tea <img src=a.png alt=failed>"),
    ] {
        assert_eq!(status(".tea-box", &page("tea-box", old), &page("teaBox", old)), Repaired, "{old}");
        assert_eq!(status(".tea-box", &page("tea-box", old), &page("teaBox", new)), Unsure, "{new}");
    }
}

#[test]
fn a_word_is_no_hash_and_a_sign_is_no_separator() {
    let page = |attribute: &str| format!("<h1>Shop</h1><p {attribute}>Assam</p>");
    for (css, old, new, expected) in [
        (".form_field__x7Kq2", "class=form_field__x7Kq2", "class=form_field__p9Zr4", Repaired),
        (".form_field__valid", "class=form_field__valid", "class=form_field__error", Unsure),
        ("[data-order=due-date]", "data-order=due-date", "data-order=due_date", Repaired),
        ("[data-order=date]", "data-order=date", "data-order=-date", Unsure),
        ("[data-type='A+']", "data-type=A+", "data-type=A-", Unsure),
    ] {
        assert_eq!(status(css, &page(old), &page(new)), expected, "{new}");
    }
}
