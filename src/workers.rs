//! Work on several threads whose results arrive in order.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, mpsc};
use std::thread;

/// The stack of every thread that walks terms. It is address space only, until it is used.
pub const STACK_BYTES: usize = 256 << 20;

/// How many results may wait, for a busy consumer or a slow earlier task, before the workers wait too.
const BACKLOG: usize = 32;

/// How many threads can work at once, which is the default for `--jobs`.
pub fn cores() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// Does `work` on each task, `jobs` at a time, and hands the results to `consume` in the order of the tasks.
/// The first error of `consume` ends it. So does a panic in `work`, which goes on in the caller when its turn comes.
pub fn in_order<T, R: Send, E: From<io::Error>>(
    jobs: NonZeroUsize,
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let workers = jobs.get().min(tasks.size_hint().1.unwrap_or(usize::MAX));
    // A task needs a ticket, which comes back when its result has been consumed.
    let (return_ticket, tickets) = mpsc::channel();
    (0..workers + BACKLOG).for_each(|_| _ = return_ticket.send(()));
    let tasks = Mutex::new(tickets.into_iter().zip(tasks.enumerate()));
    let next_task = || Some(tasks.lock().ok()?.next()?.1);
    // Every task must send something, or all the later results would wait for it.
    let work = |task| panic::catch_unwind(AssertUnwindSafe(|| work(task)));
    thread::scope(|scope| {
        // Moved in, so that a worker that waits for a ticket ends when this does.
        let return_ticket = return_ticket;
        let (sender, receiver) = mpsc::channel();
        for _ in 0..workers {
            let (sender, work, next_task) = (sender.clone(), &work, &next_task);
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                while let Some((number, task)) = next_task()
                    && sender.send((number, work(task))).is_ok()
                {}
            })?;
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut due = 0;
        for (number, result) in receiver {
            early.insert(number, result);
            while let Some(result) = early.remove(&due) {
                consume(result.unwrap_or_else(|payload| panic::resume_unwind(payload)))?;
                due += 1;
                _ = return_ticket.send(());
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Duration;

    use super::*;

    #[test]
    fn workers_do_not_run_far_ahead_of_a_slow_task_and_stop_when_it_panics() {
        let started = AtomicUsize::new(0);
        let work = |task: usize| {
            started.fetch_add(1, Ordering::Relaxed);
            if task == 3 {
                thread::sleep(Duration::from_millis(200));
                panic!("in task 3");
            }
            task
        };
        let mut consumed = Vec::new();
        let consume = |task| {
            consumed.push(task);
            io::Result::Ok(())
        };
        let jobs = NonZeroUsize::new(2).unwrap();
        assert!(panic::catch_unwind(AssertUnwindSafe(|| in_order(jobs, 0..100_000, work, consume))).is_err());
        assert_eq!(consumed, [0, 1, 2]);
        assert!(started.into_inner() <= consumed.len() + jobs.get() + BACKLOG);
    }
}
