//! `:lang()`, as Chromium decides it.

use super::Lowering;
use super::states::Rules;
use super::tree::{Precedence, XPath, XPathStep, XPathTest};
use super::values::lower_case;
use crate::compile::ir::{Axis, Function};
use crate::diagnostic::Result;
use crate::markup::{MATHML, Markup, SVG, XHTML};

impl Lowering {
    /// The language is the nearest `xml:lang` or `lang`, or else the page's last `<meta>` for it.
    pub(super) fn lang<'a>(&mut self, range: &'a str) -> Result<XPath<'a>> {
        let xml_lang = "@*[name()='xml:lang'][namespace-uri()]";
        let has_lang = match self.setting.markup {
            Markup::Html => format!("namespace-uri()!='{MATHML}'"),
            Markup::Xml => format!("namespace-uri()='{XHTML}' or namespace-uri()='{SVG}'"),
        };
        let declares = format!("@lang and ({has_lang}) or {xml_lang}");
        let pragma = "translate(@http-equiv,'ACEGLNOTU','aceglnotu')='content-language'";
        let meta = Rules(self.setting.markup).tag("meta");
        let sources = format!(
            "{xml_lang} | self::*[not({xml_lang})][{has_lang}]/@lang | self::*[not({declares})]//{meta}[{pragma}]/@content"
        );
        // A tag with other characters, or with a subtag that is empty or longer than 8, matches nothing.
        let alphanumerics: String = ('0'..='9').chain('A'..='Z').chain('a'..='z').collect();
        let shape = format!("translate(.,'{alphanumerics}','{}')", "a".repeat(alphanumerics.len()));
        let malformed = format!(
            "translate(.,'-{alphanumerics}','') or contains(concat(.,'-'),'--') or contains({shape},'aaaaaaaaa')"
        );
        self.grow(sources.len() + malformed.len())?;
        let hyphenated =
            XPath::call(Function::Concat, [lower_case(XPath::CONTEXT, range), XPath::literal("-")]);
        let language = XPathStep::group(XPath::Fixed(sources.into(), Precedence::Union))
            .with(XPath::call(Function::Last, []))
            .with(XPath::call(Function::StartsWith, [hyphenated, XPath::literal([range, "-"].concat())]))
            .with(XPath::Fixed(malformed.into(), Precedence::Or).not());
        let holder = XPath::Fixed(format!("{declares} or not(parent::*)").into(), Precedence::Or);
        Ok(XPathStep::new(Axis::AncestorOrSelf, XPathTest::Any)
            .with(holder)
            .with(XPath::Number(1.0))
            .with(language.into_path())
            .into_path())
    }
}
