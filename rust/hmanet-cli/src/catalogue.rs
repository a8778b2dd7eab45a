//! `hmanet protocols`.

use std::fmt::Write as _;
use std::io::Write as _;

use anyhow::Result;
use hmanet::Settings;
use hmanet::registry;
use hmanet_experiment::scenario::{Protocol, Simulator};

const IDEAL: &str =
    "Knows every position and sends no control packet: the mark to measure against.";

pub fn print(name: Option<&str>) -> Result<()> {
    if name.is_some_and(|name| name.eq_ignore_ascii_case(Protocol::IDEAL)) {
        println!("ideal\n  {IDEAL}");
        return Ok(());
    }
    let only = name.map(Settings::new).transpose()?.map(|settings| settings.protocol().name);
    let mut out = String::new();
    for entry in registry::all().filter(|entry| only.is_none_or(|name| name == entry.name)) {
        writeln!(out, "{}\n  {}\n", entry.name, entry.summary)?;
        for param in entry.params() {
            let (name, default, allowed) = (param.name, param.defaults(), param.allowed());
            writeln!(out, "  {name} = {default}; {allowed}\n      {}", param.help)?;
        }
        writeln!(out)?;
    }
    if only.is_none() {
        writeln!(out, "ideal\n  {IDEAL}\n")?;
    }
    for (name, simulator) in Simulator::NAMES.iter().filter(|_| only.is_none()) {
        writeln!(out, "Built into {name}: {}", simulator.built_in().join(", "))?;
    }
    // A reader such as `head` may stop early.
    _ = std::io::stdout().write_all(out.as_bytes());
    Ok(())
}
