mod oxide;
mod printing;
mod round_trip;
mod rust;
mod terms;

use super::*;

fn from_oxide(text: &str) -> Program {
    read_oxide(text).unwrap_or_else(|error| panic!("{error}\n{text}")).program
}

fn from_rust(text: &str) -> Program {
    read_rust(text).unwrap_or_else(|error| panic!("{error}\n{text}")).program
}

/// Asserts that two programs are one term, and shows them as text if they are not.
#[track_caller]
fn assert_same(left: &Program, right: &Program) {
    assert_eq!(print_oxide(left).text, print_oxide(right).text);
    assert_eq!(left, right);
}
