//! Fuzzes the reading of recordings.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hmanet_fuzz::recordings(bytes);
});
