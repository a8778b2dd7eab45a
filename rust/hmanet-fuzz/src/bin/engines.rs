//! Fuzzes the engines' inputs.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hmanet_fuzz::engines(bytes);
});
