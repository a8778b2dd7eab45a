//! Fuzzes the parsers of users' files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hmanet_fuzz::files(bytes);
});
