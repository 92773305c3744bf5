//! The languages that a locator is written in, and their strings.

/// A language that has a Selenium binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binding {
    /// `(By.XPATH, "…")`
    Python,
    /// `By.xpath("…")`
    Java,
    /// `By.xpath("…")`
    JavaScript,
    /// `By.XPath("…")`
    CSharp,
    /// `By::XPath("…")`, for thirtyfour.
    Rust,
}

/// A character as it is written between double quotes.
pub(crate) fn escaped(c: char, binding: Binding) -> String {
    let code = u32::from(c);
    match (c, binding) {
        // Java reads `\u000a` and `\u0022` before it reads strings, so these must have their own escapes.
        ('"' | '\\' | '\n' | '\r' | '\t', _) => c.escape_default().to_string(),
        (' '..='~', _) => c.to_string(),
        // Before Java 18, javac reads source in the platform's encoding.
        _ if c.is_alphanumeric() && binding != Binding::Java => c.to_string(),
        (_, Binding::Rust) => format!("\\u{{{code:x}}}"),
        ('\u{10000}'.., Binding::Python) => format!("\\U{code:08x}"),
        _ => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    }
}
