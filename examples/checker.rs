//! Tests another borrow checker: any command that is given a Rust file, and ends with status 0 if it accepts.
//!
//! ```sh
//! cargo run --example checker -- rustc --edition=2021 --emit=metadata --cap-lints=allow
//! ```

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{env, fs, io};

use oxidiff::{Edition, Program};

const PROGRAMS: usize = 200;

fn accepts(checker: &[String], program: &Program) -> io::Result<bool> {
    let dir = tempfile::tempdir()?;
    fs::write(dir.path().join("case.rs"), program.rust())?;
    let output = Command::new(&checker[0]).args(&checker[1..]).arg("case.rs").current_dir(&dir).output()?;
    Ok(output.status.success())
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let checker: Vec<String> = env::args().skip(1).collect();
    if checker.is_empty() {
        return Err("usage: checker COMMAND [FLAGS]".into());
    }
    for program in Program::from_seed(1, Edition::E2021).take(PROGRAMS) {
        let accepted = accepts(&checker, &program)?;
        let Some(dispute) = program.dispute(accepted) else { continue };
        // oxidiff's judges are quicker than a process, so they are asked first.
        let smallest = program.minimize(Duration::from_secs(30), |smaller| {
            smaller.dispute(accepted) == Some(dispute) && accepts(&checker, smaller).ok() == Some(accepted)
        });
        println!("// {dispute}\n{}", smallest.rust());
        return Ok(ExitCode::FAILURE);
    }
    println!("the checker is right about {PROGRAMS} programs");
    Ok(ExitCode::SUCCESS)
}
