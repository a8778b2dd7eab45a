//! The way from `log` records to the simulator's own log.

use libc::{c_char, size_t};
use log::{LevelFilter, Log, Metadata, Record};
use once_cell::sync::OnceCell;

/// How much a log record matters, or the least that one must matter to be passed on.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HmanetLog {
    /// No records.
    Off,
    /// Something that should not happen, such as a message that cannot be read.
    Warn,
    /// Roles, discoveries and repairs.
    Info,
    /// Dropped packets and failed links.
    Debug,
    /// Every message sent.
    Trace,
}

/// Receives one record: `length` bytes of UTF-8, with no terminator, valid during the call.
pub type HmanetLogSink =
    Option<unsafe extern "C" fn(level: HmanetLog, text: *const c_char, length: size_t)>;

static SINK: OnceCell<Sink> = OnceCell::new();

struct Sink(unsafe extern "C" fn(HmanetLog, *const c_char, size_t));

impl Log for Sink {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record<'_>) {
        let level = match record.level() {
            log::Level::Error | log::Level::Warn => HmanetLog::Warn,
            log::Level::Info => HmanetLog::Info,
            log::Level::Debug => HmanetLog::Debug,
            log::Level::Trace => HmanetLog::Trace,
        };
        let text = record.args().to_string();
        // SAFETY: `text` outlives the call, and whoever set the sink vouched for the rest.
        unsafe { (self.0)(level, text.as_ptr().cast(), text.len()) }
    }

    fn flush(&self) {}
}

/// Sends the log records of all engines to `sink`. A process has one sink, and keeps the first:
/// returns whether this one was taken. No record is made until `hmanet_set_log_level` asks.
///
/// # Safety
///
/// `sink` must stay callable for the life of the process, and must not throw or call an engine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_set_log_sink(sink: HmanetLogSink) -> bool {
    let stored = sink.and_then(|sink| SINK.try_insert(Sink(sink)).ok());
    stored.is_some_and(|sink| log::set_logger(sink).is_ok())
}

/// Passes on the records that matter at least as much as `level`. It is cheap to call.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_set_log_level(level: HmanetLog) {
    log::set_max_level(match level {
        HmanetLog::Off => LevelFilter::Off,
        HmanetLog::Warn => LevelFilter::Warn,
        HmanetLog::Info => LevelFilter::Info,
        HmanetLog::Debug => LevelFilter::Debug,
        HmanetLog::Trace => LevelFilter::Trace,
    });
}
