//! Declarative shadow roots. A browser takes a `<template shadowrootmode>` out of the tree, and so do we.

use super::Element;
use super::store::Contents;
use super::tree::{Key, RawElement};

/// The name of the element that holds a host's template, where a template's own holder is named `template`.
pub(super) const HOLDER: &str = "shadow-root";

/// Whether the HTML parser makes `child` the shadow root of `parent`, if that has none yet.
pub(super) fn attaches(child: RawElement<'_>, parent: RawElement<'_>) -> bool {
    let is_mode = |mode: &str| mode.eq_ignore_ascii_case("open") || mode.eq_ignore_ascii_case("closed");
    child.name() == "template".into()
        && child.attribute_value("shadowrootmode").is_some_and(is_mode)
        && parent.name().namespace_uri().is_none()
        && can_host(parent.name().local_part())
}

/// What holds the content of the host's shadow root, if that is open.
pub(super) fn open_root<'d>(host: RawElement<'_>, contents: &Contents<'d>) -> Option<RawElement<'d>> {
    let holder = contents.get(&Key::of(host)).filter(|holder| holder.name().local_part() == HOLDER)?;
    let template = holder.children().first()?.element()?;
    let is_open =
        template.attribute_value("shadowrootmode").is_some_and(|mode| mode.eq_ignore_ascii_case("open"));
    if is_open { contents.get(&Key::of(template)).copied() } else { None }
}

/// Gives the host an open shadow root, as the parser would, and gives what holds its content.
pub(super) fn attach_open<'d>(host: RawElement<'d>, contents: &mut Contents<'d>) -> RawElement<'d> {
    let [holder, template, content] =
        [HOLDER, "template", "template"].map(|name| host.document().create_element(name));
    template.set_attribute_value("shadowrootmode", "open");
    holder.append_child(template);
    contents.extend([(Key::of(host), holder), (Key::of(template), content)]);
    content
}

#[rustfmt::skip]
fn can_host(tag: &str) -> bool {
    match tag {
        "article" | "aside" | "blockquote" | "body" | "div" | "footer" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6"
        | "header" | "main" | "nav" | "p" | "section" | "span" => true,
        "annotation-xml" | "color-profile" | "font-face" | "font-face-src" | "font-face-uri" | "font-face-format"
        | "font-face-name" | "missing-glyph" => false,
        custom => custom.contains('-'),
    }
}

impl Element<'_> {
    /// For the host of a declarative shadow root, an element that holds the root's content. As in a
    /// browser, that is outside the page's tree, and only a search from this element, or one by role, label or name, finds it.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<x-card><template shadowrootmode=open><b>Buy</b></template></x-card>")?;
    /// let host = page.select("x-card")?.elements()[0];
    /// assert!(!page.exists("b")? && host.shadow_root().expect("there is one").exists("b")?);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn shadow_root(self) -> Option<Self> {
        self.outside().filter(|holder| holder.local_name() == HOLDER)?.child(0)?.template_content()
    }
}
