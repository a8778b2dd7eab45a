//! What one input costs, from the C API to its last output: `cargo bench -p hmanet-ffi`.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use std::mem::MaybeUninit;

use criterion::{Criterion, criterion_group, criterion_main};
use hmanet::chra::wire::{Message, Request, RequestId};
use hmanet::wire::Wire;
use hmanet::{Role, Settings};
use hmanet_ffi::c_api::*;
use hmanet_testnet::{Frame, Net, Node, address, graphs};

const NODES: usize = 200;

/// A head in a settled network of CHRA, with its clock stopped.
struct Head {
    engine: Box<HmanetEngine>,
    now: u64,
    node: Node,
    /// The latest hello of one of its members.
    hello: Frame,
    /// A node three links away.
    far: Node,
}

impl Head {
    /// Gives a new engine all that such a head heard on the in-memory network.
    fn new() -> Self {
        let links = graphs::field(NODES, 12.0, 1);
        let mut net = Net::new(&Settings::new("chra").expect("it exists"), NODES, &links, 0);
        net.run(30.0);
        let within = |node, radius| graphs::within(&links, node, radius);
        let heads = (0..NODES).filter(|&node| net.role(node) == Role::Head);
        let node = heads.max_by_key(|&head| within(head, 1).len()).expect("there is a head");
        let near = within(node, 1);
        let heard = net.frames.iter().filter(|it| it.from != node && near.contains(&it.from));
        let is_members = |it: &&Frame| it.kind == "HELLO" && net.head(it.from) == Some(node);

        let mut engine = std::ptr::null_mut();
        // SAFETY: the name ends in a NUL, and the engine is not null once hmanet_new has succeeded.
        let engine = unsafe {
            let made =
                hmanet_new(c"chra".as_ptr(), std::ptr::null(), 0, node as u64, Some(&mut engine));
            assert_eq!(made, HmanetStatus::Ok);
            Box::from_raw(engine)
        };
        let mut head = Self {
            engine,
            now: 0,
            node,
            hello: heard.clone().rfind(is_members).expect("it has a member").clone(),
            far: *(&within(node, 3) - &within(node, 2)).first().expect("the field is wide"),
        };
        hmanet_start(Some(&mut head.engine), 0, address(node).0);
        for frame in heard {
            let arrival = frame.at.0 + 1_000_000;
            while hmanet_deadline(Some(&mut head.engine)) <= arrival {
                head.now = hmanet_deadline(Some(&mut head.engine));
                hmanet_timer(Some(&mut head.engine), head.now);
                head.last_action();
            }
            head.now = arrival;
            head.hear(frame.from, &frame.bytes);
        }
        head
    }

    /// Takes all outputs.
    fn last_action(&mut self) -> HmanetAction {
        let (mut output, mut last) = (MaybeUninit::uninit(), HmanetAction::None);
        loop {
            // SAFETY: hmanet_poll fills in the output whenever it succeeds.
            let action = unsafe {
                let polled = hmanet_poll(Some(&mut self.engine), output.as_mut_ptr());
                assert_eq!(polled, HmanetStatus::Ok);
                output.assume_init_ref().action
            };
            if action == HmanetAction::None {
                return last;
            }
            last = action;
        }
    }

    fn hear(&mut self, from: Node, bytes: &[u8]) -> HmanetAction {
        let engine = Some(&mut *self.engine);
        // SAFETY: the pointer and the length are those of a slice.
        unsafe { hmanet_control(engine, self.now, address(from).0, bytes.as_ptr(), bytes.len()) };
        self.last_action()
    }

    fn send(&mut self, to: Node) -> HmanetAction {
        let packet = HmanetPacket {
            handle: 1,
            source: address(self.node).0,
            destination: address(to).0,
            local: true,
            ttl: 64,
            protocol: 17,
            identification: 0,
            fragment_offset: 0,
        };
        // SAFETY: a header of no bytes may be null.
        unsafe {
            hmanet_data(Some(&mut self.engine), self.now, Some(&packet), std::ptr::null(), 0)
        };
        self.last_action()
    }
}

fn inputs(c: &mut Criterion) {
    let mut head = Head::new();
    let (hello, far) = (head.hello.clone(), head.far);
    let id = RequestId { requester: address(hello.from), number: 1 };
    let request = Request { id, destination: address(far), newer_than: None };
    let request = Message::Request(request).to_bytes(id.requester);

    c.bench_function("forwarding decision", |b| {
        b.iter(|| assert_eq!(head.send(far), HmanetAction::Forward))
    });
    c.bench_function("hello", |b| b.iter(|| head.hear(hello.from, &hello.bytes)));
    c.bench_function("route computation", |b| {
        b.iter(|| assert_eq!(head.hear(hello.from, &request), HmanetAction::Unicast))
    });
}

criterion_group!(benches, inputs);
criterion_main!(benches);
