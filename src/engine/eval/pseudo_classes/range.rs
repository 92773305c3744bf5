//! The numbers, dates and times of an `<input>`, for `:in-range` and `:out-of-range`.

use std::ops::RangeInclusive;

use crate::engine::document::tree::RawElement;

/// A value, as parts that compare in the order of the values. The largest unit comes first.
type Point = [i64; 4];

/// Chromium compares numbers as decimals of this many digits.
const PRECISION: usize = 18;
/// JavaScript's dates end here, and so do Chromium's.
const LAST_MOMENT: Point = [275_760, 9, 13, 0];
const LAST_WEEK: Point = [275_760, 37, 0, 0];

/// Whether the value lies between `min` and `max`. `None` if the type has no range, or if there is a value but no limit.
pub(super) fn holds_value(input: RawElement<'_>) -> Option<bool> {
    let kind = input.attribute_value("type")?.to_ascii_lowercase();
    let read: fn(&str) -> Option<Point> = match &*kind {
        // A slider moves its value into its range.
        "range" => return Some(true),
        "number" => number,
        "date" => date,
        "month" => month,
        "week" => week,
        "time" => time,
        "datetime-local" => date_and_time,
        _ => return None,
    };
    let [value, min, max] = ["value", "min", "max"].map(|name| input.attribute_value(name).and_then(read));
    let Some(value) = value else { return Some(true) };
    match (min, max) {
        (None, None) => None,
        // From 22:00 to 06:00 is a night.
        (Some(min), Some(max)) if kind == "time" && min > max => Some(value >= min || value <= max),
        _ => Some(min.is_none_or(|min| value >= min) && max.is_none_or(|max| value <= max)),
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    !text.starts_with('+') && !text.ends_with('.') && text.parse().is_ok_and(f64::is_finite)
}

/// `-1.5e3`, as its sign, its order of magnitude and its leading digits.
fn number(text: &str) -> Option<Point> {
    if !is_number(text) {
        return None;
    }
    let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |unsigned| (-1, unsigned));
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let digits = digits.trim_start_matches('0');
    // The number is finite, so an exponent too long to read makes it zero.
    let (Ok(exponent), false) = (exponent.parse::<i32>(), digits.is_empty()) else { return Some([0; 4]) };
    let magnitude = i64::from(exponent) + digits.len() as i64 - fraction.len() as i64;
    let leading: i64 = format!("{digits:0<PRECISION$.PRECISION$}").parse().ok()?;
    Some([sign, sign * magnitude, sign * leading, 0])
}

/// `2024-02`
pub(crate) fn month(text: &str) -> Option<Point> {
    let (year, month) = text.split_once('-')?;
    not_after(LAST_MOMENT, [self::year(year)?, two_digits(month, 1..=12)?, 0, 0])
}

/// `2024-02-29`
pub(crate) fn date(text: &str) -> Option<Point> {
    let (year_and_month, day) = text.rsplit_once('-')?;
    let [year, month, ..] = month(year_and_month)?;
    let days = match month {
        2 => 28 + leap_days(year) - leap_days(year - 1),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    not_after(LAST_MOMENT, [year, month, two_digits(day, 1..=days)?, 0])
}

/// `2020-W53`. A year has 53 weeks if it ends on a Thursday, or the year before on a Wednesday.
pub(crate) fn week(text: &str) -> Option<Point> {
    let (year, week) = text.split_once("-W")?;
    let year = self::year(year)?;
    let last_weekday = |year: i64| (year + leap_days(year)) % 7;
    let weeks = if last_weekday(year) == 4 || last_weekday(year - 1) == 3 { 53 } else { 52 };
    not_after(LAST_WEEK, [year, two_digits(week, 1..=weeks)?, 0, 0])
}

/// `23:59`, `23:59:59` or `23:59:59.999`, in milliseconds.
pub(crate) fn time(text: &str) -> Option<Point> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, rest) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    if !(1..=3).contains(&fraction.len()) {
        return None;
    }
    let minutes = two_digits(hours, 0..=23)? * 60 + two_digits(minutes, 0..=59)?;
    let seconds = minutes * 60 + two_digits(seconds, 0..=59)?;
    Some([0, 0, 0, seconds * 1000 + digits(&format!("{fraction:0<3}"))?])
}

/// `2024-02-29T23:59`, or the same with a space.
pub(crate) fn date_and_time(text: &str) -> Option<Point> {
    let (day, hour) = text.split_once(['T', ' '])?;
    let ([year, month, day, _], [.., milliseconds]) = (date(day)?, time(hour)?);
    not_after(LAST_MOMENT, [year, month, day, milliseconds])
}

fn not_after(last: Point, point: Point) -> Option<Point> {
    (point <= last).then_some(point)
}

/// How many leap years there have been, up to and with this one.
fn leap_days(year: i64) -> i64 {
    year / 4 - year / 100 + year / 400
}

fn year(text: &str) -> Option<i64> {
    digits(text).filter(|year| text.len() >= 4 && (1..=LAST_MOMENT[0]).contains(year))
}

fn two_digits(text: &str, allowed: RangeInclusive<i64>) -> Option<i64> {
    digits(text).filter(|number| text.len() == 2 && allowed.contains(number))
}

fn digits(text: &str) -> Option<i64> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) { text.parse().ok() } else { None }
}
