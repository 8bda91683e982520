//! From the command that a user typed to the program that runs, in a clean environment.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use itertools::Itertools;

use super::{Error, Interrupt, process};

/// What `cargo run`, `cargo test` and `cargo fuzz` set for their own ends. Left in place, these would make the
/// compiler under test another toolchain, or a stable one accept unstable features.
const INHERITED: [&str; 12] = [
    "RUSTC_BOOTSTRAP",
    "RUSTUP_TOOLCHAIN",
    "RUSTFLAGS",
    "CARGO_ENCODED_RUSTFLAGS",
    "CARGO_MAKEFLAGS",
    "MAKEFLAGS",
    "RUSTC_LOG",
    "ASAN_OPTIONS",
    "LSAN_OPTIONS",
    "TSAN_OPTIONS",
    "LD_LIBRARY_PATH",
    "DYLD_FALLBACK_LIBRARY_PATH",
];

/// A program, by its absolute path, and the arguments that always go with it.
#[derive(Clone, Debug)]
pub(super) struct Launcher {
    program: PathBuf,
    pub args: Vec<String>,
    /// The command as it was typed, but with no path that depends on the current folder.
    pub portable: String,
}

impl Launcher {
    pub fn find(command: &str, interrupt: &Interrupt) -> Result<Launcher, Error> {
        let words = shlex::split(command).unwrap_or_default();
        let (name, args) = words.split_first().ok_or_else(|| Error::BadCommand(command.to_owned()))?;
        let program = which::which(name).map_err(|_| Error::NotFound(name.clone()))?;
        let launcher = Launcher { program, args: args.to_vec(), portable: portable(&words) };
        Ok(launcher.behind_rustup(interrupt).unwrap_or(launcher))
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.args);
        for variable in INHERITED {
            command.env_remove(variable);
        }
        // A backtrace takes ten times as long as the crash, and a dump file would land in the user's folder.
        command.env("RUST_BACKTRACE", "0").env("RUSTC_ICE", "0");
        // To ask whether there is a nightly must not download one.
        command.env("RUSTUP_AUTO_INSTALL", "0");
        command
    }

    /// The real compiler, if this is rustup's proxy, which costs 4 ms a call. Any other wrapper is kept.
    fn behind_rustup(&self, interrupt: &Interrupt) -> Option<Launcher> {
        if self.program.file_name()? != "rustc" || !is_rustup(&self.program) {
            return None;
        }
        let toolchain = self.args.iter().take(1).filter(|arg| arg.starts_with('+')).count();
        let (toolchain, args) = self.args.split_at(toolchain);
        let rustup = Launcher {
            program: self.program.with_file_name("rustup"),
            args: toolchain.to_vec(),
            ..self.clone()
        };
        let answer =
            process::run(rustup.command().args(["which", "rustc"]), Duration::from_secs(60), interrupt)
                .ok()?;
        let program = PathBuf::from(answer.stdout.trim());
        (answer.succeeded() && program.is_file()).then(|| Launcher {
            program,
            args: args.to_vec(),
            ..self.clone()
        })
    }
}

/// A word that names a file from the current folder, as `./wrapper` or `wrapper.py` does, becomes absolute.
fn portable(words: &[String]) -> String {
    let anchored = |word: &String| {
        let names_a_file = word.contains(['/', '.']) && Path::new(word).exists();
        let absolute = std::path::absolute(word).ok().filter(|_| names_a_file);
        absolute.map_or_else(|| word.clone(), |path| path.display().to_string())
    };
    // shlex would also quote the `=` of every flag.
    let is_plain = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || "+-=_./:,".contains(c));
    let quoted = |word: String| match shlex::try_quote(&word) {
        Ok(quoted) if word.is_empty() || !is_plain(&word) => quoted.into_owned(),
        Ok(_) | Err(_) => word,
    };
    words.iter().map(anchored).map(quoted).join(" ")
}

/// rustup's proxies are links, hard or symbolic, to the `rustup` beside them.
fn is_rustup(program: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(&program.with_file_name("rustup")).is_some_and(|rustup| Some(rustup) == identity(program))
}
