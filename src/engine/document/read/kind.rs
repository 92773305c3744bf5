//! Tells HTML from XML: by a file's name, or else by what the text starts with and the names that it uses.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::tokens::{self, Kind};
use crate::markup::{Markup, Vocabulary, XHTML, is_space, is_void, svg_element_case};

/// How many tags and texts are looked at.
const EXAMINED: usize = 2000;

/// What the content says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    Sure(Markup),
    /// XML if it is well-formed, otherwise HTML with a warning.
    LikelyXml,
    /// XML if it is well-formed, otherwise HTML: a lone `<svg xmlns=…>` is at home in both.
    Either,
    /// HTML, with a warning if it is well-formed, since XML would give another tree.
    LikelyHtml,
}

pub(super) fn of_path(path: &Path) -> Option<Markup> {
    const XML: &[&str] = &[
        "xml", "svg", "svgz", "xhtml", "xht", "xsd", "xsl", "xslt", "rss", "atom", "rdf", "wsdl", "kml",
        "gpx", "opf", "mml", "xlf", "xliff", "plist", "pom", "csproj", "vbproj", "fsproj", "vcxproj", "xaml",
        "resx", "nuspec", "opml",
    ];
    match &*path.extension()?.to_str()?.to_ascii_lowercase() {
        "gz" => of_path(Path::new(path.file_stem()?)),
        "html" | "htm" => Some(Markup::Html),
        other => XML.contains(&other).then_some(Markup::Xml),
    }
}

/// The inside of the XML declaration, which may follow blank lines.
pub(in crate::engine::document) fn xml_declaration(text: &str) -> Option<&str> {
    let rest =
        text.trim_start_matches(is_space).strip_prefix("<?xml").filter(|rest| rest.starts_with(is_space))?;
    rest.split('>').next()
}

/// The first token that is not blank or a comment.
fn opening(text: &str) -> Option<(Kind, &str)> {
    tokens::all(text).find(|(kind, token)| *kind != Kind::Comment && !token.trim_ascii().is_empty())
}

/// Whether the HTML parser would drop the first tag, for want of a table around it.
pub(super) fn starts_with_table_part(text: &str) -> bool {
    const PARTS: [&str; 9] = ["tr", "td", "th", "tbody", "thead", "tfoot", "caption", "colgroup", "col"];
    opening(text).is_some_and(|(kind, tag)| {
        matches!(kind, Kind::Start | Kind::Empty)
            && PARTS.iter().any(|part| part.eq_ignore_ascii_case(tokens::name(tag)))
    })
}

pub(super) fn of_text(text: &str) -> Guess {
    let is_page = |name: &str| ["html", "head", "body"].iter().any(|tag| tag.eq_ignore_ascii_case(name));
    match opening(text) {
        _ if xml_declaration(text).is_some() => Guess::Sure(Markup::Xml),
        Some((Kind::Instruction, instruction)) if instruction.starts_with("<?xml-") => Guess::LikelyXml,
        Some((Kind::Doctype, doctype)) => match doctype
            .split(|c| is_space(c) || c == '>' || c == '[')
            .filter(|word| !word.is_empty())
            .nth(1)
        {
            Some(name) if doctype.starts_with("<!DOCTYPE") && !is_page(name) && name != "PUBLIC" => {
                Guess::LikelyXml
            }
            _ => Guess::Sure(Markup::Html),
        },
        Some((Kind::Start | Kind::Empty, tag)) if !is_page(tokens::name(tag)) => of_names(text, tag),
        _ => Guess::Sure(Markup::Html),
    }
}

/// Weighs the names that HTML does not have against those that it has, custom elements among them.
fn of_names(text: &str, root_tag: &str) -> Guess {
    let (mut familiar, mut strange) = (FxHashSet::default(), FxHashSet::default());
    let (mut has_foreign_content, mut reads_otherwise) = (false, false);
    for (kind, tag) in tokens::all(text).take(EXAMINED) {
        reads_otherwise |= kind == Kind::CData && !has_foreign_content;
        if matches!(kind, Kind::Start | Kind::Empty) {
            let name = tokens::name(tag);
            let lower = name.to_ascii_lowercase();
            has_foreign_content |= matches!(name, "svg" | "math");
            let has_one_case = name == lower || name == name.to_ascii_uppercase();
            let is_familiar = match Vocabulary::of(&lower) {
                Vocabulary::Svg | Vocabulary::MathMl => {
                    has_foreign_content && (has_one_case || svg_element_case(name).is_some())
                }
                Vocabulary::Html => has_one_case,
                Vocabulary::Either => {
                    has_one_case
                        && (Vocabulary::is_shared(&lower) || name.contains('-') && !name.contains(':'))
                }
            };
            if is_familiar { &mut familiar } else { &mut strange }.insert(name);
            reads_otherwise |= kind == Kind::Empty && !is_void(&lower) && !has_foreign_content;
        }
    }
    let root = tokens::name(root_tag);
    let has_namespace = root_tag.contains("xmlns") && !root_tag.contains(XHTML);
    match root {
        "svg" | "math" if has_namespace => Guess::Either,
        _ if strange.contains(root) && (has_namespace || root == "rss") => Guess::Sure(Markup::Xml),
        _ if root.contains('-') && has_namespace => Guess::LikelyXml,
        _ if strange.contains(root) || strange.len() > familiar.len() => Guess::LikelyXml,
        _ if reads_otherwise || !strange.is_empty() => Guess::LikelyHtml,
        _ => Guess::Sure(Markup::Html),
    }
}
