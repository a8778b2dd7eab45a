//! Scenarios from their files to their figures, with no simulator.

mod docs;
mod input;
mod meter;
mod networks;
mod plans;

use hmanet_experiment::{Draft, Plan, Refusal, Scenario};

fn scenario(keys: &str) -> Result<Scenario, Refusal> {
    Draft::parse(&format!("format = 1\n{keys}"), "s.toml".as_ref())?.build()
}

fn plan(keys: &str, seed: u64) -> Plan {
    Plan::new(&scenario(keys).unwrap().world, seed).unwrap()
}
