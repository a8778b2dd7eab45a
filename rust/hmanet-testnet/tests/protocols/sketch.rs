//! Networks drawn with letters for nodes.

use std::ops::{Deref, DerefMut};

use hmanet::parts::links::wire::without_section;
use hmanet::wire::Wire;
use hmanet::{Addr, Report, Settings};
use hmanet_testnet::{Fate, Net, Node, address, node_at};

pub struct Sketch(Net);

pub fn node(letter: char) -> Node {
    letter as Node - 'a' as Node
}

pub fn letter(node: Node) -> char {
    (b'a' + node as u8) as char
}

/// Addresses as letters: "abc".
pub fn spell(nodes: &[Addr]) -> String {
    nodes.iter().map(|&addr| letter(node_at(addr))).collect()
}

/// The links along each word of `walks`: "abc bd" is a-b, b-c and b-d.
fn links(walks: &str) -> Vec<(Node, Node)> {
    let walks = walks.split(' ').map(|walk| walk.chars().map(node).collect::<Vec<_>>());
    walks
        .flat_map(|walk| walk.iter().copied().zip(walk[1..].to_vec()).collect::<Vec<_>>())
        .collect()
}

impl Sketch {
    /// A settled network in which `heads` have been elected, because they have the most energy.
    pub fn new(protocol: &str, walks: &str, heads: &str, params: &[(&str, &str)]) -> Self {
        let mut settings = Settings::new(protocol).unwrap();
        for other_input in ["degree_weight", "connectivity_weight"] {
            _ = settings.set(other_input, 0.0);
        }
        for (name, value) in params {
            settings.set_text(name, value).unwrap();
        }
        let links = links(walks);
        let count = links.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap();
        let mut net = Net::new(&settings, count, &links, 1);
        for n in 0..count {
            net.set_energy(n, if heads.contains(letter(n)) { 1.0 } else { 0.5 });
            if !walks.contains(letter(n)) {
                net.stop(n);
            }
        }
        net.run(30.0);
        let mut sketch = Self(net);
        assert_eq!(sketch.heads(), heads);
        sketch.forget();
        sketch
    }

    /// The nodes that lead now.
    pub fn heads(&self) -> String {
        (0..self.count()).filter(|&n| self.head(n) == Some(n)).map(letter).collect()
    }

    /// Clears the record of frames and reports.
    pub fn forget(&mut self) {
        self.frames.clear();
        self.reports.clear();
    }

    pub fn set_links(&mut self, walks: &str, up: bool) {
        links(walks).into_iter().for_each(|(a, b)| self.set_link(a, b, up));
    }

    /// Sends a packet between the two letters of `ends`, and returns its number.
    pub fn send(&mut self, ends: &str) -> usize {
        let ends: Vec<Node> = ends.chars().map(node).collect();
        self.0.send(ends[0], ends[1])
    }

    /// The nodes that a packet passed, followed by its fate unless it was delivered.
    pub fn trail(&self, packet: usize) -> String {
        let journey = self.journey(packet);
        let nodes: String = journey.nodes.iter().copied().map(letter).collect();
        match journey.fate {
            Some(Fate::Delivered) => nodes,
            Some(Fate::Lost) => nodes + " lost",
            Some(Fate::Dropped(reason)) => nodes + " " + reason.name(),
            Some(Fate::Local) => nodes + " left to the local protocol",
            None => nodes + " held",
        }
    }

    /// Sends a packet, lets half a second pass, and returns its trail.
    pub fn trace(&mut self, ends: &str) -> String {
        let packet = self.send(ends);
        self.run(0.5);
        self.trail(packet)
    }

    /// Who sent the messages of `kind` to whom, in order. "ag g*" is a to g, then g to all.
    pub fn sent(&self, kind: &str) -> String {
        let frames = self.frames.iter().filter(|frame| frame.kind == kind);
        let hops = frames.map(|f| format!("{}{}", letter(f.from), f.to.map_or('*', letter)));
        hops.collect::<Vec<_>>().join(" ")
    }

    /// The messages that `sender` has sent.
    pub fn messages<M: Wire>(&self, sender: char) -> Vec<M> {
        let frames = self.frames.iter().filter(|frame| frame.from == node(sender));
        frames
            .map(|frame| {
                let sender = address(frame.from);
                M::from_bytes(without_section(&frame.bytes, sender).unwrap(), sender).unwrap()
            })
            .collect()
    }

    /// The stages of discoveries and repairs: "a discovery started, a discovery found-path".
    pub fn stages(&self) -> String {
        let stages = self.reports.iter().filter_map(|&(node, report)| match report {
            Report::Discovery { stage, .. } => Some((node, "discovery", stage.name())),
            Report::Repair { stage, .. } => Some((node, "repair", stage.name())),
            _ => None,
        });
        let stages = stages.map(|(node, what, stage)| format!("{} {what} {stage}", letter(node)));
        stages.collect::<Vec<_>>().join(", ")
    }
}

impl Deref for Sketch {
    type Target = Net;

    fn deref(&self) -> &Net {
        &self.0
    }
}

impl DerefMut for Sketch {
    fn deref_mut(&mut self) -> &mut Net {
        &mut self.0
    }
}
