//! The report: one HTML page, built as a tree so that a page's text stays text.

use super::fix::Item;
use super::records::{By, Finding, Verdict};
use crate::{Document, Element, Markup, Result};

fn add<'d>(parent: Element<'d>, tag: &str, class: &str, text: &str) -> Result<Element<'d>> {
    let child = parent.sub_element(tag)?;
    if !class.is_empty() {
        child.set("class", class)?;
    }
    child.set_text(&text.replace('\0', "\u{FFFD}"))?;
    Ok(child)
}

pub(super) fn page(items: &[Item]) -> String {
    build(items).expect("the names are fixed, and the texts have no NUL")
}

fn build(items: &[Item]) -> Result<String> {
    let page = Document::new(Markup::Html, "html")?;
    page.root().set("lang", "en")?;
    let head = page.root().sub_element("head")?;
    head.sub_element("meta")?.set("charset", "utf-8")?;
    let viewport = head.sub_element("meta")?;
    viewport.set("name", "viewport").and_then(|()| viewport.set("content", "width=device-width"))?;
    add(head, "title", "", "Broken locators")?;
    add(head, "style", "", include_str!("report.css"))?;
    let body = page.root().sub_element("body")?;
    add(body, "h1", "", "Broken locators")?;
    let mended = items.iter().filter(|item| item.outcome.is_ok()).count();
    add(body, "p", "", &format!("{mended} with a sure repair, and {} to look at.", items.len() - mended))?;
    // What needs a person comes first.
    for is_mended in [false, true] {
        items
            .iter()
            .filter(|item| item.outcome.is_ok() == is_mended)
            .try_for_each(|item| section(body, item))?;
    }
    page.to_html()
}

fn section(body: Element<'_>, item: &Item) -> Result<()> {
    let finding =
        item.findings.iter().find(|own| own.verdict != Verdict::Repaired).unwrap_or(&item.findings[0]);
    let (status, reason) = item
        .outcome
        .as_ref()
        .map_or_else(|left| (left.status, &left.reason), |_| ("repaired", &finding.reason));
    let section = add(body, "section", status, "")?;
    let about = section.sub_element("div")?;
    add(about.sub_element("h2")?, "span", "status", status)?.set_tail(&item.place.replace('\0', ""))?;
    let list = about.sub_element("dl")?;
    let row = |term: &str, tag: &str, class: &str, text: &str| {
        add(list, "dt", "", term).and_then(|_| add(list.sub_element("dd")?, tag, class, text))
    };
    let locator = |term: &str, class: &str, by: &By| {
        row(term, "code", class, &by.value)?.set_tail(&format!(" by {}", by.by.replace('\0', "")))
    };
    locator("Old locator", "old", &finding.locator)?;
    match (&item.outcome, finding.repairs.first()) {
        (Ok(new), _) => locator("New locator", "new", new)?,
        (Err(_), Some(new)) => locator("Would work", "new", new)?,
        (Err(_), None) => {}
    }
    row("Old element", "code", "", &finding.before)?;
    row("Finds now", "code", "", finding.instead.as_deref().unwrap_or("nothing"))?;
    for (number, candidate) in (1..).zip(&finding.candidates) {
        let term = if finding.verdict == Verdict::Repaired {
            "New element".to_owned()
        } else {
            format!("Candidate {number}")
        };
        row(&term, "code", "", &candidate.element)?;
        if let Some(by) = &candidate.locator {
            locator("", "new", by)?;
        }
    }
    row("Reason", "span", "", reason)?;
    row("Tests", "span", "", &item.tests.join(", "))?;
    picture(section, finding)
}

fn picture(section: Element<'_>, finding: &Finding) -> Result<()> {
    let is_base64 =
        |data: &&String| data.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
    let Some(data) = finding.screenshot.as_ref().filter(is_base64) else { return Ok(()) };
    let figure = section.sub_element("figure")?;
    let frame = add(figure, "div", "shot", "")?;
    let image = frame.sub_element("img")?;
    image.set("src", &format!("data:image/png;base64,{data}"))?;
    image.set("alt", "The page when the locator failed")?;
    let window = finding.window.map(|length| f64::from(length.max(1)));
    for (number, candidate) in (1..).zip(&finding.candidates) {
        let [left, top, width, height] =
            [0, 1, 2, 3].map(|side| 100.0 * f64::from(candidate.bounds[side]) / window[side % 2]);
        if width == 0.0 || left >= 100.0 || top >= 100.0 || left + width <= 0.0 || top + height <= 0.0 {
            add(figure, "figcaption", "", &format!("Element {number} was hidden, or outside the window."))?;
            continue;
        }
        let outline = frame.sub_element("b")?;
        outline
            .set("style", &format!("left:{left:.2}%;top:{top:.2}%;width:{width:.2}%;height:{height:.2}%"))?;
        if finding.verdict != Verdict::Repaired {
            add(outline, "i", "", &number.to_string())?;
        }
    }
    Ok(())
}
