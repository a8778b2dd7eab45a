//! A report's text, which is written alike as Markdown and as HTML.

use crate::drawing::svg::escape;
use crate::report::STYLE;

pub struct Picture {
    pub caption: String,
    /// Its path from the report, without an extension.
    pub stem: String,
}

/// In its text, what stands between two `**` is bold.
pub enum Block {
    Heading(String),
    Paragraph(String),
    /// The first row has the headings.
    Table(Vec<Vec<String>>),
    Pictures(Vec<Picture>),
}

/// The headings are of the third level, and the pictures are under `folder`.
pub fn markdown(blocks: &[Block], folder: &str) -> String {
    let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
    let rule = |columns: usize| "|---".repeat(columns) + "|\n";
    let render = |block: &Block| match block {
        Block::Heading(text) => format!("### {text}\n"),
        Block::Paragraph(text) => format!("{text}\n"),
        Block::Table(rows) => {
            let body: String = rows[1..].iter().map(|row| line(row)).collect();
            line(&rows[0]) + &rule(rows[0].len()) + &body
        }
        Block::Pictures(all) => {
            let image =
                |it: &Picture| format!("![{0}]({folder}{1}.svg)<br>{0}", it.caption, it.stem);
            let rows = all.chunks(2).map(|two| line(&two.iter().map(image).collect::<Vec<_>>()));
            "| | |\n".to_owned() + &rule(2) + &rows.collect::<String>()
        }
    };
    blocks.iter().map(render).collect::<Vec<_>>().join("\n")
}

fn inline(text: &str) -> String {
    let parts = text.split("**").map(escape).enumerate();
    parts
        .map(|(index, it)| if index % 2 == 1 { format!("<strong>{it}</strong>") } else { it })
        .collect()
}

pub fn html(title: &str, blocks: &[Block]) -> String {
    let line = |tag: &str, cells: &[String]| {
        let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", inline(cell)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let render = |block: &Block| match block {
        Block::Heading(text) => format!("<h2>{}</h2>\n", inline(text)),
        Block::Paragraph(text) => format!("<p>{}</p>\n", inline(text)),
        Block::Table(rows) => {
            let (head, body) = (line("th", &rows[0]), rows[1..].iter().map(|row| line("td", row)));
            let body: String = body.collect();
            format!("<div class=\"scroll\"><table><thead>{head}</thead>\n{body}</table></div>\n")
        }
        Block::Pictures(all) => {
            let figures = all.iter().map(|Picture { caption, stem }| {
                let (caption, stem) = (escape(caption), escape(stem));
                format!(
                    "<figure><img src=\"{stem}.svg\" alt=\"{caption}\">\
                     <figcaption>{caption} (<a href=\"{stem}.pdf\">PDF</a>)</figcaption></figure>\n"
                )
            });
            format!("<div class=\"plots\">\n{}</div>\n", figures.collect::<String>())
        }
    };
    let (title, body) = (escape(title), blocks.iter().map(render).collect::<String>());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
         <style>{STYLE}th, td {{ text-align: left; white-space: normal; }} img {{ width: 100%; }}</style>\n\
         </head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    )
}
