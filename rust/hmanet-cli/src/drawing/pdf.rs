//! A drawing as a PDF of one page, with the glyphs that it uses embedded. It has no date and no
//! random id, so the same drawing gives the same bytes.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::{Result, anyhow};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use sha2::{Digest, Sha256};
use subsetter::GlyphRemapper;

use super::font::{self, FACE};
use super::{Anchor, Colour, Drawing, Path, Text, rounded};

/// Marks a file as one of these.
pub const SIGNATURE: &str = "/Producer (hmanet)";
const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs that a page uses.
#[derive(Default)]
struct Subset {
    numbers: GlyphRemapper,
    /// What each stands for, by its number in the subset.
    letters: BTreeMap<u16, char>,
}

pub fn render(drawing: &Drawing) -> Result<Vec<u8>> {
    let (mut content, mut subset) = (Content::new(), Subset::default());
    // PDF counts upwards from the bottom.
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, short(drawing.height)]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    drawing.paths.iter().for_each(|it| path(&mut content, it));
    content.set_fill_gray(0.0);
    drawing.texts.iter().for_each(|it| text(&mut content, &mut subset, it));

    let mut next = Ref::new(1);
    let [catalog, pages, page, stream, font, info] = [(); 6].map(|()| next.bump());
    let mut pdf = Pdf::new();
    // pdfTeX warns of a figure with a later version than its own, which is 1.5.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut only = pdf.page(page);
    only.media_box(Rect::new(0.0, 0.0, short(drawing.width), short(drawing.height)));
    only.parent(pages).contents(stream).resources().fonts().pair(FONT, font);
    only.finish();
    pdf.stream(stream, &deflated(&content.finish())?).filter(Filter::FlateDecode);
    pdf.document_info(info).title(TextStr(&drawing.title)).producer(TextStr("hmanet"));
    subset.embed(&mut pdf, font, &mut next)?;
    Ok(pdf.finish())
}

fn short(length: f64) -> f32 {
    rounded(length) as f32
}

fn channels(colour: Colour) -> [f32; 3] {
    [16, 8, 0].map(|shift| short(f64::from(colour >> shift & 0xff) / 255.0))
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn path(content: &mut Content, Path { lines, pen, fill, .. }: &Path) {
    if let Some([red, green, blue]) = fill.map(channels) {
        content.set_fill_rgb(red, green, blue);
    }
    if let Some(pen) = pen {
        let [red, green, blue] = channels(pen.colour);
        content.set_stroke_rgb(red, green, blue).set_line_width(short(pen.width));
        content.set_dash_pattern(pen.dashes.iter().copied().map(short), 0.0);
    }
    for line in lines {
        for (index, [x, y]) in line.iter().map(|point| point.map(short)).enumerate() {
            _ = if index == 0 { content.move_to(x, y) } else { content.line_to(x, y) };
        }
        if fill.is_some() {
            content.close_path();
        }
    }
    match (fill, pen) {
        (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
        (Some(_), None) => content.fill_nonzero(),
        (None, _) => content.stroke(),
    };
}

fn text(content: &mut Content, subset: &mut Subset, Text { at, anchor, turn, text }: &Text) {
    let width = font::SIZE * text.chars().map(font::glyph).map(font::advance).sum::<f64>();
    let back = match anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => width / 2.0,
        Anchor::End => width,
    };
    let (sin, cos) = turn.to_radians().sin_cos();
    let matrix = [cos, -sin, -sin, -cos, at[0] - back * cos, at[1] + back * sin];
    let codes: Vec<u8> = text.chars().flat_map(|it| subset.number(it).to_be_bytes()).collect();
    content.begin_text().set_font(FONT, short(font::SIZE)).set_text_matrix(matrix.map(short));
    content.show(Str(&codes)).end_text();
}

impl Subset {
    fn number(&mut self, letter: char) -> u16 {
        let number = self.numbers.remap(font::glyph(letter));
        let letter = if font::lacks(letter) { char::REPLACEMENT_CHARACTER } else { letter };
        self.letters.entry(number).or_insert(letter);
        number
    }

    /// Writes the font as the object `id`, and its parts as the `next` ones.
    fn embed(&self, pdf: &mut Pdf, id: Ref, next: &mut Ref) -> Result<()> {
        let [glyphs, descriptor, file, map] = [(); 4].map(|()| next.bump());
        let program = subsetter::subset(font::bytes(), 0, &self.numbers)
            .map_err(|error| anyhow!("cannot embed the font: {error}"))?;
        // Different subsets in one document must have different tags of six capitals.
        let sum = Sha256::digest(&program);
        let tag: String = sum[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        let name = format!("{tag}+{}", font::FAMILY.replace(' ', ""));
        let name = Name(name.as_bytes());

        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(map);
        let widths = self.numbers.remapped_gids().map(|glyph| short(1000.0 * font::advance(glyph)));
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);

        let scaled = |units: i16| short(1000.0 * f64::from(units) / f64::from(FACE.units_per_em()));
        let all = FACE.global_bounding_box();
        let [left, bottom, right, top] = [all.x_min, all.y_min, all.x_max, all.y_max].map(scaled);
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(scaled(FACE.ascender()))
            .descent(scaled(FACE.descender()))
            .cap_height(scaled(FACE.capital_height().unwrap_or(FACE.ascender())))
            .stem_v(80.0)
            .font_file2(file);
        pdf.stream(file, &deflated(&program)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), program.len() as i32);

        let mut letters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.letters.iter().for_each(|(&number, &letter)| letters.pair(number, letter));
        pdf.cmap(map, &letters.finish());
        Ok(())
    }
}
