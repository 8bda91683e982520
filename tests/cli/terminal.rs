//! Colour, closed pipes and shell completions, in every command.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};

use crate::{CONFLICT, Ran, Sandbox};

/// A quick use of each command that has something to say, with its status. Later ones use what earlier ones leave.
const USES: &[(&str, i32)] = &[
    ("help", 0),
    ("check bad.rs", 1),
    ("run --trace bad.rs", 1),
    ("print bad.rs --to oxide", 0),
    ("diff --no-run --verbose bad.rs", 0),
    ("minimize --no-run --time 0s bad.rs", 0),
    ("gen --json --count 1 --out programs", 0),
    ("fuzz --seed 1 --programs 5 --no-run --minimize-time 0s --jobs 1 --out store", 0),
    ("triage store", 0),
    ("report --no-nightly --no-run bad.rs", 0),
    ("enumerate --space 1,1,1,1", 0),
    ("soundness --model nll --seed 1 --programs 5", 0),
    ("suite .", 2),
    ("completions bash", 0),
];

fn commands() -> BTreeSet<String> {
    let help = Sandbox::new().run("--help").ends_with(0).stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    listed.map(|line| line.split_whitespace().next().unwrap().to_owned()).collect()
}

#[test]
fn every_command_is_tried_here() {
    let tried = USES.iter().map(|(arguments, _)| arguments.split(' ').next().unwrap().to_owned());
    assert_eq!(tried.collect::<BTreeSet<_>>(), commands());
}

#[test]
fn a_closed_pipe_changes_no_status_and_brings_no_complaint() {
    let sandbox = Sandbox::new().with("bad.rs", CONFLICT);
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for &(arguments, status) in USES {
        let ran = Ran::from(sandbox.command(arguments).stdout(closed()).output().unwrap()).ends_with(status);
        assert!(!ran.stderr.contains("pipe") && !ran.stderr.contains("panicked"), "{}", ran.stderr);
        let both = sandbox.command(arguments).stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(both.code(), Some(status), "{arguments}");
        sandbox.assert_tidy();
    }
}

#[test]
fn no_color_wins_over_anything_that_asks_for_colour() {
    let sandbox = Sandbox::new().with("bad.rs", CONFLICT);
    let is_coloured = |arguments: &str, no_color: &str| {
        let mut command = sandbox.command(arguments);
        let output = command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
        output.stdout.contains(&0x1b) || output.stderr.contains(&0x1b)
    };
    for arguments in ["help", "check bad.rs", "run bad.rs", "check --no-such-flag"] {
        assert!(is_coloured(arguments, ""), "{arguments}");
    }
    for arguments in USES.iter().map(|(arguments, _)| *arguments).chain(["check --no-such-flag"]) {
        assert!(!is_coloured(arguments, "1"), "{arguments}");
    }
}

#[test]
fn bash_completes_commands_and_values() {
    let script = Sandbox::new().run("completions bash").ends_with(0).stdout;
    let sandbox = Sandbox::new().with("oxidiff.bash", script);
    let complete = |words: &str| {
        let call = format!(
            "source oxidiff.bash; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _oxidiff oxidiff ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[@]}}"
        );
        Ran::from(Command::new("bash").args(["-c", &call]).current_dir(sandbox.path("")).output().unwrap())
            .stdout
    };
    assert_eq!(complete("oxidiff mini"), "minimize\n");
    assert_eq!(complete("oxidiff check --model n"), "nll\n");
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.run(&format!("completions {shell}")).ends_with(0).stdout.contains("minimize-time"));
    }
}
