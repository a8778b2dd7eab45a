//! Fuzzes the parsers of bytes from the air.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hmanet_fuzz::messages(bytes);
});
