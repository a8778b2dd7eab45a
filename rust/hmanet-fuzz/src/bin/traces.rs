//! Fuzzes the reading of traces.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hmanet_fuzz::traces(bytes);
});
