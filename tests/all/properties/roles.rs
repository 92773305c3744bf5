use elkweri::{Query, Target, Translator, tags};
use proptest::prelude::*;

use super::check;
use super::generate::{Text, filled, joined, one_of};
use crate::support::html;

const ROLES: &str = "button link textbox combobox listbox banner complementary region form none generic img \
    cell gridcell rowheader columnheader row listitem list group option";

fn page() -> Text {
    let attributes = joined(
        one_of(
            " role=button¦ role='odd LINK button'¦ role='region form main'¦ role='presentation image'¦ role=none¦ role=grid¦ role¦\
             \x20aria-label=a¦ title=' '¦ aria-labelledby='c b'¦ aria-owns=a¦ id=a¦ id=b¦ for=a¦ for¦ href¦ alt¦ tabindex=0¦ disabled¦ list=b¦ size=2x¦\
             \x20type=SUBMIT¦ type=search¦ type=hidden¦ scope=row¦ open¦ hidden¦ style='DISPLAY: none'¦ style='display:none;display:a'",
        ),
        2,
    );
    let leaf = filled(
        "a¦ b¦<inputA>¦<inputA>¦<imgA>¦<textareaA>a</textarea>¦<selectA><optionB>b</select>¦<datalistA><optionB></datalist>¦\
         <svg><aA/><gB/><defs><aA/></defs></svg>",
        attributes.clone(),
        attributes.clone(),
    );
    let page = leaf.prop_recursive(3, 30, 4, move |inner| {
        filled(
            "<labelA>B</label>¦<labelA>aB</label>¦<aA>B</a>¦<headerA>B</header>¦<sectionA>B</section>¦<asideA>B</aside>¦<formA>B</form>¦\
             <ulA><li>B</ul>¦<tableA><th>B<td>B<thA></table>¦<detailsA><summary>B</summary><summary>B</details>¦<videoA>B</video>",
            attributes.clone(),
            joined(inner, 4),
        )
    });
    joined(page.boxed(), 8)
}

#[test]
fn an_edit_elsewhere_changes_no_role_and_no_name() {
    check(page(), |markup| {
        let page = html(&markup);
        let elements: Vec<_> = page.root().iter().collect();
        let before: Vec<_> = elements.iter().map(|own| (own.role(), own.accessible_name())).collect();
        for (element, before) in elements.into_iter().zip(before) {
            page.root().sub_element("meta").unwrap();
            prop_assert_eq!((element.role(), element.accessible_name()), before, "{:?}", element);
        }
        Ok(())
    });
}

#[test]
fn the_strict_xpath_of_a_role_or_a_label_selects_the_same() {
    let queries =
        ROLES.split(' ').map(tags::role).chain(["a", "a b", ""].map(|text| tags::x().labelled(text)));
    let pairs: Vec<_> = queries
        .map(|query| {
            let xpath = Translator::new(Target::XPath).strict(true).translate(&query).unwrap();
            (query, Query::xpath(xpath.as_str()).unwrap())
        })
        .collect();
    check((page(), proptest::sample::subsequence(pairs, 3)), |(page, pairs)| {
        let page = html(&page);
        for (query, xpath) in pairs {
            prop_assert_eq!(page.select(&query).unwrap(), page.select(xpath).unwrap(), "{}", query);
        }
        Ok(())
    });
}
