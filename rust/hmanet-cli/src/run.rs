//! `hmanet run` and `hmanet check`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::campaign::{Campaign, Choices};
use crate::history::earlier;
use crate::precision::Precision;
use crate::results::Results;
use crate::simulator::{Installation, Limits};
use crate::store::Store;
use crate::workers::Workers;
use crate::{overview, presentation, report, slurm};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    choices: Choices,
    /// Where the results go. Runs that are already there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Use the stored runs that another build of hmanet or of the simulator has made, too
    #[arg(long)]
    keep_stale: bool,
    /// Have each run write a table with a row for each packet, too
    #[arg(long)]
    packets: bool,
    #[command(flatten)]
    workers: Workers,
}

impl Options {
    pub fn run(self) -> Result<()> {
        self.workers.check()?;
        let mut campaign = Campaign::open(&self.choices)?;
        let mut rounds = self.precision.rounds(&campaign)?;
        campaign.warn();
        let installation = Installation::find(self.choices.simulator, self.workers.limits)?;
        campaign.rehearse(&installation)?;
        let mut store = Store::open(&self.out)?;
        store.wants_packets = self.packets;
        let results = loop {
            rounds.iter().try_for_each(|rounds| campaign.set_seeds(rounds.seeds))?;
            let mut plan = campaign.prepare(&installation, &store)?;
            let replaced =
                earlier::review(&mut plan, &store, &installation.versions(), self.keep_stale);
            // A later round may yet take the runs that this one leaves out.
            if rounds.is_none() {
                earlier::tell_left_out(&plan.layout, &store);
            }
            self.workers.run(&campaign.size(), &plan.layout, &installation, &store)?;
            store.tidy(&replaced);

            let mut results = Results::collect(plan.layout, &store);
            let Some(rounds) = &mut rounds else { break results };
            if let Some(outcomes) = rounds.conclude(&results) {
                earlier::tell_left_out(&results.layout, &store);
                results.layout.precision = outcomes;
                break results;
            }
        };
        if self.workers.slurm {
            slurm::forget(&store);
        }
        presentation::save(&campaign.presentation, &store)?;
        report::present(&results, &campaign.presentation, Some(results.layout.clone()), &store)
    }
}

pub fn check(choices: &Choices) -> Result<()> {
    let campaign = Campaign::open(choices)?;
    campaign.warn();
    if campaign.has_native_settings() {
        match Installation::find(choices.simulator, Limits::default()) {
            Ok(installation) => campaign.rehearse(&installation)?,
            Err(_) => eprintln!("The simulator's own settings are not checked: it was not found."),
        }
    }
    println!("{} is valid: {}", campaign.name, campaign.size());
    print!("{}", overview::describe(&campaign)?);
    Ok(())
}
