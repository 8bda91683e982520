//! Input as people save it: each form, for each kind of file, in each command that reads one.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{CONFLICT, Ran, Sandbox, faulty};

/// Each has a comment that a code page can spell, and a conflict on line 4 or 5.
fn samples() -> [(&'static str, String); 3] {
    let oxide = "let a: u32 = 1;\nlet r = &shrd a;\nif true {\n    a := 2;\n}\n*r;\n";
    let featherweight = "{\n    let mut a = box 1;\n    let mut r = &a;\n    a = box 2;\n    r;\n}\n";
    [("rs", CONFLICT), ("ox", oxide), ("fr", featherweight)]
        .map(|(extension, text)| (extension, text.replacen('\n', " // caf\u{e9}\n", 1)))
}

/// The same text in each form, the plain one first.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("plain", text.into()),
        ("mark", format!("\u{feff}{text}").into()),
        ("crlf", windows.clone().into()),
        ("cr", text.replace('\n', "\r").into()),
        ("tabs", text.replace("    ", "\t").into()),
        ("unended", text.trim_end().into()),
        ("dos", format!("{windows}\u{1a}").into()),
        ("page", windows.chars().map(|character| character as u8).collect()),
        ("little", utf16(&marked, u16::to_le_bytes)),
        ("big", utf16(&marked, u16::to_be_bytes)),
        ("little-unmarked", utf16(&windows, u16::to_le_bytes)),
        ("big-unmarked", utf16(&windows, u16::to_be_bytes)),
        ("wide", marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
    ]
}

/// The form that is furthest from the plain one.
fn utf16(text: &str) -> Vec<u8> {
    forms(text).into_iter().find(|(name, _)| *name == "little").unwrap().1
}

impl Sandbox {
    fn feed(&self, arguments: &str, input: &[u8]) -> Ran {
        let mut command = self.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

/// The JSON lines, but for the name of the file.
fn results(ran: &Ran) -> Vec<Value> {
    let mut lines = ran.lines();
    lines.iter_mut().for_each(|line| drop(line.as_object_mut().unwrap().remove("file")));
    lines
}

#[test]
fn every_form_of_a_program_gets_the_same_verdicts() {
    for (extension, text) in samples() {
        let (mut sandbox, mut files) = (Sandbox::new(), Vec::new());
        for (name, bytes) in forms(&text) {
            files.push(format!("{name}.{extension}"));
            sandbox = sandbox.with(&files[files.len() - 1], bytes);
        }
        files.push(format!("d\u{e9}j\u{e0} vu.{}", extension.to_uppercase()));
        let sandbox = sandbox.with(&files[files.len() - 1], &text);
        let names = shlex::try_join(files.iter().map(String::as_str)).unwrap();

        let checked = results(&sandbox.run(&format!("check --json {names}")).ends_with(1));
        assert_eq!(checked, vec![checked[0].clone(); files.len()]);
        assert_eq!(checked[0]["errors"][0]["line"], 4);
        let compared = results(&sandbox.run(&format!("diff --json --no-run {names}")).ends_with(0));
        assert_eq!(compared, vec![compared[0].clone(); files.len()]);
        assert_eq!(compared[0]["outcome"], "agree");
    }
}

#[test]
fn every_command_takes_another_form_and_standard_input() {
    for (extension, text) in samples() {
        let (plain, saved) = (format!("plain.{extension}"), format!("saved.{extension}"));
        let sandbox = Sandbox::new().with(&plain, &text).with(&saved, utf16(&text));
        for command in ["check", "run", "print --to oxide", "diff --no-run", "minimize --no-run --time 0s"] {
            let expected = sandbox.run(&format!("{command} --json {plain}"));
            assert!(expected.status < 2 && expected.lines().len() == 1, "{}", expected.stderr);
            for file in [&saved, "-"] {
                let input = if file == "-" { utf16(&text) } else { Vec::new() };
                let ran = sandbox.feed(&format!("{command} --json {file}"), &input);
                assert_eq!(results(&ran.ends_with(expected.status)), results(&expected), "{command} {file}");
            }
        }
    }
}

#[test]
fn a_report_is_made_from_standard_input_and_again_from_a_case_that_was_saved_anew() {
    let report = format!("report --json --no-nightly --no-run --edition 2021 {}", faulty("drop-code"));
    let sandbox = Sandbox::new();
    let first = sandbox.feed(&format!("{report} --minimize-time 0s -"), &utf16(CONFLICT)).ends_with(1).last();
    let dir = first["dir"].as_str().unwrap();
    let case = format!("{dir}/case.rs");
    let saved = utf16(&sandbox.read(&case));
    assert_eq!(sandbox.with(&case, saved).run(&format!("{report} {dir}")).ends_with(1).last(), first);
}

#[test]
fn seeds_are_read_in_any_form() {
    let generated = |bytes: Vec<u8>| {
        let sandbox = Sandbox::new();
        std::fs::create_dir(sandbox.path("seeds")).unwrap();
        let sandbox = sandbox.with("seeds/a b.RS", bytes);
        assert_eq!(sandbox.run("gen --count 20 --seeds seeds --out out").ends_with(0).stderr, "");
        (0..20).map(|index| sandbox.read(format!("out/{index}.rs"))).collect::<Vec<_>>()
    };
    assert_eq!(generated(utf16(CONFLICT)), generated(CONFLICT.into()));
}

#[test]
fn the_language_of_standard_input_is_said_or_given() {
    // A variable is mutable in Oxide, and not in Rust.
    let both = b"fn main() { let a = 1; a = 2; }";
    let sandbox = Sandbox::new().with("notes.txt", both);
    for pipe in ["-", "/dev/stdin"] {
        assert!(
            sandbox
                .feed(&format!("check --model nll {pipe}"), both)
                .ends_with(1)
                .stderr
                .contains("read as Rust;")
        );
    }
    assert_eq!(sandbox.feed("check --model nll --from oxide -", both).ends_with(0).stderr, "");
    sandbox.run("check notes.txt").complains_of("--from");
    sandbox.run("check --model nll --from oxide notes.txt").ends_with(0);
    sandbox.feed("check -", b"fn main() { unsafe {} }").complains_of("an `unsafe` block");
    sandbox.feed("check -", b"letprov<'r> {\n let a = ;\n}").complains_of("line 2, column 10");
    sandbox.feed("run -", b"fn f() -> box int { box 1 } { f() }").ends_with(0);
    sandbox.feed("check -", b"").complains_of("-: it is empty");
    sandbox.feed("check - -", both).complains_of("only once");
}

#[test]
fn what_cannot_be_decoded_is_named() {
    let sandbox = Sandbox::new()
        .with("string.rs", b"fn main() {\n    println!(\"caf\xe9\");\n}")
        .with("string.ox", b"\nprintln!(\"caf\xe9\");")
        .with("name.rs", b"fn main() {\n    let caf\xe9 = 1;\n}")
        .with("name.fr", b"{\n    let mut caf\xe9 = 1\n}")
        .with("quote.rs", "fn main() { \u{201c}a\u{201d}; }")
        .with("known.csv", b"PK\x03\x04")
        .with("real.rs", "fn main() { println!(\"\u{fffd}\"); }");
    for file in ["string.rs", "string.ox", "name.rs", "name.fr"] {
        let ran = sandbox.run(&format!("run {file}"));
        assert!(ran.stderr.contains("line 2"), "{}", ran.stderr);
        ran.complains_of("not UTF-8: save the file as UTF-8");
    }
    sandbox.run("check quote.rs").complains_of("unexpected character '\u{201c}'");
    sandbox.run("diff real.rs --known known.csv").complains_of("known.csv: it is a workbook");
    assert_eq!(sandbox.run("run real.rs").ends_with(0).stdout, "\u{fffd}\n");
}

#[test]
fn every_form_of_a_table_makes_the_bug_known() {
    let table =
        "Bugs;;\nURL;Title;Symptom\nhttps://example.org/1;\"caf\u{e9}; or not\";missed:assign-conflict\n";
    let diff = format!("diff --json --no-run bad.rs {}", faulty("drop-code"));
    let mut sandbox = Sandbox::new().with("bad.rs", CONFLICT);
    sandbox.run(&diff).ends_with(1);
    for (name, bytes) in forms(table) {
        sandbox = sandbox.with("d\u{e9}j\u{e0} vu.CSV", bytes);
        let ran = sandbox.run(&format!("{diff} --known 'd\u{e9}j\u{e0} vu.CSV'"));
        assert_eq!(ran.ends_with(0).column("known"), json!(["https://example.org/1"]), "{name}");
    }
    sandbox.feed(&format!("{diff} --known -"), &utf16(table)).ends_with(0);
}
