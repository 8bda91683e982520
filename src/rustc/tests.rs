use std::time::Duration;

use super::*;
use crate::model::Class;
use crate::syntax::Edition;

const VALID: &str = "fn main() {}\n";
const MOVED: &str = "fn main() {\n    let a = Box::new(1);\n    drop(a);\n    println!(\"{}\", a);\n}\n";
const ILL_TYPED: &str = "fn main() {\n    let a: bool = 1;\n}\n";
const UNCLOSED: &str = "fn main() {\n";
const TRIGGER: &str = "fn f(r: &mut &mut u32) {\n    **r = 1;\n}\n";

fn compiler(command: &str) -> Compiler {
    Compiler::probe(command, Edition::default(), Duration::from_secs(60), &Interrupt::default()).unwrap()
}

fn faulty(fault: &str) -> Compiler {
    compiler(&format!("'{}/tests/cli/faulty-rustc' {fault}", env!("CARGO_MANIFEST_DIR")))
}

fn errors(compiled: &Compiled) -> Vec<(Class, usize)> {
    compiled.errors().iter().map(|error| (error.class(), error.line)).collect()
}

#[test]
fn an_error_in_a_macro_has_the_line_of_its_own_program() {
    let answers = compiler("rustc").check(&[VALID, MOVED, VALID, MOVED]).unwrap();
    assert_eq!([&answers[0], &answers[2]], [&Compiled::Accepted; 2]);
    assert_eq!(errors(&answers[3]), [(Class::Moved, 4)]);
    assert_eq!(answers[3].errors()[0].other_lines, answers[1].errors()[0].other_lines);
    assert!(answers[3].errors()[0].other_lines.contains(&3));
}

#[test]
fn programs_that_share_show_keep_their_own_errors() {
    use super::batch::{Batch, SHOW};
    let generated = (0..20).map(|index| crate::generate::from_seed(1, index, Edition::default()));
    assert!(generated.into_iter().any(|program| crate::text::print_rust(&program).text.contains(SHOW)));

    let [valid, ill_typed] = ["1", "true"].map(|value| format!("{SHOW}fn main() {{ show({value}) }}\n"));
    let programs = [&*valid, &ill_typed, "fn main() { show(1) }\n", &format!("{SHOW}{MOVED}")];
    assert_eq!(Batch::for_checking(&programs).text.matches(SHOW).count(), 1);
    let answers = compiler("rustc").check(&programs).unwrap();
    let expected = [vec![], vec![(Class::Type, 2)], vec![(Class::Type, 1)], vec![(Class::Moved, 5)]];
    assert_eq!(Vec::from_iter(answers.iter().map(errors)), expected);
}

#[test]
fn an_error_that_stops_the_compiler_early_hides_no_other() {
    for (compiler, early) in [(faulty("hide-behind-type-errors"), ILL_TYPED), (compiler("rustc"), UNCLOSED)] {
        let answers = compiler.check(&[MOVED, early, VALID, MOVED]).unwrap();
        assert_eq!([errors(&answers[0]), errors(&answers[3])], [[(Class::Moved, 4)]; 2]);
        assert!(matches!(answers[1], Compiled::Rejected { borrow_checked: false, .. }), "{:?}", answers[1]);
        assert_eq!(answers[2], Compiled::Accepted);
    }
}

#[test]
fn a_crash_is_traced_to_its_programs_and_the_rest_are_judged() {
    let answers = faulty("crash").check(&[VALID, TRIGGER, MOVED, VALID, TRIGGER]).unwrap();
    let crashed: Vec<bool> = answers.iter().map(|answer| matches!(answer, Compiled::Crashed(_))).collect();
    assert_eq!(crashed, [false, true, false, false, true]);
    assert_eq!(errors(&answers[2]), [(Class::Moved, 4)]);
    let Compiled::Crashed(crash) = &answers[1] else { unreachable!() };
    assert_eq!(crash.message, "compiler/planted/src/lib.rs:1:1: planted crash");
}

#[test]
fn a_program_that_ends_the_binary_does_not_cost_the_others_their_runs() {
    let programs = [
        "fn main() { print!(\"first\"); }",
        "fn main() { println!(\"second\"); std::process::abort() }",
        "fn main() { println!(\"third\"); panic!() }",
        "fn main() { println!(\"{}\", std::hint::black_box(255u8) + 1); }",
    ];
    let ran = |output: &str, ending| Executed::Ran(Execution { output: output.to_owned(), ending });
    let compiler = compiler("rustc");
    let plain = compiler.execute(&programs, Profile::Plain).unwrap();
    let aborted = ran("second\n", Ending::Died("signal: 6 (SIGABRT)".to_owned()));
    assert_eq!(
        plain,
        [
            ran("first", Ending::Returned),
            aborted,
            ran("third\n", Ending::Panicked),
            ran("", Ending::Panicked)
        ]
    );
    assert_eq!(
        compiler.execute(&programs[2..], Profile::Optimized).unwrap()[1],
        ran("0\n", Ending::Returned)
    );
}

#[test]
fn polonius_is_told_from_nll_and_from_a_lost_error() {
    assert!(compiler("env RUSTC_BOOTSTRAP=1 rustc -Zpolonius=next").polonius);
    assert!(!faulty("drop-code").polonius);
}
