//! Gives new engines the recorded calls, and compares their decisions with the recorded ones.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

use hmanet::Subnet;
use hmanet::parts::prefixes::Offer;
use hmanet::{Addr, Flow, Input, LocalRoute, Observation, Readings, Settings, SettingsError};

use crate::Guarded;
use crate::format::{Call, Decision, Event, Packet, Record, Setup};
use crate::guarded::{Answer, lock};

/// The engines of a recording's nodes, as far as it has been played.
#[derive(Default)]
pub struct Replay {
    changes: Vec<(String, String)>,
    engines: BTreeMap<u32, Guarded>,
    /// Those that each node's election rule has yet to give. The last stays, for a replay that asks more.
    answers: BTreeMap<u32, Arc<Mutex<VecDeque<Answer>>>>,
    /// The last call and what it led to here, until the next record shows what it led to then.
    open: Option<(Record, Vec<Decision>)>,
}

/// A call that has led to other decisions than it did in the recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// The node's number.
    pub node: u32,
    /// In nanoseconds.
    pub time: u64,
    /// What the engine was told.
    pub call: Call,
    /// The first decision that differs, as it was recorded. `None` means that there was no more.
    pub recorded: Option<Decision>,
    /// The one in its place now.
    pub replayed: Option<Decision>,
}

impl Replay {
    /// A replay in which these parameters, or `profile`, have other values than were recorded.
    pub fn with(changes: Vec<(String, String)>) -> Self {
        Self { changes, ..Self::default() }
    }

    /// The engine of `node`, to be asked for its state.
    pub fn engine(&mut self, node: u32) -> Option<&mut Guarded> {
        self.engines.get_mut(&node)
    }

    /// Compares the last call's decisions with the record that follows it, which is `None` at the
    /// end of a whole file. Call it before that record is played.
    pub fn compare(&mut self, next: Option<&Record>) -> Option<Difference> {
        let (Record { node, time, event: Event::Call(call) }, replayed) = self.open.take()? else {
            return None;
        };
        let recorded = match next.map(|record| &record.event) {
            Some(Event::Decisions(decisions)) => &decisions[..],
            _ => &[],
        };
        let at = (0..recorded.len().max(replayed.len()))
            .find(|&at| recorded.get(at) != replayed.get(at))?;
        let (recorded, replayed) = (recorded.get(at).cloned(), replayed.get(at).cloned());
        Some(Difference { node, time, call, recorded, replayed })
    }

    /// Plays `record`. If that is a call, returns what the engine decides.
    pub fn play(&mut self, record: &Record) -> Result<&[Decision], SettingsError> {
        match &record.event {
            Event::Engine(setup, seed) => {
                let settings = settings(setup, &self.changes)?;
                let mut engine = Guarded::witnessed(settings, *seed);
                let answers = self.answers.entry(record.node).or_default().clone();
                engine.set_rule(Arc::new(move |_| {
                    let mut answers = lock(&answers);
                    let next = if answers.len() > 1 {
                        answers.pop_front()
                    } else {
                        answers.front().cloned()
                    };
                    next.unwrap_or(Ok(0.0))
                }));
                self.engines.insert(record.node, engine);
            }
            Event::Answers(answers) => {
                *lock(self.answers.entry(record.node).or_default()) = answers.clone().into();
            }
            Event::Call(call) => {
                if let Some(engine) = self.engines.get_mut(&record.node) {
                    give(engine, record.time, call, &self.changes)?;
                    return Ok(&self.open.insert((record.clone(), engine.take_decisions())).1);
                }
            }
            _ => {}
        }
        Ok(&[])
    }
}

fn settings(setup: &Setup, changes: &[(String, String)]) -> Result<Settings, SettingsError> {
    let mut settings = setup.settings()?;
    changes.iter().try_for_each(|(name, text)| settings.set_text(name, text))?;
    Ok(settings)
}

fn give(
    engine: &mut Guarded,
    now: u64,
    call: &Call,
    changes: &[(String, String)],
) -> Result<(), SettingsError> {
    let (new_settings, routes): (Settings, Vec<LocalRoute>);
    let input = match *call {
        Call::Start(address) => Input::Start(Addr(address)),
        Call::Stop => Input::Stop,
        Call::Control { from, ref bytes } => Input::Control { from: Addr(from), bytes },
        Call::Data(ref it) => Input::Data { packet: it.restore(), header: &it.header },
        Call::Returned(ref it) => Input::Returned { packet: it.restore(), header: &it.header },
        Call::Timer => Input::Timer,
        Call::LinkFailure(neighbour) => Input::LinkFailure(Addr(neighbour)),
        Call::LinkRate { neighbour, bits_per_second } => {
            Input::LinkRate { neighbour: Addr(neighbour), bits_per_second }
        }
        Call::Readings { energy, speed } => Input::Readings(Readings { energy, speed }),
        Call::Prefix(bits) => Input::Prefix(bits),
        Call::LocalRoutes(ref table) => {
            let route = |&(destination, next_hop, hops)| LocalRoute {
                destination: Addr(destination),
                next_hop: Addr(next_hop),
                hops,
            };
            routes = table.iter().map(route).collect();
            Input::LocalRoutes(&routes)
        }
        Call::Configure(ref setup) => {
            new_settings = settings(setup, changes)?;
            Input::Configure(&new_settings)
        }
        Call::Frame { from, signal, snr, unicast } => {
            engine.observe(now, Observation::Frame { from: Addr(from), signal, snr, unicast });
            return Ok(());
        }
        Call::Unicast { to, acked, retries } => {
            engine.observe(now, Observation::Unicast { to: Addr(to), acked, retries });
            return Ok(());
        }
        Call::Queue(frames) => {
            engine.observe(now, Observation::Queue(frames));
            return Ok(());
        }
        Call::Motion { position, velocity } => {
            engine.observe(now, Observation::Motion { position, velocity });
            return Ok(());
        }
        Call::Arrival(id) => {
            let packet = Packet { id, handle: 0, local: false, ttl: 0, header: Vec::new() };
            engine.admits(now, &packet.restore());
            return Ok(());
        }
        Call::Announce { ref addresses, ref gateway } => {
            let addresses = addresses.iter().copied().map(Addr).collect();
            let gateway = gateway.iter().map(|it| Subnet::of(Addr(it.0), it.1)).collect();
            engine.announce(now, Offer { addresses, gateway });
            return Ok(());
        }
        Call::Enter { ref packet, via } => {
            engine.enter(now, packet.restore(), via.map(Addr));
            return Ok(());
        }
        Call::Custody { source, destination } => {
            engine.custody(now, Flow { source: Addr(source), destination: Addr(destination) });
            return Ok(());
        }
        Call::Overhear { from, ref bytes } => {
            engine.overhear(now, Addr(from), bytes);
            return Ok(());
        }
    };
    engine.handle(now, input);
    Ok(())
}
