//! `--precision`, and the choice of plots, which repeats no run.

use std::fs;

use crate::running::interrupt;
use crate::{Desk, Row, number, said};

/// Each run takes a few hundredths of a second, and the seeds differ in the protocols' control bytes.
const TINY: &str = "protocols = ['chra', 'cbrp']\nnetwork = { nodes = 4, area = 400 }
time = { warm_up = 2, traffic = 3, drain = 0 }\ntraffic.flows = 1\n";

/// The row of `summary.csv` with the paired difference in control bytes.
fn difference(desk: &Desk) -> Row {
    let mut rows = csv::Reader::from_path(desk.path("out/summary.csv")).unwrap();
    let mut rows = rows.deserialize::<Row>().map(Result::unwrap);
    rows.find(|row| row["figure"] == "control_kb" && row["kind"] == "difference").unwrap()
}

fn page(desk: &Desk) -> String {
    fs::read_to_string(desk.path("out/report.html")).unwrap()
}

#[test]
fn seeds_are_added_until_the_interval_is_narrow_or_the_cap_is_hit() {
    let desk = Desk::new(TINY);
    assert!(desk.run("--precision control_kb=1000").contains("was reached with 15 seeds"));

    // The interval is this narrow already, but 15 seeds do not assure it.
    let target = number(&difference(&desk), "margin_95") * 1.05;
    let flags = format!("--precision control_kb={target}");
    assert!(desk.run(&flags).contains("15 seeds are too few"));
    let (last, rows) = (difference(&desk), desk.rows());
    assert!(number(&last, "margin_95") < target, "{last:?}");
    assert!(page(&desk).contains(&format!("was reached with {} seeds", last["seeds"])));
    let again = desk.run(&flags);
    assert!(!again.contains(": done") && !again.contains("leaves out"), "{again}");
    assert_eq!(desk.rows(), rows);

    let cap = rows.len() / 2 + 1;
    let warning = format!("in control_kb was not reached with {cap} seeds, the cap of --max-seeds");
    let said =
        desk.run(&format!("--precision sent=1 --precision control_kb=1e-6 --max-seeds {cap}"));
    assert!(said.contains(&warning) && said.contains("in sent was reached"), "{said}");
    assert!(desk.hmanet(&["report", "out"], "").output().unwrap().status.success());
    assert!(page(&desk).contains(&warning) && desk.rows().len() == 2 * cap);
}

#[test]
fn under_slurm_an_interrupted_round_is_collected() {
    let desk = Desk::new(TINY);
    desk.run("--seeds 15");
    let flags = "--precision control_kb=1e-6 --max-seeds 16 --slurm";
    interrupt(&desk, &format!("{flags} --sbatch=--begin=now+3"), "TERM", "out/slurm/last-job");
    let said = desk.run(flags);
    assert!(said.contains("submitted before") && !said.contains("Submitted"), "{said}");
    assert_eq!(difference(&desk)["seeds"], "16");
    assert!(!desk.path("out/slurm/last-job").exists());
}

#[test]
fn a_precision_that_cannot_be_pursued_is_refused_before_any_run() {
    for (keys, flags, cause) in [
        ("", "--precision delivered=1", "did you mean 'delivered_pct'?"),
        ("", "--precision delivered_pct", "write METRIC=MARGIN"),
        ("", "--precision delivered_pct=0", "a bare number above 0"),
        ("", "--max-seeds 20", "--precision"),
        ("", "--precision sent=1 --max-seeds 5", "--max-seeds must be at least 15"),
        ("", "--precision sent=1 --max-seeds 60000", "more than 100000 runs"),
        ("sweep.seeds = [1, 2]", "--precision sent=1", "seeds cannot be swept"),
    ] {
        let desk = Desk::new(&format!("{TINY}{keys}"));
        let said = said(&desk.command(flags).output().unwrap());
        assert!(said.contains(cause) && !desk.path("out").exists(), "{said}");
    }
}

#[test]
fn editing_a_plot_repeats_no_run() {
    let keys = format!("seeds = 1\n{TINY}sweep.chra.election = ['weighted', 'lowest-id']\n");
    let desk = Desk::new(&keys);
    assert!(desk.run("").contains("; 3 to do"));
    desk.write(&format!("{keys}[[plot]]\ny = 'sent'\nx = 'chra.election'\nx_label = 'Rule'"));
    assert!(desk.run("").contains("; 0 to do"));
    assert!(page(&desk).contains(">Rule</text>") && page(&desk).contains("[[plot]]"));
    assert_eq!(desk.path("out/plots").read_dir().unwrap().count(), 2);

    let said = desk.run("--protocols cbrp");
    assert!(said.contains("toml:10: 'chra.election' is not swept in these runs"), "{said}");
}
