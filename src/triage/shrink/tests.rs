use itertools::Itertools;

use super::*;
use crate::model::Class;
use crate::text::{print_rust, read_rust};
use crate::{generate, machine, model};

fn read(text: &str) -> Program {
    read_rust(text).unwrap().program
}

/// The class of the one error that `nll` finds.
fn only_error(program: &Program) -> Option<Class> {
    let typed = elaborate(program, Edition::default()).ok().filter(|typed| typed.errors.is_empty())?;
    model::nll::check(&typed).rejections().iter().map(|rejection| rejection.class).exactly_one().ok()
}

/// The smallest program that has the same one error, as Rust.
fn minimized(mut program: Program) -> String {
    let class = only_error(&program);
    assert!(class.is_some());
    while let Some((_, smaller)) =
        Candidates::default().of(&program, 0).find(|(_, it)| only_error(it) == class)
    {
        program = smaller;
    }
    print_rust(&canonical_names(&program)).text
}

#[test]
fn one_mistake_in_any_wrapping_shrinks_to_one_program() {
    let plain = "fn main() { let mut x = 1; let r = &x; x = 2; r; }";
    let wrapped = [
        "fn main() { let mut x = (true, [5u8, 6]); let r = &x.1[1]; for i in 0..3 { if i > 1 { x.1[0] = 2; } } println!(\"{}\", r); }",
        "struct P<'a, T> { n: T, r: &'a u32 }
         impl<'a, T> P<'a, T> { fn get(&self) -> u32 { *self.r } }
         fn make<'a, T>(n: T, r: &'a u32) -> P<'a, T> { P { n, r } }
         fn main() { let mut x = Box::new(7); let p = make(false, &*x); *x = 3; p.get(); }",
        "enum E<'a> { A(u8, &'a u64), B }
         fn work(mut x: u64) -> u64 { let e = E::A(1, &x); x += 1; match e { E::A(_, r) => *r, E::B => 0 } }
         fn main() { work(4); }",
    ];
    let expected = minimized(read(plain));
    assert_eq!(expected.lines().count(), 6, "{expected}");
    for text in wrapped {
        assert_eq!(minimized(read(text)), expected);
    }
}

#[test]
fn generated_programs_with_one_error_shrink_to_a_few_lines() {
    let programs = (0..).map(|index| generate::from_seed(33, index, Edition::default())).take(200);
    let rejected: Vec<Program> = programs.filter(|program| only_error(program).is_some()).take(6).collect();
    assert_eq!(rejected.len(), 6);
    for text in rejected.into_iter().map(minimized) {
        assert!(text.lines().count() <= 15, "{text}");
    }
}

#[test]
fn candidates_are_smaller_numbered_distinct_and_well_typed() {
    for program in (0..3).map(|index| generate::from_seed(34, index, Edition::default())) {
        let mut candidates = Candidates::default();
        let (positions, found): (Vec<_>, Vec<_>) = candidates.of(&program, 0).unzip();
        assert!(found.len() > 20 && found.iter().all_unique() && found.iter().all(is_well_typed));
        assert!(found.iter().map(size).is_sorted());
        assert_eq!(candidates.of(&program, 0).count(), 0);
        let resumed = Candidates::default().of(&program, positions[3]).next();
        assert_eq!(resumed, Some((positions[3], found[3].clone())));
        for candidate in found {
            let mut numbered = candidate.clone();
            numbered.number();
            assert!(size(&candidate) < size(&program) && numbered == candidate);
        }
    }
}

#[test]
fn edits_are_mostly_well_typed_and_can_be_resumed() {
    for program in (0..3).map(|index| generate::from_seed(34, index, Edition::default())) {
        let program = with_unique_names(&program);
        let from = |skip| edited(program.clone(), Facts::of(&program), skip).collect_vec();
        let found = from(0);
        assert_eq!(from(3), found[3..]);
        assert!(2 * found.iter().filter(|it| is_well_typed(it)).count() > found.len());
    }
}

#[test]
fn programs_of_one_shape_get_equal_names() {
    let one = read(
        "struct Pair<'x, A> { left: &'x A } enum Side { L(u32), R { left: u32 } }
         impl Side { fn flip(self) -> Side { match self { Side::L(n) | Side::R { left: n } => Self::L(n) } } }
         fn helper<'q>(p: Pair<'q, u32>) -> u32 { *p.left }
         fn main() { let helper2 = 5; 'outer: loop { helper(Pair { left: &helper2 }); break 'outer; } Side::flip(Side::L(3)); }",
    );
    let other = read(
        "fn main() { let f0 = 8; 'x: loop { a(S1 { x1: &f0 }); break 'x; } T::go(T::V1(9)); }
         fn a<'z>(a: S1<'z, u32>) -> u32 { *a.x1 }
         enum T { V1(u32), V0 { y: u32 } } struct S1<'y, T> { x1: &'y T }
         impl T { fn go(self) -> T { match self { T::V1(k) | T::V0 { y: k } => Self::V1(k) } } }",
    );
    assert_eq!(print_rust(&canonical_names(&one)).text, print_rust(&canonical_names(&other)).text);
    assert!(is_well_typed(&canonical_names(&one)));
}

#[test]
fn canonical_names_keep_the_verdict_and_the_run_and_are_a_fixed_point() {
    let behaviour = |program: &Program| {
        let typed = elaborate(program, Edition::default()).unwrap();
        let run = machine::run(&typed, &machine::Options::default()).ok();
        // `{:?}` prints the names of types and fields.
        let run = run.map(|run| (std::mem::discriminant(&run.end), run.output.lines().count()));
        (typed.errors.len(), model::nll::check(&typed).rejections().len(), run)
    };
    for program in (0..200).map(|index| generate::from_seed(35, index, Edition::default())) {
        let canonical = canonical_names(&program);
        assert_eq!(behaviour(&canonical), behaviour(&program), "{}", print_rust(&canonical).text);
        assert_eq!(print_rust(&canonical_names(&canonical)).text, print_rust(&canonical).text);
    }
}
