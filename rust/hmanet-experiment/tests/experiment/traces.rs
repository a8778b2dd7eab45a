//! Traces with heights, and with nodes that come and go.

use hmanet_experiment::movement::Track;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Action, Realisation, Timetable};
use hmanet_experiment::{Meter, Position, Study};

use crate::input::{gzip, saved_in_other_ways};
use crate::study_with;

const FOREVER: f64 = f64::INFINITY;

/// A bus that leaves, a car that is away for a step, and a person who has the bus's id.
const FCD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- <vehicle id="none" x="1" y="1"/> -->
<fcd-export>
    <timestep time="100.00">
        <vehicle id="bus" x="0.00" y="0.00" speed="10.00"/>
    </timestep>
    <timestep time="110.00">
        <vehicle id="auto-ü" x="5" y="7" z="2"/>
        <vehicle id="bus" x="100.00" y="0.00" speed="10.00"/>
    </timestep>
    <timestep time="120.00">
        <person id="bus" x='1' y='1'></person>
    </timestep>
    <timestep time="130.00">
        <vehicle id="auto-ü" x="50" y="70" z="2"/>
        <person id="bus" x="11" y="1"/>
    </timestep>
</fcd-export>
"#;

/// As SUMO exports for ns-2. The relay departs at 99 s.
const GHOST: &str = r#"$node_(0) set X_ 0
$node_(0) set Y_ 0
$ns_ at 0.0 "$node_(0) setdest 0 0 0.00"
$node_(1) set X_ 200
$node_(1) set Y_ 0
$ns_ at 99.0 "$node_(1) setdest 200 0 0.00"
$ns_ at 100.0 "$node_(1) setdest 210 0 10.00"
"#;

fn read(trace: &[u8], keys: &str) -> Result<Study, String> {
    let keys = format!("time = {{ warm_up = 1, traffic = 24 }}\n[mobility]\ntrace = 't'\n{keys}");
    let activity = b"$ns_ at 9.0 \"$g(1) start\"; # SUMO-ID: a\n$ns_ at 20.0 \"$g(1) stop\"\n";
    study_with(&[("t", trace), ("a", activity)], &keys).map_err(|refusal| refusal.0)
}

fn tracks(study: &Study) -> &[Track] {
    study.conditions.groups[0].mobility.trace.as_ref().unwrap().tracks()
}

fn lifetimes(study: &Study) -> Vec<Vec<(f64, f64)>> {
    let pairs = |track: &Track| track.lifetimes().iter().map(|it| (it.start, it.end)).collect();
    tracks(study).iter().map(pairs).collect()
}

#[test]
fn a_vehicle_exists_while_the_trace_has_it_and_is_numbered_as_it_appears() {
    let study = read(FCD.as_bytes(), "start = 100").unwrap();
    let expected = [vec![(0.0, 20.0)], vec![(10.0, 20.0), (30.0, FOREVER)], vec![(20.0, FOREVER)]];
    assert_eq!(lifetimes(&study), expected);
    let at = |node: usize, time| tracks(&study)[node].position(time);
    assert_eq!(
        [at(0, 5.0).x, at(0, 19.0).x, at(1, 19.0).x, at(1, 30.0).x],
        [50.0, 100.0, 5.0, 50.0]
    );
    assert_eq!((at(1, 10.0).z, study.warnings.len()), (2.0, 0));
}

#[test]
fn a_run_can_start_part_way_and_the_numbers_stay() {
    let study = read(FCD.as_bytes(), "start = 105").unwrap();
    assert_eq!(tracks(&study)[0].position(0.0), Position { x: 50.0, y: 0.0, z: 0.0 });
    let late = read(FCD.as_bytes(), "start = 125").unwrap();
    assert_eq!(lifetimes(&late), [vec![], vec![(5.0, FOREVER)], vec![(0.0, FOREVER)]]);
    assert!(late.warnings[0].contains("covers 100 to 130 s, and the traffic lasts until 150 s"));
    let lines = read(b"0 0 0 100 100 0\n0 5 5", "start = '1 min'").unwrap();
    assert_eq!(tracks(&lines)[0].position(1.0).x, 61.0);
}

#[test]
fn fcd_means_the_same_however_it_is_saved() {
    let clean = read(FCD.as_bytes(), "start = 100").unwrap();
    let mut ways = saved_in_other_ways(FCD);
    ways.retain(|(way, _)| *way != "comments");
    ways.push(("one line", FCD.replace('\n', "").into()));
    let clock = FCD.replace("\"100.00\">", "\"00:01:40.00\">").replace("\"130.00", "\"0:00:02:10");
    ways.push(("clock times", clock.into()));
    for (way, bytes) in ways {
        assert_eq!(tracks(&read(&bytes, "start = 100").unwrap()), tracks(&clean), "{way}");
    }
}

#[test]
fn what_a_campaign_keeps_of_a_trace_is_the_same_trace() {
    for start in [100, 125] {
        let study = read(FCD.as_bytes(), &format!("start = {start}")).unwrap();
        let trace = study.conditions.groups[0].mobility.trace.as_ref().unwrap();
        let (movement, activity) = (trace.to_string(), trace.activity().unwrap());
        let files = [("t", movement.as_bytes()), ("a", activity.as_bytes())];
        let keys = "time.warm_up = 0\nmobility = { trace = 't', activity = 'a' }";
        assert_eq!(tracks(&study_with(&files, keys).unwrap()), tracks(&study));
    }
}

#[test]
fn wrong_fcd_gets_its_line_and_cause() {
    let geo = FCD.replace("x=\"100.00\"", "x=\"0.0014\"");
    let long = format!("<fcd-export><!--{}", "x".repeat(2_000_000));
    for (trace, keys, message) in [
        (FCD, "", "covers 100 to 130 s, and none of its nodes exists during the traffic"),
        (FCD, "start = 131", "start cannot be '131'"),
        (FCD, "start = 100\nactivity = 'a'", "leave activity out"),
        (&FCD.replace("x=\"5\"", "x=\"5,0\""), "", "t:8: '5,0' is not a number"),
        (&FCD.replace("y=\"7\"", ""), "", "t:8: a vehicle or person needs id, x and y"),
        (&FCD.replace("120.00", "90"), "", "t:11: the time 90 comes after 110"),
        (&FCD.replace("auto-ü\" x=\"5\"", "bus\" x=\"5\""), "", "t:9: this id stands twice"),
        (&FCD.replace("</fcd-export>", ""), "", "the trace is cut short"),
        (&FCD.replace("fcd-export", "routes"), "", "t:3: this XML is <routes>"),
        (&geo, "start = 100", "degrees, not metres"),
        (&long, "", "longer than the limit"),
    ] {
        let refusal = read(trace.as_bytes(), keys).expect_err(message);
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(read(&gzip(FCD.as_bytes())[..150], "").unwrap_err().contains("cannot be read"));
}

#[test]
fn sumos_export_for_ns2_needs_its_activity_file() {
    assert!(read(GHOST.as_bytes(), "").unwrap().warnings[0].contains("needs their lifetimes"));
    let study = read(GHOST.as_bytes(), "activity = 'a'").unwrap();
    assert_eq!(
        (lifetimes(&study), study.warnings.len()),
        (vec![vec![(0.0, FOREVER)], vec![(9.0, 20.0)]], 0)
    );
    assert!(
        read(GHOST.as_bytes(), "activity = 't'")
            .unwrap_err()
            .contains("t:1: this is no line of an activity file")
    );
    assert!(
        read(b"$ns_ at 1 \"$g(0) start\"", "").unwrap_err().contains("name that file as activity")
    );

    let run = Realisation::new(&study.conditions, 1).unwrap();
    let (mut timetable, meter) = (Timetable::new(&run), Meter::of(&run, Simulator::Ns3));
    let mut changes = Vec::new();
    while let Some(now) = timetable.deadline() {
        let actions = std::iter::from_fn(|| timetable.poll(&run, &meter, now));
        for action in actions {
            let second = now / 1_000_000_000;
            match action {
                Action::Enter(_) | Action::Leave(_) => changes.push((second, action)),
                // Only then are there two nodes for a flow to join.
                Action::Send(_) => assert!((9..20).contains(&second)),
                _ => {}
            }
        }
    }
    assert_eq!(changes, [(0, Action::Leave(1)), (9, Action::Enter(1)), (20, Action::Leave(1))]);
    assert_eq!(run.flows.len(), 10);
}

#[test]
fn both_of_bonnmotions_3d_forms_have_heights() {
    let own = read(b"#3D\n0 0 0 50 10 30 0 90\n0 9 9 7", "").unwrap();
    let export = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 50
        $ns_ at 0.0 \"$node_(0) setdest 30 0 90 5\"
        $node_(1) set X_ 9\n$node_(1) set Y_ 9\n$node_(1) set Z_ 7";
    assert_eq!(tracks(&read(export.as_bytes(), "").unwrap()), tracks(&own));
    assert_eq!(tracks(&own)[0].position(5.0), Position { x: 15.0, y: 0.0, z: 70.0 });
}

#[test]
fn what_is_not_understood_is_named_and_not_guessed_at() {
    let nodes = "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$node_(1) set X_ 5\n$node_(1) set Y_ 2\n";
    for (trace, message) in [
        (format!("{nodes}$sink(0) set X_ 900"), ":5: $sink(0) is another object than $node_(0)"),
        (
            format!("{nodes}$ns_ at 1 \"$godwit(0) setdest 1 1 1\""),
            ":5: $godwit(0) is another object",
        ),
        (format!("{nodes}set pagoda 5"), ":5: this is no line of an ns-2 trace"),
        (
            "0 10 20\n1 11 20\n2 12 20".into(),
            ":2: each line has one waypoint, and their times differ",
        ),
        (
            "<fcd-export><timestep time='0'>\n<vehicel id='a' x='0' y='0'/>".into(),
            ":2: <vehicel> is no",
        ),
    ] {
        let refusal = read(trace.as_bytes(), "").unwrap_err();
        assert!(refusal.contains(message), "{refusal}");
    }
    let tables =
        "set god_ [God instance]\n$god_ set-dist 0 1 1\n$ns_ at 2 \"$god_ set-dist 0 1 2\"";
    assert_eq!(tracks(&read(format!("{nodes}{tables}").as_bytes(), "").unwrap()).len(), 2);
    assert!(read(nodes.as_bytes(), "model = 'still'").unwrap_err().contains("keep trace or model"));
}

#[test]
fn a_trace_is_read_once_whatever_times_a_sweep_takes_of_it() {
    let step = |time| {
        format!(
            "<timestep time='{time}'><vehicle id='a' x='{time}' y='0'/><vehicle id='b' x='0' y='0'/></timestep>"
        )
    };
    let fcd = format!("<fcd-export>{}</fcd-export>", (0..60).map(step).collect::<String>());
    for text in [&fcd, "0 0 0 59 59 0\n0 0 0"] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("moves"), text).unwrap();
        let keys = "format = 1\nmobility.trace = 'moves'\ntime = { warm_up = 1, traffic = 2, drain = 0 }\n";
        let open = |more: &str| {
            hmanet_experiment::Draft::parse(&format!("{keys}{more}"), &folder.path().join("s.toml"))
                .unwrap()
        };
        let mut alone = open("");
        alone.set("mobility.start", "40").unwrap();
        let (alone, mut swept) = (alone.study().unwrap(), open("sweep.mobility.start = [0, 40]"));
        swept.study().unwrap();

        std::fs::write(folder.path().join("moves"), "no trace").unwrap();
        swept.set("mobility.start", "40").unwrap();
        assert_eq!(tracks(&swept.study().unwrap()), tracks(&alone));
        assert_eq!(tracks(&alone)[0].position(2.0).x, 42.0);
    }
}
