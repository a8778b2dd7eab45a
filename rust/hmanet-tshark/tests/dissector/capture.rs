//! Writing a capture of bare IPv4 packets.

use std::path::PathBuf;

use hmanet::Addr;
use hmanet_tshark::{CONTROL_PORT, Frame, SHIM_PROTOCOL, dissect, tshark};
use tempfile::TempDir;

pub const UDP: u8 = 17;
/// A port that Wireshark has no dissector for.
pub const DATA_PORT: u16 = 9999;

/// Node `host` of the network 10.0.`network`.0/24.
pub const fn node(network: u8, host: u8) -> Addr {
    Addr::new(10, 0, network, host)
}

/// A UDP datagram without a checksum.
pub fn udp(port: u16, payload: &[u8]) -> Vec<u8> {
    let header = [port, port, 8 + payload.len() as u16, 0].map(u16::to_be_bytes);
    [header.as_flattened(), payload].concat()
}

/// An IP packet. `fragment` is the header's field with the flags and the offset.
pub fn ip(ends: (Addr, Addr), protocol: u8, fragment: u16, payload: &[u8]) -> Vec<u8> {
    let size = 20 + payload.len() as u16;
    let front = [0x4500, size, 7, fragment, 0x4000 | u16::from(protocol), 0].map(u16::to_be_bytes);
    [front.as_flattened(), &ends.0.0.to_be_bytes(), &ends.1.0.to_be_bytes(), payload].concat()
}

/// A broadcast control message.
pub fn control(from: Addr, message: &[u8]) -> Vec<u8> {
    ip((from, Addr(u32::MAX)), UDP, 0, &udp(CONTROL_PORT, message))
}

/// A shim with `header`, in front of a part of a UDP datagram.
pub fn shim(header: &[u8], part: &[u8]) -> Vec<u8> {
    [&[UDP, header.len() as u8], header, part].concat()
}

/// A data packet with a routing header.
pub fn data(ends: (Addr, Addr), header: &[u8]) -> Vec<u8> {
    ip(ends, SHIM_PROTOCOL, 0, &shim(header, &udp(DATA_PORT, b"data")))
}

pub struct Capture(TempDir);

impl Capture {
    pub fn of(packets: &[Vec<u8>]) -> Self {
        Self::snapped(packets, 65535)
    }

    /// One that has at most `most` bytes of each packet.
    pub fn snapped(packets: &[Vec<u8>], most: usize) -> Self {
        const RAW_IP: u32 = 101;
        let mut file =
            [0xa1b2_c3d4, 0x0002_0004, 0, 0, 65535, RAW_IP].map(u32::to_be_bytes).concat();
        for packet in packets {
            let kept = &packet[..packet.len().min(most)];
            file.extend(
                [0, 0, kept.len(), packet.len()].map(|it| (it as u32).to_be_bytes()).concat(),
            );
            file.extend(kept);
        }
        let capture = Self(TempDir::new().unwrap());
        std::fs::write(capture.path(), file).unwrap();
        capture
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("made-up.pcap")
    }

    pub fn frames(&self, options: &[&str]) -> Vec<Frame> {
        dissect(&self.path(), options)
    }

    /// For each frame, these fields with a `|` between them.
    pub fn columns(&self, names: &[&str], options: &[&str]) -> Vec<String> {
        let mut all = [options, &["-T", "fields", "-E", "separator=|"]].concat();
        all.extend(names.iter().flat_map(|name| ["-e", name]));
        tshark(&self.path(), &all).lines().map(String::from).collect()
    }
}
