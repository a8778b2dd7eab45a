//! The gateways between networks, and the bridges that they form. Times are in nanoseconds.
//!
//! The nodes report whether they are gateways. Whether two are in range follows from their tracks.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::movement::Track;
use crate::radio::Link;
use crate::scenario::{MAX_NETWORKS, Network};
use crate::study::Realisation;

/// The time between two looks at the bridges.
const STEP: u64 = 100_000_000;

#[derive(Debug)]
pub(super) struct Networks {
    pub network: Network,
    /// The control bytes that each network's nodes sent for its own protocol.
    pub local_bytes: [u64; MAX_NETWORKS],
    pub routing_bytes: u64,
    pub clustering_bytes: u64,
    pub header_bytes: u64,
    /// Only where there are several networks.
    link: Option<Link>,
    window: Range<u64>,
    tracks: Vec<Track>,
    /// Each time that a node was a gateway. One that goes on has no end.
    terms: Vec<(usize, Range<u64>)>,
    open: BTreeMap<usize, usize>,
}

/// Means over the traffic.
pub(super) struct Bridges {
    pub gateway_share: f64,
    pub count: f64,
    /// In seconds, if there ever was a bridge.
    pub lifetime: Option<f64>,
}

impl Networks {
    pub fn new(run: &Realisation, link: Link, window: Range<u64>) -> Self {
        let network = run.conditions.network.clone();
        let single = Self::single(network.nodes);
        match network.networks {
            1 => single,
            _ => Self { tracks: run.tracks.clone(), network, link: Some(link), window, ..single },
        }
    }

    /// One network of so many `nodes`.
    pub fn single(nodes: usize) -> Self {
        Self {
            tracks: Vec::new(),
            network: Network { nodes, ..Network::USUAL },
            local_bytes: [0; MAX_NETWORKS],
            routing_bytes: 0,
            clustering_bytes: 0,
            header_bytes: 0,
            link: None,
            window: 0..0,
            terms: Vec::new(),
            open: BTreeMap::new(),
        }
    }

    pub fn on_gateway(&mut self, now: u64, node: usize, is_gateway: bool) {
        if !is_gateway {
            self.open.remove(&node).into_iter().for_each(|term| self.terms[term].1.end = now);
        } else if !self.open.contains_key(&node) {
            self.open.insert(node, self.terms.len());
            self.terms.push((node, now..u64::MAX));
        }
    }

    pub fn bridges(&self) -> Option<Bridges> {
        let link = self.link.as_ref().filter(|_| !self.terms.is_empty())?;
        let (mut looks, mut gateways, mut bridges, mut formed) = (0.0, 0.0, 0.0, 0.0);
        let mut before = Vec::new();
        for now in self.window.clone().step_by(STEP as usize) {
            let serving = self.terms.iter().filter(|(_, term)| term.contains(&now));
            let serving: Vec<_> = serving
                .map(|&(node, _)| (node, self.tracks[node].position(now as f64 / 1e9)))
                .collect();
            let pairs = serving.iter().flat_map(|a| serving.iter().map(move |b| (a, b)));
            let pairs: Vec<_> = pairs
                .filter(|(a, b)| self.network.of(a.0) < self.network.of(b.0))
                .filter(|(a, b)| link.joins(a.1, b.1))
                .map(|(a, b)| (a.0, b.0))
                .collect();
            looks += 1.0;
            gateways += serving.len() as f64;
            bridges += pairs.len() as f64;
            formed += pairs.iter().filter(|pair| !before.contains(*pair)).count() as f64;
            before = pairs;
        }
        Some(Bridges {
            gateway_share: gateways / looks / self.tracks.len() as f64,
            count: bridges / looks,
            lifetime: (formed > 0.0).then(|| bridges / formed * STEP as f64 / 1e9),
        })
    }
}
