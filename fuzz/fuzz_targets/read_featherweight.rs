//! Any bytes, as a `.fr` file. See `docs/cargo-fuzz.md`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    oxidiff::properties::featherweight(bytes);
});
