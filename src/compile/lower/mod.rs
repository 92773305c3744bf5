//! The back ends: each turns the normalised IR into a tree of its target language and prints that once.

pub(crate) mod css;
pub(crate) mod playwright;
pub(crate) mod xpath;

use crate::compile::ir::{Axis, Expr, Origin, Space, Step, Trait};
use crate::diagnostic::{Control, Error, Span, advice};
use crate::markup::{Markup, SVG, Vocabulary};

/// What a translation is for.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub markup: Markup,
    pub origin: Origin,
    pub strict: bool,
    /// Whether the tree is lxml's for HTML, in which SVG has neither a namespace nor capitals.
    pub is_flat: bool,
}

impl Setting {
    /// Whether a name that takes its parent's namespace, such as `a`, may be taken for HTML's.
    fn assumes_html(self, query: &Expr) -> bool {
        self.is_flat
            || !self.strict && !query.any(&mut |expr| expr.steps().is_some_and(enters_foreign_content))
    }
}

fn refuse_name(target: &str, span: Span) -> Error {
    Error::untranslatable(format!("{target} cannot compute an accessible name"), span).with_help(advice![
        Control::Suggest,
        " gives a plain locator for it on a given page; `.labelled(…)` and `.text_is(…)` translate to XPath"
    ])
}

fn enters_foreign_content(steps: &[Step]) -> bool {
    steps.iter().enumerate().any(|(place, step)| {
        let Some(name) = step.element_name() else { return false };
        let in_svg = matches!(&name.space, Space::Uri(uri) if uri == SVG);
        let Some(local) = name.local.as_deref() else { return in_svg };
        // `a > svg` stops at the border.
        let stops = matches!(local, "svg" | "math")
            && place + 1 == steps.len()
            && matches!(step.axis(), Some(Axis::Child | Axis::Descendant))
            && !step.children().any(|child| child.any_step(&|_| true));
        (in_svg || Vocabulary::of(local).foreign_namespace().is_some()) && !stops
    })
}

fn refuse_order(span: Span) -> Error {
    Error::untranslatable("Playwright lists these matches in an order of its own, or joins them in a way that has no translation", span)
        .with_help("put `first()` or `nth()` before the step that goes up or sideways")
}

fn refuse_state(state: Trait, span: Span) -> Error {
    Error::untranslatable(format!("whether an element is {} is not translated", state.parts().0), span)
        .with_help(advice!["let ", Control::Live, " ask the browser"])
}
