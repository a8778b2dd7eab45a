//! How a run shows the campaign that has started it that it advances.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use hmanet_experiment::{PULSE_ENDED, PULSE_VARIABLE};

const PERIOD: Duration = Duration::from_millis(200);

/// Writes the simulated time into the file that the environment names, if it names one.
#[derive(Default)]
pub struct Pulse {
    file: Option<PathBuf>,
    last: Option<Instant>,
}

impl Pulse {
    pub fn new() -> Self {
        Self { file: std::env::var_os(PULSE_VARIABLE).map(PathBuf::from), last: None }
    }

    pub fn beat(&mut self, now: u64) {
        if self.file.is_some() && self.last.is_none_or(|last| last.elapsed() >= PERIOD) {
            self.last = Some(Instant::now());
            self.write(&now.to_string());
        }
    }

    /// The simulated time is over, and the simulator may take long to clear up.
    pub fn end(&self) {
        self.write(PULSE_ENDED);
    }

    fn write(&self, text: &str) {
        // A full disk is reported where the figures are written.
        _ = self.file.as_ref().map(|file| std::fs::write(file, text));
    }
}
