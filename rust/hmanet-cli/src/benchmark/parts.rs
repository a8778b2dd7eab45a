//! What each table of the benchmarks measures.

use anyhow::Result;
use hmanet::cbrp::CBRP;
use hmanet::chra::CHRA;
use hmanet::params::Param;
use hmanet::parts::{links, resends};
use hmanet_experiment::scenario::Simulator;

use super::lab::{Course, Entrant, Lab};
use super::picture;
use super::table::{Row, Table, estimate};
use crate::chart::{Axis, Places};
use crate::report::shown;
use crate::statistics::Estimate;

type Measure = fn(&Lab, &Table) -> Result<Table>;
/// A figure, and the heading of its column.
type Column = (&'static str, &'static str);

/// Each table's name, in the order of the page.
pub const PARTS: [(&str, Measure); 10] = [
    ("radios", radios),
    ("load", load),
    ("others", others),
    ("rivals", rivals),
    ("budgets", budgets),
    ("ablation", ablation),
    ("inet", inet),
    ("protocols", protocols),
    ("scale", scale),
    ("cost", cost),
];

const fn in_ns3(name: &'static str, seeds: usize) -> Course {
    Course { name, seeds, simulator: Simulator::Ns3, changes: &[] }
}

const STATIC: Course = in_ns3("static50", 3);
const SPARSE: Course = in_ns3("sparse50", 5);
const FAST: Course = in_ns3("fast50", 3);
const CHURN: Course = in_ns3("churn100", 1);
const LARGE: Course = in_ns3("large200", 1);
const COURSES: [Course; 5] = [STATIC, SPARSE, FAST, CHURN, LARGE];

const FADING: Course = in_ns3("fading50", 3);
const GREY: Course = in_ns3("grey50", 3);
const DRONES: Course = in_ns3("drones40", 3);
const BUSY: Course = in_ns3("busy50", 3);

const DELIVERED: Column = ("delivered_pct", "Delivered, %");
const ON_TIME: Column = ("on_time_pct", "On time, %");
const CONTROL: Column = ("control_kb", "Control, kB");
const AIRTIME: Column = ("airtime_s", "Airtime, s");
const DUPLICATES: Column = ("duplicates", "Duplicates");
const CPU: Column = ("cpu_s", "CPU, s");

fn entrant(label: &str, protocol: &'static str, keys: &str) -> Entrant {
    Entrant { label: label.into(), protocol, keys: keys.into() }
}

fn under(name: &'static str, profile: &str) -> Entrant {
    entrant(&format!("{name} {profile}"), name, &format!("profile = \"{profile}\""))
}

fn baselines() -> [Entrant; 4] {
    let silent = entrant("aodv without hellos", "aodv", "ns3.EnableHello = false");
    [plain("aodv"), silent, plain("olsr"), plain("ideal")]
}

fn title(course: Course) -> String {
    let change = course.changes.first().map_or(String::new(), |it| format!(" with `{it}`"));
    format!("{}{change}, {}", course.name, course.seeds)
}

/// The table of `entrants` on each of `courses`. What is not selected comes from the `old` one.
fn table(
    lab: &Lab,
    old: &Table,
    courses: &[Course],
    entrants: &[Entrant],
    columns: &[Column],
) -> Result<Table> {
    let mut rows = Vec::new();
    for &course in courses {
        let sheet = lab.measure(course, entrants)?;
        for entrant in entrants {
            let (scenario, protocol) = (title(course), entrant.label.clone());
            let cell = |&(figure, heading): &Column| match lab.is_selected(course, entrant) {
                true => shown(sheet.get(entrant, figure)),
                false => old.cell(&scenario, &protocol, heading).unwrap_or("-").into(),
            };
            let cells = columns.iter().map(cell).collect();
            rows.push(Row { scenario, protocol, cells });
        }
    }
    Ok(Table { headings: columns.iter().map(|column| column.1.into()).collect(), rows })
}

fn plain(name: &'static str) -> Entrant {
    entrant(name, name, "")
}

fn radios(lab: &Lab, old: &Table) -> Result<Table> {
    let entrants = [under("chra", "tuned"), plain("ideal"), plain("olsr")];
    let columns = [DELIVERED, ON_TIME, CONTROL, AIRTIME, DUPLICATES];
    let more = [&entrants[..], &[under("chra", "paper"), plain("aodv")]].concat();
    let mut all = table(lab, old, &[FADING], &more, &columns)?;
    all.rows.extend(table(lab, old, &[GREY, DRONES, BUSY], &entrants, &columns)?.rows);
    Ok(all)
}

/// busy50 from a quarter of its load to twice it.
fn load(lab: &Lab, old: &Table) -> Result<Table> {
    const GOODPUT: Column = ("goodput_kbps", "Goodput, kbit/s");
    let loads: [(u32, &[&str]); 4] = [
        (123, &["traffic.interval=1 s"]),
        (246, &["traffic.interval=0.5 s"]),
        (492, &[]),
        (983, &["traffic.interval=0.125 s"]),
    ];
    let courses = loads.map(|(_, changes)| Course { changes, seeds: 1, ..BUSY });
    let entrants = [
        under("chra", "tuned"),
        under("chra", "paper"),
        plain("aodv"),
        plain("olsr"),
        plain("ideal"),
    ];
    let table = table(lab, old, &courses, &entrants, &[GOODPUT, ON_TIME])?;
    let offered = Places::Swept(loads.iter().map(|&(offered, _)| offered.into()).collect());
    let axes = [
        Axis::new("Offered load in busy50 (kbit/s)", offered),
        Axis::new("Goodput (kbit/s)", Places::Amounts),
    ];
    let series = entrants.iter().map(|it| series(&table, &courses, it, GOODPUT));
    picture::write(&lab.source.join("docs/images/load.svg"), axes, series)?;
    Ok(table)
}

fn others(lab: &Lab, old: &Table) -> Result<Table> {
    let (names, columns) =
        (["backbone", "cbrp", "bchp", "htvr", "str"], [DELIVERED, ON_TIME, CONTROL, DUPLICATES]);
    let courses = [FADING, GREY];
    let mut all = table(lab, old, &courses, &names.map(|name| under(name, "tuned")), &columns)?;
    let both = names.map(|name| ["paper", "tuned"].map(|profile| under(name, profile))).concat();
    all.rows.extend(table(lab, old, &[Course { seeds: 1, ..BUSY }], &both, &columns)?.rows);
    Ok(all)
}

/// The label of `entrant`, and what `table` has for it in one column, on each of `courses`.
fn series(
    table: &Table,
    courses: &[Course],
    entrant: &Entrant,
    column: Column,
) -> (String, Vec<Option<Estimate>>) {
    let figure = |&course: &Course| {
        estimate(table.cell(&title(course), &entrant.label, column.1)?, course.seeds)
    };
    (entrant.label.clone(), courses.iter().map(figure).collect())
}

fn rivals(lab: &Lab, old: &Table) -> Result<Table> {
    let entrants =
        [&[under("chra", "tuned"), under("backbone", "paper")][..], &baselines()].concat();
    let spread = ("energy_sd_mj", "Spread of energy, mJ");
    let table =
        table(lab, old, &COURSES, &entrants, &[DELIVERED, ON_TIME, CONTROL, AIRTIME, spread])?;

    let scenarios = Places::Named(COURSES.iter().map(|course| course.name.into()).collect());
    let axes = [
        Axis::new("Scenario, in ns-3", scenarios),
        Axis::new("Delivery of reachable packets (%)", Places::Shares),
    ];
    let series = [0, 2, 3, 4].map(|index| series(&table, &COURSES, &entrants[index], DELIVERED));
    picture::write(&lab.source.join("docs/images/delivery.svg"), axes, series.into_iter())?;
    Ok(table)
}

fn budgets(lab: &Lab, old: &Table) -> Result<Table> {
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
    table(lab, old, &COURSES, &[under("chra", "tuned")], &columns)
}

/// The rows of `protocol` under `tuned`, and of what changes with each of `params` in turn as under `paper`.
fn without(
    lab: &Lab,
    old: &Table,
    course: Course,
    protocol: &'static str,
    params: &[&Param],
) -> Result<Table> {
    const COLUMNS: [Column; 5] = [DELIVERED, ON_TIME, CONTROL, AIRTIME, DUPLICATES];
    let changed = params.iter().filter(|param| param.tuned != param.paper).map(|param| {
        let (name, value) = (param.name, param.format(param.paper));
        let keys = format!("profile = \"tuned\"\n{name} = \"{value}\"");
        entrant(&format!("`{protocol}.{name}` = {value}"), protocol, &keys)
    });
    let entrants: Vec<Entrant> = [under(protocol, "tuned")].into_iter().chain(changed).collect();
    let (mut table, sheet) =
        (table(lab, old, &[course], &entrants, &COLUMNS)?, lab.measure(course, &entrants)?);
    for (row, entrant) in table.rows.iter_mut().zip(&entrants).skip(1) {
        for (cell, (figure, _)) in row.cells.iter_mut().zip(COLUMNS) {
            if let Some(change) = sheet.difference(entrant, &entrants[0], figure) {
                let mark = if change.excludes_zero() { "**" } else { "" };
                *cell = format!("{mark}{change:+}{mark}");
            }
        }
    }
    Ok(table)
}

fn ablation(lab: &Lab, old: &Table) -> Result<Table> {
    let of_links: Vec<&Param> = links::PARAMS.iter().chain(resends::PARAMS).collect();
    let mut all = without(lab, old, SPARSE, "chra", &CHRA.params().collect::<Vec<_>>())?;
    let of_others: Vec<&Param> =
        CBRP.params().filter(|it| CHRA.params().all(|own| own.name != it.name)).collect();
    all.rows.extend(without(lab, old, SPARSE, "cbrp", &of_others)?.rows);
    all.rows.extend(without(lab, old, FADING, "chra", &of_links)?.rows);
    all.rows.extend(without(lab, old, FADING, "cbrp", &of_others)?.rows);
    all.rows.extend(without(lab, old, BUSY, "chra", &of_links)?.rows);
    Ok(all)
}

fn protocols(lab: &Lab, old: &Table) -> Result<Table> {
    let both = |name| ["paper", "tuned"].map(|profile| under(name, profile));
    let entrants = ["chra", "cbrp", "bchp", "htvr", "str"].map(both).concat();
    let columns = [DELIVERED, ON_TIME, CONTROL];
    let mut all = table(lab, old, &[STATIC, SPARSE, FAST], &entrants, &columns)?;
    let halves = [STATIC, SPARSE, FAST].map(|it| Course { changes: &["network.networks=2"], ..it });
    all.rows.extend(table(lab, old, &halves, &both("atr"), &columns)?.rows);
    Ok(all)
}

fn inet(lab: &Lab, old: &Table) -> Result<Table> {
    let at = |changes| Course { name: "inet50", seeds: 3, simulator: Simulator::Omnet, changes };
    let courses = [at(&["mobility.speed=1-5 m/s"]), at(&["mobility.speed=1-20 m/s"])];
    let entrants = [under("chra", "tuned"), plain("aodv"), plain("ideal")];
    table(lab, old, &courses, &entrants, &[DELIVERED, ON_TIME, CONTROL, AIRTIME])
}

/// Five times the nodes of large200 on five times its area, for a third of its time.
fn scale(lab: &Lab, old: &Table) -> Result<Table> {
    let changes =
        &["network.nodes=1000", "network.area=4025 m", "time.warm_up=10 s", "time.traffic=20 s"];
    let courses = [LARGE, Course { changes, ..LARGE }];
    table(lab, old, &courses, &[under("chra", "tuned")], &[DELIVERED, ON_TIME, CONTROL])
}

/// Beside the baseline that is the quickest to simulate.
fn cost(lab: &Lab, old: &Table) -> Result<Table> {
    table(lab, old, &[LARGE], &[under("chra", "tuned"), plain("olsr")], &[CPU])
}
