//! What the fuzzers do with their bytes. Each function panics if it finds a fault, and returns how
//! much of its input was taken as valid.

#![forbid(unsafe_code)]

mod engines;
mod files;
mod messages;
mod recordings;
mod traces;

pub use engines::engines;
pub use files::files;
pub use messages::messages;
pub use recordings::recordings;
pub use traces::traces;

fn file_of(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, bytes).expect("room for it");
    file
}
