//! The tutorials' files and commands, as they are printed.

use std::fs;

use super::*;

/// Saves each block that names a file, and runs the others. Returns the rows in the folder `out`.
fn follow(tutorial: &str, out: &str) -> (Desk, Vec<Row>) {
    let desk = Desk::new("");
    let path = format!("{}:{}", installed("bin").display(), std::env::var("PATH").unwrap());
    for block in tutorial.split("```").skip(1).step_by(2) {
        let (kind, text) = block.split_once('\n').unwrap();
        if let Some(file) = kind.strip_prefix("toml ") {
            fs::write(desk.path(file), text).unwrap();
            continue;
        }
        assert_eq!(kind, "sh");
        let mut shell = Command::new("sh");
        shell.current_dir(&desk.0).env("PATH", &path).args(["-ec", text]);
        let done = shell.output().unwrap();
        assert!(done.status.success() && !said(&done).contains("Warning"), "{}", said(&done));
    }
    fs::rename(desk.path(out), desk.path("out")).unwrap();
    let rows = desk.rows();
    (desk, rows)
}

#[test]
fn the_drones_reach_their_base() {
    let (desk, rows) = follow(include_str!("../../../../docs/tutorials/drones.md"), "drones");
    assert_eq!(rows.len(), 18);
    assert!(rows.iter().all(|row| number(row, "received") > 0.0));
    assert!(["drones.html", "out/summary.tex"].iter().all(|file| desk.path(file).exists()));
}

#[test]
fn a_second_roadside_unit_makes_more_packets_reachable() {
    let (_, rows) = follow(include_str!("../../../../docs/tutorials/vehicles.md"), "cars");
    let (one, two) = rows.split_at(20);
    let reachable = |rows: &[Row]| rows.iter().map(|row| number(row, "reachable")).sum::<f64>();
    assert_eq!(two.len(), 20);
    assert!(reachable(two) > reachable(one));
}
