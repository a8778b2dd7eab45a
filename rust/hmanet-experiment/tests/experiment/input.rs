//! Files as users save and type them give the clean file's result, or a message with the cause.

use std::io::Write;
use std::path::Path;

use flate2::{Compression, write::GzEncoder};
use hmanet_experiment::movement::Trace;
use hmanet_experiment::{Draft, Point};

use crate::scenario;

const CLEAN: &str = r#"format = 1
name = "Zürich"
[network]
nodes = 20
area = "1500 x 300 m"
[mobility]
model = "gauss-markov"
speed = "5-10 m/s"
[[traffic]]
interval = "0.25 s"
[[protocol]]
name = "chra"
sam_interval = "6 s"
"#;

const NS2: &str = r#"$node_(0) set X_ 0.0
$node_(0) set Y_ 0.0
$node_(0) set Z_ 0.0
$node_(1) set X_ 50.0
$node_(1) set Y_ 60.0
$god_ set-dist 0 1 1
$ns_ at 10.0 "$node_(0) setdest 100.0 0.0 10.0"
$ns_ at 15.0 "$node_(0) setdest 50.0 40.0 2.0"
$ns_ at 25.0 "$node_(0) setdest 0.0 0.0 0.0"
"#;

const BONNMOTION: &str = "0 0 0 10 0 0 15 50 0 25 50 20\n0 50 60\n";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn saved_in_other_ways(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("mark and CRLF", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 unmarked", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", text.chars().map(|c| c as u8).collect()),
        ("CR", text.replace('\n', "\r").into()),
        ("comments", format!("\n# a note\n{}", text.replace('\n', "  # why\n\n \t\n")).into()),
        ("no last newline", text.trim_end().into()),
        ("gzip", gzip(marked.as_bytes())),
    ]
}

fn with_file<T>(bytes: &[u8], read: impl Fn(&Path) -> T) -> T {
    let folder = tempfile::Builder::new().prefix("my files ").tempdir().unwrap();
    let file = folder.path().join("the file");
    std::fs::write(&file, bytes).unwrap();
    read(&file)
}

fn meaning(bytes: &[u8]) -> String {
    with_file(bytes, |file| format!("{:?}", Draft::open(file).unwrap().build().unwrap()))
}

fn trace(bytes: &[u8]) -> Result<Trace, String> {
    with_file(bytes, |file| Trace::open(file).map_err(|refusal| refusal.0))
}

#[test]
fn a_scenario_means_the_same_however_it_is_saved() {
    for (way, bytes) in saved_in_other_ways(CLEAN) {
        assert_eq!(meaning(&bytes), meaning(CLEAN.as_bytes()), "{way}");
    }
}

#[test]
fn a_scenario_means_the_same_however_it_is_typed() {
    let typed = r#"FORMAT = 1
        Name = 'Zürich'
        Network = { Nodes = 20.0, AREA = ["1500 m", "0.3 KM"] }
        Mobility.Model = "GaussMarkov"
        Mobility.Speed = "18 to 36 km/h"
        [Traffic]
        Interval = "250ms"
        [[Protocols]]
        NAME = "CHRA"
        SamInterval = 6"#;
    assert_eq!(meaning(typed.as_bytes()), meaning(CLEAN.as_bytes()));
}

#[test]
fn a_scenario_that_hmanet_writes_means_the_same() {
    let odd =
        CLEAN.replace("Zürich", r#"a \"b\" \\ 'c'"#) + "ns3.\"ArpCache::DeadTimeout\" = \"1s\"";
    let written = Draft::parse(&odd, "".as_ref()).unwrap().to_toml();
    assert_eq!(meaning(written.as_bytes()), meaning(odd.as_bytes()));
}

#[test]
fn a_mistake_gets_file_line_cause_and_suggestion() {
    for (keys, message) in [
        ("[radio]\nrnage = 5", "s.toml:3: [radio] has no key 'rnage'; did you mean 'range'?"),
        (
            "[network]\nrange = 5",
            "s.toml:3: [network] has no key 'range'; it belongs under [radio]",
        ),
        ("[netwrok]\nnodes = 5", "s.toml:2: there is no table [netwrok]; did you mean 'network'?"),
        (
            "[radio]\nrange = '5 s'",
            "s.toml:3: range cannot be '5 s'; it must be a length from 1 to 10000 m, in one of the units m, km",
        ),
        ("[radio]\nrange = 250 m", "with names and units in quotes"),
        ("name = \u{201c}x\u{201d}", "use straight quotes"),
        (
            "[network]\nnodes = 10001",
            "s.toml:3: nodes cannot be '10001'; it must be a whole number from 2 to 10000",
        ),
        ("[network]\nnodes = [5, 6]", "list them under [sweep]"),
        ("[network]\nnodes = 5\nNodes = 6", "s.toml:4: 'Nodes' is also set on line 3"),
        ("[mobility]\nspeed = '5-1'", "LEAST-MOST"),
        ("[mobility]\nmodel = 'random-waypiont'", "did you mean 'random-waypoint'?"),
        ("[mobility]\nmodel = 'group'", "s.toml:3: this model needs a speed"),
        ("[mobility]\ntrace = 'nowhere'", "s.toml:3: trace cannot be 'nowhere'"),
        (
            "[[traffic]]\nto = 50",
            "s.toml:3: to cannot be '50'; it must be a node's number, from 0 to 49",
        ),
        (
            "[[traffic]]\nflows = 1000\ninterval = '1 ms'",
            "s.toml:4: a run would have 60000000 packets",
        ),
        (
            "[[failure]]\nat = '2 min'",
            "s.toml:3: at cannot be '2 min'; it must be before the run ends, at 95 s",
        ),
        (
            "protocols = ['chra', 'aodb']",
            "s.toml:2: there is no protocol 'aodb'; did you mean 'aodv'?",
        ),
        ("protocols = ['chra', 'CHRA']", "give one a label"),
        (
            "[[protocol]]\nname = 'chra'\nsight_radus = 1",
            "s.toml:4: chra has no parameter 'sight_radus'; did you mean 'sight_radius'?",
        ),
        (
            "[[protocol]]\nname = 'chra'\nsight_radius = 9",
            "s.toml:4: sight_radius cannot be '9'; it must be a whole number from 1 to 7",
        ),
        (
            "[[protocol]]\nname = 'aodv'\nhello = 1",
            "set its parameters as ns3.hello or omnet.hello",
        ),
        (
            "[[protocol]]\nname = 'aodv'\nomnet.x = \"1\\ninclude y\"",
            "a plain number, time or word",
        ),
    ] {
        let refusal = scenario(keys).expect_err(keys).0;
        assert!(refusal.contains(message), "{refusal}");
    }
    for (source, message) in [("", "format = 1"), ("format = 2\n[new]", "s:1: format 2 is unknown")]
    {
        assert!(Draft::parse(source, "s".as_ref()).unwrap_err().0.contains(message));
    }
}

#[test]
fn an_ns2_order_interrupts_the_one_before() {
    let trace = trace(NS2.as_bytes()).unwrap();
    let places = [0.0, 12.0, 15.0, 20.0, 99.0].map(|time| trace.tracks()[0].at(time));
    assert_eq!(
        places.map(|Point { x, y }| (x, y)),
        [(0.0, 0.0), (20.0, 0.0), (50.0, 0.0), (50.0, 10.0), (50.0, 20.0)]
    );
}

#[test]
fn a_trace_means_the_same_in_either_format_however_it_is_saved() {
    let clean = trace(NS2.as_bytes()).unwrap();
    let backwards: String = NS2.lines().rev().map(|line| line.to_uppercase() + "\n").collect();
    let heights = "#3D\n0 0 0 0 10 0 0 0 15 50 0 0 25 50 20 0\n0\t50\t60\t0\n";
    for text in [NS2, BONNMOTION, &backwards, &clean.to_string()] {
        for (way, bytes) in saved_in_other_ways(text) {
            assert_eq!(trace(&bytes).unwrap().to_string(), clean.to_string(), "{way}");
        }
    }
    assert_eq!(trace(heights.as_bytes()).unwrap().to_string(), clean.to_string());
}

#[test]
fn a_trace_is_found_beside_its_scenario_and_gives_the_number_of_nodes() {
    with_file(&gzip(NS2.as_bytes()), |file| {
        let build = |more: &str| {
            let source = format!("format = 1\nmobility.trace = 'the file'\n{more}");
            Draft::parse(&source, &file.with_file_name("s.toml")).unwrap().build()
        };
        assert_eq!(build("").unwrap().world.network.nodes, 2);
        assert!(build("network.nodes = 3").unwrap_err().0.contains("2, as in the trace"));
    });
}

#[test]
fn a_wrong_trace_gets_its_line_and_cause() {
    for (text, message) in [
        (NS2.replace("100.0", "100,0"), ":7: '100,0' is not a number"),
        (NS2.replace("setdest 50.0", "setdest"), ":8: this is no line of an ns-2 trace"),
        (NS2.replace("(1)", "(2)"), ":4: there is a node 2 but no node 1"),
        (NS2.replace("(1) set Y_", "(1) set Z_"), ":4: node 1 has no place to start"),
        (NS2.replace("(1)", "(10000)"), "limit of 10000 nodes"),
        ("0 1 2\n0 1 2 5 1\n".into(), ":2: a waypoint is cut short"),
        ("0 1 2\n5 1 2 4 1 2\n".into(), ":2: the time 4 comes after 5"),
        ("0 1 2\n".repeat(10_001), ":10001: the trace has more than the limit"),
        (String::new(), "at least 2 nodes"),
    ] {
        let refusal = trace(text.as_bytes()).expect_err(message);
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(trace(&gzip(NS2.as_bytes())[..40]).unwrap_err().contains("cannot be read"));
    assert!(trace(b"PK\x03\x04\0\0").unwrap_err().contains("not a text file"));
}

#[test]
fn files_past_the_limits_are_refused() {
    let long = gzip(&[b'#'; 1_000_001]);
    assert!(with_file(&long, Draft::open).unwrap_err().0.ends_with("the limit of 1 MB"));
    with_file(b"", |file| {
        std::fs::File::create(file).unwrap().set_len(200_000_001).unwrap();
        assert!(Trace::open(file).unwrap_err().0.ends_with("the limit of 200 MB"));
    });
}
