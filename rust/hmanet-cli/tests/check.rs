//! The commands that need no simulator.

use std::path::Path;
use std::process::Command;

/// Whether the command succeeded, and all that it printed.
fn hmanet(arguments: &[&str]) -> (bool, String) {
    let done = Command::new(env!("CARGO_BIN_EXE_hmanet")).args(arguments).output().unwrap();
    (done.status.success(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

fn check(keys: &str, flags: &[&str]) -> (bool, String) {
    let file = tempfile::NamedTempFile::with_suffix(" s.toml").unwrap();
    std::fs::write(&file, format!("format = 1\n{keys}")).unwrap();
    hmanet(&[&["check", file.path().to_str().unwrap()], flags].concat())
}

#[test]
fn every_scenario_that_comes_with_hmanet_is_valid_in_both_simulators() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/scenarios");
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        for simulator in ["ns3", "omnet"] {
            let (ok, said) = hmanet(&["check", file.to_str().unwrap(), "--simulator", simulator]);
            assert!(ok, "{said}");
        }
    }
}

#[test]
fn the_examples_in_the_docs_are_valid() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/scenarios.md");
    let page = std::fs::read_to_string(page).unwrap();
    let blocks: Vec<_> = page.split("```").filter_map(|it| it.strip_prefix("toml\n")).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (ok, said) = check(block.trim_start_matches("format = 1"), &[]);
        assert!(ok, "{said}");
    }
}

#[test]
fn sweeps_and_flags_decide_the_number_of_runs() {
    let keys = "protocols = ['chra', 'aodv']\n[sweep]\nnetwork.nodes = [10, 20]\n'chra.sam_interval' = [1, 2, 3]";
    for (flags, runs) in [
        (&[][..], "36 runs"),
        (&["--seeds", "1", "--protocols", "AODV,olsr,backbone"], "6 runs"),
        (&["--set", "network.nodes=30"], "18 runs"),
    ] {
        let (ok, said) = check(keys, flags);
        assert!(ok && said.contains(runs), "{said}");
    }
}

#[test]
fn what_cannot_run_is_refused_by_name() {
    let many = format!(
        "protocols = ['chra']\n[sweep]\nradio.range = {0:?}\nnetwork.area = {0:?}",
        [9; 1000]
    );
    for (keys, flags, message) in [
        ("protocols = ['olsr']", &["--simulator", "omnet"][..], "omnet has no olsr"),
        ("", &[], "no protocol is named"),
        ("", &["--protocols", "chra,dsr"], "there is no protocol 'dsr'"),
        ("protocols = ['chra']", &["--seeds", "0"], "seeds cannot be '0'"),
        ("protocols = ['chra']", &["--simulator", "ns2"], "ns3"),
        (
            "protocols = ['chra']\n[sweep]\nnetwork.nodes = [5, 1]",
            &[],
            "s.toml:4: nodes cannot be '1'",
        ),
        (
            "protocols = ['chra']\n[sweep]\nnetwrk.nodes = [5]",
            &[],
            "s.toml:4: 'netwrk.nodes' names no table; did you mean",
        ),
        (&many, &[], "3000000 runs, and the limit is 100000"),
    ] {
        let (ok, said) = check(keys, flags);
        assert!(!ok && said.contains(message), "{said}");
    }
}

#[test]
fn protocols_are_listed_with_their_parameters() {
    let (ok, said) = hmanet(&["protocols"]);
    assert!(
        ok && said.contains("sam_interval = 3s") && said.contains("Built into omnet: aodv"),
        "{said}"
    );
    assert!(!hmanet(&["protocols", "backbone"]).1.contains("sam_interval"));
}
