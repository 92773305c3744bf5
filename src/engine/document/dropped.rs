//! Start tags that give no element, such as a `<tr>` outside a table.

pub(crate) struct DroppedTag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
}

impl DroppedTag {
    /// Why the parser drops it.
    pub fn cause(&self) -> &'static str {
        if self.is_form() { "a form cannot be within another" } else { "it is not within a `<table>`" }
    }

    pub fn is_form(&self) -> bool {
        self.name == "form"
    }
}
