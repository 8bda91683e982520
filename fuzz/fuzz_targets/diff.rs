//! libFuzzer's bytes become programs, which the models and rustc judge. See `docs/cargo-fuzz.md`.

#![no_main]

use std::cell::RefCell;
use std::ffi::c_char;
use std::mem::ManuallyDrop;

use oxidiff::campaign::libfuzzer::{Input, Session};

thread_local! {
    /// It has no destructor, so that it is still there when the exit handlers run.
    static SESSION: RefCell<Option<ManuallyDrop<Session>>> = const { RefCell::new(None) };
}

libfuzzer_sys::fuzz_target!(init: start(), |input: Input<'_>| {
    SESSION.with_borrow_mut(|session| session.iter_mut().for_each(|session| session.feed(&input)));
});

fn start() {
    SESSION.set(Some(ManuallyDrop::new(Session::start())));
    // SAFETY: `finish` is a function that lives as long as the process.
    unsafe { libc::atexit(finish) };
}

/// libFuzzer calls `exit` after `-runs` or `-max_total_time`, with programs still in the queue.
extern "C" fn finish() {
    SESSION.take().iter_mut().for_each(|session| session.finish());
}

/// The queue looks like a leak after every input, and searching for one costs more than the compiler does.
// SAFETY: AddressSanitizer looks for a function of this name and type, and nothing else defines one.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const c_char {
    c"detect_leaks=0:malloc_context_size=0".as_ptr()
}
