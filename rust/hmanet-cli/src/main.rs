//! The `hmanet` command: from one scenario file to a comparison.

#![forbid(unsafe_code)]

mod benchmark;
mod campaign;
mod catalogue;
mod local;
mod overview;
mod progress;
mod replay;
mod report;
mod results;
mod simulator;
mod slurm;
mod store;
mod view;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, Parser, Subcommand};
use hmanet_experiment::scenario::Simulator;

use crate::campaign::Campaign;
use crate::progress::Progress;
use crate::results::Results;
use crate::simulator::Installation;
use crate::store::Store;

/// Compares ad hoc routing protocols in ns-3 and OMNeT++.
#[derive(Parser)]
#[command(name = "hmanet", version)]
enum Command {
    /// Run a scenario under each protocol and seed, and write a report
    Run(Run),
    /// Check a scenario, say what it comes to, and count its runs
    Check(Choices),
    /// Make a page that plays one run
    View(view::Options),
    /// Give a recording to new engines, print their decisions, and report the first that differs
    Replay(replay::Options),
    /// List the protocols and their parameters
    Protocols {
        /// Only this one
        name: Option<String>,
    },
    #[command(flatten)]
    Internal(Internal),
}

#[derive(Subcommand)]
enum Internal {
    /// Do one task of a Slurm job array
    #[command(hide = true)]
    Work(slurm::Task),
    /// Measure hmanet itself, for scripts/benchmark
    #[command(hide = true)]
    Benchmark(benchmark::Benchmark),
}

/// What a campaign consists of.
#[derive(Args)]
struct Choices {
    /// A scenario file, or the name of one that comes with hmanet, such as static50
    file: PathBuf,
    /// ns3 or omnet
    #[arg(long, default_value = "ns3", value_parser = Simulator::parse)]
    simulator: Simulator,
    /// Labels from the file, or protocols' names [default: those in the file]
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    protocols: Vec<String>,
    /// The number of seeds [default: as in the file]
    #[arg(long, value_name = "N")]
    seeds: Option<String>,
    /// Change a key of the scenario, as in network.nodes=80. This ends a sweep of that key
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct Run {
    #[command(flatten)]
    choices: Choices,
    /// Where the results go. Runs that are already there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How many runs at once [default: all cores, or as Slurm allows]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Submit the runs to Slurm as a job array, and wait for them
    #[arg(long)]
    slurm: bool,
    /// An option for sbatch, as in --sbatch=--partition=long
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

fn run(Run { choices, out, jobs, slurm, sbatch }: Run) -> Result<()> {
    let campaign = Campaign::open(&choices)?;
    campaign.warn();
    let installation = Installation::find(choices.simulator)?;
    campaign.rehearse(&installation)?;
    let store = Store::open(&out)?;
    let runs = campaign.prepare(&installation, &store)?;

    let pending = store.pending(&runs)?;
    eprintln!("{}, in {}; {} to do", campaign.size(), installation.version, pending.len());
    let progress = Progress::new(pending.len());
    if slurm {
        slurm::run(&store, &installation, &pending, jobs, &sbatch, &progress)?;
    } else {
        local::run(&store, &installation, &pending, jobs, &progress)?;
    }
    progress.finish();

    let results = Results::collect(&campaign, &runs, &installation, &store);
    report::write(&results, &store)?;
    store.tidy();
    print!("{}", report::summary(&results));
    println!("\nReport: {}", out.join(report::PAGE).display());
    let failed: Vec<_> = results.failures().collect();
    for row in failed.iter().take(5) {
        eprintln!("Failed: {}; see {}", row.run.title, out.join(&row.log).display());
    }
    ensure!(failed.is_empty(), "{} of {} runs failed", failed.len(), runs.len());
    Ok(())
}

fn check(choices: &Choices) -> Result<()> {
    let campaign = Campaign::open(choices)?;
    campaign.warn();
    if campaign.has_native_settings() {
        match Installation::find(choices.simulator) {
            Ok(installation) => campaign.rehearse(&installation)?,
            Err(_) => eprintln!("The simulator's own settings are not checked: it was not found."),
        }
    }
    println!("{} is valid: {}", campaign.name(), campaign.size());
    print!("{}", overview::describe(&campaign)?);
    Ok(())
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Run(options) => run(options),
        Command::Check(choices) => check(&choices),
        Command::View(options) => options.run(),
        Command::Replay(options) => options.run(),
        Command::Protocols { name } => catalogue::print(name.as_deref()),
        Command::Internal(Internal::Work(task)) => task.work(),
        Command::Internal(Internal::Benchmark(benchmark)) => benchmark.run(),
    };
    done.map_or_else(
        |error| {
            eprintln!("hmanet: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
