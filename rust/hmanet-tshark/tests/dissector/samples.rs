//! Random bytes in a wire format, so that a new message is tested as soon as it is declared.

use hmanet::wire::{Format, Wire};
use hmanet::{Addr, Subnet};
use rand::Rng;
use rand_pcg::Pcg32;

/// Some samples of `format`, or of each of its types of message, with addresses relative to `base`.
/// The first of each has every optional field, and no empty list.
pub fn samples(format: &Format, base: Addr, rng: &mut Pcg32) -> Vec<Vec<u8>> {
    const EACH: usize = 8;
    let bodies = match format {
        Format::Messages(variants) => variants.iter().map(|it| (vec![it.code], &it.body)).collect(),
        _ => vec![(Vec::new(), format)],
    };
    let mut all = Vec::new();
    for (front, body) in bodies {
        for number in 0..EACH {
            let mut sample = Sample { bytes: front.clone(), last: base, is_full: number == 0, rng };
            sample.put(body);
            all.push(sample.bytes);
        }
    }
    all
}

struct Sample<'a> {
    bytes: Vec<u8>,
    last: Addr,
    is_full: bool,
    rng: &'a mut Pcg32,
}

impl Sample<'_> {
    fn any_address(&mut self) -> Addr {
        let is_near = self.rng.random();
        Addr(if is_near { self.last.0 ^ self.rng.random_range(0..256) } else { self.rng.random() })
    }

    fn put_address(&mut self, address: Addr) {
        self.bytes.extend(address.to_bytes(self.last));
        self.last = address;
    }

    /// Puts a byte from `least` to `most`, and returns it.
    fn put_byte(&mut self, least: u8, most: u8) -> u8 {
        let byte = self.rng.random_range(least..=most);
        self.bytes.push(byte);
        byte
    }

    fn put(&mut self, format: &Format) {
        match format {
            Format::Integer(size) => (0..*size).for_each(|_| _ = self.put_byte(0, 255)),
            Format::Timestamp => self.put(&Format::Integer(4)),
            Format::Flag => _ = self.put_byte(0, 1),
            Format::Choice(names) => _ = self.put_byte(0, names.len() as u8 - 1),
            Format::Packed { least, .. } => {
                let top = if self.rng.random() { 0x80 } else { 0 };
                self.put_byte(top | least, top | 0x7f);
            }
            Format::Address => {
                let address = self.any_address();
                self.put_address(address);
            }
            Format::Subnet => {
                let subnet = Subnet::of(self.any_address(), self.rng.random_range(0..=32));
                self.put_address(subnet.address());
                self.bytes.push(subnet.prefix());
            }
            Format::Path(most) => {
                let length = if self.is_full { *most as u8 } else { self.rng.random_range(2..6) };
                self.bytes.push(length);
                for _ in 0..length {
                    let step = self.rng.random_range(1..100);
                    self.put_address(Addr(self.last.0.wrapping_add(step)));
                }
            }
            Format::Option(item) | Format::List(item) => {
                let most = if matches!(format, Format::List(_)) { 3 } else { 1 };
                (0..self.put_byte(self.is_full.into(), most)).for_each(|_| self.put(item));
            }
            Format::Struct(members) => members.iter().for_each(|(_, member)| self.put(member)),
            Format::Messages(_) => panic!("a message inside a message"),
        }
    }
}
