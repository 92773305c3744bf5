//! Checks the names and the text that an edit brings, and gives each name its namespace.

use std::borrow::Cow;

use sxd_document::QName;

use super::tree::{self, RawElement};
use super::{Document, Element, lenient};
use crate::diagnostic::{Error, Result, Warning};
use crate::markup::{
    MATHML, Markup, SVG, Vocabulary, XHTML, XML, XMLNS, foreign_attribute_case, foreign_attribute_namespace,
    is_ncname, is_xml_char, svg_element_case,
};

/// A name as the tree holds it.
pub(super) struct TreeName<'a> {
    pub namespace: Option<&'a str>,
    pub prefix: Option<&'a str>,
    pub local: Cow<'a, str>,
}

impl TreeName<'_> {
    pub fn expanded(&self) -> QName<'_> {
        QName::with_namespace_uri(self.namespace, &self.local)
    }

    pub fn set_on<'d>(&self, element: RawElement<'d>, value: &str) {
        element.set_attribute_value(self.expanded(), value).set_preferred_prefix(self.prefix);
        if self.namespace == Some(XMLNS) {
            // sxd-xpath's namespace axis reads these.
            element.register_prefix(if self.prefix.is_some() { &self.local } else { "" }, value);
        } else if let Some(prefix) = self.local.strip_prefix("xmlns:") {
            element.register_prefix(prefix, value);
        }
    }
}

/// The parts of `{uri}name`.
pub(super) fn split_uri(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix('{')?.split_once('}')
}

fn invalid(name: &str, what: &str) -> Error {
    Error::document(format!("{name:?} is not a valid name for {what}"))
}

pub(super) fn is_html_name(name: &str) -> bool {
    !name.is_empty()
        && !name.contains(|c: char| c.is_control() || matches!(c, ' ' | '"' | '\'' | '<' | '>' | '/' | '='))
}

impl Element<'_> {
    /// For an element that was just put into XML: a warning if it has no namespace where its parent has a default one.
    /// A save then writes `xmlns=""`, and an SVG's new `rect` is not drawn.
    ///
    /// ```
    /// let drawing = elkweri::Document::parse_xml("<svg xmlns='urn:svg'/>")?;
    /// let warning = drawing.root().sub_element("rect")?.namespace_warning().expect("it has left the namespace");
    /// assert_eq!(warning.help(), Some("name it `{urn:svg}rect`"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn namespace_warning(self) -> Option<Warning> {
        let parent = self.parent()?.name();
        let (Some(uri), None, None) = (parent.namespace, parent.prefix, self.namespace()) else {
            return None;
        };
        let name = self.local_name();
        let message = format!(
            "`{name}` is in no namespace, though its parent is in {uri}, so it is saved with `xmlns=\"\"`"
        );
        Some(Warning::new("no-namespace", message).with_help(format!("name it `{{{uri}}}{name}`")))
    }
}

impl Document {
    pub(super) fn check_text(&self, text: &str) -> Result<()> {
        if self.is_lenient {
            return Ok(());
        }
        let allowed = |c| if self.markup == Markup::Xml { is_xml_char(c) } else { c != '\0' };
        match text.chars().find(|c| !allowed(*c)) {
            Some(c) => {
                Err(Error::document(format!("the document cannot hold the character U+{:04X}", u32::from(c))))
            }
            None => Ok(()),
        }
    }

    /// `near` is the element whose declarations give prefixes their meaning; `parent` is the new element's.
    pub(super) fn element_name<'a>(
        &self,
        tag: &'a str,
        near: Option<RawElement<'a>>,
        parent: Option<RawElement<'a>>,
    ) -> Result<TreeName<'a>> {
        if self.markup == Markup::Xml {
            let mut name = self.xml_name(tag, near, "an element")?;
            let like =
                near.filter(|near| name.prefix.is_none() && near.name().namespace_uri() == name.namespace);
            name.prefix = name.prefix.or(like.and_then(|like| like.preferred_prefix()));
            return if name.namespace == Some(XMLNS) { Err(invalid(tag, "an element")) } else { Ok(name) };
        }
        let (uri, local) = split_uri(tag).map_or((None, tag), |(uri, local)| (Some(uri), local));
        if !local.starts_with(|c: char| c.is_ascii_alphabetic()) || !is_html_name(local) {
            return Err(invalid(tag, "an element"));
        }
        let lower = local.to_ascii_lowercase();
        // The namespace is the one that the HTML parser would give the element there.
        let inherited = parent.map(|parent| parent.name()).and_then(|parent| match parent.local_part() {
            "foreignObject" | "desc" | "title" | "mi" | "mo" | "mn" | "ms" | "mtext" | "annotation-xml" => {
                None
            }
            _ => parent.namespace_uri(),
        });
        let namespace = match (uri, Vocabulary::of(&lower)) {
            (Some(XHTML), _) => None,
            (Some(uri @ (SVG | MATHML)), _) => Some(uri),
            (None | Some(""), Vocabulary::Either) => inherited,
            (None | Some(""), vocabulary) => vocabulary.foreign_namespace(),
            (Some(uri), _) => {
                return Err(Error::document(format!(
                    "an HTML document cannot hold an element in the namespace {uri}"
                )));
            }
        };
        let local = if namespace == Some(SVG) { svg_element_case(&lower) } else { None };
        let local = local.map_or(lower.into(), Cow::from);
        Ok(TreeName { namespace, prefix: None, local })
    }

    pub(super) fn attribute_name<'a>(&self, name: &'a str, owner: RawElement<'a>) -> Result<TreeName<'a>> {
        if self.markup == Markup::Xml {
            return match self.xml_name(name, Some(owner), "an attribute")? {
                _ if name == "xmlns" && !self.is_lenient => {
                    Err(Error::document("`xmlns` is not an attribute")
                        .with_help("put the namespace in the tag: `{uri}name`"))
                }
                TreeName { namespace: Some(XMLNS), prefix: None, .. } => Err(invalid(name, "an attribute")),
                name => Ok(name),
            };
        }
        let foreign = owner.name().namespace_uri().is_some();
        let lower = match split_uri(name) {
            Some((crate::markup::XLINK, local)) => format!("xlink:{local}"),
            Some((XML, local)) => format!("xml:{local}"),
            Some(_) => return Err(invalid(name, "an attribute in HTML")),
            None if is_html_name(name) => name.to_ascii_lowercase(),
            None => return Err(invalid(name, "an attribute")),
        };
        Ok(match foreign_attribute_namespace(&lower) {
            Some((namespace, local)) if foreign => {
                let prefix = ["xlink", "xmlns", "xml"]
                    .into_iter()
                    .find(|prefix| lower.starts_with(&format!("{prefix}:")));
                TreeName { namespace: Some(namespace), prefix, local: local.to_owned().into() }
            }
            _ if !is_html_name(&lower) => return Err(invalid(name, "an attribute")),
            _ => {
                let local = if foreign { foreign_attribute_case(&lower) } else { None };
                let local = local.map_or(lower.into(), Cow::from);
                TreeName { namespace: None, prefix: None, local }
            }
        })
    }

    fn xml_name<'a>(&self, name: &'a str, near: Option<RawElement<'a>>, what: &str) -> Result<TreeName<'a>> {
        if self.is_lenient {
            return Ok(lenient::name_as_given(name));
        }
        let (namespace, prefix, local) = match (split_uri(name), name.split_once(':')) {
            (Some((XML, local)), _) | (None, Some(("xml", local))) => (Some(XML), Some("xml"), local),
            (Some((uri, local)), _) => (Some(uri).filter(|uri| !uri.is_empty()), None, local),
            (None, Some(("xmlns", local))) if !matches!(local, "xml" | "xmlns") => {
                (Some(XMLNS), Some("xmlns"), local)
            }
            (None, Some((prefix, local))) => {
                let declared = near
                    .into_iter()
                    .flat_map(tree::upwards)
                    .find_map(|element| element.attribute_value((XMLNS, prefix)));
                // The default namespace is held under the name `xmlns`, which is no prefix.
                let declared = if prefix == "xmlns" { None } else { declared };
                let uri = declared.ok_or_else(|| {
                    Error::document(format!("the prefix of {name:?} is not declared"))
                        .with_help(format!("write `{{uri}}{local}`"))
                })?;
                (Some(uri), Some(prefix), local)
            }
            (None, None) => (None, None, name),
        };
        self.check_text(name)?;
        if is_ncname(local) {
            Ok(TreeName { namespace, prefix, local: local.into() })
        } else {
            Err(invalid(name, what))
        }
    }
}
