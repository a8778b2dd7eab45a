//! `hmanet replay`: a recording's calls, given to new engines.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use hmanet::{Addr, Instant};
use hmanet_experiment::nanos;
use hmanet_recording::format::{Call, Decision, Event, Record};
use hmanet_recording::{Difference, Fault, Reader, Replay, Seconds};

#[derive(Args)]
pub struct Options {
    /// A recording
    file: PathBuf,
    /// Only this node, by its address, or its number or name in the simulator
    #[arg(long)]
    node: Option<String>,
    /// Change a parameter or the profile, as in hello_interval=2s
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Stop at this time, and print the tables
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    until: Option<u64>,
    /// Also print the inputs that led to no decision, and the engines' log
    #[arg(long, conflicts_with = "quiet")]
    verbose: bool,
    /// Print only the verdict
    #[arg(long)]
    quiet: bool,
}

fn seconds(text: &str) -> Result<u64, String> {
    let number = text.trim().trim_end_matches('s').trim().parse().ok();
    number.filter(|&it: &f64| it >= 0.0).map(nanos).ok_or("write a time such as 42.5".into())
}

/// The name that each chosen node is shown by.
type Names = BTreeMap<u32, String>;

impl Options {
    pub fn run(self) -> Result<()> {
        ensure!(
            !self.file.is_dir(),
            "{} is a folder. For a campaign's run, make a recording with: hmanet view FOLDER --record run.hmrec",
            self.file.display()
        );
        if self.verbose {
            log::set_logger(&Log).map_err(|error| anyhow!("{error}"))?;
            log::set_max_level(log::LevelFilter::Trace);
        }
        let mut out = BufWriter::new(io::stdout());
        let played = self.play(&mut out);
        let played = out.flush().map_err(Into::into).and(played);
        // A reader such as `head` may have had enough.
        played.or_else(|error| match error.downcast_ref::<io::Error>() {
            Some(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            _ => Err(error),
        })
    }

    fn blame(&self, fault: Fault) -> anyhow::Error {
        anyhow!("{} {fault}", self.file.display())
    }

    fn open(&self) -> Result<Reader> {
        Reader::open(&self.file).map_err(|fault| self.blame(fault))
    }

    fn chosen_nodes(&self) -> Result<Names> {
        let mut known: Vec<Vec<String>> = Vec::new();
        for Record { node, event, .. } in self.open()?.flatten() {
            match event {
                Event::Node(name) => known.push(vec![name]),
                Event::Call(Call::Start(me)) => known[node as usize].push(Addr(me).to_string()),
                _ => {}
            }
        }
        let shown = |names: &[String]| printable(names.get(1).unwrap_or(&names[0]));
        let is_chosen = |names: &[String]| {
            self.node.as_deref().map(str::trim).is_none_or(|it| {
                let spellings = [it.into(), format!("node {it}"), format!("host[{it}]")];
                spellings.iter().any(|name| names.contains(name))
            })
        };
        let chosen = (0..).zip(&known).filter(|(_, names)| is_chosen(names));
        let chosen: Names = chosen.map(|(node, names)| (node, shown(names))).collect();
        if let (Some(wanted), Some(first)) = (&self.node, known.first()) {
            let (count, name, address) = (known.len(), printable(&first[0]), shown(first));
            ensure!(
                !chosen.is_empty(),
                "no node is called '{wanted}'; of the {count} recorded, the first is '{name}' or {address}"
            );
        }
        Ok(chosen)
    }

    fn changes(&self) -> Result<Vec<(String, String)>> {
        let split = |setting: &String| {
            let (name, value) = setting.split_once('=').with_context(|| {
                format!("--set cannot be '{setting}'; write NAME=VALUE, as in hello_interval=2s")
            })?;
            Ok((name.into(), value.into()))
        };
        self.set.iter().map(split).collect()
    }

    fn play(&self, out: &mut impl Write) -> Result<()> {
        let (mut replay, names) = (Replay::with(self.changes()?), self.chosen_nodes()?);
        let (mut calls, mut now) = (0, 0);
        for record in self.open()? {
            let record = record.map_err(|fault| {
                anyhow!("{}. Its {calls} inputs up to there replay alike", self.blame(fault))
            })?;
            no_difference(replay.compare(Some(&record)), &names)?;
            if self.until.is_some_and(|until| record.time > until) {
                break;
            }
            let Some(name) = names.get(&record.node) else { continue };
            now = record.time;
            // The log of a call comes out while it is played.
            let call = if let Event::Call(call) = &record.event { Some(call) } else { None };
            let line = |call| format!("{} {name}: {call}", Seconds(now));
            if let Some(call) = call.filter(|_| self.verbose) {
                writeln!(out, "{}", line(call))?;
                out.flush()?;
            }
            let decisions = replay.play(&record).map_err(|error| match self.set.is_empty() {
                true => self.blame(error.into()),
                false => error.into(),
            })?;
            calls += usize::from(call.is_some());
            let is_shown = |it: &&Decision| self.verbose || !matches!(it, Decision::Deadline(_));
            let shown: Vec<_> = decisions.iter().filter(|_| !self.quiet).filter(is_shown).collect();
            if let Some(call) = call.filter(|_| !self.verbose && !shown.is_empty()) {
                writeln!(out, "{}", line(call))?;
            }
            shown.iter().try_for_each(|decision| writeln!(out, "    {decision}"))?;
        }
        no_difference(replay.compare(None), &names)?;
        if let Some(until) = self.until {
            for (&node, name) in &names {
                let tables =
                    replay.engine(node).and_then(|it| it.ask(|it| it.describe(Instant(until))));
                writeln!(out, "\n{name} at {}\n{}", Seconds(until), tables.unwrap_or_default())?;
            }
        }
        Ok(writeln!(out, "No difference in {calls} inputs, up to {}", Seconds(now))?)
    }
}

/// A name from a file must not steer the terminal.
fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}

fn no_difference(difference: Option<Difference>, names: &Names) -> Result<()> {
    let Some(Difference { node, time, call, recorded, replayed }) = difference else {
        return Ok(());
    };
    let [recorded, replayed] = [recorded, replayed]
        .map(|decision| decision.map_or("nothing more".into(), |it| printable(&it.to_string())));
    bail!(
        "the first difference is at {}, on {}\n  input:    {call}\n  recorded: {recorded}\n  replayed: {replayed}",
        Seconds(time),
        names[&node]
    )
}

struct Log;

impl log::Log for Log {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        _ = writeln!(io::stdout(), "    # {}", record.args());
    }

    fn flush(&self) {}
}
