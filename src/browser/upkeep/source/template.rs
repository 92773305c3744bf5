//! Strings with blanks, which `%`, `format` and their kin fill.

use super::values::{Argument, Letter, Reserved, Text, Value, joined, unknown};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blanks {
    /// `%s` and `%(name)s`
    Percent,
    /// `{}`, `{0}` and `{name}`
    Braces,
    /// Java's `MessageFormat`, which has braces and its own quoting.
    Message,
}

impl Blanks {
    fn reserved(self) -> Reserved {
        match self {
            Self::Percent => Reserved::Doubled("%"),
            Self::Braces => Reserved::Doubled("{}"),
            Self::Message => Reserved::Refused("{}'"),
        }
    }

    /// Whether the text starts with a mark that is doubled, and so stands for itself.
    fn starts_doubled(self, text: &[char]) -> bool {
        matches!(
            (self, text),
            (Self::Percent, ['%', '%', ..])
                | (Self::Braces, ['{', '{', ..] | ['}', '}', ..])
                | (Self::Message, ['\'', '\'', ..])
        )
    }

    /// The blank that the text starts with, from its first mark to its last.
    fn blank(self, text: &[char]) -> Option<&[char]> {
        let last = match (self, text) {
            _ if self.starts_doubled(text) => return None,
            (Self::Percent, ['%', '(', ..]) => text.iter().position(|c| *c == ')')? + 1,
            (Self::Percent, ['%', ..]) => text.iter().position(char::is_ascii_alphabetic)?,
            (Self::Braces | Self::Message, ['{', ..]) => text.iter().position(|c| *c == '}')?,
            _ => return None,
        };
        text.get(..=last)
    }

    /// What a blank is filled with. `unnamed` counts the blanks that name no argument.
    fn filling(self, blank: &[char], arguments: &[Argument], unnamed: &mut usize) -> Vec<Value> {
        let inside = String::from_iter(&blank[1..blank.len() - 1]);
        let key = inside.trim_matches(['(', ')', '$']);
        let argument = match key.parse::<usize>() {
            Ok(number) if inside.ends_with('$') => arguments.get(number.saturating_sub(1)),
            Ok(number) if self != Self::Percent => arguments.get(number),
            _ if key.starts_with(char::is_alphabetic) => {
                arguments.iter().find(|(keyword, _)| keyword.as_deref() == Some(key))
            }
            _ => {
                *unnamed += 1;
                arguments.get(*unnamed - 1)
            }
        };
        let is_verbatim =
            if self == Self::Percent { blank.ends_with(&['s']) } else { !key.contains([':', '!']) };
        match argument {
            Some((_, values)) if is_verbatim => values.clone(),
            _ => vec![unknown()],
        }
    }

    /// All that the template may become.
    pub fn fill(self, template: &Text, arguments: &[Argument]) -> Vec<Text> {
        let spelled: Vec<char> =
            template.iter().map(|letter| letter.as_ref().map_or('\0', |letter| letter.c)).collect();
        let (mut parts, mut written, mut place, mut unnamed) = (Vec::new(), Text::new(), 0, 0);
        while place < spelled.len() {
            if let Some(blank) = self.blank(&spelled[place..]) {
                parts.push(vec![Value::Text(std::mem::take(&mut written))]);
                parts.push(self.filling(blank, arguments, &mut unnamed));
                place += blank.len();
                continue;
            }
            let last = place + usize::from(self.starts_doubled(&spelled[place..]));
            written.push(template[place].as_ref().zip(template[last].as_ref()).map(|(first, last)| Letter {
                range: first.range.start..last.range.end,
                reserved: self.reserved(),
                ..first.clone()
            }));
            place = last + 1;
        }
        parts.push(vec![Value::Text(written)]);
        joined(parts)
    }

    pub fn fill_each(self, templates: Vec<Value>, arguments: &[Argument]) -> Vec<Value> {
        let filled = templates.into_iter().flat_map(|template| self.fill(&template.into_text(), arguments));
        filled.map(Value::Text).collect()
    }
}
