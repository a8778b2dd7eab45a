//! Between the engine's types and a recording's.

use hmanet::LocalProtocol;
use hmanet::parts::prefixes::Offer;
use hmanet::{Addr, Flow, Input, Observation, Output, Report, Settings, SettingsError};

use crate::format::{Call, Decision, Local, Packet, PacketId, Setup};

type Parameters = Vec<(String, String)>;

fn parameters(settings: &Settings) -> Parameters {
    let params = settings.protocol().params();
    params.map(|param| (param.name.into(), param.format(settings.number(param)))).collect()
}

/// Sets only what differs from the profile, so that a change of profile still has its effect. A
/// parameter that is not among `values` is younger than they are, and is as under `paper`.
fn restore(name: &str, profile: &str, values: &Parameters) -> Result<Settings, SettingsError> {
    let mut settings = Settings::new(name)?;
    settings.profile = profile.parse()?;
    for param in settings.protocol().params() {
        if param.paper != settings.number(param) && !values.iter().any(|it| param.is_called(&it.0))
        {
            settings.set(param.name, param.paper)?;
        }
    }
    for (name, text) in values {
        let param = settings.param(name)?;
        if param.parse(text) != Some(settings.number(param)) {
            settings.set_text(name, text)?;
        }
    }
    Ok(settings)
}

impl Setup {
    pub(crate) fn of(settings: &Settings) -> Self {
        let local = settings.local.as_ref().map(|local| {
            let own = if let LocalProtocol::Embedded(own) = local { Some(&**own) } else { None };
            Local {
                protocol: local.name().into(),
                profile: own.map(|own| own.profile.name().into()),
                parameters: own.map(parameters).unwrap_or_default(),
            }
        });
        Self {
            protocol: settings.protocol().name.into(),
            profile: settings.profile.name().into(),
            parameters: parameters(settings),
            local,
        }
    }

    pub(crate) fn settings(&self) -> Result<Settings, SettingsError> {
        let mut settings = restore(&self.protocol, &self.profile, &self.parameters)?;
        let local = self.local.as_ref().map(|local| match &local.profile {
            Some(profile) => {
                LocalProtocol::embedding(restore(&local.protocol, profile, &local.parameters)?)
            }
            None => LocalProtocol::named(&local.protocol),
        });
        settings.local = local.transpose()?;
        Ok(settings)
    }
}

impl PacketId {
    /// That of `packet`.
    pub fn of(packet: &hmanet::Packet) -> Self {
        let hmanet::Packet { flow, protocol, identification, fragment_offset, .. } = *packet;
        let (source, destination) = (flow.source.0, flow.destination.0);
        Self { source, destination, protocol, identification, fragment_offset }
    }
}

impl Packet {
    pub(crate) fn of(packet: &hmanet::Packet, header: &[u8]) -> Self {
        let hmanet::Packet { handle, local, ttl, .. } = *packet;
        Self { id: PacketId::of(packet), handle, local, ttl, header: header.into() }
    }

    pub(crate) fn restore(&self) -> hmanet::Packet {
        let Self { handle, local, ttl, .. } = *self;
        let PacketId { source, destination, protocol, identification, fragment_offset } = self.id;
        let flow = Flow { source: Addr(source), destination: Addr(destination) };
        hmanet::Packet { handle, flow, local, ttl, protocol, identification, fragment_offset }
    }
}

impl Call {
    pub(crate) fn announcing(offer: &Offer) -> Self {
        Self::Announce {
            addresses: offer.addresses.iter().map(|address| address.0).collect(),
            gateway: offer.gateway.iter().map(|it| (it.address().0, it.prefix())).collect(),
        }
    }

    /// `None` for a kind that the format has yet to learn.
    pub(crate) fn observing(observation: Observation) -> Option<Self> {
        Some(match observation {
            Observation::Frame { from, signal, snr, unicast } => {
                Self::Frame { from: from.0, signal, snr, unicast }
            }
            Observation::Unicast { to, acked, retries } => {
                Self::Unicast { to: to.0, acked, retries }
            }
            Observation::Queue(frames) => Self::Queue(frames),
            Observation::Motion { position, velocity } => Self::Motion { position, velocity },
            _ => return None,
        })
    }

    pub(crate) fn of(input: &Input<'_>) -> Self {
        match *input {
            Input::Start(address) => Self::Start(address.0),
            Input::Stop => Self::Stop,
            Input::Control { from, bytes } => Self::Control { from: from.0, bytes: bytes.into() },
            Input::Data { ref packet, header } => Self::Data(Packet::of(packet, header)),
            Input::Returned { ref packet, header } => Self::Returned(Packet::of(packet, header)),
            Input::Timer => Self::Timer,
            Input::LinkFailure(neighbour) => Self::LinkFailure(neighbour.0),
            Input::LinkRate { neighbour, bits_per_second } => {
                Self::LinkRate { neighbour: neighbour.0, bits_per_second }
            }
            Input::Readings(hmanet::Readings { energy, speed }) => Self::Readings { energy, speed },
            Input::Prefix(bits) => Self::Prefix(bits),
            Input::LocalRoutes(routes) => Self::LocalRoutes(
                routes.iter().map(|it| (it.destination.0, it.next_hop.0, it.hops)).collect(),
            ),
            Input::Configure(settings) => Self::Configure(Setup::of(settings).into()),
        }
    }
}

impl Decision {
    pub(crate) fn of(output: &Output) -> Self {
        let number = |address: Option<Addr>| address.map(|address| address.0);
        match output.clone() {
            Output::Send { to, kind, bytes } => {
                Self::Send { to: number(to), kind: kind.into(), bytes }
            }
            Output::SendLocal { to, ttl, kind, bytes } => {
                Self::SendLocal { to: number(to), ttl, kind: kind.into(), bytes }
            }
            Output::Forward { handle, next_hop, header } => {
                Self::Forward { handle, next_hop: next_hop.0, header }
            }
            Output::Deliver(handle) => Self::Deliver { handle },
            Output::Drop(handle, reason) => Self::Drop { handle, reason: reason.name().into() },
            Output::Report(Report::Role { role, head }) => {
                Self::Role { role: role.name().into(), head: number(head) }
            }
            Output::Report(Report::Discovery { destination, stage, elapsed }) => Self::Discovery {
                destination: destination.0,
                stage: stage.name().into(),
                elapsed: elapsed.as_nanos() as u64,
            },
            Output::Report(Report::Repair { destination, stage, elapsed }) => Self::Repair {
                destination: destination.0,
                stage: stage.name().into(),
                elapsed: elapsed.as_nanos() as u64,
            },
            Output::Report(Report::Malformed(from)) => Self::Malformed { from: from.0 },
        }
    }
}
