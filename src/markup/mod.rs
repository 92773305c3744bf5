//! What the standards say about names, white space, quotes and roles: shared by queries and documents.

pub(crate) mod attributes;
pub(crate) mod hiding;
pub(crate) mod roles;

use sxd_document::XmlChar;

/// The two kinds of document. Names in a query match differently in each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Markup {
    /// HTML, as a browser parses it.
    #[default]
    Html,
    /// XML 1.0 with namespaces.
    Xml,
}

pub(crate) const XHTML: &str = "http://www.w3.org/1999/xhtml";
pub(crate) const SVG: &str = "http://www.w3.org/2000/svg";
pub(crate) const MATHML: &str = "http://www.w3.org/1998/Math/MathML";
pub(crate) const XLINK: &str = "http://www.w3.org/1999/xlink";
pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// The name of an element or an attribute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeName<'a> {
    pub namespace: Option<&'a str>,
    pub prefix: Option<&'a str>,
    pub local: &'a str,
    /// Whether this is an HTML element in an HTML document, or an attribute of one.
    pub on_html: bool,
}

impl NodeName<'_> {
    /// The name as the document spells it.
    pub fn qualified(&self) -> String {
        self.prefix.map_or_else(|| self.local.to_owned(), |prefix| format!("{prefix}:{}", self.local))
    }
}

/// Which of the languages in an HTML page define an element name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    Html,
    Svg,
    MathMl,
    /// Both HTML and SVG, or none of them: such an element takes its parent's namespace.
    Either,
}

impl Vocabulary {
    /// `name` is in lower case.
    #[rustfmt::skip]
    pub fn of(name: &str) -> Self {
        match name {
            "abbr" | "acronym" | "address" | "applet" | "area" | "article" | "aside" | "audio" | "b" | "base"
            | "basefont" | "bdi" | "bdo" | "big" | "blockquote" | "body" | "br" | "button" | "canvas" | "caption"
            | "center" | "cite" | "code" | "col" | "colgroup" | "data" | "datalist" | "dd" | "del" | "details"
            | "dfn" | "dialog" | "dir" | "div" | "dl" | "dt" | "em" | "embed" | "fieldset" | "figcaption"
            | "figure" | "footer" | "form" | "frame" | "frameset" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6"
            | "head" | "header" | "hgroup" | "hr" | "html" | "i" | "iframe" | "img" | "input" | "ins" | "kbd"
            | "label" | "legend" | "li" | "link" | "listing" | "main" | "map" | "mark" | "marquee" | "menu"
            | "meta" | "meter" | "nav" | "nobr" | "noembed" | "noframes" | "noscript" | "object" | "ol"
            | "optgroup" | "option" | "output" | "p" | "param" | "picture" | "plaintext" | "pre" | "progress"
            | "q" | "rb" | "rp" | "rt" | "rtc" | "ruby" | "s" | "samp" | "search" | "section" | "select"
            | "selectedcontent" | "slot" | "small" | "source" | "span" | "strike" | "strong" | "sub" | "summary"
            | "sup" | "table" | "tbody" | "td" | "template" | "textarea" | "tfoot" | "th" | "thead" | "time"
            | "tr" | "track" | "tt" | "u" | "ul" | "var" | "video" | "wbr" | "xmp" => Self::Html,

            "animate" | "circle" | "cursor" | "defs" | "desc" | "discard" | "ellipse" | "filter" | "font-face"
            | "g" | "glyph" | "hkern" | "image" | "line" | "marker" | "mask" | "metadata" | "missing-glyph"
            | "mpath" | "path" | "pattern" | "polygon" | "polyline" | "rect" | "set" | "stop" | "svg" | "switch"
            | "symbol" | "text" | "tref" | "tspan" | "use" | "view" | "vkern" => Self::Svg,
            "annotation" | "annotation-xml" | "maction" | "maligngroup" | "malignmark" | "math" | "menclose"
            | "merror" | "mfenced" | "mfrac" | "mglyph" | "mi" | "mlabeledtr" | "mmultiscripts" | "mn" | "mo"
            | "mover" | "mpadded" | "mphantom" | "mprescripts" | "mroot" | "mrow" | "ms" | "mspace" | "msqrt"
            | "mstyle" | "msub" | "msubsup" | "msup" | "mtable" | "mtd" | "mtext" | "mtr" | "munder"
            | "munderover" | "none" | "semantics" => Self::MathMl,
            _ if svg_element_case(name).is_some() => Self::Svg,
            _ => Self::Either,
        }
    }

    /// Whether both HTML and SVG define the name, which is in lower case.
    pub fn is_shared(name: &str) -> bool {
        matches!(name, "a" | "font" | "script" | "style" | "title")
    }

    /// The namespace of a name that only SVG or only MathML defines.
    pub fn foreign_namespace(self) -> Option<&'static str> {
        match self {
            Self::Svg => Some(SVG),
            Self::MathMl => Some(MATHML),
            Self::Html | Self::Either => None,
        }
    }
}

/// Whether the HTML element has no end tag.
#[rustfmt::skip]
pub(crate) fn is_void(tag: &str) -> bool {
    matches!(
        tag,
        "area" | "base" | "basefont" | "bgsound" | "br" | "col" | "embed" | "frame" | "hr" | "img" | "input"
        | "keygen" | "link" | "meta" | "param" | "source" | "track" | "wbr"
    )
}

/// The spelling that the HTML parser gives an SVG element, where that is not lower case.
#[rustfmt::skip]
pub(crate) fn svg_element_case(name: &str) -> Option<&'static str> {
    const NAMES: &[&str] = &[
        "altGlyph", "altGlyphDef", "altGlyphItem", "animateColor", "animateMotion", "animateTransform",
        "clipPath", "feBlend", "feColorMatrix", "feComponentTransfer", "feComposite", "feConvolveMatrix",
        "feDiffuseLighting", "feDisplacementMap", "feDistantLight", "feDropShadow", "feFlood", "feFuncA",
        "feFuncB", "feFuncG", "feFuncR", "feGaussianBlur", "feImage", "feMerge", "feMergeNode", "feMorphology",
        "feOffset", "fePointLight", "feSpecularLighting", "feSpotLight", "feTile", "feTurbulence",
        "foreignObject", "glyphRef", "linearGradient", "radialGradient", "textPath",
    ];
    NAMES.iter().copied().find(|known| known.eq_ignore_ascii_case(name))
}

/// The spelling that the HTML parser gives an SVG or MathML attribute, where that is not lower case.
#[rustfmt::skip]
pub(crate) fn foreign_attribute_case(name: &str) -> Option<&'static str> {
    const NAMES: &[&str] = &[
        "attributeName", "attributeType", "baseFrequency", "baseProfile", "calcMode", "clipPathUnits",
        "definitionURL", "diffuseConstant", "edgeMode", "filterUnits", "glyphRef", "gradientTransform",
        "gradientUnits", "kernelMatrix", "kernelUnitLength", "keyPoints", "keySplines", "keyTimes",
        "lengthAdjust", "limitingConeAngle", "markerHeight", "markerUnits", "markerWidth", "maskContentUnits",
        "maskUnits", "numOctaves", "pathLength", "patternContentUnits", "patternTransform", "patternUnits",
        "pointsAtX", "pointsAtY", "pointsAtZ", "preserveAlpha", "preserveAspectRatio", "primitiveUnits",
        "refX", "refY", "repeatCount", "repeatDur", "requiredExtensions", "requiredFeatures",
        "specularConstant", "specularExponent", "spreadMethod", "startOffset", "stdDeviation", "stitchTiles",
        "surfaceScale", "systemLanguage", "tableValues", "targetX", "targetY", "textLength", "viewBox",
        "viewTarget", "xChannelSelector", "yChannelSelector", "zoomAndPan",
    ];
    NAMES.iter().copied().find(|known| known.eq_ignore_ascii_case(name))
}

/// The attributes that the HTML parser puts in a namespace on SVG and MathML elements, as (namespace, local name).
pub(crate) fn foreign_attribute_namespace(name: &str) -> Option<(&'static str, &str)> {
    match name.split_once(':').unwrap_or(("", name)) {
        ("xlink", local @ ("actuate" | "arcrole" | "href" | "role" | "show" | "title" | "type")) => {
            Some((XLINK, local))
        }
        ("xml", local @ ("lang" | "space")) => Some((XML, local)),
        ("xmlns", local @ "xlink") | ("", local @ "xmlns") => Some((XMLNS, local)),
        _ => None,
    }
}

/// Whether CSS compares this attribute's value without regard to case on HTML elements.
#[rustfmt::skip]
pub(crate) fn has_caseless_value(attribute: &str) -> bool {
    matches!(
        attribute,
        "accept" | "accept-charset" | "align" | "alink" | "axis" | "bgcolor" | "charset" | "checked" | "clear"
        | "codetype" | "color" | "compact" | "declare" | "defer" | "dir" | "direction" | "disabled" | "enctype"
        | "face" | "frame" | "hreflang" | "http-equiv" | "lang" | "language" | "link" | "media" | "method"
        | "multiple" | "nohref" | "noresize" | "noshade" | "nowrap" | "readonly" | "rel" | "rev" | "rules"
        | "scope" | "scrolling" | "selected" | "shape" | "target" | "text" | "type" | "valign" | "valuetype"
        | "vlink"
    )
}

/// Whether `tag` is a language tag that `:lang()` can match: letters, then subtags of letters and digits.
pub(crate) fn is_language_tag(tag: &str) -> bool {
    tag.split('-').enumerate().all(|(place, subtag)| {
        (1..=8).contains(&subtag.len())
            && subtag.bytes().all(|byte| byte.is_ascii_alphabetic() || place > 0 && byte.is_ascii_digit())
    })
}

/// Whether `name` is an XML name without a colon.
pub(crate) fn is_ncname(name: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.');
    if name.bytes().all(is_plain) {
        return name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    }
    let mut chars = name.chars();
    chars.next().is_some_and(XmlChar::is_ncname_start_char) && chars.all(XmlChar::is_ncname_char)
}

/// Whether every XPath engine reads `name` as a name test. They disagree outside ASCII.
pub(crate) fn is_spellable(name: &str) -> bool {
    name.is_ascii() && is_ncname(name)
}

/// Whether XML 1.0 allows the character in a document.
pub(crate) fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// White space to XML and XPath. HTML and CSS add the form feed.
pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// XPath's `normalize-space()`.
pub(crate) fn collapse(text: &str) -> String {
    words(text).collect::<Vec<_>>().join(" ")
}

/// `text` as an XPath string. XPath has no escapes, so both kinds of quote need a `concat()` of runs with one.
pub(crate) fn write_xpath_literal(text: &str, out: &mut String) {
    let (single, double) = (text.contains('\''), text.contains('"'));
    if !(single && double) {
        let quote = if single { "\"" } else { "'" };
        return out.extend([quote, text, quote]);
    }
    let (mut rest, mut separator) = (text, "concat(");
    while !rest.is_empty() {
        let ends = ['\'', '"'].map(|quote| rest.find(quote).unwrap_or(rest.len()));
        let (run, after) = rest.split_at(ends[0].max(ends[1]));
        out.push_str(separator);
        write_xpath_literal(run, out);
        (rest, separator) = (after, ",");
    }
    out.push(')');
}

/// White space as JavaScript knows it.
pub fn is_script_space(letter: char) -> bool {
    letter.is_whitespace() && letter != '\u{85}' || letter == '\u{feff}'
}

/// A text as a reader sees it: without soft hyphens and spaces of no width, and with each run of any white space as one space.
pub fn spaced(text: &str) -> String {
    let text = text.replace(['\u{200b}', '\u{ad}'], "");
    text.split(is_script_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// A name as a person would type it: any kind of space is a space, and what has no width is left out.
pub(crate) fn matchable(name: &str) -> String {
    name.replace(['\u{AD}', '\u{200B}'], "").split_whitespace().collect::<Vec<_>>().join(" ")
}
