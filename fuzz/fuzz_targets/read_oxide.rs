//! Any bytes, as a `.ox` file. See `docs/cargo-fuzz.md`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    oxidiff::properties::oxide(bytes);
});
