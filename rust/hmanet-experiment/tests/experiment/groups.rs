//! Groups of nodes, three dimensions, and the models that keep to roads.

use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Overview, Realisation};
use hmanet_experiment::{Draft, Position};

use crate::{assert_refused, run, study};

const MIXED: &str = "protocols = ['chra', { name = 'chra', label = 'other' }, 'aodv']
battery = { energy = '10-20 J', idle_current = '10 mA' }
[[group]]
name = 'drones'
nodes = 20
area = '400 x 200'
origin = [1000, 0]
altitude = '50-150 m'
mobility = { model = 'random-waypoint', speed = 20 }
chra.hello_interval = '0.5 s'
other.hello_interval = '0.25 s'
aodv.ns3.EnableHello = false
[[group]]
name = 'masts'
positions = [[0, 0, 12], ['0.1 km', 5]]
battery.energy = '1 kJ'
";

fn legs(run: &Realisation) -> Vec<(f64, Position, Position)> {
    let pairs =
        run.tracks.iter().flat_map(|track| track.positions().zip(track.positions().skip(1)));
    pairs.map(|((start, from), (end, to))| (end - start, from, to)).collect()
}

#[test]
fn each_group_has_its_own_nodes_region_and_battery() {
    let run = run(MIXED, 1);
    assert_eq!(run.tracks.len(), 22);
    for (_, place) in run.tracks[..20].iter().flat_map(|track| track.positions()) {
        assert!(
            (1000.0..=1400.0).contains(&place.x) && (50.0..=150.0).contains(&place.z),
            "{place:?}"
        );
    }
    assert!(run.tracks[..20].iter().all(|track| track.position(0.0).z != track.position(60.0).z));
    assert_eq!(run.tracks[20].position(60.0), Position { x: 0.0, y: 0.0, z: 12.0 });
    assert_eq!(run.tracks[21].position(60.0), Position { x: 100.0, y: 5.0, z: 0.0 });

    let drones = &run.joules[..20];
    assert!(drones.iter().all(|it| (10.0..20.0).contains(it)) && drones[0] != drones[1]);
    assert_eq!(run.joules[20..], [1000.0; 2]);
    assert_eq!(run.conditions.group_of(21).battery.currents.unwrap().busy, 0.01);
}

#[test]
fn a_group_sets_the_parameters_of_the_protocols_that_it_names() {
    let entrants = study(MIXED).unwrap().entrants;
    let hello = |entrant: usize, group: usize| {
        let settings = entrants[entrant].in_groups[group].settings.as_ref().unwrap();
        let param = settings.param("hello_interval").unwrap();
        param.format(settings.number(param))
    };
    assert_eq!([hello(0, 0), hello(1, 0)], ["0.5s", "0.25s"]);
    assert_eq!(hello(0, 1), hello(1, 1));
    assert_ne!(hello(0, 1), hello(0, 0));
    let native = entrants[2].in_groups.iter().map(|it| it.native_settings(Simulator::Ns3).count());
    assert_eq!(native.collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn a_group_is_changed_by_its_name_and_survives_being_written() {
    let mut draft = Draft::parse(&format!("format = 1\n{MIXED}"), "".as_ref()).unwrap();
    draft.set("drones.nodes", "7").unwrap();
    draft.set("Drones.mobility.speed", "3").unwrap();
    draft.choose_protocols(&["aodv".into()]);
    let study = draft.study().unwrap();
    let drones = &study.conditions.groups[0];
    assert_eq!((drones.nodes.len(), drones.mobility.speed), (7, [3.0; 2]));
    let again = Draft::parse(&draft.to_toml(), "".as_ref()).unwrap().study().unwrap();
    let [again, study] =
        [again, study].map(|it| format!("{:?}", (it.conditions, it.entrants, it.warnings)));
    assert_eq!(again, study);
}

#[test]
fn groups_come_after_the_networks_own_nodes_and_leave_them_as_they_were() {
    let alone = run("mobility.speed = 5", 3);
    let beside = run("mobility.speed = 5\ngroup = { name = 'more', nodes = 4 }", 3);
    assert_eq!((beside.tracks.len(), &beside.tracks[..50]), (54, &alone.tracks[..]));
    assert!(beside.tracks[50..].iter().all(|track| track.waypoints().len() == 1));
}

#[test]
fn a_wrong_group_is_refused() {
    assert_refused(&[
        ("group = { nodes = 3 }", "a group needs a name"),
        ("group = { name = 'a' }", "a group needs nodes, positions or mobility.trace"),
        ("group = { name = 'chra', nodes = 3 }", "not the name of a table or a protocol"),
        ("group = [{ name = 'a', nodes = 3 }, { name = 'A', nodes = 3 }]", "no other group has"),
        ("group = { name = 'a', nodes = 1 }", "at least 2 nodes"),
        ("group = { name = 'a', nodes = 3, speed = 5 }", "write mobility.speed"),
        ("group = { name = 'a', nodes = 3, mobilty.speed = 5 }", "did you mean 'mobility'?"),
        ("group = { name = 'a', nodes = 3, positions = [[0, 0], [1, 1]] }", "2, as in positions"),
        ("group = { name = 'a', positions = [[0, 0], [1]] }", "[x, y] or [x, y, z]"),
        (
            "protocols = ['chra']\ngroup = { name = 'a', nodes = 3, chra.helo = 1 }",
            "has no parameter 'helo'",
        ),
        (
            "protocols = ['aodv']\ngroup = { name = 'a', nodes = 3, aodv.ns3.'WifiMac::X' = 1 }",
            "own parameters",
        ),
        ("network = { area = [9, 9, 9], altitude = 5 }", "the area has a height"),
    ]);
}

#[test]
fn every_model_of_open_space_fills_a_box_and_keeps_to_it() {
    for model in ["random-waypoint", "gauss-markov", "group"] {
        let keys = format!(
            "network.area = '0.5 x 0.4 x 0.1 km'\nmobility = {{ model = '{model}', speed = '20-30' }}"
        );
        let run = run(&keys, 1);
        let [least, most] = Overview::of(&run, Simulator::Ns3).extent;
        assert!((0.0..10.0).contains(&least.z) && (90.0..=100.0).contains(&most.z), "{model}");
        assert!(least.x >= 0.0 && most.x <= 500.0 && most.y <= 400.0, "{model}");
        assert!(legs(&run).iter().any(|(_, from, to)| from.z != to.z), "{model}");
        let keeps_speed =
            |&(time, from, to): &(f64, Position, Position)| from.distance(to) / time < 30.001;
        assert!(model == "group" || legs(&run).iter().all(keeps_speed), "{model}");
    }
    let level = run(
        "network.area = [500, 400, 100]\nmobility = { model = 'gauss-markov', speed = 9, pitch = 0 }",
        1,
    );
    assert!(legs(&level).iter().all(|(_, from, to)| from.z == to.z && from.z > 0.0));
}

#[test]
fn a_grid_in_a_box_has_layers() {
    let run = run("network = { nodes = 27, area = [200, 200, 200], placement = 'grid' }", 1);
    assert_eq!(run.tracks[13].position(0.0), Position { x: 100.0, y: 100.0, z: 100.0 });
    assert_eq!(run.tracks[26].position(0.0), Position { x: 200.0, y: 200.0, z: 200.0 });
}

#[test]
fn manhattan_keeps_to_its_streets_and_turns_as_often_as_it_is_told() {
    let keys = "network.area = '4000 x 3000'\ntime.traffic = 600
        mobility = { model = 'manhattan', speed = '10-15', blocks = '40 x 20', turn = 0.3 }";
    let legs = legs(&run(keys, 1));
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-9;
    for &(time, from, to) in &legs {
        assert!(
            (from.x == to.x && is_whole(to.x / 100.0))
                || (from.y == to.y && is_whole(to.y / 150.0))
        );
        assert!((0.0..=4000.0).contains(&to.x) && (0.0..=3000.0).contains(&to.y));
        assert!((9.999..15.001).contains(&(from.distance(to) / time)));
    }
    let is_inner = |at: Position| at.x % 4000.0 != 0.0 && at.y % 3000.0 != 0.0;
    let crossings = legs.windows(2).filter(|pair| pair[0].2 == pair[1].1 && is_inner(pair[0].2));
    let turns: Vec<bool> =
        crossings.map(|it| (it[0].1.x == it[0].2.x) != (it[1].1.x == it[1].2.x)).collect();
    let share = turns.iter().filter(|&&turned| turned).count() as f64 / turns.len() as f64;
    assert!((0.27..0.33).contains(&share), "{share}");
}

#[test]
fn a_highway_has_lanes_in_both_directions_and_stays_full() {
    let run = run(
        "network.area = '1000 x 100'\nmobility = { model = 'highway', speed = '25-35', lanes = 2, lane_width = 4 }",
        1,
    );
    let mut lanes: Vec<(i64, bool)> = Vec::new();
    for track in &run.tracks {
        let places = (0..95).map(|time| track.position(f64::from(time)));
        let steps: Vec<f64> = places.clone().zip(places.skip(1)).map(|(a, b)| b.x - a.x).collect();
        let speed = steps.iter().copied().find(|step| step.abs() < 100.0).unwrap();
        assert!((25.0..=35.0).contains(&speed.abs()));
        assert!(
            steps
                .iter()
                .all(|step| ((step - speed + 500.0).rem_euclid(1000.0) - 500.0).abs() < 1e-3)
        );
        lanes.push((track.position(0.0).y as i64, speed > 0.0));
    }
    lanes.sort();
    lanes.dedup();
    assert_eq!(lanes, [(44, true), (48, true), (52, false), (56, false)]);
}

#[test]
fn the_overview_of_a_row_is_what_one_counts() {
    let keys = "network = { nodes = 5, area = '800 x 1', placement = 'grid' }
        traffic = [{ flows = 4, rate = '16 kbit/s', size = 500 }, { kind = 'bulk-tcp', flows = 1 }]\ntime.traffic = 2000";
    let overview = Overview::of(&run(keys, 1), Simulator::Omnet);
    assert_eq!((overview.present, overview.degree, overview.extent[1].x), (5.0, 1.6, 800.0));
    assert_eq!(overview.flows.map(f64::round), [4.0, 1.0]);
    assert_eq!(
        (overview.packets_per_second.round(), (overview.bits_per_second / 1e3).round()),
        (16.0, 64.0)
    );
}

#[test]
fn a_group_may_be_empty() {
    for placement in ["uniform", "connected", "grid"] {
        let keys = format!(
            "network.nodes = 5\ngroup = {{ name = 'none', nodes = 0, placement = '{placement}' }}"
        );
        assert_eq!(run(&keys, 1).tracks.len(), 5);
    }
}

#[test]
fn keys_that_seem_to_be_the_groups_get_a_warning() {
    let warnings = |keys: &str| study(&format!("{keys}\n{MIXED}")).unwrap().warnings.join("\n");
    assert!(warnings("mobility.speed = 5").contains("mobility.speed adds 50 nodes beside"));
    assert!(warnings("network.placement = 'grid'").contains("placement has no effect on groups"));
    assert_eq!(warnings("mobility.speed = 5\nnetwork.nodes = 50"), "");
}
