//! `hmanet benchmark`: measures the `tuned` profile, and writes the tables of `docs/benchmarks.md`.

mod lab;
mod parts;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;

use self::lab::Lab;
use self::parts::PARTS;

#[derive(Args)]
pub struct Benchmark {
    /// The folder of the source, whose scenarios are run and whose docs are written
    #[arg(long, value_name = "DIR")]
    source: PathBuf,
    /// Where the runs are kept
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The tables to write [default: all]
    parts: Vec<String>,
}

impl Benchmark {
    pub fn run(&self) -> Result<()> {
        let names: Vec<&str> = PARTS.iter().map(|&(name, _)| name).collect();
        for part in &self.parts {
            let known = names.join(", ");
            ensure!(names.contains(&&**part), "there is no part '{part}'; the parts are {known}");
        }
        let lab = Lab::open(&self.source, &self.out)?;
        let page = self.source.join("docs/benchmarks.md");
        for (name, measure) in PARTS {
            if self.parts.is_empty() || self.parts.iter().any(|part| part == name) {
                let table = measure(&lab)?;
                let text = fs::read_to_string(&page)
                    .with_context(|| format!("cannot read {}", page.display()))?;
                fs::write(&page, with_table(&text, name, &table)?)?;
                println!("{name}\n\n{table}");
            }
        }
        Ok(())
    }
}

/// `page` with `table` in place of the one that the part `name` last wrote.
fn with_table(page: &str, name: &str, table: &str) -> Result<String> {
    let mark = format!("<!-- The table below is written by `scripts/benchmark {name}`. -->\n");
    let (before, rest) =
        page.split_once(&mark).with_context(|| format!("the page has no line {mark}"))?;
    let after: String =
        rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    Ok([before, &mark, table, &after].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_replaces_its_own_table_and_nothing_else() {
        let page = include_str!("../../../../docs/benchmarks.md");
        let prose = |text: &str| text.lines().filter(|line| !line.starts_with('|')).count();
        for (name, _) in PARTS {
            let once = with_table(page, name, "| first |\n").unwrap();
            let twice = with_table(&once, name, "| second |\n").unwrap();
            assert_eq!(twice, once.replace("| first |", "| second |"));
            assert_eq!(prose(&twice), prose(page));
        }
    }
}
