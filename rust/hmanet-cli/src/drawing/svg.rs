//! A drawing as SVG.

use super::{Anchor, Colour, Drawing, Path, Pen, Text, font, rounded};

/// Marks a file as one of these.
pub const SIGNATURE: &str = "class=\"hmanet-plot\"";
/// The pixels of a point, so that the text can be read on a screen.
const ZOOM: f64 = 1.6;

/// `text` as it must stand in HTML or SVG.
pub fn escape(text: &str) -> String {
    let is_allowed = |&c: &char| c == '\n' || !(c.is_control() || "\u{fffe}\u{ffff}".contains(c));
    let printable: String = text.chars().filter(is_allowed).collect();
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn render(drawing: &Drawing) -> String {
    let [width, height] = [drawing.width, drawing.height].map(rounded);
    let [across, down] = [width, height].map(|length| (length * ZOOM).round());
    let body = drawing.paths.iter().map(path).chain(drawing.texts.iter().map(text));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {SIGNATURE} role=\"img\" width=\"{across}\" height=\"{down}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"'{}', Helvetica, Arial, sans-serif\" font-size=\"{}\" \
         stroke-linejoin=\"round\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        font::FAMILY,
        font::SIZE,
        escape(&drawing.title),
        body.collect::<String>(),
    )
}

fn colour(colour: Colour) -> String {
    format!("#{colour:06x}")
}

fn path(Path { lines, pen, fill, class, tip }: &Path) -> String {
    let mut out = format!("<path class=\"{class}\" d=\"");
    for line in lines {
        let points = line.iter().map(|&[x, y]| format!("{} {}", rounded(x), rounded(y)));
        out += &format!("M{}", points.collect::<Vec<_>>().join("L"));
        out.extend(fill.map(|_| 'z'));
    }
    out += &format!("\" fill=\"{}\"", fill.map_or("none".into(), colour));
    if let Some(Pen { colour: own, width, dashes }) = *pen {
        out += &format!(" stroke=\"{}\" stroke-width=\"{width}\"", colour(own));
        let dashes: Vec<String> = dashes.iter().map(f64::to_string).collect();
        out.extend(
            (!dashes.is_empty()).then(|| format!(" stroke-dasharray=\"{}\"", dashes.join(" "))),
        );
    }
    match tip.is_empty() {
        true => out + "/>\n",
        false => out + &format!("><title>{}</title></path>\n", escape(tip)),
    }
}

fn text(Text { at, anchor, turn, text }: &Text) -> String {
    let ([x, y], turn) = (at.map(rounded), rounded(-turn));
    let anchor = match anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    format!(
        "<text transform=\"translate({x} {y}) rotate({turn})\" text-anchor=\"{anchor}\">{}</text>\n",
        escape(text)
    )
}
