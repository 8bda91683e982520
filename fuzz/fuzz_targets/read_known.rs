//! Any bytes, as a table of known bugs. See `docs/cargo-fuzz.md`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    oxidiff::properties::known(bytes);
});
