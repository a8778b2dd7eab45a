//! Calls and decisions, for people to read.

use std::fmt::{self, Display, Formatter};

use hmanet::Addr;

use crate::format::{Call, Decision, Packet};

/// Nanoseconds, shown as seconds.
pub struct Seconds(pub u64);

impl Display for Seconds {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:09} s", self.0 / 1_000_000_000, self.0 % 1_000_000_000)
    }
}

struct Hex<'a>(&'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))?;
        f.write_str("]")
    }
}

fn receiver(to: Option<u32>) -> String {
    to.map_or("all".into(), |to| Addr(to).to_string())
}

impl Display for Packet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { id, handle, ttl, header, .. } = self;
        let (source, destination) = (Addr(id.source), Addr(id.destination));
        write!(f, "packet {handle} from {source} for {destination}, ")?;
        write!(f, "IP id {}, TTL {ttl}, header {}", id.identification, Hex(header))
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start(address) => write!(f, "start as {}", Addr(*address)),
            Self::Stop => write!(f, "stop"),
            Self::Control { from, bytes } => {
                write!(f, "message from {} {}", Addr(*from), Hex(bytes))
            }
            Self::Data(packet) => write!(f, "{packet}"),
            Self::Returned(packet) => write!(f, "back from the MAC: {packet}"),
            Self::Timer => write!(f, "timer"),
            Self::LinkFailure(neighbour) => write!(f, "the link to {} failed", Addr(*neighbour)),
            Self::LinkRate { neighbour, bits_per_second } => {
                write!(f, "the link to {} has {bits_per_second} bit/s", Addr(*neighbour))
            }
            Self::Readings { energy, speed } => write!(f, "energy {energy}, speed {speed} m/s"),
            Self::Prefix(bits) => write!(f, "subnet /{bits}"),
            Self::LocalRoutes(routes) => write!(f, "{} local routes", routes.len()),
            Self::Configure(_) => write!(f, "settings"),
            Self::Custody { source, destination } => {
                write!(f, "whose is a packet from {} for {}?", Addr(*source), Addr(*destination))
            }
            Self::Frame { from, signal, snr, unicast } => {
                write!(f, "{} from {}", if *unicast { "unicast" } else { "frame" }, Addr(*from))?;
                signal.iter().try_for_each(|signal| write!(f, ", {signal:.1} dBm"))?;
                snr.iter().try_for_each(|snr| write!(f, ", SNR {snr:.1} dB"))
            }
            Self::Unicast { to, acked, retries } => {
                let outcome = if *acked { "an ACK" } else { "no ACK" };
                write!(f, "{outcome} from {} after {retries} retries", Addr(*to))
            }
            Self::Queue(frames) => write!(f, "{frames} frames in the MAC's queue"),
            Self::Motion { position, velocity } => {
                write!(f, "at {position:?} m, at {velocity:?} m/s")
            }
            Self::Arrival(id) => {
                write!(f, "arrival from {}, IP id {}", Addr(id.source), id.identification)
            }
            Self::Announce { addresses, gateway } => {
                f.write_str("announce")?;
                addresses.iter().try_for_each(|&it| write!(f, " {}", Addr(it)))?;
                gateway.iter().try_for_each(|&(it, bits)| write!(f, " {}/{bits}", Addr(it)))
            }
            Self::Enter { packet, via } => {
                write!(f, "entering the network: {packet}")?;
                via.iter().try_for_each(|&via| write!(f, ", by way of {}", Addr(via)))
            }
            Self::Overhear { from, bytes } => {
                write!(f, "local protocol's message from {} {}", Addr(*from), Hex(bytes))
            }
        }
    }
}

impl Display for Decision {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Send { to, kind, bytes } => {
                write!(f, "send {kind} to {} {}", receiver(*to), Hex(bytes))
            }
            Self::SendLocal { to, ttl, kind, bytes } => {
                write!(f, "send local {kind} to {}, TTL {ttl} {}", receiver(*to), Hex(bytes))
            }
            Self::Forward { handle, next_hop, header } => {
                write!(f, "forward packet {handle} to {}, header {}", Addr(*next_hop), Hex(header))
            }
            Self::Deliver { handle } => write!(f, "deliver packet {handle}"),
            Self::Drop { handle, reason } => write!(f, "drop packet {handle}: {reason}"),
            Self::Role { role, head } => {
                write!(f, "role {role}, head {}", Addr::or_none(head.map(Addr)))
            }
            Self::Discovery { destination, stage, elapsed } => {
                let (destination, elapsed) = (Addr(*destination), Seconds(*elapsed));
                write!(f, "discovery of {destination}: {stage} after {elapsed}")
            }
            Self::Repair { destination, stage, elapsed } => {
                let (destination, elapsed) = (Addr(*destination), Seconds(*elapsed));
                write!(f, "repair towards {destination}: {stage} after {elapsed}")
            }
            Self::Malformed { from } => write!(f, "discard a bad message from {}", Addr(*from)),
            Self::Custody(whose) => write!(f, "custody: {whose}"),
            Self::Admit(true) => write!(f, "pass it to the local protocol"),
            Self::Admit(false) => write!(f, "keep it from the local protocol"),
            Self::Deadline(Some(at)) => write!(f, "wake at {}", Seconds(*at)),
            Self::Deadline(None) => write!(f, "wake no more"),
            Self::Copy => write!(f, "discard it as a copy"),
            Self::Failure(why) => write!(f, "FAIL: {why}"),
        }
    }
}
