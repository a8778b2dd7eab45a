//! Every input of every engine, in a small network that has settled.

use hmanet::LocalProtocol;
use hmanet::parts::prefixes::Offer;
use hmanet::parts::tunnels;
use hmanet::{Input, LocalRoute, Readings, Settings, Subnet};
use hmanet_testnet::{Net, Node, address, all_variants};

/// To ATR, the nodes from 8 on are a second network.
const PREFIX: u8 = 29;
const NODES: [Node; 8] = [0, 1, 2, 3, 4, 8, 9, 10];
const LINKS: [(Node, Node); 9] =
    [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 8), (8, 9), (9, 10), (3, 8)];
const LOCALS: [&str; 6] = ["chra", "aodv", "olsr", "dsdv", "cbrp", "htvr"];
const MAX_STEPS: usize = 60;

/// Bytes, taken as a series of choices. After the last, each choice is the first.
struct Script<'a>(&'a [u8]);

impl<'a> Script<'a> {
    fn take(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(length.min(self.0.len()));
        self.0 = rest;
        taken
    }

    fn byte(&mut self) -> u8 {
        self.take(1).first().copied().unwrap_or_default()
    }

    fn bytes(&mut self) -> &'a [u8] {
        let length = self.byte() % 64;
        self.take(length.into())
    }

    fn pick<'b, T>(&mut self, choices: &'b [T]) -> &'b T {
        &choices[usize::from(self.byte()) % choices.len()]
    }

    /// A reading, which a broken model may make anything.
    fn number(&mut self) -> f64 {
        *self.pick(&[0.0, 0.01, 0.5, 1.0, 20.0, 11e6, -1.0, f64::MAX, f64::INFINITY, f64::NAN])
    }
}

/// Plays `bytes` as a choice of protocol and a series of inputs. Returns how many packets it sent.
///
/// The network panics at a storm, at an engine that never lets time pass, and at a second decision
/// on a packet. In the end no packet may be left without one.
pub fn engines(bytes: &[u8]) -> usize {
    let mut script = Script(bytes);
    let mut settings = script.pick(&Vec::from_iter(all_variants())).clone();
    let mut net = Net::new(&settings, NODES[NODES.len() - 1] + 1, &LINKS, 1);
    let locals = [(); 2].map(|()| LocalProtocol::named(script.pick::<&str>(&LOCALS)).ok());
    (0..net.count()).for_each(|node| net.stop(node));
    for node in NODES {
        if settings.protocol().joins_networks() {
            settings.local.clone_from(&locals[node / 8]);
            net.configure(node, &settings);
            net.input(node, Input::Prefix(PREFIX));
        }
        net.start(node);
    }
    net.run(*script.pick(&[8.0, 0.0, 2.0, 18.0]));
    for _ in 0..MAX_STEPS {
        if !script.0.is_empty() {
            step(&mut net, &mut script, &settings);
        }
    }
    net.run(1.0);
    NODES.into_iter().for_each(|node| net.stop(node));
    net.run(0.1);
    assert_eq!(net.held(), 0);
    net.journeys().len()
}

fn step(net: &mut Net, script: &mut Script, settings: &Settings) {
    let [node, other] = [(); 2].map(|()| *script.pick(&NODES));
    let choice = script.byte();
    match choice % 16 {
        5..=7 if choice > 127 => beyond_names(net, script, [node, other]),
        0 => net.inject(node, other, script.bytes()),
        1..=3 => repeat_changed(net, script, node),
        4 => _ = net.overhear(node, other, script.bytes()),
        5..=6 => _ = net.send(node, other),
        7 => _ = net.hand(*script.pick(&NODES), node, other, script.bytes()),
        8 => net.run(*script.pick(&[0.002, 0.05, 0.4, 3.0])),
        9 => net.set_one_way(node, other, node != other && script.byte() > 127),
        10 => net.input(node, Input::LinkFailure(address(other))),
        11 => net.set_rate(node, other, script.number()),
        12 => {
            let readings = Readings { energy: script.number(), speed: script.number() };
            net.input(node, Input::Readings(readings));
        }
        13 => match script.byte() % 3 {
            0 => net.stop(node),
            1 => net.start(node),
            _ => net.input(node, Input::Prefix(script.byte())),
        },
        14 => {
            let route = |it: &[u8]| LocalRoute {
                destination: address(it[0].into()),
                next_hop: address(it[1].into()),
                hops: it[2],
            };
            let routes: Vec<LocalRoute> = script.bytes().chunks_exact(3).map(route).collect();
            net.input(node, Input::LocalRoutes(&routes));
        }
        _ => {
            let param = *script.pick(&Vec::from_iter(settings.protocol().params()));
            let mut own = settings.clone();
            own.set(param.name, *script.pick(&[param.min, param.max])).expect("it is allowed");
            net.configure(node, &own);
        }
    }
}

/// A step with an address that may name no node: an announcement, a static route or a tunnel.
fn beyond_names(net: &mut Net, script: &mut Script, [node, other]: [Node; 2]) {
    let far = usize::from(script.byte() % 32);
    match script.byte() % 4 {
        0 => {
            let gateway = vec![Subnet::of(address(far), script.byte() % 33)];
            net.announce(node, Offer { addresses: vec![address(other)], gateway });
        }
        1 => _ = net.send(node, far),
        2 => _ = net.send_by_way_of(node, far, address(other)),
        _ => _ = net.hand(other, node, far, &[&tunnels::MARK, script.bytes()].concat()),
    }
}

/// Gives `node` one of the latest messages again, with a byte changed.
fn repeat_changed(net: &mut Net, script: &mut Script, node: Node) {
    let Some(frame) = net.frames.iter().rev().nth(script.byte().into()) else { return };
    let (from, mut bytes) = (frame.from, frame.bytes.clone());
    let place = usize::from(script.byte()) % bytes.len();
    bytes[place] ^= script.byte();
    net.inject(node, from, &bytes);
}
