//! Writing a recording. Nothing is buffered, so a run that crashes leaves all that led there.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use crate::format::{Event, MAGIC, Record, VERSION};

thread_local! {
    static OPEN: RefCell<BTreeMap<PathBuf, Weak<Tape>>> = RefCell::default();
}

/// One node's way into a recording. The file is ended when its last recorder is dropped.
#[derive(Clone)]
pub struct Recorder {
    tape: Rc<Tape>,
    node: u32,
}

struct Tape {
    path: PathBuf,
    file: File,
    nodes: Cell<u32>,
    latest: Cell<u64>,
    has_gap: Cell<bool>,
}

impl Recorder {
    /// Adds the node called `name` to the recording at `path`. Unless other nodes are writing to
    /// that, it is begun anew. An error is a message for the user.
    pub fn open(path: &Path, name: &str, now: u64) -> Result<Self, String> {
        let tape = Tape::shared(path).map_err(|error| cannot_write(path, &error))?;
        let recorder = Self { node: tape.nodes.replace(tape.nodes.get() + 1), tape };
        recorder.write(now, Event::Node(name.into()))?;
        Ok(recorder)
    }

    pub(crate) fn write(&self, time: u64, event: Event) -> Result<(), String> {
        let written = self.tape.write(&Record { node: self.node, time, event });
        written.map_err(|error| cannot_write(&self.tape.path, &error))
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write the recording {}: {error}", path.display())
}

impl Tape {
    fn shared(path: &Path) -> io::Result<Rc<Self>> {
        path.parent().map(fs::create_dir_all).transpose()?;
        // It must exist to be known under any of its names, and may not be emptied before that.
        let mut file = File::options().append(true).create(true).open(path)?;
        let path = path.canonicalize()?;
        OPEN.with_borrow_mut(|open| {
            if let Some(tape) = open.get(&path).and_then(Weak::upgrade) {
                return Ok(tape);
            }
            if file.metadata()?.is_file() {
                file.set_len(0)?;
            }
            file.write_all(&[MAGIC, &VERSION.to_le_bytes()].concat())?;
            let (nodes, latest, has_gap) = Default::default();
            let tape = Rc::new(Self { path: path.clone(), file, nodes, latest, has_gap });
            open.retain(|_, tape| tape.strong_count() > 0);
            open.insert(path, Rc::downgrade(&tape));
            Ok(tape)
        })
    }

    fn write(&self, record: &Record) -> io::Result<()> {
        self.latest.set(self.latest.get().max(record.time));
        let body = postcard::to_allocvec(record).map_err(io::Error::other)?;
        let (length, crc) = (body.len() as u32, crate::reader::crc(&body));
        let frame = [&length.to_le_bytes(), &crc.to_le_bytes(), &body[..]].concat();
        (&self.file).write_all(&frame).inspect_err(|_| self.has_gap.set(true))
    }
}

impl Drop for Tape {
    fn drop(&mut self) {
        if !self.has_gap.get() {
            // If this fails too, a reader finds the file cut and says so.
            _ = self.write(&Record { node: 0, time: self.latest.get(), event: Event::End });
        }
    }
}
