//! Our own stages, each by itself on one thread, and how checking grows with a program's size.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use arbitrary::Unstructured;
use oxidiff::{Edition, Model, Program, Verdict};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const EDITION: Edition = Edition::E2021;

/// How many usual programs make a large one.
const TIMES: usize = 10;

pub fn show(count: usize, seed: u64) -> Result<()> {
    let (mut random, mut bytes) = (SplitMix64::seed_from_u64(seed), [0; 1536]);
    let start = Instant::now();
    let generate = |_| {
        random.fill_bytes(&mut bytes);
        Program::generate(&mut Unstructured::new(&bytes), EDITION)
    };
    let programs: Vec<Program> = (0..count).map(generate).collect();
    let generating = start.elapsed().as_secs_f64() / count as f64;

    // The library elaborates a program and asks `nll` before it does anything else.
    let checking = each(&programs, |program| program.check(Model::Nll));
    let oxide = each(&programs, |program| program.check(Model::Oxide)) - checking;
    let running = each(&programs, Program::expected_output) - checking;
    println!("\n{:<32} {:>14}", "stage", "ms a program");
    for (stage, seconds) in [
        ("generate and print", generating),
        ("elaborate and nll", checking),
        ("oxide", oxide),
        ("machine", running),
    ] {
        println!("{stage:<32} {:>14.3}", 1e3 * seconds);
    }
    growth(&programs)
}

/// Seconds for one program.
fn each<T>(programs: &[Program], work: impl Fn(&Program) -> T) -> f64 {
    let start = Instant::now();
    programs.iter().for_each(|program| drop(black_box(work(program))));
    start.elapsed().as_secs_f64() / programs.len() as f64
}

/// A large program is one function with the bodies of [`TIMES`] valid ones in a row.
fn growth(programs: &[Program]) -> Result<()> {
    let valid = programs.iter().filter(|program| program.check(Model::Nll) == Verdict::Accept);
    // Only those whose one other function is `show`, on the first line.
    let parts = valid.filter_map(|program| program.rust().split_once("\nfn main() "));
    let mut parts =
        parts.filter(|(before, _)| before.starts_with("fn show(") && !before.contains('\n')).peekable();
    let show = parts.peek().map_or("", |(show, _)| show);
    // A jump would leave the later bodies unchecked.
    let bodies: Vec<&str> = parts
        .map(|(_, body)| body)
        .filter(|body| !body.contains("return") && !body.contains("panic!"))
        .collect();
    ensure!(bodies.len() >= TIMES, "too few programs to put together");
    let [usual, large] = [1, TIMES].map(|times| {
        let whole = |parts: &[&str]| {
            Program::from_rust(format!("{show}\nfn main() {{\n{}}}", parts.concat()), EDITION)
        };
        bodies.chunks_exact(times).map(whole).collect::<Result<Vec<_>, _>>()
    });
    let (usual, large) = (usual?, large?);
    for (name, model) in [("nll", Model::Nll), ("nll and oxide", Model::Oxide)] {
        let [usual, large] = [&usual, &large].map(|programs| each(programs, |program| program.check(model)));
        println!("A function {TIMES} times the size takes {:.1} times as long in {name}", large / usual);
    }
    Ok(())
}
