//! The spaces hold the core calculus only, so the extensions are put to the reductions at random.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;
use crate::text;

const FUNCTIONS: &str = "
    fn first(mut p: &'a int, mut q: &'a int) -> &'a int { p }
    fn second(mut p: &'a mut int, mut q: &'a mut int) -> &'a mut int { q }
    fn set(mut p: &'a mut &'b int, mut q: &'b int) -> ε { *p = q; }
    fn inner(mut p: &'a &'b int, mut q: int) -> &'b int { !*p }
    fn put(mut p: &'a mut (&'b int, int), mut q: &'b int) -> ε { *p = (q, 1); }
    fn renew(mut p: &'a mut □int, mut q: int) -> ε { *p = box q; }
";

const START: &str = "let mut a = 0; let mut b = box 0; let mut c = &a;";

struct Writer(SplitMix64);

impl Writer {
    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.0.next_u32() as usize % choices.len()]
    }

    /// Replaces each `V` by a variable, `W` by an lval, `A` by a simple term and `T` by any.
    fn fill(&mut self, template: &str) -> String {
        let fill = |letter: char| {
            let choice = match letter {
                'V' => self.pick(&["a", "b", "c", "d", "e", "f"]),
                'W' => self.pick(&["V", "V", "V", "V", "*V", "*V", "**V", "V.0", "*V.0"]),
                'A' => self.pick(&["0", "box 0", "W", "!W", "&W", "&W", "&mut W", "&mut W"]),
                'T' => self.pick(&[
                    "A",
                    "A",
                    "A",
                    "A",
                    "box A",
                    "(A, A)",
                    "if true { A } else { A }",
                    "if false { A } else { A }",
                    "{ W = A; A }",
                    "first(A, A)",
                    "second(A, A)",
                    "inner(A, 0)",
                ]),
                other => return other.to_string(),
            };
            self.fill(choice)
        };
        template.chars().map(fill).collect()
    }

    fn statement(&mut self) -> String {
        let template = self.pick(&[
            "let mut V = T;",
            "let mut V = T;",
            "{ let mut V = T;",
            "W = T;",
            "W = T;",
            "!W;",
            "A == A;",
            "}",
            "if true { W = A; } else {}",
            "if false { W = A; } else { W = A; }",
            "set(A, A);",
            "put(A, A);",
            "renew(A, 0);",
        ]);
        self.fill(template)
    }
}

/// The program that `statements` start, if the rules accept it.
fn accepted(statements: &str) -> Option<Program> {
    let open = statements.matches('{').count().checked_sub(statements.matches('}').count())?;
    let text = format!("{FUNCTIONS} {{ {statements} {} }}", "}".repeat(open));
    let program = Program::of(&text::read_featherweight(&text).ok()?.program).unwrap();
    (check(&program, Rules::default()) == Verdict::Accept).then_some(program)
}

#[test]
fn what_the_extended_rules_accept_does_not_fault() {
    let mut runs = 0;
    for seed in 0..26 {
        let (mut writer, mut statements) = (Writer(SplitMix64::seed_from_u64(seed)), START.to_owned());
        for _ in 0..200 {
            let longer = format!("{statements}\n{}", writer.statement());
            let Some(program) = accepted(&longer) else { continue };
            assert_eq!(run(&program, u64::MAX, false).end, End::Value(None), "{longer}");
            (statements, runs) = (longer, runs + 1);
        }
    }
    assert!(runs > 200, "only {runs} programs were accepted");
}
