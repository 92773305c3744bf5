//! What a browser does not show under its default styles.

/// The HTML elements that show nothing. A browser with scripts does not show `noscript`.
pub(crate) const UNRENDERED: &[&str] =
    &["head", "script", "style", "title", "template", "noscript", "datalist", "noembed", "noframes", "rp"];
/// The HTML elements whose content is only for a browser that cannot show them.
pub(crate) const WITH_FALLBACK: &[&str] = &["video", "audio", "iframe", "meter", "progress"];
pub(crate) const UNRENDERED_IN_SVG: &[&str] =
    &["defs", "desc", "metadata", "script", "style", "symbol", "title"];
/// The properties in a `style` attribute that hide, each with its value.
pub(crate) const HIDING_STYLES: [(&str, &str); 2] = [("display", "none"), ("visibility", "hidden")];
