//! A form's data. The Python package's tests hold the same page equal to Chromium's `FormData`.

use crate::support::{fixture, html, snapshot};

#[test]
fn each_form_gives_what_a_browser_sends() {
    let page = fixture("forms.html");
    let mut report = String::new();
    for form in page.all("form").unwrap() {
        report += &format!("{form:?}\n");
        report.extend(
            form.form_data(None).unwrap().iter().map(|(name, value)| format!("  {name}={value:?}\n")),
        );
    }
    let form = page.one("form('#buttons')").unwrap();
    for button in
        form.all("button(type=False) | x(type='other') | x(type='submit') | x(type='image')").unwrap()
    {
        report += &format!("{button:?}\n  {:?}\n", form.form_data(Some(button)).unwrap());
    }
    snapshot("form_data", &report);
}

#[test]
fn what_cannot_submit_is_refused() {
    let page = html("<form><button type=reset></button><button disabled></button></form><button></button>");
    let form = page.one("form").unwrap();
    let refusals =
        page.all("button").unwrap().into_iter().map(|button| form.form_data(Some(button)).unwrap_err());
    for (refusal, cause) in
        refusals.zip(["is no submit button", "is disabled", "does not belong to this form"])
    {
        assert!(refusal.message().ends_with(cause), "{refusal}");
    }
    assert!(page.root().form_data(None).unwrap_err().message().ends_with("<html> is none"));
}

#[test]
fn a_value_that_only_a_browser_can_convert_is_refused() {
    for input in ["type=color value='rgb(1, 2, 3)'", "type=email value=a@é.example"] {
        let sent = |name| html(&format!("<form><input {name} {input}>")).one("form").unwrap().form_data(None);
        assert!(sent("name=a").is_err() && sent("").is_ok(), "{input}");
    }
}
