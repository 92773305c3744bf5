//! A translation as source code for Selenium's bindings.

use crate::compile::binding::{Binding, escaped};
use crate::compile::translate::{Target, Translation};
use crate::diagnostic::{Error, ErrorKind, Result};

impl Translation {
    /// The locator as an expression of that language. It is refused if the query gives anything but elements.
    ///
    /// ```
    /// use elkweri::{Binding, Target, Translator};
    ///
    /// let translation = Translator::new(Target::Css).translate("input(name='q')")?;
    /// assert_eq!(translation.locator(Binding::Java)?, r#"By.cssSelector("input[name=\"q\"]")"#);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn locator(&self, binding: Binding) -> Result<String> {
        if self.target() == Target::Playwright {
            return self.for_playwright(binding);
        }
        self.check_finds_elements()?;
        let (css, xpath) = match binding {
            Binding::Python => ("(By.CSS_SELECTOR, ", "(By.XPATH, "),
            Binding::Java => ("By.cssSelector(", "By.xpath("),
            Binding::JavaScript => ("By.css(", "By.xpath("),
            Binding::CSharp => ("By.CssSelector(", "By.XPath("),
            Binding::Rust => ("By::Css(", "By::XPath("),
        };
        let opening = if self.target() == Target::Css { css } else { xpath };
        Ok(format!(
            "{opening}\"{}\")",
            self.as_str().chars().map(|c| escaped(c, binding)).collect::<String>()
        ))
    }

    fn for_playwright(&self, binding: Binding) -> Result<String> {
        let chain = crate::compile::parse::playwright::read(self.as_str())?;
        let source = chain.source(Some(binding));
        let why = match binding {
            Binding::CSharp | Binding::Rust => {
                "a locator of Playwright's is written in Python, JavaScript or Java"
            }
            _ if crate::compile::parse::playwright::read(&source)
                .is_ok_and(|again| again.source(None) == self.as_str()) =>
            {
                return Ok(source);
            }
            _ => "that language cannot give Playwright a flag of this regular expression, or this role",
        };
        Err(Error::new(ErrorKind::Untranslatable, why))
    }
}
