//! `hmanet reproduce`.

use std::fs;

use super::*;

fn reproduce(desk: &Desk, paper: &str, flags: &str) -> (bool, String) {
    let done = desk.hmanet(&["reproduce", paper, "--out", paper], flags).output().unwrap();
    (done.status.success(), said(&done))
}

/// A quick run draws each of `figures`, decides nothing, and is not made twice. Returns
/// what it said.
fn quickly(paper: &str, simulator: &str, figures: &[&str]) -> String {
    let (desk, flags) = (Desk::new(""), format!("--quick --simulator {simulator}"));
    let (succeeded, said) = reproduce(&desk, paper, &flags);
    assert!(succeeded && said.contains(": 0 reproduced, 0 contradicted and"), "{said}");
    let page = fs::read_to_string(desk.path(paper).join("report.html")).unwrap();
    for figure in figures {
        let start = page.find(&format!("src=\"plots/figure-{figure}-")).expect(figure) + 5;
        let file = desk.path(paper).join(page[start..].split('"').next().unwrap());
        assert!(file.exists() && file.with_extension("pdf").exists());
    }
    assert!(reproduce(&desk, paper, &flags).1.contains("; 0 to do"));
    said
}

const CHRA: [&str; 7] = ["8a", "8b", "8c", "8d", "8e", "9-delivery", "9-overhead"];
const BCHP: [&str; 4] = ["4", "5", "6", "7"];

#[test]
fn each_paper_has_a_plot_for_each_figure() {
    quickly("chra", "ns3", &CHRA);
    quickly("bchp", "ns3", &BCHP);
    // Of its eight runs, two belong to both experiments.
    assert!(quickly("htvr", "ns3", &["4", "5"]).contains("6 runs of htvr-grid; 6 to do"));
    quickly("str", "ns3", &["9", "10", "11", "12"]);
    quickly("atr", "ns3", &["5", "6", "7", "8", "9"]);
}

#[test]
fn so_have_two_in_omnet() {
    quickly("chra", "omnet", &CHRA);
    quickly("bchp", "omnet", &BCHP);
}

#[test]
fn what_cannot_be_run_is_refused_at_once() {
    let desk = Desk::new("");
    for (paper, flags, cause) in [
        ("aodv", "", "the papers are chra, bchp, htvr, str, atr"),
        ("STR", "--simulator omnet", "STR is tested only in ns3"),
        ("str", "--cpu-hours 3h", "write a bare number of hours"),
        ("str", "--quick --full", "cannot be used with"),
    ] {
        let (succeeded, said) = reproduce(&desk, paper, flags);
        assert!(!succeeded && said.contains(cause) && !desk.path(paper).exists(), "{said}");
    }
}

#[test]
fn the_full_size_names_its_cost_and_goes_to_slurm() {
    let (succeeded, said) = reproduce(&Desk::new(""), "atr", "--full --sbatch=--partition=none");
    assert!(said.contains("120 runs, and about 60 hours of CPU time"), "{said}");
    assert!(!succeeded && said.contains("partition"), "{said}");
}
