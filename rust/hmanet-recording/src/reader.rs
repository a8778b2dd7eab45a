//! Reading a recording, which may be gzipped.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::Seconds;
use crate::format::{Event, MAGIC, MAX_RECORD, Record, VERSION};

/// What is wrong with a file. Each message follows the file's name.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant is")]
pub enum Fault {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] io::Error),
    #[error("is not a recording of hmanet's")]
    Foreign,
    #[error("has format {0}, and this hmanet reads formats up to {VERSION}; use a newer one")]
    Newer(u16),
    #[error("is cut short after {}: its run did not end in order, or it is not a whole copy", Seconds(*.0))]
    Cut(u64),
    #[error("is damaged after {}", Seconds(*.0))]
    Damaged(u64),
    #[error("has settings that this hmanet refuses: {0}")]
    Settings(#[from] hmanet::SettingsError),
}

/// The records of a file, without its [`Event::End`]. Each names a node that has been introduced.
/// A fault is the last item.
pub struct Reader {
    /// Gone once there is no more to read.
    input: Option<Box<dyn Read>>,
    nodes: u32,
    time: u64,
}

pub(crate) fn crc(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

impl Reader {
    /// Checks that the file is a recording of a known format.
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let mut file = BufReader::new(File::open(path)?);
        let input: Box<dyn Read> = match file.fill_buf()? {
            [0x1f, 0x8b, ..] => Box::new(BufReader::new(MultiGzDecoder::new(file))),
            _ => Box::new(file),
        };
        let mut reader = Self { input: Some(input), nodes: 0, time: 0 };
        let magic = reader.up_to(MAGIC.len())?;
        if magic.is_empty() || !MAGIC.starts_with(&magic) {
            return Err(Fault::Foreign);
        }
        match u16::from_le_bytes(reader.array()?) {
            1..=VERSION => Ok(reader),
            0 => Err(Fault::Foreign),
            newer => Err(Fault::Newer(newer)),
        }
    }

    fn up_to(&mut self, count: usize) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        match self.input.as_mut().map(|input| input.take(count as u64).read_to_end(&mut bytes)) {
            Some(Err(error)) if error.kind() != ErrorKind::UnexpectedEof => Err(error.into()),
            _ => Ok(bytes),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.up_to(N)?.try_into().map_err(|_| Fault::Cut(self.time))
    }

    fn record(&mut self) -> Result<Option<Record>, Fault> {
        let length = u32::from_le_bytes(self.array()?) as usize;
        let sum = u32::from_le_bytes(self.array()?);
        let damaged = Fault::Damaged(self.time);
        if length > MAX_RECORD {
            return Err(damaged);
        }
        let body = self.up_to(length)?;
        if body.len() < length {
            return Err(Fault::Cut(self.time));
        }
        let record = postcard::from_bytes::<Record>(&body).ok().filter(|_| crc(&body) == sum);
        let Some(record) = record else { return Err(damaged) };
        match record.event {
            Event::End if self.up_to(1)?.is_empty() => return Ok(None),
            Event::Node(_) if record.node == self.nodes => self.nodes += 1,
            Event::End | Event::Node(_) => return Err(damaged),
            _ if record.node >= self.nodes => return Err(damaged),
            _ => {}
        }
        self.time = record.time;
        Ok(Some(record))
    }
}

impl Iterator for Reader {
    type Item = Result<Record, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.input.as_ref()?;
        let next = self.record().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.input = None;
        }
        next
    }
}
