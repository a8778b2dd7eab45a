//! The summary as a terminal shows it.

use super::table::{Table, heading_lines};
use super::{Report, arp};

const HEADING_WIDTH: usize = 14;

pub fn summary(report: &Report) -> String {
    let table = Table::of_means(report, &report.headline());
    let keys = table.key_titles.iter().enumerate().map(|(index, title)| {
        (title, table.keys.iter().map(|keys| keys[index].clone()).collect::<Vec<_>>())
    });
    let figures = table.columns.iter().map(|column| {
        let cells = column.cells.iter().map(|it| it.map_or("-".into(), |it| it.mean.to_string()));
        (&column.title, cells.collect())
    });
    let columns =
        keys.chain(figures).map(|(title, cells)| (heading_lines(title, HEADING_WIDTH), cells));
    let columns: Vec<(Vec<String>, Vec<String>)> = columns.collect();

    let height = columns.iter().map(|(heading, _)| heading.len()).max().unwrap_or(0);
    let mut lines = vec![Vec::new(); height + table.keys.len()];
    for (index, (heading, cells)) in columns.into_iter().enumerate() {
        let cells = [vec![String::new(); height - heading.len()], heading, cells].concat();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            let is_key = index < table.key_titles.len();
            line.push(if is_key { format!("{cell:<width$}") } else { format!("{cell:>width$}") });
        }
    }
    let lines: String = lines.iter().map(|line| line.join("  ") + "\n").collect();
    let (name, arp) = (&report.results.layout.name, arp(report.results));
    let runs = &report.results.layout.runs;
    let what = match runs.iter().all(|run| run.seed == runs[0].seed) {
        true => "one seed, which gives no intervals",
        false => "means over the seeds, with 95% intervals",
    };
    format!("\n{name}: {what}\n\n{lines}\nARP: {arp}\n")
}
