//! One run of a scenario.

use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Action, Realisation, Timetable, Transport};
use hmanet_experiment::{IdealRouter, Position, Refusal, nanos};

use super::draft::setup;
use super::{Draft, Meter, ffi};
use crate::ns3;
use crate::pulse::Pulse;

fn positions(places: &[ffi::Place]) -> Vec<Option<Position>> {
    places.iter().map(|&ffi::Place { x, y, z, up }| up.then_some(Position { x, y, z })).collect()
}

/// One run: what happens in it, its timetable and its meter.
pub struct Trial {
    run: Realisation,
    simulator: Simulator,
    timetable: Timetable,
    meter: Meter,
    /// Made when it is first asked.
    ideal: Option<IdealRouter>,
}

pub(super) fn new_trial(
    draft: &Draft,
    seed: u64,
    simulator: ffi::Simulator,
) -> Result<Box<Trial>, Refusal> {
    let simulator =
        if simulator == ffi::Simulator::Ns3 { Simulator::Ns3 } else { Simulator::Omnet };
    let conditions = draft.0.study()?.conditions;
    conditions.check_radio(simulator)?;
    let run = Realisation::new(&conditions, seed)?;
    let (timetable, meter) = (
        Timetable::new(&run),
        Meter::new(hmanet_experiment::Meter::of(&run, simulator), Pulse::new()),
    );
    Ok(Box::new(Trial { run, simulator, timetable, meter, ideal: None }))
}

impl Trial {
    pub(super) fn setup(&self) -> ffi::Setup {
        setup(&self.run.conditions)
    }

    pub(super) fn ns3_radio(&self) -> ffi::Ns3Radio {
        ns3::radio_under(&self.run.conditions)
    }

    pub(super) fn ns3_battery(&self, node: u32) -> ffi::Ns3Battery {
        let group = self.run.conditions.group_of(node as usize);
        ns3::battery(self.run.joules[node as usize], &group.battery)
    }

    pub(super) fn waypoints(&self, node: u32) -> Vec<ffi::Waypoint> {
        let waypoints = self.run.tracks[node as usize].positions();
        waypoints
            .map(|(time, Position { x, y, z })| ffi::Waypoint { time: nanos(time), x, y, z })
            .collect()
    }

    pub(super) fn takes_part(&self, node: u32) -> bool {
        self.run.tracks[node as usize].exists_during(&(0.0..self.run.conditions.time.end()))
    }

    pub(super) fn flow(&self, index: u32) -> ffi::Flow {
        let flow = self.run.flows[index as usize];
        ffi::Flow {
            from: flow.from as u32,
            to: flow.to as u32,
            to_server: flow.to_server,
            tcp: flow.transport != Transport::Udp,
            size: flow.size as u32,
        }
    }

    pub(super) fn deadline(&self, at: &mut u64) -> bool {
        self.timetable.deadline().map(|deadline| *at = deadline).is_some()
    }

    pub(super) fn poll(&mut self, now: u64) -> ffi::Cue {
        use ffi::CueKind;
        self.meter.pulse.beat(now);
        let (kind, index) = match self.timetable.poll(&self.run, &self.meter.inner, now) {
            Some(Action::Send(flow)) => (CueKind::Send, flow),
            Some(Action::Fail(node)) => {
                self.meter.inner.on_failure(node);
                (CueKind::Fail, node)
            }
            Some(Action::Recover(node)) => (CueKind::Recover, node),
            Some(Action::Leave(node)) => {
                self.meter.inner.on_presence(node, false);
                (CueKind::Leave, node)
            }
            Some(Action::Enter(node)) => {
                self.meter.inner.on_presence(node, true);
                (CueKind::Enter, node)
            }
            Some(Action::ReadBatteries) => (CueKind::ReadBatteries, 0),
            Some(other) => unreachable!("the bridge has no cue for {other:?}"),
            None => (CueKind::None, 0),
        };
        ffi::Cue { kind, index: index as u32 }
    }

    pub(super) fn ideal_next_hop(&mut self, now: u64, node: u32, destination: u32) -> i64 {
        let ideal = self.ideal.get_or_insert_with(|| IdealRouter::new(&self.run, self.simulator));
        let ends = [node as usize, destination as usize];
        ideal.next_hop(&self.run, &self.meter.inner, now, ends).map_or(-1, |next| next as i64)
    }

    pub(super) fn on_send(&mut self, now: u64, flow: u32, places: &[ffi::Place]) -> u32 {
        self.meter.inner.on_message(now, flow as usize, &positions(places))
    }

    pub(super) fn nearest_gateway(&self, flow: u32, places: &[ffi::Place]) -> u32 {
        let nearest = self.meter.inner.nearest_end(flow as usize, &positions(places));
        nearest.map_or(self.run.flows[flow as usize].to, |(_, node)| node) as u32
    }

    pub(super) fn misbehaves(&self, node: u32) -> bool {
        self.run.misbehaviour_of(node as usize).is_some()
    }

    pub(super) fn drops(
        &mut self,
        now: u64,
        node: u32,
        message: i64,
        source: u32,
        id: u16,
    ) -> bool {
        let (node, message) = (node as usize, u32::try_from(message).ok());
        let number = message.map_or(u64::from(source) << 32 | u64::from(id), u64::from);
        let drops = self.run.drops(now, node, number);
        if drops {
            self.meter.inner.on_misbehaviour(node, message);
        }
        drops
    }

    pub(super) fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    pub(super) fn results(&mut self) -> Result<Vec<ffi::Figure>, Refusal> {
        self.meter.pulse.end();
        self.meter.inner.on_spared(self.timetable.spared());
        let faults = self.meter.inner.faults(&self.run, self.timetable.messages());
        if !faults.is_empty() {
            return Err(Refusal(format!("the meter fails its own check: {}", faults.join("; "))));
        }
        Ok(self.meter.figures())
    }
}
