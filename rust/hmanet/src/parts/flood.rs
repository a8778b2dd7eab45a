//! Flooding over the backbone, with its duplicate filter.
//!
//! A head broadcasts a message once and names the gateways that must repeat it. The near gateway
//! of a pair names the far one in turn. Nobody else repeats it, and every head that hears it
//! takes it in once.

use std::time::Duration;

use super::backbone;
use super::hello::Relay;
use super::hierarchy::Hierarchy;
use super::table::Table;
use crate::params::{Kind, Param};
use crate::wire::{Format, Malformed, Reader, Wire, Writer};
use crate::{Addr, Context, Instant, Settings, wire_struct};

/// The delay of broadcasts.
pub const MAX_JITTER: Param = Param::new(
    "max_jitter",
    Kind::Seconds,
    0.01,
    (0.0, 0.1),
    "Longest random delay before a broadcast is passed on, so that neighbours do not collide.",
);

/// The parameters of flooding.
pub const PARAMS: &[Param] = &[MAX_JITTER];

/// The most floods that the duplicate filter remembers.
const MAX_FLOODS: usize = 4096;
/// How long it remembers one: longer than any takes to die out.
pub const FLOOD_LIFETIME: Duration = Duration::from_secs(10);

/// How much farther a message may go, the transmission that carries it included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// So many links, at most 127.
    Links(u8),
    /// So many steps from one head to the next, at most 127.
    Clusters(u8),
}

impl Reach {
    /// The number of links or steps.
    pub fn left(self) -> u8 {
        let (Self::Links(left) | Self::Clusters(left)) = self;
        left
    }

    /// The reach left for the rebroadcast by a head or a gateway, or none if it is used up.
    fn onward(self, at_head: bool) -> Option<Self> {
        let onward = match self {
            Self::Links(left) => Self::Links(left.saturating_sub(1)),
            Self::Clusters(left) => Self::Clusters(left.saturating_sub(at_head.into())),
        };
        (onward.left() > 0).then_some(onward)
    }
}

impl Wire for Reach {
    fn format() -> Format {
        Format::Packed { flag: "in_clusters", number: "left", least: 0 }
    }

    fn write(&self, w: &mut Writer) {
        let unit = if matches!(self, Self::Clusters(_)) { 0x80 } else { 0 };
        w.put(&(unit | self.left().min(0x7f)));
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        let byte: u8 = r.get()?;
        Ok(if byte < 0x80 { Self::Links(byte) } else { Self::Clusters(byte & 0x7f) })
    }
}

/// The header that controls a flood over the backbone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envelope {
    /// The head that began the flood.
    pub origin: Addr,
    /// That head's number for it.
    pub sequence: u16,
    /// How much farther it may go.
    pub reach: Reach,
    /// The last head that sent it.
    pub last_head: Addr,
    /// Who must repeat this transmission.
    pub relays: Vec<Relay>,
}
wire_struct!(Envelope { origin, sequence, reach, last_head, relays });

/// A message on its way over the backbone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flooded<B> {
    /// The header of the flood.
    pub envelope: Envelope,
    /// What it says.
    pub body: B,
}

impl<B: Wire> Wire for Flooded<B> {
    fn format() -> Format {
        Format::Struct(vec![("envelope", Envelope::format()), ("body", B::format())])
    }

    fn write(&self, w: &mut Writer) {
        w.put(&self.envelope).put(&self.body);
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self { envelope: r.get()?, body: r.get()? })
    }
}

/// What a node must do with a flooded message that it heard.
#[derive(Debug, Default)]
pub struct Verdict {
    /// Whether the node takes part in this flood, and does so for the first time.
    pub first: bool,
    /// The envelope to repeat it in, if it must be repeated.
    pub onward: Option<Envelope>,
}

#[derive(Debug)]
struct Seen {
    reach: u8,
    partners_named: Vec<Addr>,
}

/// One node's part in all floods.
#[derive(Debug)]
pub struct Flooder {
    /// The longest delay before a broadcast.
    pub jitter: Duration,
    sequence: u16,
    seen: Table<(Addr, u16), Seen>,
}

impl Flooder {
    /// A node that has seen no flood.
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        Self {
            jitter: settings.duration(&MAX_JITTER),
            sequence: cx.first_sequence_number(),
            seen: Table::new(MAX_FLOODS),
        }
    }

    /// The envelope for a new flood from this head, unless it has no other head to tell.
    pub fn begin(&mut self, cx: &Context, hierarchy: &Hierarchy, reach: Reach) -> Option<Envelope> {
        self.sequence = self.sequence.wrapping_add(1);
        self.remember(cx.now, (cx.me, self.sequence), u8::MAX, Vec::new());
        let relays = relays_to_heads(hierarchy, &[])?;
        Some(Envelope { origin: cx.me, sequence: self.sequence, reach, last_head: cx.me, relays })
    }

    /// Decides on a message in `envelope` that the neighbour `from` broadcast.
    pub fn on_flood(
        &mut self,
        cx: &Context,
        hierarchy: &Hierarchy,
        from: Addr,
        envelope: &Envelope,
    ) -> Verdict {
        let at_head = hierarchy.is_head();
        let named = envelope.relays.iter().find(|relay| relay.gateway == cx.me);
        // Replies return over the link that a flood came by, so it must work both ways.
        if !hierarchy.neighbours().is_two_way(from) || (!at_head && named.is_none()) {
            return Verdict::default();
        }

        let key = (envelope.origin, envelope.sequence);
        let seen = self.seen.get(cx.now, &key);
        let first = seen.is_none();
        // A copy that came a longer way may arrive first. Where the reach is a few clusters, that
        // would leave heads out, so a later copy that reaches farther is repeated too.
        let farther = seen.is_none_or(
            |seen| matches!(envelope.reach, Reach::Clusters(left) if left > seen.reach),
        );
        let reach = seen.map_or(0, |seen| seen.reach).max(envelope.reach.left());
        let mut partners_named =
            seen.filter(|_| !farther).map_or(Vec::new(), |seen| seen.partners_named.clone());

        let relays = if at_head {
            let told = [envelope.origin, envelope.last_head];
            farther.then(|| relays_to_heads(hierarchy, &told)).flatten()
        } else {
            // A gateway that serves several heads repeats again only to name a new partner.
            let partners = named.iter().flat_map(|relay| &relay.partners).copied();
            let new: Vec<Addr> = partners
                .filter(|&node| !partners_named.contains(&node))
                .filter(|&node| hierarchy.neighbours().is_two_way(node))
                .collect();
            partners_named.extend(&new);
            (farther || !new.is_empty()).then(|| new.into_iter().map(Relay::alone).collect())
        };
        self.remember(cx.now, key, reach, partners_named);

        let onward = relays.zip(envelope.reach.onward(at_head)).map(|(relays, reach)| Envelope {
            reach,
            last_head: if at_head { cx.me } else { envelope.last_head },
            relays,
            ..*envelope
        });
        Verdict { first, onward }
    }

    fn remember(&mut self, now: Instant, key: (Addr, u16), reach: u8, partners_named: Vec<Addr>) {
        self.seen.insert(now, key, Seen { reach, partners_named }, now + FLOOD_LIFETIME);
    }
}

/// The gateways to the adjacent heads other than `told`, unless there is no such head.
fn relays_to_heads(hierarchy: &Hierarchy, told: &[Addr]) -> Option<Vec<Relay>> {
    let mut links = hierarchy.backbone();
    links.retain(|head, _| !told.contains(head));
    (!links.is_empty()).then(|| backbone::relays(links.into_values()))
}
