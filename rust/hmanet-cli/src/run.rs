//! `hmanet run` and `hmanet check`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::campaign::{Campaign, Choices};
use crate::history::earlier;
use crate::progress::Progress;
use crate::results::Results;
use crate::simulator::{Installation, Limits};
use crate::store::Store;
use crate::{local, overview, report, slurm};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    choices: Choices,
    /// Where the results go. Runs that are already there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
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
        let Self { choices, out, jobs, keep_stale, limits, slurm, sbatch } = self;
        let campaign = Campaign::open(&choices)?;
        campaign.warn();
        let installation = Installation::find(choices.simulator, limits)?;
        campaign.rehearse(&installation)?;
        let store = Store::open(&out)?;
        let mut plan = campaign.prepare(&installation, &store)?;
        let replaced = earlier::review(&mut plan, &store, &installation.versions(), keep_stale);

        let pending = store.pending(&plan.layout)?;
        eprintln!("{}, in {}; {} to do", campaign.size(), installation.version, pending.len());
        let progress = Progress::new(&plan.layout, pending.len());
        if slurm {
            slurm::run(&store, &installation, &pending, jobs, &sbatch, &progress)?;
        } else {
            local::run(&store, &installation, &pending, jobs, &progress)?;
        }
        progress.finish();
        store.tidy(&replaced);
        report::present(&Results::collect(plan.layout.clone(), &store), Some(plan.layout), &store)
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
