//! The control bytes of hmanet's protocols, by what they are for.

use std::collections::BTreeMap;

/// The headers of IP and UDP.
const WRAPPING: u64 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Hello,
    Structure,
    Request,
    Reply,
    Repair,
    Header,
}

#[derive(Debug, Default)]
pub struct Budget(BTreeMap<Purpose, u64>);

impl Budget {
    pub fn on_message(&mut self, kind: &str, bytes: u32) {
        let purpose = match kind.trim_start_matches("ATR-") {
            "HELLO" => Purpose::Hello,
            "RREQ" | "RIM" => Purpose::Request,
            "RREP" | "RRM" => Purpose::Reply,
            "RERR" | "RPREQ" | "RPREP" | "PATH" => Purpose::Repair,
            _ => Purpose::Structure,
        };
        *self.0.entry(purpose).or_default() += WRAPPING + u64::from(bytes);
    }

    pub fn on_header(&mut self, bytes: u32) {
        if bytes > 0 {
            *self.0.entry(Purpose::Header).or_default() += u64::from(bytes);
        }
    }

    /// None under a protocol that reports no messages.
    pub fn kilobytes(&self, purpose: Purpose) -> Option<f64> {
        (!self.0.is_empty()).then(|| self.0.get(&purpose).map_or(0.0, |&bytes| bytes as f64 / 1e3))
    }
}
