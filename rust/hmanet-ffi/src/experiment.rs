//! The C++ bridge to scenarios and their meter. Times are nanoseconds, and lengths metres.
//!
//! A refusal here reaches C++ as a `rust::Error`, which the generated code throws on that side.

mod draft;
mod meter;
mod trial;

pub use self::draft::Draft;
use self::draft::{new_draft, open_draft, parse_draft};
pub use self::meter::Meter;
use self::meter::open_meter;
pub use self::trial::Trial;
use self::trial::new_trial;
use crate::ns3::plain_ns3_radio;

#[cxx::bridge(namespace = "hmanet_ffi")]
#[allow(missing_docs, reason = "these mirror the documented types of hmanet-experiment")]
pub mod ffi {
    enum Simulator {
        Ns3,
        Omnet,
    }

    /// What a simulator needs to build the network.
    struct Setup {
        nodes: u32,
        /// The nodes in each network, which are numbered one network after the other.
        networks: Vec<u32>,
        /// The same for the groups.
        groups: Vec<u32>,
        /// The first node that has a wire to the server, and how many have.
        first_gateway: u32,
        gateways: u32,
        /// Whether the scenario asks for the simulator's ARP.
        stock_arp: bool,
        /// How far above its node an antenna must be put for the loss model's sake.
        antenna_height: f64,
        end: u64,
        /// The nodes, the area and the range, in words.
        description: String,
    }

    struct Waypoint {
        time: u64,
        x: f64,
        y: f64,
        z: f64,
    }

    struct Flow {
        from: u32,
        to: u32,
        to_server: bool,
        tcp: bool,
        size: u32,
    }

    struct Setting {
        name: String,
        value: String,
    }

    /// An object of ns-3's to make.
    struct Ns3Object {
        type_name: String,
        attributes: Vec<Setting>,
    }

    struct Ns3Radio {
        /// Its letter.
        standard: u8,
        phy: Ns3Object,
        preamble_detection: Ns3Object,
        mac: Ns3Object,
        station_manager: Ns3Object,
        basic_mode: String,
        pins_basic_mode: bool,
        losses: Vec<Ns3Object>,
    }

    struct Ns3Battery {
        joules: f64,
        /// Whether the scenario names them.
        may_run_out: bool,
        source: Ns3Object,
        consumer: Ns3Object,
    }

    /// A protocol as ns-3 needs it.
    struct Choice {
        name: String,
        /// The TypeId of a protocol of the user's own, and a library to load. Each may be empty.
        type_name: String,
        library: String,
        /// The protocol's attributes, and the paths and values of any others.
        whole: Ns3Object,
        /// The same for each group.
        groups: Vec<Ns3Object>,
        /// Under ATR, each network's own protocol.
        local: Vec<String>,
        stock_arp: bool,
    }

    enum CueKind {
        None,
        Send,
        Fail,
        Recover,
        Leave,
        Enter,
        ReadBatteries,
    }

    struct Cue {
        kind: CueKind,
        /// The flow or the node.
        index: u32,
    }

    struct Place {
        x: f64,
        y: f64,
        z: f64,
        up: bool,
    }

    enum Cause {
        NoRoute,
        RoutingQueue,
        Loop,
        Link,
        MacQueue,
        Arp,
        NodeDown,
    }

    struct Transmission {
        node: u32,
        size: u32,
        routing_header: u32,
        tcp: bool,
        /// Negative if it carries none.
        message: i64,
        continues: bool,
        between_networks: bool,
        /// Negative unless it goes to hmanet's control port.
        message_type: i16,
        /// What `on_air` will know it by.
        key: u64,
    }

    struct Figure {
        name: String,
        /// NaN where the run gives none.
        value: f64,
    }

    struct Table {
        /// Such as "flows.csv".
        file: String,
        text: String,
    }

    extern "Rust" {
        type Draft;

        fn new_draft() -> Box<Draft>;
        fn open_draft(file: &[u8]) -> Result<Box<Draft>>;
        fn parse_draft(text: &[u8]) -> Result<Box<Draft>>;
        fn copy(self: &Draft) -> Box<Draft>;
        fn set(self: &mut Draft, path: &[u8], text: &[u8]) -> Result<()>;
        /// What is written for a key. Empty if nothing is.
        fn get(self: &Draft, path: &[u8]) -> String;
        fn setup(self: &Draft) -> Result<Setup>;
        /// The protocol with that label or name. An empty one means the first.
        fn choose_for_ns3(self: &Draft, label: &[u8]) -> Result<Choice>;

        /// 802.11b without fading. `loss` counts log-distance, two-ray and unit-disk from 0.
        fn plain_ns3_radio(range: f64, rate: f64, loss: u8, exponent: f64) -> Result<Ns3Radio>;
    }

    extern "Rust" {
        type Trial;

        fn new_trial(draft: &Draft, seed: u64, simulator: Simulator) -> Result<Box<Trial>>;
        fn setup(self: &Trial) -> Setup;
        fn ns3_radio(self: &Trial) -> Ns3Radio;
        fn ns3_battery(self: &Trial, node: u32) -> Ns3Battery;
        fn waypoints(self: &Trial, node: u32) -> Vec<Waypoint>;
        /// Whether the node exists at any time of the run.
        fn takes_part(self: &Trial, node: u32) -> bool;
        fn flow(self: &Trial, index: u32) -> Flow;
        /// Returns whether there is one.
        fn deadline(self: &Trial, at: &mut u64) -> bool;
        fn poll(self: &mut Trial, now: u64) -> Cue;
        /// Where the ideal router sends a packet. Negative if there is no path.
        fn ideal_next_hop(self: &mut Trial, now: u64, node: u32, destination: u32) -> i64;

        fn on_send(self: &mut Trial, now: u64, flow: u32, places: &[Place]) -> u32;
        /// The gateway that stands in for the server under a protocol that has no route to that.
        fn nearest_gateway(self: &Trial, flow: u32, places: &[Place]) -> u32;
        fn misbehaves(self: &Trial, node: u32) -> bool;
        /// Whether `node` drops a packet of data that it should forward, which the meter then knows. A
        /// segment of TCP has a negative `message`, and goes by its IP source and identification.
        fn drops(self: &mut Trial, now: u64, node: u32, message: i64, source: u32, id: u16)
        -> bool;
        fn meter(self: &mut Trial) -> &mut Meter;
        /// Refuses if the measurements contradict each other.
        fn results(self: &mut Trial) -> Result<Vec<Figure>>;
    }

    extern "Rust" {
        type Meter;

        /// A message of `flow` is due, and its source is down.
        fn on_unsent(self: &mut Meter, flow: u32);
        fn on_arrival(self: &mut Meter, now: u64, message: u32);
        fn on_stream(self: &mut Meter, now: u64, flow: u32, bytes: u32);
        fn on_stream_reset(self: &mut Meter, flow: u32);
        fn on_drop(self: &mut Meter, message: u32, cause: Cause);
        /// `reason` is the name of one of an engine's.
        fn on_engine_drop(self: &mut Meter, message: u32, reason: &str);
        fn on_transmission(self: &mut Meter, now: u64, packet: &Transmission);
        /// The radio of `node` begins to send the packet with that `key`.
        fn on_air(self: &mut Meter, node: u32, key: u64);
        fn on_sending(self: &mut Meter, node: u32, start: u64, duration: u64);
        /// The radio of `node` has sensed or received a signal.
        fn on_busy(self: &mut Meter, node: u32, start: u64, duration: u64);
        /// It begins to send a unicast data frame.
        fn on_unicast(self: &mut Meter, now: u64, node: u32, is_retry: bool);
        /// Its battery is empty.
        fn on_death(self: &mut Meter, now: u64, node: u32, left: f64);
        /// NaN for a node that has none.
        fn on_batteries(self: &mut Meter, left: &[f64]);
        /// `role` is the name of one of an engine's. `head` is negative for none.
        fn on_role(self: &mut Meter, now: u64, node: u32, role: &str, head: i64);
        /// `stage` is the name of one of an engine's.
        fn on_discovery(self: &mut Meter, now: u64, stage: &str, elapsed: u64);
        /// One of the simulator's own protocols sends a route request for `source` itself.
        fn on_request(self: &mut Meter, now: u64, source: u32, destination: u32, hop_limit: u8);
        /// A reply has reached that source.
        fn on_reply(self: &mut Meter, now: u64, source: u32, destination: u32);
        /// An engine sends a message called `kind`, of so many `bytes`.
        fn on_control(self: &mut Meter, node: u32, kind: &str, bytes: u32);
        fn on_liveness(self: &mut Meter, now: u64, node: u32, up: bool);
        fn figures(self: &Meter) -> Vec<Figure>;
        fn tables(self: &Meter, with_packets: bool) -> Vec<Table>;

        /// The meter of a network that no scenario describes. The functions below are for that.
        fn open_meter(nodes: u32) -> Box<Meter>;
        fn set_times(self: &mut Meter, start: u64, stop: u64, end: u64);
        fn without_links(self: &mut Meter);
        fn set_idle_power(self: &mut Meter, node: u32, watts: f64);
        fn set_wired(self: &mut Meter, node: u32);
        fn add_flow(self: &mut Meter, from: u32, to: u32, tcp: bool) -> u32;
        /// `shortest` is the fewest links to the destination, and negative if there is no path.
        fn on_datagram(self: &mut Meter, now: u64, flow: u32, size: u32, shortest: i32) -> u32;
        /// `number` is TCP's sequence number.
        fn on_segment(self: &mut Meter, now: u64, flow: u32, number: u32, size: u32, shortest: i32);
        fn on_segment_arrival(self: &mut Meter, now: u64, flow: u32, number: u32, size: u32);
    }
}
