//! What a process and its descendants are doing, as Linux's `/proc` tells it.

use std::fs;
use std::path::Path;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Activity {
    /// The processor time of them all, and of the descendants that have ended.
    pub cpu: Duration,
    /// Whether a thread would be working if it had a processor or its disk, or had not been stopped.
    pub wants_to_work: bool,
}

/// The line in the `stat` file of a process or a thread.
struct Stat {
    id: u32,
    parent: u32,
    is_asleep: bool,
    ticks: u64,
}

impl Activity {
    /// Where there is no `/proc`, every process seems asleep.
    pub fn below(root: u32) -> Activity {
        let mut others: Vec<Stat> = Stat::all_in(Path::new("/proc")).collect();
        let mut pending: Vec<Stat> = others.extract_if(.., |process| process.id == root).collect();
        let (mut ticks, mut wants_to_work) = (0, false);
        while let Some(process) = pending.pop() {
            ticks += process.ticks;
            // A process has the state of its first thread, which in rustc only waits for the others.
            let threads = format!("/proc/{}/task", process.id);
            wants_to_work |= Stat::all_in(Path::new(&threads)).any(|thread| !thread.is_asleep);
            pending.extend(others.extract_if(.., |other| other.parent == process.id));
        }
        let cpu = Duration::from_millis(1000 * ticks / rustix::param::clock_ticks_per_second());
        Activity { cpu, wants_to_work }
    }
}

impl Stat {
    fn all_in(dir: &Path) -> impl Iterator<Item = Stat> {
        fs::read_dir(dir).into_iter().flatten().flatten().filter_map(|entry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            Stat::parse(id, &String::from_utf8_lossy(&fs::read(entry.path().join("stat")).ok()?))
        })
    }

    /// proc_pid_stat(5) lists the fields. They follow the program's name, which may hold anything.
    fn parse(id: u32, line: &str) -> Option<Stat> {
        let fields: Vec<&str> = line.rsplit_once(')')?.1.split_whitespace().collect();
        let ticks = fields.get(11..15)?.iter().map(|time| time.parse::<u64>().ok()).sum::<Option<u64>>()?;
        Some(Stat { id, parent: fields[1].parse().ok()?, is_asleep: matches!(fields[0], "S" | "Z"), ticks })
    }
}
