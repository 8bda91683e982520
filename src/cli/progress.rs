//! Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere.

use std::cell::Cell;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::output;

const LINE_EVERY: Duration = Duration::from_secs(10);

pub struct Progress {
    pub bar: ProgressBar,
    last_line: Cell<Instant>,
}

impl Progress {
    /// `template` is in indicatif's notation.
    pub fn new(length: u64, template: &str) -> Result<Progress> {
        let bar = ProgressBar::new(length).with_style(ProgressStyle::with_template(template)?);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Ok(Progress { bar, last_line: Cell::new(Instant::now()) })
    }

    /// Prints a line that stays, above the bar.
    pub fn note(&self, line: &str) {
        self.bar.suspend(|| output::note(line));
    }

    /// Prints the state of the work, if there is no bar to show it and it is time to.
    pub fn log(&self, state: impl FnOnce() -> String) {
        if self.bar.is_hidden() && self.last_line.get().elapsed() >= LINE_EVERY {
            output::note(format_args!("{} s: {}", self.bar.elapsed().as_secs(), state()));
            self.last_line.set(Instant::now());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
