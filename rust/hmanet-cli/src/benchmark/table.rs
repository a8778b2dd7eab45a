//! The tables of the benchmarks' page: reading them, and writing them in their places.

use anyhow::{Context, Result};

use crate::statistics::Estimate;

const KEYS: [&str; 2] = ["Scenario, seeds", "Protocol"];

#[derive(Debug, PartialEq)]
pub struct Row {
    pub scenario: String,
    pub protocol: String,
    pub cells: Vec<String>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Table {
    /// Those of the cells.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
}

/// The text up to the table of `part`, that table, and the rest.
fn cut<'a>(page: &'a str, part: &str) -> Result<[&'a str; 3]> {
    let mark = format!("<!-- The table below is written by `scripts/benchmark {part}`. -->\n");
    let start = page.find(&mark).with_context(|| format!("the page has no line {mark}"))?;
    let (before, rest) = page.split_at(start + mark.len());
    let lines = rest.split_inclusive('\n').take_while(|line| line.starts_with('|'));
    let (table, after) = rest.split_at(lines.map(str::len).sum());
    Ok([before, table, after])
}

fn line<'a>(keys: [&'a str; 2], cells: &'a [String]) -> String {
    let all: Vec<&str> = keys.into_iter().chain(cells.iter().map(String::as_str)).collect();
    format!("| {} |\n", all.join(" | "))
}

impl Table {
    /// The table that `part` last wrote into `page`.
    pub fn read(page: &str, part: &str) -> Result<Self> {
        let mut table = Self::default();
        let mut scenario = String::new();
        for (index, line) in cut(page, part)?[1].lines().enumerate() {
            let all: Vec<String> =
                line.trim_matches('|').split('|').map(|cell| cell.trim().into()).collect();
            let [title, protocol, cells @ ..] = &all[..] else { continue };
            if index == 0 {
                table.headings = cells.into();
            } else if index > 1 {
                if !title.is_empty() {
                    scenario.clone_from(title);
                }
                let (scenario, protocol) = (scenario.clone(), protocol.clone());
                table.rows.push(Row { scenario, protocol, cells: cells.into() });
            }
        }
        Ok(table)
    }

    /// `page` with this table in the place of `part`.
    pub fn write(&self, page: &str, part: &str) -> Result<String> {
        let [before, _, after] = cut(page, part)?;
        Ok([before, &self.text(), after].concat())
    }

    pub fn text(&self) -> String {
        let rule = "|---".repeat(KEYS.len() + self.headings.len());
        let mut text = line(KEYS, &self.headings) + &rule + "|\n";
        let mut last = "";
        for Row { scenario, protocol, cells } in &self.rows {
            text += &line([if scenario == last { "" } else { scenario }, protocol], cells);
            last = scenario;
        }
        text
    }

    pub fn cell(&self, scenario: &str, protocol: &str, heading: &str) -> Option<&str> {
        let column = self.headings.iter().position(|it| it == heading)?;
        let row = self.rows.iter().find(|it| it.scenario == scenario && it.protocol == protocol)?;
        row.cells.get(column).map(String::as_str)
    }
}

/// What `cell` says, to the digits that it shows.
pub fn estimate(cell: &str, samples: usize) -> Option<Estimate> {
    let mut numbers = cell.split('\u{b1}').map(|number| number.trim().parse().ok());
    Some(Estimate { mean: numbers.next()??, margin: numbers.next().flatten(), samples })
}

#[cfg(test)]
mod tests {
    use super::super::parts::PARTS;
    use super::*;

    const PAGE: &str = include_str!("../../../../docs/benchmarks.md");

    #[test]
    fn each_part_replaces_its_own_table_and_nothing_else() {
        let row = |protocol: &str, cell: &str| Row {
            scenario: "field, 3".into(),
            protocol: protocol.into(),
            cells: vec![cell.into()],
        };
        let table =
            Table { headings: vec!["x".into()], rows: vec![row("a", "1.5 ± 0.2"), row("b", "-")] };
        for (part, _) in PARTS {
            let page = table.write(PAGE, part).unwrap();
            assert_eq!(Table::read(&page, part).unwrap(), table);
            let ([before, _, after], old) = (cut(&page, part).unwrap(), cut(PAGE, part).unwrap());
            assert_eq!([before, after], [old[0], old[2]]);
        }
        let read = |protocol| estimate(table.cell("field, 3", protocol, "x").unwrap(), 3);
        assert_eq!(read("a").map(|it| (it.mean, it.margin)), Some((1.5, Some(0.2))));
        assert!(read("b").is_none());
    }
}
