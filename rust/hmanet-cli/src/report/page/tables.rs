//! The page's tables. One that would be too wide is cut into several.

use crate::drawing::svg::escape;
use crate::report::table::{Cell, Column, Table};

/// In pixels: the room in a window of 1300, a generous width of a letter, and the padding of a cell.
const ROOM: usize = 1210;
const LETTER: usize = 9;
const PADDING: usize = 18;
/// A key of more letters is broken into lines.
const LONGEST_KEY: usize = 40;

pub fn render(table: &Table) -> String {
    let longest_word = |title: &str| title.split(' ').map(|it| it.chars().count()).max();
    let width = |letters: Option<usize>| PADDING + LETTER * letters.unwrap_or(0).min(LONGEST_KEY);
    let keys = table.key_titles.iter().enumerate().map(|(index, title)| {
        width(
            table
                .keys
                .iter()
                .map(|keys| keys[index].chars().count())
                .max()
                .max(longest_word(title)),
        )
    });
    let widths = table.columns.iter().map(|column| {
        let cells = column.cells.iter().flatten().map(|cell| {
            table.number(cell).chars().count().max(cell.mean.remark().map_or(0, |it| it.len()))
        });
        width(cells.max().max(longest_word(&column.title)))
    });
    let (room, widths) = (ROOM.saturating_sub(keys.sum()), widths.collect::<Vec<_>>());
    let fits = |count: &usize| widths.chunks(*count).all(|part| part.iter().sum::<usize>() <= room);
    let most = (1..=widths.len()).rev().find(fits).unwrap_or(1);
    let even = widths.len().div_ceil(widths.len().div_ceil(most).max(1)).max(1);
    let count = if fits(&even) { even } else { most };
    table.columns.chunks(count).map(|columns| part(table, columns)).collect()
}

/// The table with only these `columns`, and without the rows that have nothing in them.
fn part(table: &Table, columns: &[Column]) -> String {
    let key = |text: &str| {
        let is_long = text.chars().count() > LONGEST_KEY;
        format!("<th class=\"key{}\">{}</th>", if is_long { " long" } else { "" }, escape(text))
    };
    let mut out = String::from("<div class=\"scroll\"><table><thead><tr>");
    out.extend(table.key_titles.iter().map(|title| key(title)));
    out.extend(
        columns.iter().map(|it| format!("<th title=\"{}\">{}</th>", it.metric, escape(&it.title))),
    );
    out += "</tr></thead><tbody>\n";
    let mut before = None;
    for row in (0..table.keys.len()).filter(|&row| columns.iter().any(|it| it.cells[row].is_some()))
    {
        out += if table.begins_setting(row, before.replace(row)) {
            "<tr class=\"first\">"
        } else {
            "<tr>"
        };
        out.extend(table.keys[row].iter().map(|text| key(text)));
        let cells =
            columns.iter().map(|it| it.cells[row].map_or("&ndash;".into(), |it| cell(table, &it)));
        out.extend(cells.map(|cell| format!("<td>{cell}</td>")));
        out += "</tr>\n";
    }
    out + "</tbody></table></div>\n"
}

fn cell(table: &Table, cell: &Cell) -> String {
    let number = table.number(cell).replace('-', "\u{2212}");
    let remark = cell.mean.remark().map_or(String::new(), |it| format!("<small>{it}</small>"));
    if cell.is_significant {
        format!("<strong>{number}</strong>{remark}")
    } else {
        number + &remark
    }
}
