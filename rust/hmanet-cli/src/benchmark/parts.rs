//! What each table of the benchmarks measures.

use std::fs;

use anyhow::Result;
use hmanet::chra::CHRA;
use hmanet_experiment::scenario::Simulator;

use super::lab::{Course, Entrant, Lab, Sheet};
use crate::report::shown;
use crate::report::svg::{Chart, Series};

type Measure = fn(&Lab) -> Result<String>;
/// A figure, and the heading of its column.
type Column = (&'static str, &'static str);

/// Each table's name, in the order of the page.
pub const PARTS: [(&str, Measure); 6] = [
    ("rivals", rivals),
    ("budgets", budgets),
    ("ablation", ablation),
    ("inet", inet),
    ("protocols", protocols),
    ("scale", scale),
];

const fn in_ns3(name: &'static str, seeds: usize) -> Course {
    Course { name, seeds, simulator: Simulator::Ns3, changes: &[] }
}

const STATIC: Course = in_ns3("static50", 3);
const SPARSE: Course = in_ns3("sparse50", 5);
const FAST: Course = in_ns3("fast50", 3);
const LARGE: Course = in_ns3("large200", 1);
const COURSES: [Course; 5] = [STATIC, SPARSE, FAST, in_ns3("churn100", 1), LARGE];

const DELIVERED: Column = ("delivered_pct", "Delivered, %");
const ON_TIME: Column = ("on_time_pct", "On time, %");
const CONTROL: Column = ("control_kb", "Control, kB");
const AIRTIME: Column = ("airtime_s", "Airtime, s");
const CPU: Column = ("cpu_s", "CPU, s");

fn entrant(label: &str, name: &str, keys: &str) -> Entrant {
    Entrant { label: label.into(), keys: format!("name = \"{name}\"\n{keys}") }
}

fn under(name: &str, profile: &str) -> Entrant {
    entrant(&format!("{name} {profile}"), name, &format!("profile = \"{profile}\""))
}

fn baselines() -> [Entrant; 4] {
    let arp = "ns3.\"ArpCache::PendingQueueSize\" = 64\nns3.\"ArpCache::DeadTimeout\" = \"1s\"\n";
    [
        entrant("aodv", "aodv", ""),
        entrant("aodv+arp", "aodv", arp),
        entrant("aodv+arp+nohello", "aodv", &format!("{arp}ns3.EnableHello = false")),
        entrant("olsr+arp", "olsr", arp),
    ]
}

fn line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    format!("| {} |\n", cells.into_iter().collect::<Vec<_>>().join(" | "))
}

fn heading(keys: &[&str], columns: &[Column]) -> String {
    let rule = "|---".repeat(keys.len() + columns.len());
    line(keys.iter().copied().chain(columns.iter().map(|column| column.1))) + &rule + "|\n"
}

/// A row for each of `entrants`, under the name `title`.
fn rows(title: &str, sheet: &Sheet, entrants: &[Entrant], columns: &[Column]) -> String {
    let row = |(index, entrant): (usize, &Entrant)| {
        let figures: Vec<String> =
            columns.iter().map(|column| shown(sheet.get(entrant, column.0))).collect();
        let keys = [if index == 0 { title } else { "" }, &entrant.label];
        line(keys.into_iter().chain(figures.iter().map(String::as_str)))
    };
    entrants.iter().enumerate().map(row).collect()
}

/// The table of `entrants` on each of `courses`, and the figures behind it.
fn table(
    lab: &Lab,
    courses: &[Course],
    entrants: &[Entrant],
    columns: &[Column],
) -> Result<(String, Vec<Sheet>)> {
    let (mut text, mut sheets) = (heading(&["Scenario, seeds", "Protocol"], columns), Vec::new());
    for &course in courses {
        let sheet = lab.measure(course, entrants)?;
        let change = course.changes.first().map_or(String::new(), |it| format!(" with `{it}`"));
        let title = format!("{}{change}, {}", course.name, course.seeds);
        text += &rows(&title, &sheet, entrants, columns);
        sheets.push(sheet);
    }
    Ok((text, sheets))
}

fn rivals(lab: &Lab) -> Result<String> {
    let entrants =
        [&[under("chra", "tuned"), under("backbone", "paper")][..], &baselines()].concat();
    let spread = ("energy_sd_mj", "Spread of energy, mJ");
    let columns = [DELIVERED, ON_TIME, CONTROL, AIRTIME, spread, CPU];
    let (text, sheets) = table(lab, &COURSES, &entrants, &columns)?;

    let series = |entrant: &Entrant| Series {
        label: entrant.label.clone(),
        estimates: sheets.iter().map(|sheet| sheet.get(entrant, DELIVERED.0)).collect(),
    };
    let chart = Chart {
        x_title: "Scenario, in ns-3".into(),
        x_labels: COURSES.iter().map(|course| course.name.into()).collect(),
        y_title: "Delivered, % of reachable".into(),
        most: 100.0,
        series: [0, 2, 4, 5].map(|index| series(&entrants[index])).into(),
        ceiling: Vec::new(),
    };
    fs::write(lab.source.join("docs/images/delivery.svg"), chart.render().unwrap_or_default())?;
    Ok(text)
}

fn budgets(lab: &Lab) -> Result<String> {
    let columns = [
        ("reachable", "Reachable"),
        ("lost_no_route", "Lost: no route"),
        ("lost_routing_queue", "Queue"),
        ("lost_loop", "Loop"),
        ("lost_link", "Link"),
        ("lost_mac_queue", "MAC queue"),
        ("lost_other", "Other"),
        ("control_hello_kb", "kB: hellos"),
        ("control_structure_kb", "SAMs"),
        ("control_request_kb", "Requests"),
        ("control_reply_kb", "Replies"),
        ("control_repair_kb", "Repairs"),
        ("control_header_kb", "Headers"),
    ];
    Ok(table(lab, &COURSES, &[under("chra", "tuned")], &columns)?.0)
}

/// `tuned` with each of its parameters in turn as under `paper`.
fn ablation(lab: &Lab) -> Result<String> {
    let without = CHRA.params().filter(|param| param.tuned != param.paper).map(|param| {
        let (name, value) = (param.name, param.format(param.paper));
        let keys = format!("profile = \"tuned\"\n{name} = \"{value}\"");
        entrant(&format!("`{name}` = {value}"), "chra", &keys)
    });
    let entrants: Vec<Entrant> = [under("chra", "tuned")].into_iter().chain(without).collect();
    Ok(table(
        lab,
        &[SPARSE, Course { seeds: 1, ..FAST }],
        &entrants,
        &[DELIVERED, ON_TIME, CONTROL, AIRTIME],
    )?
    .0)
}

fn protocols(lab: &Lab) -> Result<String> {
    let both = |name| ["paper", "tuned"].map(|profile| under(name, profile));
    let entrants = ["chra", "cbrp", "bchp", "htvr", "str"].map(both).concat();
    Ok(table(lab, &[STATIC, SPARSE, FAST], &entrants, &[DELIVERED, ON_TIME, CONTROL])?.0)
}

fn inet(lab: &Lab) -> Result<String> {
    let at = |changes| Course { name: "inet50", seeds: 3, simulator: Simulator::Omnet, changes };
    let courses = [at(&["mobility.speed=1-5 m/s"]), at(&["mobility.speed=1-20 m/s"])];
    let entrants = [under("chra", "tuned"), entrant("aodv", "aodv", "")];
    Ok(table(lab, &courses, &entrants, &[DELIVERED, ON_TIME, CONTROL, AIRTIME])?.0)
}

/// Five times the nodes of large200 on five times its area, for a third of its time.
fn scale(lab: &Lab) -> Result<String> {
    let changes =
        &["network.nodes=1000", "network.area=4025 m", "time.warm_up=10 s", "time.traffic=20 s"];
    let courses = [LARGE, Course { changes, ..LARGE }];
    Ok(table(lab, &courses, &[under("chra", "tuned")], &[DELIVERED, ON_TIME, CONTROL, CPU])?.0)
}
