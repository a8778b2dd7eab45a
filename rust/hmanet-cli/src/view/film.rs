//! All that the page shows, from a recording. Times are seconds, and addresses numbers.
//!
//! What happened comes from the recorded decisions. Tables and the hierarchy's links are not
//! recorded, and come from a replay.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine as _};
use flate2::Compression;
use flate2::write::GzEncoder;
use hmanet::{Addr, Instant};
use hmanet_experiment::movement::Track;
use hmanet_experiment::study::Realisation;
use hmanet_recording::format::{Call, Decision, Event, Record};
use hmanet_recording::{Difference, Fault, Reader, Replay, Seconds};
use serde::Serialize;

use super::journeys::{Journey, Journeys, Step};

pub const MAX_NODES: usize = 1000;
/// Of decisions on data packets.
const MAX_HOPS: usize = 1_000_000;
/// The engines are looked at so often, in nanoseconds, but no more than `MAX_LOOKS` times.
const LOOK_INTERVAL: u64 = 500_000_000;
const MAX_LOOKS: u64 = 400;

/// A value from each time on.
type Timeline<T> = Vec<(f64, T)>;

#[derive(Default, Serialize)]
pub struct Film {
    pub title: String,
    pub about: String,
    pub warnings: Vec<String>,
    end: f64,
    nodes: Vec<Node>,
    packets: Vec<Journey>,
    /// The time, the node, the destination and the stage.
    repairs: Vec<(f64, u32, u32, String)>,
}

#[derive(Default, Serialize)]
struct Node {
    name: String,
    /// It has none while it is stopped.
    addresses: Timeline<Option<u32>>,
    /// With their heights.
    places: Timeline<[f64; 3]>,
    /// Whether it exists, if the scenario has it come or go. One that has failed still does.
    presence: Timeline<bool>,
    /// Whether it drops data, if the scenario has it do so.
    misbehaves: Timeline<bool>,
    /// With its head.
    roles: Timeline<(String, Option<u32>)>,
    /// Its parent, and its ways on the backbone.
    links: Timeline<(Option<u32>, BTreeSet<Vec<u32>>)>,
    /// Gzipped and in base 64: for each look, a line with the time, the tables, and a form feed.
    tables: String,
}

fn seconds(nanos: u64) -> f64 {
    (nanos / 1000) as f64 / 1e6
}

fn centimetres(metres: f64) -> f64 {
    (metres * 100.0).round() / 100.0
}

fn note<T: PartialEq>(timeline: &mut Timeline<T>, time: u64, value: T) {
    if timeline.last().is_none_or(|(_, last)| *last != value) {
        timeline.push((seconds(time), value));
    }
}

/// A film in the making.
#[derive(Default)]
struct Camera {
    film: Film,
    journeys: Journeys,
    /// Gone once it has differed from the recording.
    replay: Option<Replay>,
    tables: Vec<GzEncoder<Vec<u8>>>,
    protocols: BTreeSet<String>,
}

impl Film {
    /// An error is a message that follows the file's name. A file that is cut is shown up to there.
    pub fn of(file: &Path) -> Result<Self> {
        let end = measure(file)?;
        let interval = LOOK_INTERVAL * end.div_ceil(LOOK_INTERVAL * MAX_LOOKS).max(1);
        let mut camera = Camera { replay: Some(Replay::default()), ..Camera::default() };
        let mut next_look = 0;
        for record in Reader::open(file)? {
            match record {
                Ok(record) => {
                    camera.compare(&record);
                    while next_look < record.time {
                        camera.look(next_look)?;
                        next_look = next_look.saturating_add(interval);
                    }
                    camera.take(record);
                }
                Err(fault) => camera.film.warnings.push(format!("The recording {fault}.")),
            }
        }
        camera.look(end)?;
        camera.finish(end)
    }

    /// Learns from the scenario which nodes drop data. Their engines never see those packets.
    pub fn take_droppers(&mut self, run: &Realisation) {
        for (number, node) in self.nodes.iter_mut().enumerate() {
            let Some(start) = run.misbehaviour_of(number).map(|it| it.start) else { continue };
            node.misbehaves = vec![(start, true)];
            if let Some(address) = node.addresses.iter().find_map(|it| it.1) {
                self.packets.iter_mut().for_each(|it| it.blame(number as u32, address, start));
            }
        }
    }

    /// Learns from the scenario's `tracks` when nodes exist, which a recording does not say.
    pub fn take_lifetimes(&mut self, tracks: &[Track]) {
        for (node, track) in self.nodes.iter_mut().zip(tracks).filter(|it| !it.1.is_permanent()) {
            let changes =
                track.lifetimes().iter().flat_map(|it| [(it.start, true), (it.end, false)]);
            node.presence =
                [(0.0, false)].into_iter().chain(changes).filter(|it| it.0.is_finite()).collect();
        }
    }
}

/// The time of the last record, if the recording is within the limits.
fn measure(file: &Path) -> Result<u64> {
    let (mut end, mut hops, mut is_empty) = (0, 0, true);
    for record in Reader::open(file)? {
        let Record { node, time, event } = match record {
            Ok(record) => record,
            Err(Fault::Cut(_) | Fault::Damaged(_)) if !is_empty => break,
            Err(fault) => return Err(fault.into()),
        };
        (end, is_empty) = (end.max(time), false);
        hops += usize::from(matches!(event, Event::Call(Call::Data(_) | Call::Enter { .. })));
        ensure!(
            (node as usize) < MAX_NODES,
            "has more than the {MAX_NODES} nodes that a view takes"
        );
        ensure!(hops <= MAX_HOPS, "has more than the {MAX_HOPS} hops of packets that a view takes");
    }
    Ok(end)
}

impl Camera {
    fn compare(&mut self, next: &Record) {
        if let Some(Difference { time, .. }) =
            self.replay.as_mut().and_then(|it| it.compare(Some(next)))
        {
            self.give_up_replay(&format!(
                "From {} on, this hmanet decides otherwise",
                Seconds(time)
            ));
        }
    }

    fn give_up_replay(&mut self, why: &str) {
        self.replay = None;
        self.film.warnings.push(format!("{why}, so tables and links stay as they were then."));
    }

    fn take(&mut self, record: Record) {
        if let Some(Err(error)) = self.replay.as_mut().map(|it| it.play(&record).map(drop)) {
            self.give_up_replay(&format!("The recording {}", Fault::from(error)));
        }
        let Record { node: number, time, event } = record;
        if let Event::Node(name) = event {
            self.tables.push(GzEncoder::new(Vec::new(), Compression::default()));
            return self.film.nodes.push(Node { name, ..Node::default() });
        }
        let (node, now) = (&mut self.film.nodes[number as usize], seconds(time));
        match event {
            Event::Engine(setup, _) => {
                self.protocols.insert(format!("{} ({})", setup.protocol, setup.profile));
            }
            Event::Place(x, y) => {
                // Of a node at rest, the first and the last place are enough.
                if matches!(node.places[..], [.., (_, a), (_, b), (_, c)] if a == b && b == c) {
                    node.places.swap_remove(node.places.len() - 2);
                }
                node.places.push((now, [x, y, 0.0].map(centimetres)));
            }
            Event::Height(z) => {
                node.places.last_mut().into_iter().for_each(|(_, place)| place[2] = centimetres(z));
            }
            Event::Sighting(id) => {
                let address = node.addresses.last().and_then(|&(_, address)| address);
                self.journeys.on_sighting(now, number, address, id);
            }
            Event::Call(Call::Start(address)) => note(&mut node.addresses, time, Some(address)),
            Event::Call(Call::Stop) => note(&mut node.addresses, time, None),
            Event::Call(Call::Data(packet) | Call::Enter { packet, .. }) => {
                self.journeys.on_data(now, number, &packet, false)
            }
            Event::Call(Call::Returned(packet)) => {
                self.journeys.on_data(now, number, &packet, true)
            }
            Event::Call(Call::LinkFailure(to)) => self.journeys.on_link_failure(now, number, to),
            Event::Decisions(all) => all.into_iter().for_each(|it| self.decide(number, time, it)),
            _ => {}
        }
    }

    fn decide(&mut self, node: u32, time: u64, decision: Decision) {
        let (handle, step) = match decision {
            Decision::Forward { handle, next_hop, .. } => (handle, Step::Forwarded(next_hop)),
            Decision::Deliver { handle } => (handle, Step::Delivered),
            Decision::Drop { handle, reason } => (handle, Step::Dropped(reason)),
            Decision::Role { role, head } => {
                return note(&mut self.film.nodes[node as usize].roles, time, (role, head));
            }
            Decision::Repair { destination, stage, .. } => {
                return self.film.repairs.push((seconds(time), node, destination, stage));
            }
            Decision::Failure(why) => {
                let name = &self.film.nodes[node as usize].name;
                return self.film.warnings.push(format!("The engine of {name} failed: {why}"));
            }
            _ => return,
        };
        self.journeys.on_decision(seconds(time), node, handle, step);
    }

    fn look(&mut self, time: u64) -> Result<()> {
        let Some(replay) = &mut self.replay else { return Ok(()) };
        let now = Instant(time);
        for (number, (node, tables)) in (0..).zip(self.film.nodes.iter_mut().zip(&mut self.tables))
        {
            let state = replay
                .engine(number)
                .and_then(|it| it.ask(|it| (it.structure(now), it.describe(now))));
            if let Some((structure, text)) = state {
                let numbers = |way: Vec<Addr>| way.into_iter().map(|it| it.0).collect();
                let backbone = structure.backbone.into_iter().map(numbers).collect();
                note(&mut node.links, time, (structure.parent.map(|it| it.0), backbone));
                tables.write_all(format!("{}\n{text}\x0c", seconds(time)).as_bytes())?;
            }
        }
        Ok(())
    }

    fn finish(self, end: u64) -> Result<Film> {
        let Self { mut film, journeys, tables, protocols, .. } = self;
        for (node, tables) in film.nodes.iter_mut().zip(tables) {
            node.tables = BASE64_STANDARD.encode(tables.finish()?);
        }
        let recorded: BTreeSet<u32> =
            film.nodes.iter().flat_map(|node| &node.addresses).filter_map(|it| it.1).collect();
        film.packets = journeys.finish(|address| recorded.contains(&address));
        film.about = Vec::from_iter(protocols).join(", ");
        film.end = seconds(end);
        Ok(film)
    }
}
