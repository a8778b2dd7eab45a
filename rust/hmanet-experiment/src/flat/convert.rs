//! Between the flat view and the whole.

use super::world::{Loss, Mobility, Model, Radio, Scenario, Traffic, World};
use super::{Flow, Plan};
use crate::radio::{self, Rate, Standard, Strength};
use crate::scenario::Network;
use crate::study::{
    self, Arrivals, Battery, Conditions, End, Group, Realisation, Region, Study, Transport,
};

const MODELS: [(Model, study::Model); 5] = [
    (Model::Still, study::Model::Still),
    (Model::RandomWaypoint, study::Model::RandomWaypoint),
    (Model::GaussMarkov, study::Model::GaussMarkov),
    (Model::Group, study::Model::Group),
    (Model::Trace, study::Model::Trace),
];

fn transport(tcp: bool) -> Transport {
    if tcp { Transport::Tcp } else { Transport::Udp }
}

/// A rate that 802.11b lacks is taken for 11 Mbit/s.
impl From<&Radio> for radio::Radio {
    fn from(&Radio { range, rate, loss, exponent }: &Radio) -> Self {
        let loss = match loss {
            Loss::LogDistance => radio::Loss::LogDistance(exponent),
            Loss::TwoRay => radio::Loss::TwoRay,
            Loss::UnitDisk => radio::Loss::UnitDisk,
        };
        Self::plain(range, Standard::B.mode(rate).unwrap_or(Standard::B.usual_mode()), loss)
    }
}

impl From<&World> for Conditions {
    fn from(world: &World) -> Self {
        let (network, [width, length]) = (&world.network, world.network.area);
        let Mobility { model, share, speed, pause, memory, group_size, group_radius, ref trace } =
            world.mobility;
        let group = Group {
            is_gateway: false,
            misbehaviour: None,
            name: Group::MAIN.into(),
            nodes: 0..trace.as_ref().map_or(network.nodes, |trace| trace.tracks().len()),
            region: Region { corner: [0.0; 3], size: [width, length, 0.0] },
            placement: network.placement,
            positions: Vec::new(),
            mobility: study::Mobility {
                model: MODELS[model as usize].1,
                share,
                speed,
                pause,
                memory,
                group_size,
                group_radius,
                trace: trace.clone(),
                ..Default::default()
            },
            battery: Battery { energy: world.battery.map(|joules| [joules; 2]), currents: None },
        };
        let end = |node: Option<usize>, of: Option<usize>| {
            node.map(End::Node).or(of.map(|it| End::Among(network.members(it)))).unwrap_or(End::Any)
        };
        let traffic = world.traffic.iter().map(|traffic| study::Traffic {
            transport: transport(traffic.tcp),
            flows: Some(traffic.flows),
            size: traffic.size,
            interval: traffic.interval,
            renew: traffic.renew,
            from: end(traffic.from, traffic.from_network),
            to: end(traffic.to, traffic.to_network),
            ..Default::default()
        });
        Self {
            network: network.clone(),
            groups: vec![group],
            radio: (&world.radio).into(),
            arp: None,
            time: world.time.clone(),
            traffic: traffic.collect(),
            failures: world.failures.clone(),
        }
    }
}

impl From<&Plan> for Realisation {
    fn from(plan: &Plan) -> Self {
        let flows =
            plan.flows.iter().map(|&Flow { from, to, tcp, size, start, stop, interval }| {
                let (transport, arrivals) = (transport(tcp), Arrivals::Constant);
                study::Flow {
                    from,
                    to,
                    to_server: false,
                    transport,
                    size,
                    start,
                    stop,
                    interval,
                    arrivals,
                }
            });
        Self {
            conditions: (&plan.world).into(),
            seed: plan.seed,
            tracks: plan.tracks.clone(),
            joules: vec![plan.world.joules(); plan.tracks.len()],
            flows: flows.collect(),
            droppers: Vec::new(),
        }
    }
}

impl Flow {
    pub(super) fn of(flow: &study::Flow) -> Self {
        let study::Flow { from, to, transport, size, start, stop, interval, .. } = *flow;
        Self { from, to, tcp: transport != Transport::Udp, size, start, stop, interval }
    }
}

impl Scenario {
    /// The flat view of `study`, if that leaves out nothing.
    pub(crate) fn of(study: Study) -> Option<Self> {
        let Study { name, seeds, first_seed, conditions, entrants, .. } = study;
        let Conditions { network, groups, radio, time, traffic, failures, .. } = conditions;
        let [group] = &groups[..] else { return None };
        let study::Mobility { share, speed, pause, memory, group_size, group_radius, .. } =
            group.mobility;
        let model = MODELS.iter().find(|(_, whole)| *whole == group.mobility.model)?.0;
        let trace = group.mobility.trace.clone();
        let [least, most] = [0, 1].map(|end| group.battery.energy.map(|joules| joules[end]));
        let is_flat = group.name == Group::MAIN
            && (group.region.corner, group.region.size[2]) == ([0.0; 3], 0.0)
            && group.positions.is_empty()
            && group.misbehaviour.is_none()
            && (least, group.battery.currents) == (most, None);
        let world = World {
            radio: flat_radio(&radio).filter(|_| is_flat)?,
            battery: least,
            mobility: Mobility {
                model,
                share,
                speed,
                pause,
                memory,
                group_size,
                group_radius,
                trace,
            },
            traffic: traffic.iter().map(|it| flat_traffic(it, &network)).collect::<Option<_>>()?,
            network,
            time,
            failures,
        };
        let protocols = entrants.into_iter().map(|entrant| entrant.protocol).collect();
        Some(Self { name, seeds, first_seed, world, protocols })
    }
}

fn flat_radio(whole: &radio::Radio) -> Option<Radio> {
    let (Strength::Range(range), Rate::Fixed(mode)) = (whole.strength, whole.rate) else {
        return None;
    };
    let usual = World::default().radio.exponent;
    let (loss, exponent) = match whole.loss {
        radio::Loss::LogDistance(exponent) => (Loss::LogDistance, exponent),
        radio::Loss::TwoRay => (Loss::TwoRay, usual),
        radio::Loss::UnitDisk => (Loss::UnitDisk, usual),
        radio::Loss::FreeSpace => return None,
    };
    Some(Radio { range, rate: mode.mbps, loss, exponent })
        .filter(|it| radio::Radio::from(it) == *whole)
}

fn flat_traffic(whole: &study::Traffic, network: &Network) -> Option<Traffic> {
    let end = |end: &End| match end {
        End::Any => Some((None, None)),
        End::Node(node) => Some((Some(*node), None)),
        End::Among(nodes) => (0..network.networks)
            .find(|&it| network.members(it) == *nodes)
            .map(|it| (None, Some(it))),
    };
    let ((from, from_network), (to, to_network)) = (end(&whole.from)?, end(&whole.to)?);
    let study::Traffic { size, interval, renew, .. } = *whole;
    let (tcp, flows) = (whole.transport == Transport::Tcp, whole.flows?);
    (whole.transport == transport(tcp)
        && whole.arrivals == Arrivals::Constant
        && !whole.to_server
        && whole.sinks.is_none())
    .then_some(Traffic { tcp, flows, size, interval, renew, from, to, from_network, to_network })
}
