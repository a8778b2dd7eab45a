//! The font that PDFs embed, and by which all text is measured.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub const FAMILY: &str = "DejaVu Sans Condensed";
/// In points.
pub const SIZE: f64 = 8.0;
/// From one baseline to the next.
pub const LEADING: f64 = 10.0;
/// From a baseline to the middle of the digits.
pub const MIDDLE: f64 = 2.9;
/// A viewer of an SVG may have to take another font, which may be so much wider.
const SLACK: f64 = 1.08;

pub(super) static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(bytes(), 0).expect("the font is valid"));

pub(super) fn bytes() -> &'static [u8] {
    dejavu::sans_condensed::regular()
}

/// Glyph 0 is the box that stands for what the font lacks.
pub(super) fn glyph(letter: char) -> u16 {
    FACE.glyph_index(letter).map_or(0, |glyph| glyph.0)
}

/// How far `glyph` moves the pen, as a share of the size.
pub(super) fn advance(glyph: u16) -> f64 {
    f64::from(FACE.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

pub fn lacks(letter: char) -> bool {
    glyph(letter) == 0
}

/// The room that `text` needs.
pub fn width(text: &str) -> f64 {
    let share = |letter| if lacks(letter) { 1.0 } else { advance(glyph(letter)) };
    SLACK * SIZE * text.chars().map(share).sum::<f64>()
}

/// `text` in lines of at most this width, broken at spaces where it can be.
pub fn wrapped(text: &str, most: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for letter in text.chars() {
        line.push(letter);
        if letter != ' ' && line.chars().count() > 1 && width(&line) > most {
            let at = line.rfind(' ').map_or(line.len() - letter.len_utf8(), |space| space + 1);
            let rest = line.split_off(at);
            lines.push(std::mem::replace(&mut line, rest).trim_end().into());
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_broken_at_spaces_and_within_words_that_are_too_long() {
        assert_eq!(wrapped("Median delay (ms)", width("Median delay (")), ["Median delay", "(ms)"]);
        assert_eq!(wrapped("0123456", width("000") + 0.1), ["012", "345", "6"]);
    }
}
