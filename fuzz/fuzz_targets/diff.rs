//! libFuzzer's bytes become programs, which the models and rustc judge. See `docs/cargo-fuzz.md`.

#![no_main]

use std::ffi::c_char;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{LazyLock, Mutex};

use oxidiff::libfuzzer::{Input, Session};

static SESSION: LazyLock<Mutex<Session>> = LazyLock::new(|| Mutex::new(Session::start()));

/// What the input at hand has shown. libFuzzer takes these counters as its coverage, and clears them for each input.
// SAFETY: libFuzzer expects plain bytes in this section, and touches them only between inputs.
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
#[used]
static SHOWN: [AtomicU8; 1 << 15] = [const { AtomicU8::new(0) }; 1 << 15];

libfuzzer_sys::fuzz_target!(init: start(), |input: Input<'_>| {
    for hash in SESSION.lock().unwrap().feed(&input) {
        SHOWN[hash as usize % SHOWN.len()].store(1, Ordering::Relaxed);
    }
});

fn start() {
    LazyLock::force(&SESSION);
    // SAFETY: `finish` is a function that lives as long as the process.
    unsafe { libc::atexit(finish) };
}

/// libFuzzer calls `exit` after `-runs` or `-max_total_time`, with programs still in the queue.
extern "C" fn finish() {
    SESSION.lock().unwrap().finish();
}

/// For a build with AddressSanitizer: the queue looks like a leak after every input, and searching for one costs
/// more than the compiler does.
// SAFETY: AddressSanitizer looks for a function of this name and type, and nothing else defines one.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const c_char {
    c"detect_leaks=0:malloc_context_size=0".as_ptr()
}
