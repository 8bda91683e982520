//! oxidiff's generator in a cargo-fuzz target of your own. The code under test here is syn.
//!
//! In this repository, `cargo fuzz run example` runs it.

#![no_main]

use oxidiff::Program;

libfuzzer_sys::fuzz_target!(|program: Program| {
    if let Err(error) = syn::parse_file(program.rust()) {
        panic!("well-typed Rust is refused: {error}");
    }
});
