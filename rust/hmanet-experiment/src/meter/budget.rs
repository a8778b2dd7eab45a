//! The control bytes of hmanet's protocols, by what they are for.

use std::collections::BTreeMap;

/// The headers of IP and UDP.
pub const WRAPPING: u64 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Hello,
    Structure,
    Request,
    Reply,
    Repair,
    Header,
}

impl Purpose {
    /// That of a message which an engine calls `kind`.
    pub fn of(kind: &str) -> Self {
        match kind.trim_start_matches("ATR-") {
            "HELLO" => Self::Hello,
            "RREQ" | "RIM" => Self::Request,
            "RREP" | "RRM" => Self::Reply,
            "RERR" | "RPREQ" | "RPREP" | "PATH" => Self::Repair,
            _ => Self::Structure,
        }
    }
}

/// The packets and the bytes for each purpose.
#[derive(Debug, Default)]
pub struct Budget(BTreeMap<Purpose, [u64; 2]>);

impl Budget {
    /// Counts one packet.
    pub fn add(&mut self, purpose: Purpose, bytes: u64) {
        if bytes > 0 {
            let [packets, total] = self.0.entry(purpose).or_default();
            (*packets, *total) = (*packets + 1, *total + bytes);
        }
    }

    /// None under a protocol that reports no messages.
    fn of(&self, purpose: Purpose) -> Option<[u64; 2]> {
        (!self.0.is_empty()).then(|| self.0.get(&purpose).copied().unwrap_or_default())
    }

    pub fn packets(&self, purpose: Purpose) -> Option<f64> {
        self.of(purpose).map(|[packets, _]| packets as f64)
    }

    pub fn kilobytes(&self, purpose: Purpose) -> Option<f64> {
        self.of(purpose).map(|[_, bytes]| bytes as f64 / 1e3)
    }
}
