//! oxidiff against its limit, which is rustc alone on the same programs in batches.
//!
//! `cargo bench --bench speed -- [PROGRAMS [SEED]]`. Times are CPU times of whole process trees.

mod stages;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// As in the command, so that the stages cost what they do there.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const OXIDIFF: &str = env!("CARGO_BIN_EXE_oxidiff");

/// Past this size, a larger batch saves rustc nothing.
const BATCH: usize = 500;

/// How many programs get a call each, to time that.
const SINGLES: usize = 200;

const LIBFUZZER_SECONDS: u32 = 30;

struct Measured {
    programs: usize,
    cpu: Duration,
    wall: Duration,
}

fn main() -> Result<()> {
    let mut numbers = env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let count = numbers.next().unwrap_or_else(|| "20000".to_owned());
    let seed = numbers.next().unwrap_or_else(|| "1".to_owned());
    let scratch = tempfile::tempdir()?;
    let dir = scratch.path();

    let programs = generate(dir, &seed, &count)?;
    let limit = measure(|| rustc_alone(dir, &programs, BATCH))?;
    let singles = measure(|| rustc_alone(dir, &programs[..SINGLES.min(programs.len())], 1))?;
    println!("{:<32} {:>9} {:>14} {:>10} {:>11}", "", "programs", "CPU ms each", "x limit", "a second");
    let show = |name: &str, row: &Measured| {
        let ratio = row.cpu_each() / limit.cpu_each();
        println!(
            "{name:<32} {:>9} {:>14.2} {ratio:>10.2} {:>11.0}",
            row.programs,
            1e3 * row.cpu_each(),
            row.rate()
        );
    };
    show("rustc in batches (the limit)", &limit);
    show("rustc, one call a program", &singles);
    show("rustc in batches, two at once", &measure(|| two_rustcs(dir, &programs))?);
    let mut memory = Vec::new();
    for (flags, share) in
        [("--jobs 1 --no-run", 1), ("--jobs 2 --no-run", 1), ("--jobs 2", 1), ("--jobs 2", 10)]
    {
        let count = programs.len() / share;
        let mut fuzz = Command::new(OXIDIFF);
        fuzz.args(["fuzz", "--seed", &seed, "--programs", &count.to_string()]).args(flags.split(' '));
        fuzz.arg("--out").arg(dir.join(format!("{flags} {share}")));
        let measured = measure(|| {
            memory.push((count, flags, peak_memory(&mut fuzz)?));
            Ok(count)
        })?;
        show(&format!("oxidiff fuzz {flags}"), &measured);
    }
    let mut soundness = Command::new(OXIDIFF);
    soundness.args(["soundness", "--model", "nll", "--jobs", "1", "--seed", &seed, "--programs", &count]);
    show("generate, check and run", &measure(|| run(&mut soundness).map(|()| programs.len()))?);
    let libfuzzer = cargo_fuzz(dir, &seed).context("cannot time `cargo fuzz run diff`")?;
    show("cargo fuzz run diff", &libfuzzer);
    println!(
        "\n`cargo fuzz run diff` judges {:.1} times as many programs a second as one call each",
        libfuzzer.rate() / singles.rate()
    );
    for (count, flags, megabytes) in memory {
        println!("oxidiff itself needs {megabytes} MB for {count} programs with {flags}");
    }
    stages::show(programs.len(), seed.parse()?)
}

impl Measured {
    fn cpu_each(&self) -> f64 {
        self.cpu.as_secs_f64() / self.programs as f64
    }

    fn rate(&self) -> f64 {
        self.programs as f64 / self.wall.as_secs_f64()
    }
}

/// `work` runs child processes, and says how many programs they judged.
fn measure(work: impl FnOnce() -> Result<usize>) -> Result<Measured> {
    let cpu = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        anyhow::Ok(Duration::from_micros(
            (usage.user_time() + usage.system_time()).num_microseconds().try_into()?,
        ))
    };
    let (start, before) = (Instant::now(), cpu()?);
    let programs = work()?;
    Ok(Measured { programs, wall: start.elapsed(), cpu: cpu()? - before })
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status()?;
    require_verdict(command, status)
}

/// Status 1 is a rejection or a finding, and no failure.
fn require_verdict(command: &Command, status: ExitStatus) -> Result<()> {
    ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} ended with {status}");
    Ok(())
}

/// Runs `command`, and gives the most memory that it held, in MB and without its children. Only Linux tells.
fn peak_memory(command: &mut Command) -> Result<u64> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let mut kilobytes = 0;
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        kilobytes = peak.map_or(Ok(kilobytes), str::parse)?;
        match child.try_wait()? {
            Some(status) => return require_verdict(command, status).map(|()| kilobytes / 1024),
            None => thread::sleep(Duration::from_millis(50)),
        }
    }
}

fn generate(dir: &Path, seed: &str, count: &str) -> Result<Vec<String>> {
    let out = dir.join("programs");
    run(Command::new(OXIDIFF).args(["gen", "--seed", seed, "--count", count, "--out"]).arg(&out))?;
    (0..count.parse()?).map(|index: usize| Ok(fs::read_to_string(out.join(format!("{index}.rs")))?)).collect()
}

fn rustc_alone(dir: &Path, programs: &[String], batch: usize) -> Result<usize> {
    let sysroot = String::from_utf8(Command::new("rustc").args(["--print", "sysroot"]).output()?.stdout)?;
    let (rustc, dir) = (PathBuf::from(sysroot.trim()).join("bin/rustc"), tempfile::tempdir_in(dir)?);
    let flags =
        ["--edition=2021", "--crate-type=lib", "--emit=metadata", "--error-format=json", "--cap-lints=allow"];
    for batch in programs.chunks(batch) {
        let mut text = String::new();
        batch
            .iter()
            .enumerate()
            .try_for_each(|(index, program)| writeln!(text, "mod m{index} {{\n{program}}}"))?;
        fs::write(dir.path().join("batch.rs"), text)?;
        run(Command::new(&rustc).args(flags).arg("batch.rs").current_dir(&dir))?;
    }
    Ok(programs.len())
}

/// Shows how much this machine's second core adds, which bounds what `--jobs 2` can.
fn two_rustcs(dir: &Path, programs: &[String]) -> Result<usize> {
    let (first, second) = programs.split_at(programs.len() / 2);
    thread::scope(|scope| {
        let first = scope.spawn(|| rustc_alone(dir, first, BATCH));
        Ok(rustc_alone(dir, second, BATCH)? + first.join().expect("it reports its errors")?)
    })
}

/// From an empty corpus. The count is of distinct programs that rustc judged, not of libFuzzer's executions.
fn cargo_fuzz(dir: &Path, seed: &str) -> Result<Measured> {
    let corpus = dir.join("corpus");
    fs::create_dir(&corpus)?;
    let built = Command::new("cargo").args(["fuzz", "build", "diff"]).status()?;
    ensure!(built.success(), "it does not build; `cargo install cargo-fuzz` may be all that is missing");
    let mut fuzz = Command::new("cargo");
    fuzz.args(["fuzz", "run", "diff"]).arg(&corpus).env("OXIDIFF_OUT", dir.join("libfuzzer"));
    fuzz.args(["--", &format!("-seed={seed}"), &format!("-max_total_time={LIBFUZZER_SECONDS}")]);
    measure(|| {
        let log = String::from_utf8(fuzz.output()?.stderr)?;
        log.lines().find_map(|line| line.split_once(" programs: ")?.0.parse().ok()).context(log.clone())
    })
}
