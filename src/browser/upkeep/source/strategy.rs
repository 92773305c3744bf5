//! How the source names a locator's strategy.

use std::ops::Range;

use super::NodeId;

/// The places in a row of [`STRATEGIES`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spelling {
    /// `"css selector"`
    WebDriver,
    /// `By.CSS_SELECTOR`
    Constant,
    /// `By.cssSelector(…)`
    Method,
    /// `@FindBy(css = …)`, `Query.css(…)` and `css=…`
    Key,
    /// `How.CSS`
    How,
}

/// How many of the strategies are WebDriver's. The rest are our own.
const OF_WEBDRIVER: usize = 8;
const STRATEGIES: [[&str; 5]; 10] = [
    ["css selector", "CSS_SELECTOR", "cssSelector", "css", "CSS"],
    ["xpath", "XPATH", "xpath", "xpath", "XPATH"],
    ["id", "ID", "id", "id", "ID"],
    ["name", "NAME", "name", "name", "NAME"],
    ["class name", "CLASS_NAME", "className", "className", "CLASS_NAME"],
    ["tag name", "TAG_NAME", "tagName", "tagName", "TAG_NAME"],
    ["link text", "LINK_TEXT", "linkText", "linkText", "LINK_TEXT"],
    ["partial link text", "PARTIAL_LINK_TEXT", "partialLinkText", "partialLinkText", "PARTIAL_LINK_TEXT"],
    ["elkweri", "", "", "parse", ""],
    ["playwright", "", "", "playwright", ""],
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Strategy {
    pub by: &'static str,
    /// `None` where it cannot be changed.
    pub written: Option<Written>,
}

/// The node that names a strategy, the bytes that do, and how.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Written {
    pub node: NodeId,
    pub range: Range<usize>,
    pub spelling: Spelling,
}

impl Strategy {
    pub fn spelled(word: &str, spelling: Spelling, node: NodeId, range: Range<usize>) -> Option<Self> {
        let row = STRATEGIES.iter().find(|row| row[spelling as usize] == word && !word.is_empty())?;
        Some(Self { by: row[0], written: Some(Written { node, range, spelling }) })
    }

    /// The same, where it cannot be changed.
    pub fn fixed(self) -> Self {
        Self { written: None, ..self }
    }

    /// The strategy that a word means in any spelling, such as Robot Framework's `class` or Selenide's `byCssSelector`.
    pub fn named(word: &str) -> Option<Self> {
        let plain = |word: &str| word.to_lowercase().replace([' ', '_'], "");
        let word = match &*plain(word) {
            "class" => "classname".to_owned(),
            "tag" => "tagname".to_owned(),
            "link" => "linktext".to_owned(),
            "partiallink" => "partiallinktext".to_owned(),
            other => other.to_owned(),
        };
        let row =
            STRATEGIES[..OF_WEBDRIVER].iter().find(|row| row.iter().any(|spelled| plain(spelled) == word))?;
        Some(Self { by: row[0], written: None })
    }

    /// The strategy in a function's name, such as `find_element_by_id` or `byXpath`.
    pub fn of_function(name: &str) -> Option<Self> {
        let rest = name
            .rsplit_once("_by_")
            .or(name.rsplit_once("By"))
            .map(|(_, rest)| rest)
            .or(name.strip_prefix("by"));
        Self::named(if matches!(name, "$x" | "$$x") { "xpath" } else { rest? })
    }
}

pub(super) fn spell(by: &str, spelling: Spelling) -> Option<&'static str> {
    STRATEGIES
        .iter()
        .find(|row| row[0] == by)
        .map(|row| row[spelling as usize])
        .filter(|word| !word.is_empty())
}

/// Whether a string is unlikely to be anything but a selector or an XPath.
pub(super) fn looks_like_locator(text: &str) -> bool {
    let text = text.trim_start();
    let has_name_after =
        |mark: char| text.split(mark).skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    let is_path = ["//", "./", "(/", "/html"].iter().any(|start| text.starts_with(start));
    let has_operator = text.contains('[') && text.contains(']') || text.contains(" > ");
    let has_class = text.starts_with('.') && has_name_after('.') || text.contains(" .");
    let may_be_address = text.contains(['@', '/']);
    is_path || has_operator || !may_be_address && (has_name_after('#') || has_class || text.contains(":nth-"))
}
