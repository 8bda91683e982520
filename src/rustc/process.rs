//! Child processes with a time limit, which leave nothing behind.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use wait_timeout::ChildExt;

use super::Error;
use super::activity::Activity;

/// The most that is kept of either output stream. A miscompiled loop may print until it is killed.
const MAX_OUTPUT: u64 = 64 << 20;

/// How often a waiting thread looks at the [`Interrupt`].
const POLL: Duration = Duration::from_millis(50);

/// For how many polls in a row an overdue child must have slept, if that is what it is killed for.
const SLEEPY_POLLS: u32 = 3;

/// However busy the machine is, a child gets no more than so many times its limit.
const MAX_SLOWDOWN: u32 = 100;

/// A request to stop, which every wait for a child obeys.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// One that Ctrl-C, `kill` and a closed terminal set, in place of ending the process.
    pub fn on_signals() -> io::Result<Interrupt> {
        let interrupt = Interrupt::default();
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            signal_hook::flag::register(signal, Arc::clone(&interrupt.0))?;
        }
        Ok(interrupt)
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub(super) struct Finished {
    /// `None` if the time ran out.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// How it ended and the start of what it said, for an error message.
    pub fn describe(&self) -> String {
        let ending =
            self.status.map_or("it did not finish".to_owned(), |status| format!("it ended with {status}"));
        let said = self.stderr.lines().take(8).map(|line| format!("\n  {line}"));
        ending + &said.collect::<String>()
    }
}

/// Runs `command` to its end, or until it has used up `limit`: see [`Allowance`].
///
/// The child leads a process group of its own. So a time-out kills all that a wrapper script started, and
/// Ctrl-C does not reach the compiler, where it would look like a crash.
pub(super) fn run(command: &mut Command, limit: Duration, interrupt: &Interrupt) -> Result<Finished, Error> {
    if interrupt.is_set() {
        return Err(Error::Interrupted);
    }
    // Files, unlike pipes, need no thread to drain them and cannot be held open by a grandchild.
    let stream =
        || tempfile::tempfile().and_then(|file| Ok((file.try_clone()?, file))).map_err(Error::Scratch);
    let ((child_stdout, stdout), (child_stderr, stderr)) = (stream()?, stream()?);
    command.stdin(Stdio::null()).stdout(child_stdout).stderr(child_stderr).process_group(0);
    let program = command.get_program().display().to_string();
    let failed = |cause| Error::Spawn { program: program.clone(), cause };
    let status = wait(&mut command.spawn().map_err(failed)?, limit, interrupt).map_err(failed)?;
    if interrupt.is_set() {
        return Err(Error::Interrupted);
    }
    let read = |file| read_back(file).map_err(Error::Scratch);
    Ok(Finished { status, stdout: read(stdout)?, stderr: read(stderr)? })
}

/// A child is out of time once it has computed for its limit, or is that old and asleep. One that waits for a
/// processor is neither, so a loaded machine makes no hang.
struct Allowance {
    limit: Duration,
    start: Instant,
    last_seen: Activity,
    sleepy_polls: u32,
}

impl Allowance {
    fn is_spent(&mut self, child: &Child) -> bool {
        let age = self.start.elapsed();
        // Looking costs a walk through `/proc`, so it starts only just in time.
        if age + POLL * (SLEEPY_POLLS + 1) < self.limit {
            return false;
        }
        let activity = Activity::below(child.id());
        let has_slept = !activity.wants_to_work && activity == self.last_seen;
        self.sleepy_polls = if has_slept { self.sleepy_polls + 1 } else { 0 };
        self.last_seen = activity;
        let has_had_its_chance = activity.cpu >= self.limit || self.sleepy_polls >= SLEEPY_POLLS;
        (age >= self.limit && has_had_its_chance) || age / MAX_SLOWDOWN >= self.limit
    }
}

fn wait(child: &mut Child, limit: Duration, interrupt: &Interrupt) -> io::Result<Option<ExitStatus>> {
    let mut allowance =
        Allowance { limit, start: Instant::now(), last_seen: Activity::default(), sleepy_polls: 0 };
    loop {
        if let Some(status) = child.wait_timeout(POLL)? {
            return Ok(Some(status));
        }
        if interrupt.is_set() || allowance.is_spent(child) {
            break;
        }
    }
    // This fails only if the group has just ended by itself.
    let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    child.wait()?;
    Ok(None)
}

fn read_back(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MAX_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finishes(script: &str) -> bool {
        let limit = Duration::from_millis(400);
        run(Command::new("sh").args(["-c", script]), limit, &Interrupt::default()).unwrap().status.is_some()
    }

    #[test]
    fn a_child_that_sleeps_or_spins_runs_out_of_time() {
        assert!(!finishes("sleep 30"));
        assert!(!finishes("sh -c 'while :; do :; done'; :"));
    }

    /// To stop it is the one way of keeping a processor from a child that does not depend on the machine's load.
    #[test]
    #[cfg(target_os = "linux")]
    fn a_child_that_gets_no_processor_does_not() {
        assert!(finishes("(sleep 1.5; kill -CONT $$) & kill -STOP $$"));
    }
}
