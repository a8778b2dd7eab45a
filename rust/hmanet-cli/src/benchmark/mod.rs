//! `hmanet benchmark`: measures the `tuned` profile, and writes the tables of `docs/benchmarks.md`.

mod lab;
mod parts;
mod picture;
mod table;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;

use self::lab::{Lab, Selection};
use self::parts::PARTS;
use self::table::Table;

#[derive(Args)]
pub struct Benchmark {
    /// The folder of the source, whose scenarios are run and whose docs are written
    #[arg(long, value_name = "DIR")]
    source: PathBuf,
    /// Where the runs are kept
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    selection: Selection,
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
        let lab = Lab::open(&self.source, &self.out, &self.selection)?;
        let page = self.source.join("docs/benchmarks.md");
        let read =
            || fs::read_to_string(&page).with_context(|| format!("cannot read {}", page.display()));
        for (name, measure) in PARTS {
            if self.parts.is_empty() || self.parts.iter().any(|part| part == name) {
                let table = measure(&lab, &Table::read(&read()?, name)?)?;
                fs::write(&page, table.write(&read()?, name)?)?;
                println!("{name}\n\n{}", table.text());
            }
        }
        Ok(())
    }
}
