use super::*;
use crate::elaborate::{annotate, elaborate};
use crate::syntax::walk::read::{self, Visitor};
use crate::syntax::{Edition, NodeId, Site};
use crate::{generate, machine, model};

#[test]
fn any_term_comes_back_from_oxide() {
    for seed in 0..3000 {
        let term = terms::program(seed, true);
        assert_same(&from_oxide(&print_oxide(&term).text), &term);
    }
}

#[test]
fn any_term_that_rust_can_spell_comes_back_from_rust() {
    for seed in 0..3000 {
        let term = terms::program(seed, false);
        assert_same(&from_rust(&print_rust(&term).text), &term);
    }
}

#[test]
fn generated_programs_come_back_from_oxide_with_and_without_annotations() {
    for index in 0..300 {
        let mut program = generate::from_seed(31, index, Edition::default());
        assert_same(&from_oxide(&print_oxide(&program).text), &program);
        annotate(&mut program, Edition::default());
        assert_same(&from_oxide(&print_oxide(&program).text), &program);
    }
}

#[test]
fn a_generated_program_read_back_from_rust_has_the_same_verdict_and_output() {
    let behaviour = |program: &Program| {
        let typed = elaborate(program, Edition::default()).expect("a generated program is supported");
        let verdict = model::nll::check(&typed);
        let classes: Vec<_> = verdict.rejections().iter().map(|rejection| rejection.class).collect();
        let run = machine::run(&typed, &machine::Options::default()).ok();
        (classes, run.map(|run| (std::mem::discriminant(&run.end), run.output)))
    };
    for index in 0..500 {
        let program = generate::from_seed(32, index, Edition::default());
        let text = print_rust(&program).text;
        assert_eq!(behaviour(&from_rust(&text)), behaviour(&program), "{text}");
    }
}

#[test]
fn printers_and_readers_put_every_node_on_the_same_lines() {
    struct Nodes(Vec<NodeId>);
    impl Visitor for Nodes {
        fn id(&mut self, id: &NodeId) {
            self.0.push(*id);
        }
    }
    for seed in 0..200 {
        let term = terms::program(seed, false);
        let mut nodes = Nodes(Vec::new());
        read::program(&mut nodes, &term);
        let (oxide, rust) = (print_oxide(&term), print_rust(&term));
        for (printed, parsed) in [(&oxide, read_oxide(&oxide.text)), (&rust, read_rust(&rust.text))] {
            let source = parsed.unwrap().source;
            for site in nodes.0.iter().map(|&node| Site::Node(node)) {
                assert!(!printed.span(site).is_empty());
                assert_eq!(printed.lines(site), source.lines(site), "{site:?} in\n{}", printed.text);
            }
        }
    }
}
