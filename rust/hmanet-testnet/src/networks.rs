//! Several networks under ATR. Network k has the [`MEMBERS`] nodes from [`SPAN`] times k on.

use hmanet::{Input, LocalProtocol, Profile, Settings};

use crate::{Net, Node, graphs};

/// The addresses of one network, which is a /28.
pub const SPAN: Node = 16;
/// The nodes of each network that have links.
pub const MEMBERS: Node = 13;

/// So many networks, with ATR's settings for each.
pub struct Networks(pub Vec<Settings>);

impl Networks {
    /// One that runs each of `locals`. Clusters are small, so that a network has several.
    pub fn new(locals: &[&str], profile: Profile) -> Self {
        let settings = |name: &&str| {
            let mut local = Settings::new(name).expect("it is one of hmanet's protocols");
            let mut atr = Settings::new("atr").expect("it is in the registry");
            (local.profile, atr.profile) = (profile, profile);
            atr.local = Some(LocalProtocol::Embedded(local.into()));
            for (name, size) in [("min_cluster_size", 3.0), ("max_cluster_size", 8.0)] {
                atr.set(name, size).expect("it is in range");
            }
            atr
        };
        Self(locals.iter().map(settings).collect())
    }

    /// Two and three networks, under each profile.
    pub fn variants() -> impl Iterator<Item = Self> {
        let locals = [&["chra", "chra"][..], &["cbrp", "chra", "htvr"]];
        let profiles = [Profile::Paper, Profile::Tuned];
        locals.into_iter().flat_map(move |it| profiles.map(|profile| Self::new(it, profile)))
    }

    /// Such as "3 networks under tuned".
    pub fn title(&self) -> String {
        format!("{} networks under {}", self.0.len(), self.0[0].profile.name())
    }

    /// The nodes that have links.
    pub fn members(&self) -> Vec<Node> {
        (0..self.0.len() * SPAN).filter(|node| node % SPAN < MEMBERS).collect()
    }

    /// A connected graph for each network, and three links from each network to the next.
    pub fn random_links(&self, spread: f64, seed: u64) -> Vec<(Node, Node)> {
        let inside = (0..self.0.len()).flat_map(|k| {
            let links = graphs::random_connected(MEMBERS, spread, seed.wrapping_add(k as u64));
            links.into_iter().map(move |(a, b)| (k * SPAN + a, k * SPAN + b))
        });
        let member = |k: Node, turn: u64| k * SPAN + ((seed % 1000 + turn) as Node) % MEMBERS;
        let across = (1..self.0.len())
            .flat_map(|k| (0..3).map(move |i| (member(k - 1, 4 * i), member(k, 5 * i + seed % 7))));
        inside.chain(across).collect()
    }

    /// They have just started, with these `links`.
    pub fn start(&self, links: &[(Node, Node)], seed: u64) -> Net {
        let mut net = Net::new(&self.0[0], (self.0.len() - 1) * SPAN + MEMBERS, links, seed);
        for node in 0..net.count() {
            net.stop(node);
            net.configure(node, &self.0[node / SPAN]);
            net.input(node, Input::Prefix(28));
        }
        self.members().into_iter().for_each(|node| net.start(node));
        net
    }
}
