//! The meter's check of itself. Each rule compares what different traces of the simulator have said,
//! so one that is broken shows a fault of a probe or of a model, and never of a protocol.

use super::Meter;
use super::mishaps::ROUNDING;
use crate::radio::{Radio, Rate, Standard};
use crate::study::{Realisation, Transport};

impl Meter {
    /// What is impossible in the measurements of `run`, which has ended. So many messages were `due`.
    pub fn faults(&self, run: &Realisation, due: u64) -> Vec<String> {
        let faults =
            [self.fault_of_air(run), self.fault_of_energy(run), self.fault_of_packets(due)];
        faults.into_iter().flatten().collect()
    }

    fn fault_of_air(&self, run: &Realisation) -> Option<String> {
        let payload = self.arrived_bytes();
        let bytes = self.tallies.total().control_bytes + payload;
        let least = 8.0 * bytes as f64 / (1e6 * fastest(&run.conditions.radio));
        let [seconds, in_traffic] = [self.whole_airtime, self.airtime].map(|it| it as f64 / 1e9);
        // A frame that begins during the traffic may end after it.
        let most = run.tracks.len() as f64 * (run.conditions.time.traffic + 0.1);
        let [handed_over, on_air] = self.outbox.counts;
        if seconds < least {
            Some(format!("{bytes} bytes cannot have been sent in {seconds} s of airtime"))
        } else if in_traffic > most {
            Some(format!("all radios together cannot have sent for {in_traffic} s"))
        } else {
            (payload > 0 && handed_over > 0 && on_air == 0)
                .then(|| "packets have arrived, and none was seen on the air".into())
        }
    }

    fn fault_of_energy(&self, run: &Realisation) -> Option<String> {
        let [before, after] = &self.batteries[..] else {
            return Some("the batteries were not read at both ends of the traffic".into());
        };
        run.joules.iter().enumerate().find_map(|(node, &full)| {
            let (before, after, at_death) =
                (before[node], after[node], self.mishaps.dead.get(&node));
            let falls = [0.0, after, before + ROUNDING, full + 2.0 * ROUNDING].is_sorted();
            match at_death {
                _ if !falls => Some(format!("had {before} J and then {after} J, of {full} J")),
                Some(&left) if left != 0.0 => Some(format!("stopped with {left} J left")),
                None if after == 0.0 && run.conditions.time.drain > 0.0 && self.is_up(node) => {
                    Some("went on with an empty battery".into())
                }
                _ => None,
            }
            .map(|fault| format!("node {node} {fault}"))
        })
    }

    fn fault_of_packets(&self, due: u64) -> Option<String> {
        let unsent = self.mishaps.unsent.iter().sum::<u64>() + self.mishaps.unsent_bulk;
        let sent = self.messages.len() as u64;
        let is_udp = |flow: u32| self.flows[flow as usize].transport == Transport::Udp;
        let unseen = self.messages.iter().filter(|it| it.delay.is_some() && it.links == 0);
        match unseen.filter(|it| is_udp(it.flow)).count() {
            _ if sent + unsent != due => {
                Some(format!("of {due} packets that were due, {sent} were sent and {unsent} not"))
            }
            _ if self.strays > 0 => Some(format!("{} packets arrived unsent", self.strays)),
            0 => None,
            unseen => Some(format!("{unseen} packets arrived without crossing a link")),
        }
    }
}

/// The most Mbit/s of any frame. Attributes can give 802.11n more streams and a short guard interval.
fn fastest(radio: &Radio) -> f64 {
    match radio.rate {
        _ if radio.standard == Standard::N => 600.0,
        Rate::Fixed(mode) => mode.mbps,
        Rate::Controlled(_) => radio.standard.modes().iter().map(|it| it.mbps).fold(0.0, f64::max),
    }
}
