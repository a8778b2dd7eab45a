//! Who does the runs: this machine's cores, or Slurm.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use clap::Args;

use crate::layout::Layout;
use crate::progress::Progress;
use crate::simulator::{Installation, Limits};
use crate::store::Store;
use crate::{local, slurm};

#[derive(Args)]
pub struct Workers {
    /// How many runs at once [default: all cores, or as Slurm allows]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub limits: Limits,
    /// Submit the runs to Slurm as a job array, and wait for them
    #[arg(long)]
    pub slurm: bool,
    /// An option for sbatch, as in --sbatch=--partition=long
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl Workers {
    pub fn check(&self) -> Result<()> {
        ensure!(self.slurm || self.sbatch.is_empty(), "--sbatch needs --slurm");
        Ok(())
    }

    /// Does the runs of `layout` that `store` lacks. `size` says how many it has.
    pub fn run(
        &self,
        size: &str,
        layout: &Layout,
        installation: &Installation,
        store: &Store,
    ) -> Result<()> {
        let pending = store.pending(layout)?;
        eprintln!("{size}, in {}; {} to do", installation.version, pending.len());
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
