//! Scenarios from their files to their figures, with no simulator.

mod audit;
mod docs;
mod effects;
mod figures;
mod groups;
mod ideal;
mod input;
mod meter;
mod networks;
mod plans;
mod presentation;
mod radio;
mod traces;
mod traffic;

use hmanet_experiment::study::Realisation;
use hmanet_experiment::{Draft, Plan, Refusal, Scenario, Study};

fn scenario(keys: &str) -> Result<Scenario, Refusal> {
    Draft::parse(&format!("format = 1\n{keys}"), "s.toml".as_ref())?.build()
}

fn study(keys: &str) -> Result<Study, Refusal> {
    Draft::parse(&format!("format = 1\n{keys}"), "s.toml".as_ref())?.study()
}

/// The same in a folder that has these `files`, each with its name.
fn study_with(files: &[(&str, &[u8])], keys: &str) -> Result<Study, Refusal> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    Draft::parse(&format!("format = 1\n{keys}"), &folder.path().join("s.toml"))?.study()
}

fn run(keys: &str, seed: u64) -> Realisation {
    Realisation::new(&study(keys).unwrap().conditions, seed).unwrap()
}

/// Each of `cases` is a scenario's keys, and a part of the message that refuses them.
fn assert_refused(cases: &[(&str, &str)]) {
    for (keys, message) in cases {
        let refusal = study(keys).expect_err(keys).0;
        assert!(refusal.contains(message), "{refusal}");
    }
}

fn plan(keys: &str, seed: u64) -> Plan {
    Plan::new(&scenario(keys).unwrap().world, seed).unwrap()
}
