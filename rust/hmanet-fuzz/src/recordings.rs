//! The reader of recordings, and their replay.

use hmanet::Instant;
use hmanet_recording::format::MAGIC;
use hmanet_recording::{Reader, Replay};

/// Reads and replays a file of `bytes`, as it is and with its checksums mended, without which few changes
/// would get past the reader. Returns how many records were taken.
pub fn recordings(bytes: &[u8]) -> usize {
    play(bytes) + play(&mended(bytes))
}

fn mended(bytes: &[u8]) -> Vec<u8> {
    let (mut bytes, mut at) = (bytes.to_vec(), MAGIC.len() + 2);
    while let Some(&length) = bytes.get(at..).and_then(|rest| rest.first_chunk()) {
        let body = at + 8..at + 8 + u32::from_le_bytes(length) as usize;
        let Some(record) = bytes.get(body.clone()) else { break };
        let mut crc = flate2::Crc::new();
        crc.update(record);
        bytes[at + 4..body.start].copy_from_slice(&crc.sum().to_le_bytes());
        at = body.end;
    }
    bytes
}

fn play(bytes: &[u8]) -> usize {
    let (file, mut replay, mut taken) = (crate::file_of(bytes), Replay::default(), 0);
    for record in Reader::open(file.path()).into_iter().flatten().flatten() {
        replay.compare(Some(&record));
        let Ok(decisions) = replay.play(&record) else { break };
        decisions.iter().for_each(|decision| _ = decision.to_string());
        if let Some(engine) = replay.engine(record.node) {
            engine.ask(|it| it.describe(Instant(record.time)));
        }
        taken += 1;
    }
    taken
}
