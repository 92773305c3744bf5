//! The report: one HTML page, built as a tree so that a page's text stays text. It has no script.

use super::settle::{Change, Item};
use super::{Fixes, accepting, edited};
use crate::RepairStatus::{self, Changed, Conflict, Gone, Late, Repaired, Unsure, Untraced};
use crate::browser::upkeep::records::{By, Finding};
use crate::{Document, Element, Markup, Result};

/// What needs a person comes first.
const STATUSES: [RepairStatus; 7] = [Unsure, Gone, Conflict, Untraced, Changed, Late, Repaired];

fn add<'d>(parent: Element<'d>, tag: &str, class: &str, text: &str) -> Result<Element<'d>> {
    let child = parent.sub_element(tag)?;
    if !class.is_empty() {
        child.set("class", class)?;
    }
    child.set_text(&text.replace('\0', "\u{FFFD}"))?;
    Ok(child)
}

fn set(element: Element<'_>, attributes: &[(&str, &str)]) -> Result<()> {
    attributes.iter().try_for_each(|(name, value)| element.set(name, value))
}

pub(super) fn page(fixes: &Fixes) -> String {
    build(fixes).expect("the names are fixed, and the texts have no NUL")
}

/// The page runs no script. Only in text that can be edited does a keyboard alone select and copy.
fn command(parent: Element<'_>, text: &str) -> Result<()> {
    set(
        add(parent, "code", "command", text)?,
        &[("contenteditable", "plaintext-only"), ("spellcheck", "false")],
    )
}

fn next_step(status: RepairStatus) -> &'static str {
    match status {
        Repaired => "This repair keeps all that the test checks. To write it, with every other sure one:",
        Unsure => {
            "If the page is wrong, the test has caught a bug: leave the locator. If the change was meant, take a candidate, or edit the locator."
        }
        Gone => {
            "If the element should be there, the test has caught a bug. If it was removed on purpose, change the test."
        }
        Conflict => {
            "Give this use a string of its own, run the tests again, and then run `elkweri fix`. Changing the shared string would break its other use."
        }
        Untraced => "Change the locator by hand, where the suite builds it.",
        Changed => "Run the tests again with watching on, and then run `elkweri fix`.",
        _ => "The locator is right. Make the test wait for the element.",
    }
}

fn build(fixes: &Fixes) -> Result<String> {
    let page = Document::new(Markup::Html, "html")?;
    page.root().set("lang", "en")?;
    let head = page.root().sub_element("head")?;
    head.sub_element("meta")?.set("charset", "utf-8")?;
    set(head.sub_element("meta")?, &[("name", "viewport"), ("content", "width=device-width")])?;
    add(head, "title", "", "Broken locators")?;
    let body = page.root().sub_element("body")?;
    add(body, "h1", "", "Broken locators")?;
    let (troubles, mended) = (fixes.troubles(), fixes.mended());
    add(
        body,
        "p",
        "",
        &match fixes.items.len() {
            0 if troubles.is_empty() => "No locator is known to be broken.".to_owned(),
            0 => "Nothing can be said of the locators.".to_owned(),
            all => format!("{mended} with a sure repair, and {} to look at.", all - mended),
        },
    )?;
    if !troubles.is_empty() {
        let warning = add(body, "div", "trouble", "")?;
        warning.set("role", "alert")?;
        add(
            warning,
            "p",
            "",
            "Part of the memory cannot be read, so this report may lack broken locators. Run the tests again with watching on.",
        )?;
        troubles.iter().try_for_each(|trouble| add(warning, "code", "", trouble).map(drop))?;
    }
    let with = |status: RepairStatus| fixes.items.iter().filter(move |item| item.status == status);
    if !fixes.items.is_empty() {
        let filter = add(body, "fieldset", "filter", "")?;
        add(filter, "legend", "", "Show")?;
        let totals = STATUSES.map(|status| (status.to_string(), with(status).count()));
        for (name, count) in
            [("all".to_owned(), fixes.items.len())].into_iter().chain(totals).filter(|(_, count)| *count > 0)
        {
            let input = filter.sub_element("label")?.sub_element("input")?;
            set(input, &[("type", "radio"), ("name", "status"), ("value", &name)])?;
            set(input, if name == "all" { &[("checked", "")] } else { &[] })?;
            input.set_tail(&format!(" {name} ({count})"))?;
        }
    }
    let mut report = Report { fixes, shots: Vec::new() };
    STATUSES.into_iter().flat_map(with).try_for_each(|item| report.section(body, item))?;
    // Each screenshot is there once, however many locators show it.
    let shots = report.shots.iter().enumerate().map(|(number, data)| {
        format!(".shot-{number}{{background-image:url(data:image/png;base64,{data})}}\n")
    });
    let filters = STATUSES
        .map(|status| format!("body:has([value={status}]:checked) section:not(.{status}){{display:none}}\n"));
    add(
        head,
        "style",
        "",
        &[include_str!("report.css").to_owned()].into_iter().chain(filters).chain(shots).collect::<String>(),
    )?;
    page.to_html()
}

struct Report<'a> {
    fixes: &'a Fixes,
    shots: Vec<&'a str>,
}

fn locator(parent: Element<'_>, class: &str, by: &By) -> Result<()> {
    add(parent, "code", class, &by.value)?.set_tail(&format!(" by {}", by.by.replace('\0', "\u{FFFD}")))
}

impl<'a> Report<'a> {
    fn section(&mut self, body: Element<'_>, item: &'a Item) -> Result<()> {
        let (finding, status) = (item.finding(), item.status.to_string());
        let section = add(body, "section", &status, "")?;
        let heading = section.sub_element("h2")?;
        add(heading, "span", "status", &status)?.set_tail(" ")?;
        add(heading, "code", "", &item.place)?;
        add(section, "bdi", "reason", &item.reason)?;

        let sides = add(section, "div", "sides", "")?;
        let before = sides.sub_element("div")?;
        add(before, "h3", "", "When the test passed")?;
        locator(before.sub_element("p")?, "old", &finding.locator)?;
        add(
            before,
            "code",
            "element",
            if finding.before.is_empty() {
                "It was not met in this run, or found nothing, as it should."
            } else {
                &finding.before
            },
        )?;
        if !finding.surroundings.is_empty() {
            add(add(before, "p", "quiet", "Among: ")?, "bdi", "", &finding.surroundings)?;
        }
        let now = sides.sub_element("div")?;
        add(now, "h3", "", "Now")?;
        if let Some(instead) = &finding.instead {
            add(add(now, "p", "quiet", "The old locator finds ")?, "code", "", instead)?;
        }
        // A conflict's repair is not shown as a change, since that would break the string's other use.
        if let Some(new) = item.change.as_ref().map(|own| &own.new).or(finding.repairs.first()) {
            locator(
                add(now, "p", "", if item.status == Conflict { "For this use alone: " } else { "" })?,
                "new",
                new,
            )?;
        }
        let mut choices = (1..).zip(&item.choices);
        for (place, candidate) in (1..).zip(&finding.candidates) {
            if !finding.is_sure() {
                let title = now.sub_element("p")?;
                add(title, "b", "number", &place.to_string())?.set_tail(" ")?;
                candidate.locator.iter().try_for_each(|by| locator(title, "new", by))?;
            }
            add(now, "code", "element", &candidate.element)?;
            match candidate.locator.as_ref().and_then(|_| choices.next()) {
                Some((number, Ok(change))) => {
                    self.diff(now, change)?;
                    command(now, &accepting(&item.place, number))?;
                }
                Some((_, Err(why))) => drop(add(now, "p", "quiet", &format!("Write it by hand: {why}."))?),
                None => {}
            }
        }
        if finding.candidates.is_empty() && finding.repairs.is_empty() {
            add(
                now,
                "p",
                "quiet",
                if item.status == Late {
                    "The same element, a moment later."
                } else {
                    "No element is like it."
                },
            )?;
        }

        item.change.iter().try_for_each(|change| self.diff(section, change))?;
        add(section, "p", "step", next_step(item.status))?;
        if item.status == Repaired {
            command(section, "elkweri fix --write")?;
        }
        for witness in item.witnesses.iter().filter(|own| own.finding.verdict != finding.verdict) {
            let test = &self.fixes.suites[witness.suite].failures[witness.failure].1.test;
            let line = add(section, "p", "", &format!("In {test} it is {}. ", witness.finding.verdict))?;
            witness.finding.repairs.first().iter().try_for_each(|by| locator(line, "new", by))?;
        }
        self.picture(section, finding)?;
        add(add(section, "p", "quiet", "Tests: ")?, "bdi", "", &item.tests.join(", ")).map(drop)
    }

    /// The lines that the change touches, before and after.
    fn diff(&self, parent: Element<'_>, change: &Change) -> Result<()> {
        let block = add(parent, "div", "diff", "")?;
        let mut files: Vec<_> = change.edits.iter().map(|edit| edit.file).collect();
        files.dedup();
        for file in files {
            let old = self.fixes.sources.files()[file].text();
            let new = edited(old, change.edits.iter().filter(|edit| edit.file == file));
            for line in similar::TextDiff::from_lines(old, &new).iter_all_changes() {
                let (tag, sign) = match line.tag() {
                    similar::ChangeTag::Delete => ("del", '-'),
                    similar::ChangeTag::Insert => ("ins", '+'),
                    similar::ChangeTag::Equal => continue,
                };
                add(block, tag, "", &format!("{sign} {}", line.value().trim()))?;
            }
        }
        Ok(())
    }

    fn picture(&mut self, section: Element<'_>, finding: &'a Finding) -> Result<()> {
        let is_base64 =
            |data: &&str| data.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
        let Some(data) = finding.screenshot.as_deref().filter(is_base64) else { return Ok(()) };
        let number = self.shots.iter().position(|own| *own == data).unwrap_or_else(|| {
            self.shots.push(data);
            self.shots.len() - 1
        });
        let figure = section.sub_element("figure")?;
        let label = figure.sub_element("label")?;
        let toggle = label.sub_element("input")?;
        toggle.set("type", "checkbox").and_then(|()| toggle.set_tail(" Full size"))?;
        let frame = add(add(label, "span", "view", "")?, "span", &format!("shot shot-{number}"), "")?;
        let [width, height] = if finding.window.contains(&0) { [1280, 800] } else { finding.window };
        let size = format!("--width:{width}px;aspect-ratio:{width}/{height}");
        set(frame, &[("role", "img"), ("aria-label", "The page when the locator failed"), ("style", &size)])?;
        for (number, candidate) in (1..).zip(&finding.candidates) {
            let [left, top, width, height] = [0, 1, 2, 3]
                .map(|side| 100.0 * f64::from(candidate.bounds[side]) / f64::from([width, height][side % 2]));
            if width == 0.0 || left >= 100.0 || top >= 100.0 || left + width <= 0.0 || top + height <= 0.0 {
                add(
                    figure,
                    "figcaption",
                    "",
                    &format!(
                        "Element {number} is not outlined: it was hidden, out of view, or in a frame of another origin."
                    ),
                )?;
                continue;
            }
            let outline = frame.sub_element("b")?;
            outline.set(
                "style",
                &format!("left:{left:.2}%;top:{top:.2}%;width:{width:.2}%;height:{height:.2}%"),
            )?;
            if !finding.is_sure() {
                add(outline, "i", "number", &number.to_string())?;
            }
        }
        Ok(())
    }
}
