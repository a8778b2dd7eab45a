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

/// The unpacked bytes of the file at `path`, if they are XML in UTF-8 or Latin-1. Such a file may
/// be too large to hold.
pub(crate) fn stream_if_xml(path: &Path) -> Result<Option<Box<dyn BufRead>>, Refusal> {
    let open = || -> io::Result<_> {
        let mut input = unpacked(path)?;
        let start = input.fill_buf()?;
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
        Ok(matches!(start, [b'<', 1..=u8::MAX, ..]).then_some(input))
    };
    open().map_err(|error| Refusal::at(path, 0, format!("cannot be read: {error}")))
}

fn unpacked(path: &Path) -> io::Result<Box<dyn BufRead>> {
    let mut file = BufReader::new(File::open(path)?);
    Ok(match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(BufReader::new(MultiGzDecoder::new(file))),
        _ => Box::new(file),
    })
}

fn unpack(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    if path.metadata()?.len() > limit {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    unpacked(path)?.take(limit + 1).read_to_end(&mut bytes)?;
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
