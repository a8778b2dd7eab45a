//! `hmanet view`: one run as a page that plays it.

mod film;
mod journeys;
mod page;
mod source;
mod target;

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use hmanet_experiment::scenario::Simulator;

use crate::simulator::Limits;

#[derive(Args)]
pub struct Options {
    /// A recording; or what to run first: a scenario, or a folder in a campaign's runs/
    file: PathBuf,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "view.html")]
    out: PathBuf,
    /// ns3 or omnet [default: ns3, or the one that made the campaign's run]
    #[arg(long, value_parser = Simulator::parse)]
    simulator: Option<Simulator>,
    /// A label from the scenario, or a protocol's name [default: its first of hmanet's]
    #[arg(long)]
    protocol: Option<String>,
    /// The seed [default: the scenario's first]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Change a key of the scenario, as in network.nodes=80
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,
    /// Keep the recording of the run too, for `hmanet replay`
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

impl Options {
    pub fn run(self) -> Result<()> {
        target::check(&self)?;
        let source = source::find(&self)?;
        let mut film = film::Film::of(&source.recording)
            .map_err(|error| anyhow!("{} {error}", source.recording.display()))?;
        if let Some(run) = &source.run {
            film.take_lifetimes(&run.tracks);
            film.take_droppers(run);
        }
        film.title = source.title.clone();
        film.about = source.about.clone().unwrap_or(film.about);
        film.warnings.splice(0..0, source.warnings.clone());
        film.warnings.iter().for_each(|warning| eprintln!("hmanet: {warning}"));
        target::write(&self.out, |out| fs::write(out, target::sealed(&page::render(&film)?)))?;
        println!("Page: {}", self.out.display());
        Ok(())
    }
}
