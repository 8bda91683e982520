//! `--model oxide-2018` and `--model flux` through the binary. The tests named `with_z3_…` need the real solver:
//! `cargo test with_z3 -- --ignored`. The others put a script in its place, or nothing.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;

const UP: &str = "#[flux::sig(fn(x: i32[@n]) -> i32[n + 1])]\nfn up(x: i32) -> i32 { x + 1 }\n\
                  fn main() { println!(\"{}\", up(1)); }\n";

/// A folder to run in, whose `bin` comes first on `PATH`.
struct Sandbox {
    folder: TempDir,
    path: OsString,
}

impl Sandbox {
    fn new() -> Sandbox {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join("bin")).unwrap();
        let inherited = std::env::var_os("PATH").unwrap();
        let folders = [folder.path().join("bin")].into_iter().chain(std::env::split_paths(&inherited));
        Sandbox { path: std::env::join_paths(folders).unwrap(), folder }
    }

    fn file(self, name: &str, text: &str) -> Sandbox {
        fs::write(self.folder.path().join(name), text).unwrap();
        self
    }

    fn script(self, name: &str, body: &str) -> Sandbox {
        let name = format!("bin/{name}");
        let sandbox = self.file(&name, &format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(sandbox.folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
        sandbox
    }

    /// A solver that gives one answer to every query, and notes each time that it is started.
    fn solver_that_says(self, answer: &str) -> Sandbox {
        let reply = format!("case $line in '(echo'*) echo {answer}; echo end-of-answer;; esac");
        self.script("z3", &format!("echo >> starts; while read -r line; do {reply}; done"))
    }

    fn run(&self, args: &str) -> Output {
        let mut oxidiff = cargo_bin_cmd!("oxidiff");
        oxidiff
            .current_dir(self.folder.path())
            .env("PATH", &self.path)
            .args(args.split(' '))
            .output()
            .unwrap()
    }

    /// The last line of JSON.
    fn json(&self, args: &str) -> Value {
        let output = self.run(&format!("{args} --json"));
        let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter().flatten();
        lines.last().unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)))
    }
}

#[test]
fn a_lexical_loan_is_a_difference_until_it_is_dropped() {
    let program = |between| format!("fn main() {{ let mut n = 1; let r = &mut n; {between} let s = &n; }}");
    let sandbox = Sandbox::new().file("held.rs", &program("")).file("dropped.rs", &program("drop(r);"));
    let sandbox = sandbox.file("boxed.rs", "fn main() { let b = Box::new(1); }");
    let diff = |file| sandbox.json(&format!("diff --no-run --model oxide-2018 {file}"));
    assert_eq!(diff("held.rs")["bucket"], "oxide-2018-t-borrowimm");
    assert_eq!(diff("dropped.rs")["outcome"], "agree");
    assert_eq!(diff("boxed.rs")["outcome"], "unsupported");
}

#[test]
fn what_the_draft_accepts_runs_without_a_fault() {
    let outcome = Sandbox::new().json("soundness --model oxide-2018 --seed 3 --programs 1000");
    assert!(
        outcome["accepted"].as_u64() > Some(100) && outcome["rejected"].as_u64() > Some(100),
        "{outcome}"
    );
    assert_eq!(outcome["counterexample"], Value::Null);
}

#[test]
fn without_the_solver_only_flux_refuses() {
    let sandbox = Sandbox { path: OsString::new(), ..Sandbox::new().file("up.rs", UP) };
    for command in ["check up.rs", "diff up.rs", "fuzz --programs 1", "soundness"] {
        let output = sandbox.run(&format!("{command} --model flux"));
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("install z3"), "{command}");
    }
    assert_eq!(sandbox.json("check --model oxide-2018 up.rs")["verdict"], "accept");
    assert_eq!(sandbox.json("check --model nll up.rs")["verdict"], "accept");
}

#[test]
fn the_compiler_never_sees_a_signature() {
    let spy =
        "for arg; do case $arg in *.rs) grep -q flux \"$arg\" && exit 7;; esac; done; exec rustc \"$@\"";
    let sandbox = Sandbox::new().file("up.rs", UP).script("spy", spy);
    assert_eq!(sandbox.json("diff --rustc spy up.rs")["outcome"], "agree");
}

#[test]
fn signatures_survive_both_printers() {
    let sandbox = Sandbox::new();
    sandbox.run("gen --model flux --count 20 --out .");
    for number in 0..20 {
        let signatures = |text: &str| -> Vec<String> {
            text.lines().filter(|line| line.starts_with("#[flux::sig")).map(str::to_owned).collect()
        };
        let written =
            signatures(&fs::read_to_string(sandbox.folder.path().join(format!("{number}.rs"))).unwrap());
        assert!(!written.is_empty());
        for command in [format!("print {number}.ox --to rust"), format!("print {number}.rs --to oxide")] {
            assert_eq!(signatures(&String::from_utf8_lossy(&sandbox.run(&command).stdout)), written);
        }
    }
}

#[test]
fn a_malformed_signature_is_an_error_on_its_line() {
    let deep = format!("fn(x: i32[{}1{}])", "(".repeat(200), ")".repeat(200));
    for (sig, verdict) in [
        ("fn(x: i32[@])", "error"),
        ("fn(x: i32", "error"),
        ("fn(x: Foo)", "unsupported"),
        (&deep, "unsupported"),
    ] {
        let sandbox = Sandbox::new().file("bad.rs", &format!("\n#[flux::sig({sig})]\nfn f(x: i32) {{}}"));
        let line = sandbox.json("check bad.rs");
        assert_eq!((&line["verdict"], &line["errors"][0]["line"]), (&verdict.into(), &2.into()), "{line}");
    }
}

#[test]
fn an_undecided_obligation_is_no_verdict() {
    let sandbox = Sandbox::new().file("up.rs", &UP.replace("x + 1", "1 + x")).solver_that_says("unknown");
    assert_eq!(sandbox.json("check --model flux up.rs")["verdict"], "unsupported");
}

#[test]
fn a_solver_that_proves_everything_is_caught() {
    let sandbox = Sandbox::new().solver_that_says("unsat");
    let summary =
        sandbox.json("fuzz --model flux --seed 1 --programs 30 --no-run --minimize-time 1s --out runs");
    let finding = &summary["findings"][0];
    assert_eq!((&finding["kind"], &finding["symptom"]), (&"model-unsound".into(), &"fault:flux".into()));
    let refined = Path::new(finding["dir"].as_str().unwrap()).join("refined.rs");
    assert_eq!(fs::read_to_string(sandbox.folder.path().join("starts")).unwrap().lines().count(), 1);
    assert_eq!(sandbox.json(&format!("diff --model flux {}", refined.display()))["kind"], "model-unsound");
}

#[test]
#[ignore = "needs z3"]
fn with_z3_a_rejection_has_its_obligation_and_a_counterexample() {
    let wrong = UP.replace("{ x + 1 }", "{ if x == -7 { x } else { x + 1 } }");
    let line = Sandbox::new().file("up.rs", &wrong).json("check --model flux up.rs");
    assert_eq!(
        line["errors"][0]["message"],
        "cannot prove `n == n + 1` for the result; counterexample: n = -7"
    );
}

#[test]
#[ignore = "needs z3"]
fn with_z3_an_overflow_is_outside_the_theorem() {
    let sandbox = Sandbox::new().file("up.rs", &UP.replace("up(1)", "up(2147483647)"));
    assert_eq!(sandbox.json("diff --model flux up.rs")["outcome"], "agree");
}

#[test]
#[ignore = "needs z3"]
fn with_z3_a_third_of_the_refined_programs_are_accepted_and_keep_their_promise() {
    let summary =
        Sandbox::new().json("fuzz --model flux --seed 2 --programs 150 --minimize-time 0s --out runs");
    assert!((50..140).contains(&summary["both_accept"].as_u64().unwrap()), "{summary}");
    assert_eq!(summary["runs"], summary["both_accept"]);
    assert_eq!(
        (&summary["findings"], &summary["own_faults"]),
        (&Value::Array(vec![]), &Value::Array(vec![]))
    );
}
