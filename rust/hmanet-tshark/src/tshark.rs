//! Running tshark on a file, and reading its PDML.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

/// The file `hmanet.lua`.
pub fn dissector() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../wireshark/hmanet.lua")
}

/// What tshark prints for `capture` with the dissector and these options.
pub fn tshark(capture: &Path, options: &[&str]) -> String {
    // The user's own preferences and plugins, which may include this one, are left out.
    let home = capture.parent().expect("a capture is in a folder");
    let done = Command::new("tshark")
        .envs(["HOME", "XDG_CONFIG_HOME", "WIRESHARK_CONFIG_DIR"].map(|name| (name, home)))
        .args(["-n", "-X", &format!("lua_script:{}", dissector().display()), "-r"])
        .arg(capture)
        .args(options)
        .output()
        .expect("tshark is installed");
    let complaints = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success() && !complaints.contains("Lua"), "{complaints}");
    String::from_utf8_lossy(&done.stdout).into()
}

/// One line of a frame's tree.
#[derive(Debug)]
pub struct Field {
    /// Its name in filters.
    pub name: String,
    /// Its value, as a filter has it.
    pub value: String,
    /// What a person sees.
    pub label: String,
    /// The bytes that it covers, in hexadecimal.
    hex: String,
}

/// The fields of one frame, in order.
#[derive(Debug)]
pub struct Frame(pub Vec<Field>);

impl Frame {
    /// The first field called `name`.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.0.iter().find(|field| field.name == name)
    }

    /// Whether it has such a field.
    pub fn has(&self, name: &str) -> bool {
        self.field(name).is_some()
    }

    /// The value of that field, if it is there and is a `T`.
    pub fn get<T: FromStr>(&self, name: &str) -> Option<T> {
        self.field(name)?.value.parse().ok()
    }

    /// The bytes that it covers, if it is there.
    pub fn bytes(&self, name: &str) -> Option<Vec<u8>> {
        let hex = &self.field(name)?.hex;
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).ok();
        (0..hex.len()).step_by(2).map(byte).collect()
    }
}

/// The frames of `capture`, from IP upwards. Panics if the dissector itself fails on one.
pub fn dissect(capture: &Path, options: &[&str]) -> Vec<Frame> {
    let layers = "ip udp tcp icmp hmanet _ws.malformed _ws.expert _ws.lua.error";
    let pdml = tshark(capture, &[&["-T", "pdml", "-J", layers], options].concat());
    if let Some(line) = pdml.lines().find(|line| line.contains("Lua Error")) {
        panic!("{line}");
    }
    let frames = pdml.split("<packet>").skip(1);
    frames.map(|frame| Frame(frame.lines().filter_map(field).collect())).collect()
}

fn field(line: &str) -> Option<Field> {
    let attribute = |key: &str| Some(line.split_once(key)?.1.split_once('"')?.0.to_string());
    Some(Field {
        name: attribute(" name=\"")?,
        value: attribute(" show=\"").unwrap_or_default(),
        label: attribute(" showname=\"").unwrap_or_default(),
        hex: attribute(" value=\"").unwrap_or_default(),
    })
}
