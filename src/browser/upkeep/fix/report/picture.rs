//! A card's screenshot, and where its candidates are in it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::super::item::Item;

/// For a file that does not tell its size.
const USUAL_SIZE: [u32; 2] = [1280, 800];

#[derive(Serialize)]
pub(super) struct Picture {
    /// Its place among the page's screenshots.
    screenshot: usize,
    /// The image's size in its own pixels, and its width as the page had it.
    size: [u32; 2],
    full_width: u32,
    outlines: Vec<Outline>,
}

#[derive(Serialize)]
struct Outline {
    /// That of its candidate, if the card numbers them.
    number: Option<usize>,
    /// Its place in the image, as CSS. `None` if it is not to be seen there.
    style: Option<String>,
}

/// Each screenshot is in the page once, however many cards show it.
#[derive(Default)]
pub(super) struct Screenshots<'a> {
    pub all: Vec<&'a str>,
    places: FxHashMap<&'a str, usize>,
}

impl<'a> Screenshots<'a> {
    pub fn picture(&mut self, item: &'a Item) -> Option<Picture> {
        let finding = item.finding();
        // It goes into a style sheet as it is.
        let is_base64 =
            |data: &&str| data.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
        let data = finding.screenshot.as_deref().filter(is_base64)?;
        let screenshot = *self.places.entry(data).or_insert_with(|| {
            self.all.push(data);
            self.all.len() - 1
        });
        let size = png_size(data).unwrap_or(USUAL_SIZE);
        let full_width = if finding.window.contains(&0) { size[0] } else { finding.window[0] };
        let outlines = finding.candidates.iter().enumerate().map(|(place, candidate)| Outline {
            number: item.choices.iter().position(|choice| choice.candidate == place).map(|place| place + 1),
            style: outline_style(candidate.bounds, finding.window),
        });
        Some(Picture { screenshot, size, full_width, outlines: outlines.collect() })
    }
}

/// The width and the height of a PNG in Base64. They are its bytes 16 to 24.
fn png_size(data: &str) -> Option<[u32; 2]> {
    let header = STANDARD.decode(data.get(..32)?).ok()?;
    let number = |start: usize| Some(u32::from_be_bytes(*header.get(start..)?.first_chunk()?));
    Some([number(16)?, number(20)?]).filter(|size| !size.contains(&0))
}

fn outline_style(bounds: [i32; 4], window: [u32; 2]) -> Option<String> {
    let [left, top, width, height] =
        [0, 1, 2, 3].map(|side| 100.0 * f64::from(bounds[side]) / f64::from(window[side % 2]));
    let is_in_view = width > 0.0 && left < 100.0 && top < 100.0 && left + width > 0.0 && top + height > 0.0;
    (is_in_view && !window.contains(&0))
        .then(|| format!("left:{left:.2}%;top:{top:.2}%;width:{width:.2}%;height:{height:.2}%"))
}
