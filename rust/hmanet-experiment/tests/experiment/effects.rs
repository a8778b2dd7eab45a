//! Every key changes what a simulator is given, or is named in a message.

use hmanet_experiment::radio::{inet, ns3};
use hmanet_experiment::scenario::{Simulator, all_keys};
use hmanet_experiment::study::{Realisation, Timetable};
use hmanet_experiment::{Draft, Meter, Refusal, Study};

use crate::study;

/// Two values for each key. A key that is not here fails the test.
const VALUES: &str = "name a|b; seeds 1|2; first_seed 1|2
    network: nodes 4|6; networks 1|2; area 500|700; altitude 5|9; placement uniform|grid
    network: positions 0 0/9 0/0 9/9 9|0 0/8 0/0 8/8 8; droppers 0.5|1; drop 0.5|1; drop_from 3|4
    radio: standard b|a; rate 2|11; basic_rate 1|2; rts_cts false|true; qos false|true; range 200|300
    radio: power 10|20; sensitivity -80|-75; noise_figure 5|9; loss two-ray|free-space; exponent 2|4
    radio: fading none|rayleigh; nakagami_m 2|3; shadowing 2|4; arp stock|permanent
    battery: energy 50|60; voltage 3|5; idle_current 0.1|0.2; busy_current 0.1|0.2
    battery: receive_current 0.1|0.2; transmit_current 0.1|0.2; sleep_current 0.1|0.2
    mobility: model highway|manhattan; share 0.5|1; speed 30|40; pause 1|2; memory 0.2|0.9; pitch 3|9
    mobility: group_size 2|3; group_radius 20|50; blocks 2|3; turn 0|1; lanes 1|3; lane_width 3|4
    mobility: trace near|far; activity early|late; start 1|2
    time: warm_up 3|4; traffic 20|30; drain 1|2
    traffic: kind udp|tcp; flows 1|2; size 100|200; interval 1|2; rate 0.001|0.002; arrivals constant|poisson
    traffic: on_time 1|3; off_time 1|3; renew 2|3; from 2|3; to 2|3; sinks 1|2; from_network 1|2; to_network 1|2
    failure: at 7|8; node 2|3; count 1|2; duration 1|2
    group: name a|b; nodes 2|3; area 300|400; altitude 5|9; origin 1 1|2 2; placement uniform|grid
    group: positions 0 0/5 5|0 0/6 6; gateway false|true; droppers 0|1; drop 0.5|1; drop_from 3|4";

/// Each key is tried in each of these.
const SCENARIOS: &[&str] = &[
    "",
    "network.networks = 2",
    "network.droppers = 0",
    "network.drop = 0",
    "network = { nodes = 4, drop = 1 }\ngroup = { name = 'g', nodes = 2, drop = 1 }",
    "mobility = { model = 'still' }",
    "mobility = { speed = 50 }\nnetwork.area = 100",
    "mobility = { speed = 50, share = 0 }",
    "mobility = { model = 'gauss-markov', speed = '20-50' }\nnetwork.area = '300 x 300 x 99'",
    "mobility = { model = 'gauss-markov', speed = 0 }",
    "mobility = { model = 'group', speed = 50 }\nnetwork.area = 200",
    "mobility = { model = 'group', speed = 50, group_size = 1 }\nnetwork.area = 200",
    "mobility = { model = 'manhattan', speed = 50 }\nnetwork.area = 200",
    "mobility = { model = 'highway', speed = 50 }",
    "mobility.trace = 'near'",
    "network.positions = [[0, 0], [1, 0], [2, 0], [3, 0]]",
    "group = { name = 'g', positions = [[0, 0], [1, 0], [2, 0], [3, 0]], battery.energy = 9 }",
    "group = { name = 'g', nodes = 4, area = 90 }",
    "network.nodes = 4\ngroup = { name = 'g', nodes = 0 }",
    "group = { name = 'g', mobility.trace = 'near' }",
    "radio = { loss = 'unit-disk' }",
    "radio = { loss = 'two-ray', fading = 'rayleigh', power = 20 }",
    "traffic = { kind = 'bulk-tcp' }",
    "traffic = { flows = 0 }",
    "traffic = { from = 0, to = 1, arrivals = 'poisson' }",
    "failure = { at = 9, count = 0 }",
    "failure = { at = 24.5 }",
];

fn values(table: &str, key: &str) -> [String; 2] {
    let lines = VALUES.lines().map(|line| line.trim().split_once(": ").unwrap_or(("", line)));
    let mut pairs = lines.filter(|it| it.0 == table).flat_map(|it| it.1.split("; "));
    let pair = pairs.find_map(|it| it.strip_prefix(key)?.strip_prefix(' ')?.split_once('|'));
    let (one, other) = pair.unwrap_or_else(|| panic!("give {table}.{key} two values in VALUES"));
    [one, other].map(|value| value.replace('/', ";"))
}

/// All that a campaign and the simulators get of `study`, and nothing of how it was written.
fn effect(study: &Study) -> Result<String, Refusal> {
    let (conditions, run) = (&study.conditions, Realisation::new(&study.conditions, 1)?);
    let (mut timetable, meter) = (Timetable::new(&run), Meter::of(&run, Simulator::Ns3));
    let mut actions = Vec::new();
    while let Some(at) = timetable.deadline().filter(|&at| at as f64 <= 1e9 * conditions.time.end())
    {
        actions.extend(std::iter::from_fn(|| timetable.poll(&run, &meter, at)).map(|it| (at, it)));
    }
    let flows: Vec<_> =
        run.flows.iter().map(|it| (it.from, it.to, it.transport, it.size)).collect();
    let currents = (0..run.tracks.len()).map(|node| conditions.group_of(node).battery.currents);
    let currents: Vec<_> = currents
        .map(|it| it.map(|it| (it.voltage, it.idle, it.busy, it.receive, it.transmit)))
        .collect();
    let droppers = run.droppers.iter().map(|&node| (node, run.misbehaviour_of(node)));
    let droppers: Vec<_> =
        droppers.map(|(node, it)| (node, it.map(|it| (it.drop, it.start)))).collect();
    let names: Vec<_> = conditions.groups.iter().map(|group| &group.name).collect();
    Ok(format!(
        "{:?} {:?} {:?}",
        (
            &study.name,
            study.seeds,
            study.first_seed,
            names,
            conditions.gateways(),
            conditions.time.end(),
            conditions.network.networks
        ),
        (ns3::settings(&conditions.radio), inet::settings(&conditions.radio), conditions.arp),
        (&run.tracks, &run.joules, currents, flows, actions, droppers),
    ))
}

#[test]
fn every_key_has_an_effect_or_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("near", "0 0 0 99 9 0\n0 1 0\n0 2 0\n0 3 0"),
        ("far", "0 0 0 99 90 0\n0 1 0\n0 2 0\n0 3 0"),
        ("early", "$ns_ at 1 \"$g(0) start\""),
        ("late", "$ns_ at 2 \"$g(0) start\""),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut silent = Vec::new();
    for (table, key) in
        all_keys().into_iter().flat_map(|(it, keys)| keys.into_iter().map(move |key| (it, key)))
    {
        let (path, mut has_effect) = (format!("{table}.{key}"), key == "sleep_current");
        for keys in SCENARIOS {
            let text =
                format!("format = 1\ntime = {{ warm_up = 2, traffic = 20, drain = 3 }}\n{keys}");
            let mut base = Draft::parse(&text, &folder.path().join("s.toml")).unwrap();
            if table == "failure" && !keys.contains("failure") {
                base.set("failure.at", "6").unwrap();
            }
            let outcomes = values(table, key).map(|value| {
                let mut draft = base.clone();
                draft.set(path.trim_start_matches('.'), &value)?;
                let study = draft.study()?;
                let is_named =
                    study.warnings.iter().any(|it| it.contains(&format!("{path} has no effect")));
                Ok::<_, Refusal>((effect(&study)?, is_named))
            });
            match outcomes {
                [Ok((one, true)), Ok((other, true))] => {
                    assert!(one == other, "{path} has an effect in {keys}")
                }
                [Ok((one, false)), Ok((other, false))] if one == other => {
                    silent.push(format!("{path} in {keys:?}"))
                }
                [Ok(_), Ok(_)] => has_effect = true,
                _ => {}
            }
        }
        assert!(has_effect, "{path} has an effect in no scenario; add one to SCENARIOS");
    }
    assert!(silent.is_empty(), "these change nothing, in silence: {silent:#?}");
}

#[test]
fn a_parameter_that_nothing_reads_is_named() {
    for (keys, warning) in [
        (
            "protocols = [{ name = 'cbrp', energy_weight = 1 }]",
            "energy_weight has no effect unless election is weighted",
        ),
        ("protocols = [{ name = 'chra', announce_interval = 1 }]", "without a group of gateways"),
        ("protocols = [{ name = 'str', root_energy = 1 }]", "unless root_rule is energy"),
        ("protocols = [{ name = 'chra', standing_search = true }]", "unless wide_search is true"),
        (
            "protocols = ['chra', { name = 'aodv', profile = 'tuned' }]",
            "profile has no effect on aodv",
        ),
        (
            "protocols = [{ name = 'aodv', ns3.'olsr::RoutingProtocol::TcInterval' = '1s' }]",
            "belongs to olsr",
        ),
        (
            "protocols = ['aodv']\ngroup = { name = 'g', nodes = 2, chra.ban_time = 1 }",
            "no protocol takes it",
        ),
        (
            "protocols = [{ name = 'chra', ban_time = 2 }]\ngroup = { name = 'g', nodes = 2, chra.ban_time = 1 }",
            "s.toml:2: ban_time has no effect since every group sets its own",
        ),
    ] {
        let warnings = study(keys).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
    }
}

#[test]
fn a_flag_for_all_protocols_is_not_named_while_one_takes_it() {
    let mut draft =
        Draft::parse("format = 1\nprotocols = ['chra', 'aodv']", "s.toml".as_ref()).unwrap();
    draft.set("protocol.profile", "tuned").unwrap();
    assert_eq!(draft.study().unwrap().warnings, [""; 0]);
    draft.choose_protocols(&["aodv".into()]);
    assert!(draft.study().unwrap().warnings[0].contains("protocol.profile has no effect"));
}
