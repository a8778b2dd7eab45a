//! C++ protocols of the user's own, built outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{Desk, installed, number, said};

/// Five nodes in a row, each in range of the next two.
const ROW: &str = "seeds = 1\ntime = { warm_up = 2, traffic = 10, drain = 1 }\nradio.range = 250
    traffic = { from = 0, to = 4 }\nnetwork.positions = [[0, 0], [100, 0], [200, 0], [300, 0], [400, 0]]\n";

/// Copies a project of `test/external` into a folder of the user's, and runs `script` there.
fn build(project: &str, script: &str) -> tempfile::TempDir {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(root.join("test/external").join(project)).unwrap().flatten() {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(&folder).env("PREFIX", installed(""));
    let done = shell.env("WITH_OMNET", root.join("scripts/with-omnet")).output().unwrap();
    assert!(done.status.success(), "{}", said(&done));
    folder
}

/// `keys` name the type, and `stride` its parameter. Its files are copied to `own` beside the scenario.
fn assert_runs(simulator: &str, built: &Path, keys: &str, stride: &str, control_kb: f64) -> Desk {
    let table =
        format!("[[protocol]]\nname = 'row'\n{simulator}.library = 'own/librow.so'\n{keys}\n");
    let desk = Desk::new(&format!(
        "{ROW}{table}[[protocol]]\nname = 'ideal'\n[sweep]\n'row.{simulator}.{stride}' = [1, 2]"
    ));
    fs::create_dir(desk.path("own")).unwrap();
    for file in ["librow.so", "Row.ned", "package.ned"].iter().filter(|it| built.join(it).exists())
    {
        fs::copy(built.join(file), desk.path("own").join(file)).unwrap();
    }
    let flags = format!("--simulator {simulator}");
    let first = desk.run(&flags);
    assert!(first.contains("3 to do") && !first.contains("Warning"), "{first}");
    let rows = desk.rows();
    let own: Vec<_> = rows.iter().filter(|row| row["protocol"] == "row").collect();
    for (row, hops) in own.iter().zip([4.0, 2.0]) {
        let figures = ["delivered_pct", "hops", "control_kb"].map(|name| number(row, name));
        assert_eq!(figures, [100.0, hops, control_kb], "{row:?}");
        assert_eq!(row["sent"], rows[1]["sent"]);
    }
    assert_eq!(own.len(), 2);
    assert!(desk.run(&flags).contains("0 to do"));
    assert!(desk.hmanet(&["report", "out"], "").output().unwrap().status.success());

    // Another build of the library is other code, and the ideal router stays as it is.
    let library = desk.path("own/librow.so");
    fs::write(&library, [fs::read(&library).unwrap(), vec![0]].concat()).unwrap();
    assert!(desk.run(&flags).contains("2 to do"));
    desk
}

fn assert_refused(desk: &Desk, flags: &str, cause: &str) {
    let done = desk.command(flags).output().unwrap();
    assert!(!done.status.success() && said(&done).contains(cause), "{flags}: {}", said(&done));
    assert!(!said(&done).contains("to do"), "{flags}: {}", said(&done));
}

#[test]
fn an_ns3_protocol_runs_by_its_type_and_library() {
    let built = build("ns3", "cmake . -G Ninja -DCMAKE_PREFIX_PATH=\"$PREFIX\" && cmake --build .");
    // Five nodes send ten beacons of 50 bytes each.
    let desk = assert_runs("ns3", built.path(), "ns3.type = 'ns3::row::Routing'", "Stride", 2.5);
    assert_refused(&desk, "--set row.ns3.type=ns3::Node", "There are ns3::");
    assert_refused(&desk, "--set row.ns3.Strid=1", "has no attribute 'Strid'");
    assert_refused(&desk, "--set row.ns3.library=own/none.so", "cannot read");
    assert_refused(&desk, "--set row.ns3.library=libnone.so", "cannot load the library");
    assert_refused(&desk, "--simulator omnet", "'row' names no type for omnet");
}

#[test]
fn an_inet_protocol_runs_in_omnet_by_its_type_and_library() {
    let make = "opp_makemake -f --make-so -o row -DINET_IMPORT -I$INET_ROOT/src -L$INET_ROOT/src -lINET && make MODE=release";
    let built = build("inet", &format!("\"$WITH_OMNET\" sh -ec '{make}'"));
    let desk = assert_runs("omnet", built.path(), "omnet.type = 'row.Row'", "stride", 0.0);
    assert_refused(&desk, "--simulator omnet --set row.omnet.type=row.Column", "row.Column");
    assert_refused(&desk, "--simulator omnet --set row.omnet.strid=1", "no parameter");
}

#[test]
fn omnets_own_module_runs_by_its_type_alone() {
    let table = "[[protocol]]\nname = 'aodv'\n[[protocol]]\nname = 'theirs'\nomnet.type = 'inet.routing.aodv.Aodv'";
    let rows = crate::rows(&format!("{ROW}{table}"), "--simulator omnet");
    let figures = ["received", "control_kb", "delay_mean_ms"];
    assert_eq!(figures.map(|it| &rows[0][it]), figures.map(|it| &rows[1][it]));
}
