//! An input's value, as HTML's "value sanitization algorithm" for its type leaves it.

use crate::engine::document::tree::RawElement;
use crate::engine::eval::pseudo_classes::range::{date, date_and_time, is_number, month, time, week};

/// `kind` is the input's type in lower case. One that HTML does not know is text.
pub(crate) fn sanitised(input: RawElement<'_>, kind: &str) -> String {
    let value = input.attribute_value("value").unwrap_or_default();
    let on_one_line = || value.replace(['\r', '\n'], "");
    let if_valid = |is_valid: bool| if is_valid { value.to_owned() } else { String::new() };
    match kind {
        "hidden" => value.to_owned(),
        "email" if input.attribute("multiple").is_some() => {
            on_one_line().split(',').map(str::trim_ascii).collect::<Vec<_>>().join(",")
        }
        "email" | "url" => on_one_line().trim_ascii().to_owned(),
        "number" => if_valid(is_number(value)),
        "range" => range(input),
        "color" => colour(value),
        "date" => if_valid(date(value).is_some()),
        "month" => if_valid(month(value).is_some()),
        "week" => if_valid(week(value).is_some()),
        "time" => if_valid(time(value).is_some()),
        "datetime-local" if date_and_time(value).is_some() => shortest_date_and_time(value),
        "datetime-local" => String::new(),
        _ => on_one_line(),
    }
}

/// Why a browser would send another value than [`sanitised`] gives, for the few that it converts.
pub(super) fn conversion(input: RawElement<'_>, kind: &str) -> Option<&'static str> {
    let value = input.attribute_value("value")?;
    let has_foreign_domain =
        |address: &str| address.split_once('@').is_some_and(|(_, domain)| !domain.is_ascii());
    match kind {
        "color" if value.contains('(') => Some("a browser computes that colour"),
        "email" if value.split(',').any(has_foreign_domain) => {
            Some("a browser writes that domain in Punycode")
        }
        _ => None,
    }
}

/// Whether an input of this type holds no free text.
pub(super) fn is_choice_or_quantity(kind: &str) -> bool {
    matches!(kind, "checkbox" | "radio" | "number" | "range" | "color")
        || matches!(kind, "date" | "month" | "week" | "time" | "datetime-local")
}

/// `2024-02-29 09:30:00` is `2024-02-29T09:30`.
fn shortest_date_and_time(text: &str) -> String {
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text };
    text.strip_suffix(":00").filter(|rest| rest.contains(':')).unwrap_or(text).replace(' ', "T")
}

/// A slider is always within its bounds and on a step, and starts in the middle.
fn range(input: RawElement<'_>) -> String {
    let attribute = |name| input.attribute_value(name).filter(|text| is_number(text))?.parse::<f64>().ok();
    let least = attribute("min").unwrap_or(0.0);
    let most = attribute("max").unwrap_or(100.0).max(least);
    let value = attribute("value").unwrap_or(least.midpoint(most)).clamp(least, most);
    if input.attribute_value("step").is_some_and(|step| step.eq_ignore_ascii_case("any")) {
        return decimal(value).to_string();
    }
    let step = attribute("step").filter(|step| *step > 0.0).unwrap_or(1.0);
    let base = attribute("min").or(attribute("value")).unwrap_or(0.0);
    let nearest = decimal(base + decimal((value - base) / step).round() * step);
    let on_step = [nearest, decimal(nearest - step), decimal(nearest + step)];
    on_step.into_iter().find(|stop| (least..=most).contains(stop)).unwrap_or(value).to_string()
}

/// A browser counts in decimals, where 0.1 + 0.2 is 0.3. Adding zero takes the sign from -0.
fn decimal(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number) + 0.0
}

/// `#rrggbb`, from that, from `#rgb` or from a colour's name.
fn colour(value: &str) -> String {
    use cssparser::color::{parse_hash_color, parse_named_color};
    let value = value.trim_ascii();
    let channels = match value.strip_prefix('#') {
        Some(digits) => parse_hash_color(digits.as_bytes()).map(|(red, green, blue, _)| (red, green, blue)),
        None => parse_named_color(value),
    };
    let (red, green, blue) = channels.unwrap_or_default();
    format!("#{red:02x}{green:02x}{blue:02x}")
}
