//! The `hmanet` command: from one scenario file to a comparison.

#![forbid(unsafe_code)]

mod benchmark;
mod campaign;
mod catalogue;
mod chart;
mod comparison;
mod doubts;
mod drawing;
mod gather;
mod history;
mod layout;
mod lineup;
mod local;
mod new;
mod overview;
mod precision;
mod presentation;
mod progress;
mod replay;
mod report;
mod reproduce;
mod results;
mod run;
mod simulator;
mod slurm;
mod statistics;
mod store;
mod view;
mod workers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Compares ad hoc routing protocols in ns-3 and OMNeT++.
#[derive(Parser)]
#[command(name = "hmanet", version)]
enum Command {
    /// Run a scenario under each protocol and seed, and write a report
    Run(run::Options),
    /// Write the report of stored runs, with no simulator. It can merge folders
    Report(gather::Options),
    /// Run a paper's experiments, plot its figures, and judge its claims
    Reproduce(reproduce::Options),
    /// Check a scenario, say what it comes to, and count its runs
    Check(campaign::Choices),
    /// Make a page that plays one run
    View(view::Options),
    /// Give a recording to new engines, print their decisions, and report the first that differs
    Replay(replay::Options),
    /// List the protocols and their parameters
    Protocols {
        /// Only this one
        name: Option<String>,
    },
    /// Write a Rust crate with a small protocol, to make your own from
    New(new::Options),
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

/// Does what the process's arguments say, with the protocols that have been
/// [registered](hmanet::registry::register) by now.
pub fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Run(options) => options.run(),
        Command::Report(options) => options.run(),
        Command::Reproduce(options) => options.run(),
        Command::Check(choices) => run::check(&choices),
        Command::View(options) => options.run(),
        Command::Replay(options) => options.run(),
        Command::Protocols { name } => catalogue::print(name.as_deref()),
        Command::New(options) => options.run(),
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
