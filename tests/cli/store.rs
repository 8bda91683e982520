//! The store under kills, signals, full disks and other campaigns.

use std::fs;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::{Sandbox, faulty};

/// A campaign that does little but write to its store.
pub fn crashing(flags: &str) -> String {
    format!("fuzz --json --jobs 1 --no-run --minimize-time 0 {} {flags}", faulty("crash-everywhere"))
}

fn start(sandbox: &Sandbox, arguments: &str) -> (Child, Lines<BufReader<ChildStderr>>) {
    let mut child = sandbox.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let log = BufReader::new(child.stderr.take().unwrap()).lines();
    (child, log)
}

fn announced(line: &str) -> Option<String> {
    Some(line.strip_prefix("new finding, ")?.split_once(": ")?.1.to_owned())
}

/// Every folder of `store` is whole, `triage` reads them all, and `announced` are among them.
#[track_caller]
fn assert_holds(sandbox: &Sandbox, store: &str, announced: &[String]) {
    let triage = sandbox.command(&format!("triage --json {store}")).output().unwrap();
    assert_ne!(triage.status.code(), Some(2), "{}", String::from_utf8_lossy(&triage.stderr));
    let summary: Value = serde_json::from_slice(&triage.stdout).unwrap();
    let clusters = summary["findings"].as_array().unwrap().iter();
    let dirs =
        clusters.flat_map(|cluster| cluster["also"].as_array().unwrap().iter().chain([&cluster["dir"]]));
    let dirs: Vec<&str> = dirs.map(|dir| dir.as_str().unwrap()).collect();
    for dir in &dirs {
        let file = |name| sandbox.read(format!("{dir}/{name}"));
        let record: Value = serde_json::from_str(&file("finding.json")).unwrap();
        assert_eq!([&record["rust"], &record["oxide"]], [&file("case.rs"), &file("case.ox")]);
        assert!(file("report.md").ends_with(&format!("in {}.\n", record["origin"].as_str().unwrap())));
    }
    for dir in announced {
        assert!(dirs.contains(&&**dir), "{dir} was announced and is lost");
    }
}

#[test]
fn a_hundred_kills_lose_no_finding_that_was_announced() {
    let (sandbox, mut dice) = (Sandbox::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    let (mut total, mut cut_short) = (0, 0);
    for store in (0..10).map(|number| format!("store-{number}")) {
        let mut dirs = Vec::new();
        for aims_at_a_write in [false, true].repeat(5) {
            let seed = dice.next_u32();
            let (mut child, mut log) =
                start(&sandbox, &crashing(&format!("--seed {seed} --programs 3 --out {store}")));
            // Lines are the clock, so that kills fall among the findings however busy the machine is.
            let lines = 1 + dice.next_u32() as usize % 3;
            let mut said: Vec<String> = log.by_ref().take(lines).map(Result::unwrap).collect();
            let staged = hidden_files(&sandbox, &store);
            while aims_at_a_write
                && hidden_files(&sandbox, &store) <= staged
                && child.try_wait().unwrap().is_none()
            {
                sleep(Duration::from_micros(500));
            }
            sleep(Duration::from_micros(dice.next_u64() % if aims_at_a_write { 2_000 } else { 100_000 }));
            child.kill().unwrap();
            child.wait().unwrap();
            said.extend(log.map(Result::unwrap));
            dirs.extend(said.iter().filter_map(|line| announced(line)));
            assert_holds(&sandbox, &store, &dirs);
        }
        total += dirs.len();
        cut_short += hidden_files(&sandbox, &store);
    }
    println!("{total} findings were announced, and {cut_short} writes were cut short");
    assert!(total >= 50, "too few findings were at stake");
}

#[test]
fn a_signal_ends_a_campaign_with_its_summary_and_leaves_no_child_and_no_temporary_folder() {
    // Once a finding is stored, the compiler names its processes and sleeps.
    let compiler = format!(
        r#"if [ -e triage/runs/findings ]; then sleep 600 & echo $$ $! >sleepers.new; mv sleepers.new sleepers; wait; fi
           exec '{}/tests/cli/faulty-rustc' crash-everywhere "$@""#,
        crate::ROOT
    );
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = Sandbox::new().with("compiler.sh", &compiler);
        let fuzz = "fuzz --json --seed 1 --programs 4 --no-run --minimize-time 0 --timeout 1h --rustc 'sh compiler.sh'";
        let (mut child, log) = start(&sandbox, fuzz);
        while !sandbox.path("sleepers").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            sleep(Duration::from_millis(20));
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        let output = child.wait_with_output().unwrap();

        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &summary["interrupted"]), (Some(1), &json!(true)));
        let dirs: Vec<String> = log.filter_map(|line| announced(&line.unwrap())).collect();
        assert!(dirs.len() > 1, "what was seen and not yet confirmed is stored too");
        assert_holds(&sandbox, "triage/runs", &dirs);
        sandbox.assert_tidy();
        assert_eq!(hidden_files(&sandbox, "triage/runs"), 0);
        for sleeper in sandbox.read("sleepers").split_whitespace() {
            // An orphan stays a zombie until init gets round to it.
            let state = fs::read_to_string(format!("/proc/{sleeper}/stat")).unwrap_or_default();
            assert!(state.is_empty() || state.contains(") Z "), "{state}");
        }
    }
}

fn hidden_files(sandbox: &Sandbox, dir: &str) -> usize {
    let names = fs::read_dir(sandbox.path(dir)).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.as_encoded_bytes().starts_with(b".")).count()
}

#[test]
fn campaigns_share_a_store_and_a_later_one_adds_to_it() {
    let sandbox = Sandbox::new();
    let fuzz = |seed: u32| start(&sandbox, &crashing(&format!("--seed {seed} --programs 8")));
    let finish = |(mut child, log): (Child, Lines<_>)| {
        let dirs: Vec<String> = log.filter_map(|line| announced(&line.unwrap())).collect();
        assert_eq!(child.wait().unwrap().code(), Some(1));
        dirs
    };
    // Two of the three race to store the very same findings.
    let mut dirs = [1, 1, 2].map(fuzz).map(finish).concat();
    assert_eq!(sandbox.run("triage --json").last()["programs"], 16);
    dirs.extend(finish(fuzz(3)));
    assert_holds(&sandbox, "triage/runs", &dirs);
    assert_eq!(sandbox.run("triage --json").last()["programs"], 24);
}

#[test]
fn what_a_killed_write_left_is_ignored_and_in_time_cleared_away() {
    let sandbox = Sandbox::new();
    for name in [".staging-old", ".staging-in-use"] {
        fs::create_dir_all(sandbox.path("store").join(name).join("folder")).unwrap();
    }
    let old = fs::File::open(sandbox.path("store/.staging-old")).unwrap();
    old.set_modified(SystemTime::now() - Duration::from_secs(24 * 60 * 60)).unwrap();
    assert_eq!(sandbox.run("triage --json store").ends_with(0).last()["findings"], json!([]));
    sandbox.run("fuzz --programs 0 --no-run --out store").ends_with(0);
    assert!(sandbox.path("store/.staging-in-use").exists() && !sandbox.path("store/.staging-old").exists());
}

/// Runs oxidiff with a disk of `kilobytes` at `dir`, and leaves what it wrote there in `dir`. Gives standard error.
fn on_a_small_disk(sandbox: &Sandbox, dir: &str, kilobytes: u32, arguments: &str) -> String {
    let script = format!(
        r#"mount -t tmpfs -o size={kilobytes}k small {dir} || exit 99
           "$@"; status=$?
           cp -R {dir} copy && umount {dir} && rmdir {dir} && mv copy {dir} && exit $status"#
    );
    fs::create_dir_all(sandbox.path(dir)).unwrap();
    let oxidiff = sandbox.command(arguments);
    let mut command = Command::new("unshare");
    command.args(["-rm", "sh", "-c", &script, "sh"]).arg(oxidiff.get_program()).args(oxidiff.get_args());
    let output = command.current_dir(sandbox.path("")).env("TMPDIR", sandbox.path("tmp")).output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{stderr}");
    stderr
}

#[test]
#[ignore = "needs `unshare -rm` to mount one"]
fn with_a_small_disk_for_the_store_a_campaign_says_so_and_loses_nothing() {
    let mut total = 0;
    // Each size fills up at another write.
    for kilobytes in [4, 8, 48, 56, 64, 72, 80, 88, 96, 120] {
        let sandbox = Sandbox::new();
        let stderr =
            on_a_small_disk(&sandbox, "store", kilobytes, &crashing("--seed 1 --programs 10 --out store"));
        assert!(
            stderr.contains("cannot write to the store at store") && stderr.contains("No space left"),
            "{stderr}"
        );
        let dirs: Vec<String> = stderr.lines().filter_map(announced).collect();
        assert_holds(&sandbox, "store", &dirs);
        assert_eq!(hidden_files(&sandbox, "store"), 0);
        sandbox.assert_tidy();
        total += dirs.len();
    }
    assert!(total > 0);
}

#[test]
#[ignore = "needs `unshare -rm` to mount one"]
fn with_a_small_disk_for_temporary_files_the_compiler_is_not_blamed() {
    for kilobytes in [4, 40, 64, 96] {
        let sandbox = Sandbox::new();
        let stderr = on_a_small_disk(&sandbox, "tmp", kilobytes, "fuzz --seed 1 --programs 50 --no-run");
        assert!(
            stderr.contains("cannot work in the temporary folder") && !stderr.contains("finding"),
            "{stderr}"
        );
    }
}
