//! ATR. The simulators' own protocols are not here, so tests play their part by hand.

mod clustering;
mod conversion;
mod crossing;
mod departures;
mod tuned;

use hmanet::LocalProtocol;
use hmanet::{Input, Role, Settings};
use hmanet_testnet::{Net, Node};

/// Network k has the nodes from 64 k on, which is a /26.
const SPAN: Node = 64;
const A: Node = 0;
const B: Node = SPAN;
const C: Node = 2 * SPAN;

/// A settled network for each of `locals`. The nodes that have no link do not run.
fn networks(locals: &[&str], links: &[(Node, Node)], params: &[(&str, &str)], seed: u64) -> Net {
    let mut settings = Settings::new("atr").unwrap();
    params.iter().for_each(|(name, value)| settings.set_text(name, value).unwrap());
    let mut net = Net::new(&settings, locals.len() * SPAN, links, seed);
    for node in 0..net.count() {
        net.stop(node);
        settings.local = Some(LocalProtocol::named(locals[node / SPAN]).unwrap());
        net.configure(node, &settings);
        net.input(node, Input::Prefix(26));
        if links.iter().any(|&(a, b)| a == node || b == node) {
            net.start(node);
        }
    }
    net.run(30.0);
    forget(&mut net);
    net
}

fn forget(net: &mut Net) {
    net.frames.clear();
    net.local_frames.clear();
    net.reports.clear();
}

/// The links along a walk.
fn walk(nodes: &[Node]) -> Vec<(Node, Node)> {
    nodes.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

fn gateways(net: &Net) -> Vec<Node> {
    (0..net.count()).filter(|&node| net.role(node) == Role::NetworkGateway).collect()
}

/// The sender and the receiver of each of ATR's messages of this `kind`.
fn sent(net: &Net, kind: &str) -> Vec<(Node, Node)> {
    let frames = net.frames.iter().filter(|frame| frame.kind == kind);
    frames.map(|frame| (frame.from, frame.to.unwrap())).collect()
}
