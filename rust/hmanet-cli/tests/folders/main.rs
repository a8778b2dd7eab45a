//! `hmanet report`, and the files that it and `hmanet view` leave alone. No simulator is at hand.

mod reports;
mod synthetic;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

type Row = BTreeMap<String, String>;

/// A copy of a scenario, its trace and the folder `out`, which the first release made of them.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1-campaign/."), "");
        desk
    }

    fn copy(&self, from: impl AsRef<Path>, to: &str) {
        let mut copy = Command::new("cp");
        assert!(
            copy.arg("-r")
                .arg(self.0.path().join(from))
                .arg(self.path(to))
                .status()
                .unwrap()
                .success()
        );
    }

    fn path(&self, inner: &str) -> PathBuf {
        self.0.path().join(inner)
    }

    fn read(&self, inner: &str) -> String {
        fs::read_to_string(self.path(inner)).unwrap()
    }

    fn edit(&self, inner: &str, from: &str, to: &str) {
        assert!(self.read(inner).contains(from), "{inner} lacks {from}");
        fs::write(self.path(inner), self.read(inner).replace(from, to)).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hmanet"));
        command.current_dir(&self.0).args(arguments.split(' ')).env_remove("HMANET_NS3");
        command
    }

    /// What the command has said, which must end as `succeeds` says.
    fn hmanet(&self, arguments: &str, succeeds: bool) -> String {
        let done = self.command(arguments).output().unwrap();
        let said = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
        assert_eq!(done.status.success(), succeeds, "{said}");
        said
    }

    fn rows(&self, inner: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(inner))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The folder of each run with this value in this column.
    fn runs(&self, folder: &str, column: &str, value: &str) -> Vec<String> {
        let rows = self.rows(&format!("{folder}/results.csv")).into_iter();
        rows.filter(|row| row[column] == value)
            .map(|row| format!("{folder}/runs/{}", row["run"]))
            .collect()
    }
}

/// Each of the `old` rows has all its cells in the new one at its place.
fn assert_kept(old: &[Row], new: &[Row]) {
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(new) {
        for (column, cell) in old {
            let cell = if column == "profile" && cell.is_empty() { "none" } else { cell };
            assert_eq!(new[column], cell, "{column}");
        }
    }
}

#[test]
fn a_released_folder_gives_the_same_tables_and_keeps_its_old_report() {
    let desk = Desk::new();
    let (runs, means) = (desk.rows("out/results.csv"), desk.rows("out/summary.csv"));
    let page = desk.read("out/report.html");
    for _ in 0..2 {
        desk.hmanet("report out", true);
        assert_kept(&runs, &desk.rows("out/results.csv"));
        assert_kept(&means, &desk.rows("out/summary.csv"));
    }
    assert_eq!(desk.read("out/earlier/report.html"), page);
    assert!(!desk.path("out/earlier-2").exists());
    for plot in desk.path("out/earlier/plots").read_dir().unwrap() {
        assert!(desk.path("out/plots").join(plot.unwrap().file_name()).exists());
    }
    let rows = desk.rows("out/results.csv");
    let numbers = [0, 7].map(|row| rows[row]["traffic.interval_value"].as_str());
    assert_eq!((numbers, rows[0]["arp"].as_str()), (["0.25", "1"], "stock"));
}

#[test]
fn the_list_of_runs_that_an_earlier_build_kept_is_still_read() {
    let desk = Desk::new();
    desk.hmanet("report out", true);
    for (from, to) in
        [("\"is_labelled\":false,", ""), (",\"precision\":[]", ""), ("\"line\"", "\"kept\"")]
    {
        desk.edit("out/.hmanet/layout.json", from, to);
    }
    assert!(desk.hmanet("report out", true).contains("kept: means over the seeds"));
}

#[test]
fn the_runs_alone_give_the_sweep_and_the_figures() {
    let desk = Desk::new();
    let mut old = desk.rows("out/results.csv");
    fs::create_dir(desk.path("line")).unwrap();
    desk.copy("out/runs", "line/runs");
    desk.hmanet("report line", true);
    let mut new = desk.rows("line/results.csv");
    [&mut old, &mut new].into_iter().for_each(|rows| rows.sort_by_key(|row| row["run"].clone()));
    assert_kept(&old, &new);
    assert!(desk.read("line/plots/delivered_pct.svg").contains(">0.25<"));
}

#[test]
fn folders_are_merged_and_stay_as_they_are() {
    let desk = Desk::new();
    desk.copy("out", "other");
    let all = desk.rows("out/summary.csv");
    for run in [desk.runs("out", "seed", "2"), desk.runs("other", "seed", "1")].concat() {
        fs::remove_dir_all(desk.path(&run)).unwrap();
    }
    assert!(desk.hmanet("report out other", false).contains("--out"));
    assert!(
        desk.hmanet("report out nowhere --out both", false).contains("nowhere is not a campaign's")
    );
    desk.hmanet("report out other --out both", true);
    assert_kept(&all, &desk.rows("both/summary.csv"));
    assert!(!desk.path("out/earlier").exists() && desk.path("both/traces").exists());
}

#[test]
fn runs_with_other_settings_are_not_averaged_and_rivals_stand_beside_each() {
    let desk = Desk::new();
    for run in desk.runs("out", "profile", "paper") {
        let other = format!("{}{}", &run[..run.len() - 4], "0000");
        desk.copy(&run, &other);
        desk.edit(&format!("{other}/scenario.toml"), "0.5 s", "2 s");
    }
    desk.hmanet("report out", true);
    let rows = desk.rows("out/results.csv");
    let slow = rows.iter().filter(|row| row["'=chra, quick.hello_interval_value"] == "2");
    assert_eq!((rows.len(), slow.filter(|row| row["protocol"] == "aodv").count()), (16, 4));
}

#[test]
fn an_edited_table_does_not_relabel_runs_and_standards_stay_apart() {
    let desk = Desk::new();
    desk.edit("out/results.csv", ",1,aodv", ",5,AODV");
    assert!(desk.hmanet("report out", true).contains("the first release made 8 runs"));
    assert!(!desk.read("out/results.csv").contains("AODV"));

    for (seed, standard) in [("1", "802.11a"), ("2", "802.11b")] {
        for run in desk.runs("out", "seed", seed) {
            desk.edit(
                &format!("{run}/scenario.toml"),
                "[time]",
                &format!("[radio]\nstandard = \"{standard}\"\n[time]"),
            );
        }
    }
    fs::remove_dir_all(desk.path("out/.hmanet")).unwrap();
    desk.hmanet("report out", true);
    assert!(desk.rows("out/summary.csv").iter().all(|row| row["seeds"] == "1"));
}

#[test]
fn builds_are_averaged_only_when_that_is_asked_for() {
    let desk = Desk::new();
    for run in desk.runs("out", "seed", "2") {
        desk.edit(&format!("{run}/versions.toml"), "build = \"", "build = \"f");
    }
    for (flags, seeds) in [("", "1"), (" --mix-builds", "2"), ("", "1")] {
        let said = desk.hmanet(&format!("report out{flags}"), true);
        assert!(
            [&said, &desk.read("out/report.html")]
                .iter()
                .all(|it| it.contains("come from 2 builds"))
        );
        assert!(desk.rows("out/summary.csv").iter().all(|row| row["seeds"] == seeds), "{said}");
    }
}

#[test]
fn a_damaged_run_is_named_and_does_not_cost_the_good_report() {
    for (file, from, to, cause) in [
        ("figures.csv", ",100,", ",NaN,", "reachable_pct is 'NaN'"),
        ("figures.csv", ",100,", ",-inf,", "is '-inf'"),
        ("figures.csv", ",100,", ",250,", "is '250'"),
        ("figures.csv", ",100,", ",", "not one value for each name"),
        ("figures.csv", "sent,", "snet,", "lacks sent"),
        ("scenario.toml", "[[protocol]]", "", "scenario.toml is missing, or has changed"),
        ("versions.toml", "build", "", "does not say what made it"),
        ("versions.toml", "format = 1", "format = 9", "needs a newer hmanet"),
    ] {
        let desk = Desk::new();
        let (good, run) = (desk.read("out/results.csv"), desk.runs("out", "seed", "2").remove(0));
        desk.edit(&format!("{run}/{file}"), from, to);
        let said = desk.hmanet("report out", false);
        assert!(said.contains(&run) && said.contains(cause), "{said}");
        assert_eq!(desk.read("out/results.csv"), good);
        assert!(!desk.read("out/incomplete/summary.csv").contains("NaN"));
    }
}

#[test]
fn files_that_users_have_made_or_edited_stay() {
    let desk = Desk::new();
    desk.copy("out/plots/delivered_pct.svg", "out/plots/figure 3.svg");
    fs::write(desk.path("out/summary.csv"), "my,notes\n").unwrap();
    desk.hmanet("report out", true);
    desk.edit("out/plots/control_kb.svg", "Control", "Overhead");
    desk.edit("out/results.csv", "aodv", "AODV");
    let mine = ["plots/figure 3.svg", "summary.csv", "plots/control_kb.svg", "results.csv"];
    let before = mine.map(|file| desk.read(&format!("out/{file}")));

    let said = desk.hmanet("report out", true);
    assert_eq!(mine.map(|file| desk.read(&format!("out/{file}"))), before);
    for new in ["summary.new.csv", "plots/control_kb.new.svg", "results.new.csv"] {
        assert!(said.contains(new) && desk.read("out/report.html").contains(new), "{said}");
    }
    fs::remove_file(desk.path("out/results.csv")).unwrap();
    desk.hmanet("report out", true);
    assert!(desk.path("out/results.csv").exists() && !desk.path("out/results.new.csv").exists());
}

#[test]
fn a_view_overwrites_only_a_view() {
    let desk = Desk::new();
    desk.copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1.hmrec"), "run.hmrec");
    let before = ["line.toml", "walk.movements"].map(|file| desk.read(file));
    for flags in [
        "--out line.toml",
        "--record ./line.toml",
        "--out walk.movements",
        "--record walk.movements",
    ] {
        assert!(desk.hmanet(&format!("view line.toml {flags}"), false).contains("would overwrite"));
    }
    assert!(desk.hmanet("view line.toml --out a --record a", false).contains("the same file"));
    assert_eq!(["line.toml", "walk.movements"].map(|file| desk.read(file)), before);

    (0..2).for_each(|_| _ = desk.hmanet("view run.hmrec", true));
    desk.edit("view.html", "<body>", "<body>My caption");
    assert!(desk.hmanet("view run.hmrec", false).contains("would overwrite view.html"));
}

#[test]
fn a_second_command_waits_for_the_first() {
    let desk = Desk::new();
    fs::create_dir(desk.path("out/.hmanet")).unwrap();
    let lock = fs::File::create(desk.path("out/.hmanet/lock")).unwrap();
    rustix::fs::flock(&lock, rustix::fs::FlockOperation::LockExclusive).unwrap();
    let mut second =
        desk.command("report out").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(second.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("Waiting for another hmanet"));
    assert!(!desk.path("out/earlier").exists());
    drop(lock);
    assert!(second.wait().unwrap().success() && desk.path("out/earlier").exists());
}
