//! `hmanet reproduce`: runs a paper's experiments, and judges its claims.

mod document;
mod effort;
mod grid;
mod lab;
mod manual;
mod paper;
mod plots;
mod report;
mod rows;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use hmanet_experiment::scenario::Simulator;

use self::document::Block;
use self::lab::Lab;
use self::paper::{Paper, Size};
use self::report::Report;
use self::rows::Rows;
use crate::drawing::{pdf, svg};
use crate::layout::counted;
use crate::simulator::Installation;
use crate::store::{Edition, Store};
use crate::workers::Workers;

const HOUR: f64 = 3600.0;

#[derive(Args)]
pub struct Options {
    /// chra, bchp, htvr, str or atr
    paper: String,
    /// Where the results go. Runs that are already there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run one seed of a small version of each experiment, which decides nothing
    #[arg(long, conflicts_with_all = ["full", "cpu_hours", "docs"])]
    quick: bool,
    /// Run the paper's own size through Slurm, after printing its cost
    #[arg(long, conflicts_with = "cpu_hours")]
    full: bool,
    /// Add seeds to undecided claims until all runs together have taken so long
    #[arg(long, value_name = "HOURS", default_value_t = 6.0, value_parser = in_hours)]
    cpu_hours: f64,
    /// Use only ns3 or omnet [default: each that the paper is tested in and that is found]
    #[arg(long, value_parser = Simulator::parse)]
    simulator: Option<Simulator>,
    #[command(flatten)]
    workers: Workers,
    /// Write the paper's part of results.md in this folder of hmanet's source, too
    #[arg(long, value_name = "DIR")]
    docs: Option<PathBuf>,
}

fn in_hours(text: &str) -> Result<f64, String> {
    let hours = text.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
    hours.ok_or("write a bare number of hours, as in 6 or 0.5".into())
}

impl Options {
    pub fn run(mut self) -> Result<()> {
        let paper = Paper::named(&self.paper)?;
        let size = match (self.quick, self.full) {
            (true, _) => Size::Quick,
            (_, true) => Size::Full,
            _ => Size::Usual,
        };
        self.workers.slurm |= self.full;
        self.workers.check()?;
        let commit = self.docs.as_deref().map(manual::commit).transpose()?;
        let installations = self.installations(&paper)?;
        let simulators: Vec<&str> = installations.keys().copied().collect();
        let mut round = effort::first(&paper, &simulators, size);
        if self.full {
            let cpu = |name: &str| paper.experiment(name).full.cpu_s;
            let seconds = round.iter().map(|(cell, &seeds)| seeds as f64 * cpu(&cell.experiment));
            let (runs, hours) = (counted(round.values().sum(), "run"), seconds.sum::<f64>() / HOUR);
            println!("The paper's own size is {runs}, and about {hours:.0} hours of CPU time.");
        }

        let store = Store::open(&self.out)?;
        let lab = Lab { paper: &paper, size, store: &store, workers: &self.workers, installations };
        let (mut rows, budget) = (Rows::default(), self.cpu_hours * HOUR);
        let page = loop {
            lab.measure(&round, &mut rows)?;
            let page = publish(&paper, &rows, size, &store)?;
            round = effort::next(&paper, &simulators, &rows, budget);
            if size != Size::Usual || round.is_empty() {
                break page;
            }
            eprintln!(
                "{:.2} hours of CPU time are spent; adding seeds where claims are undecided",
                rows.cpu() / HOUR
            );
        };
        if let Some((docs, commit)) = self.docs.as_ref().zip(commit) {
            manual::keep(docs, &paper, &rows, &commit)?;
        }
        println!("Report: {}", store.shown(&page));
        Ok(())
    }

    /// Those that are asked for, or else all of the paper's that are found.
    fn installations<'a>(&self, paper: &'a Paper) -> Result<BTreeMap<&'a str, Installation>> {
        let (mut found, mut errors) = (BTreeMap::new(), Vec::new());
        for name in &paper.simulators {
            let simulator = Simulator::parse(name).map_err(|it| anyhow!("{it}"))?;
            if self.simulator.is_none_or(|only| only == simulator) {
                match Installation::find(simulator, self.workers.limits) {
                    Ok(installation) => drop(found.insert(name.as_str(), installation)),
                    Err(error) => errors.push(format!("{name} is left out: {error:#}")),
                }
            }
        }
        let tested = paper.simulators.join(" and ");
        ensure!(found.len() + errors.len() > 0, "{} is tested only in {tested}", paper.title);
        ensure!(!found.is_empty(), "{}", errors.join("\n"));
        errors.iter().for_each(|error| eprintln!("Warning: {error}"));
        Ok(found)
    }
}

/// Writes the report into `store`, and prints its tally. Returns the path of its page.
fn publish(paper: &Paper, rows: &Rows, size: Size, store: &Store) -> Result<String> {
    let Report { mut blocks, drawings, tally } = Report::new(paper, rows);
    let remark = match size {
        Size::Quick => {
            "**These runs are cut down from the set-ups below, and only show that all works.**"
        }
        Size::Usual => "These runs have the default size.",
        Size::Full => "These runs have the paper's own size.",
    };
    blocks.insert(0, Block::Paragraph(remark.into()));
    let mut edition = Edition::new(store, false, Vec::new)?;
    edition.add(rows::FILE, rows.to_csv()?);
    for (stem, drawing) in &drawings {
        edition.add(&format!("{stem}.svg"), svg::render(drawing));
        edition.add(&format!("{stem}.pdf"), pdf::render(drawing)?);
    }
    let page = edition.add("report.html", document::html(&paper.title, &blocks));
    edition.publish("")?;
    println!("{}. {tally}", paper.title);
    Ok(page)
}
