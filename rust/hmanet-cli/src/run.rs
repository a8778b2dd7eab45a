//! `hmanet run` and `hmanet check`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::campaign::{Campaign, Choices};
use crate::history::earlier;
use crate::layout::Layout;
use crate::precision::Precision;
use crate::progress::Progress;
use crate::results::Results;
use crate::simulator::{Installation, Limits};
use crate::store::Store;
use crate::{local, overview, presentation, report, slurm};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    choices: Choices,
    /// Where the results go. Runs that are already there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// How many runs at once [default: all cores, or as Slurm allows]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Use the stored runs that another build of hmanet or of the simulator has made, too
    #[arg(long)]
    keep_stale: bool,
    #[command(flatten)]
    limits: Limits,
    /// Submit the runs to Slurm as a job array, and wait for them
    #[arg(long)]
    slurm: bool,
    /// An option for sbatch, as in --sbatch=--partition=long
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl Options {
    pub fn run(self) -> Result<()> {
        let mut campaign = Campaign::open(&self.choices)?;
        let mut rounds = self.precision.rounds(&campaign)?;
        campaign.warn();
        let installation = Installation::find(self.choices.simulator, self.limits)?;
        campaign.rehearse(&installation)?;
        let store = Store::open(&self.out)?;
        let results = loop {
            rounds.iter().try_for_each(|rounds| campaign.set_seeds(rounds.seeds))?;
            let mut plan = campaign.prepare(&installation, &store)?;
            let replaced =
                earlier::review(&mut plan, &store, &installation.versions(), self.keep_stale);
            // A later round may yet take the runs that this one leaves out.
            if rounds.is_none() {
                earlier::tell_left_out(&plan.layout, &store);
            }
            self.execute(&campaign, &plan.layout, &installation, &store)?;
            store.tidy(&replaced);

            let mut results = Results::collect(plan.layout, &store);
            let Some(rounds) = &mut rounds else { break results };
            if let Some(outcomes) = rounds.conclude(&results) {
                earlier::tell_left_out(&results.layout, &store);
                results.layout.precision = outcomes;
                break results;
            }
        };
        if self.slurm {
            slurm::forget(&store);
        }
        presentation::save(&campaign.presentation, &store)?;
        report::present(&results, &campaign.presentation, Some(results.layout.clone()), &store)
    }

    /// Does the runs of `layout` that `store` lacks.
    fn execute(
        &self,
        campaign: &Campaign,
        layout: &Layout,
        installation: &Installation,
        store: &Store,
    ) -> Result<()> {
        let pending = store.pending(layout)?;
        eprintln!("{}, in {}; {} to do", campaign.size(), installation.version, pending.len());
        // A round that is done must not make the folder forget the Slurm job of a later one.
        if pending.is_empty() {
            return Ok(());
        }
        let progress = Progress::new(layout, pending.len());
        if self.slurm {
            slurm::run(store, installation, &pending, self.jobs, &self.sbatch, &progress)?;
        } else {
            local::run(store, installation, &pending, self.jobs, &progress)?;
        }
        progress.finish();
        Ok(())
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
