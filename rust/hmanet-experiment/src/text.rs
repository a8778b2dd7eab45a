//! Reading text files as people really save them.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::Refusal;

/// The text of the file at `path`, with `\n` between lines. It may be gzipped, and in UTF-8, UTF-16
/// or Latin-1. More than `limit_mb` megabytes of it are refused.
pub fn read(path: &Path, limit_mb: u64) -> Result<String, Refusal> {
    let refuse = |cause: String| Refusal::at(path, 0, cause);
    let bytes = unpack(path, limit_mb * 1_000_000)
        .map_err(|error| refuse(format!("cannot be read: {error}")))?
        .ok_or_else(|| refuse(format!("is larger than the limit of {limit_mb} MB")))?;
    let text = decode(bytes).filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| refuse("is not a text file; save it as UTF-8".into()))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn unpack(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > limit {
        return Ok(None);
    }
    let mut file = BufReader::new(file);
    let mut bytes = Vec::new();
    if file.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        MultiGzDecoder::new(file).take(limit + 1).read_to_end(&mut bytes)?;
    } else {
        file.take(limit + 1).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn decode(bytes: Vec<u8>) -> Option<String> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            let latin1 = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
            return Some(String::from_utf8(bytes).unwrap_or_else(|error| latin1(error.as_bytes())));
        }
    };
    let units = bytes.chunks(2).map(|pair| pair.try_into().ok().map(unit));
    String::from_utf16(&units.collect::<Option<Vec<_>>>()?).ok()
}

/// A name without what people vary in it: letter case, and what stands between its words.
pub fn fold(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase).collect()
}

/// `text` as a TOML string.
pub fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        c => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
