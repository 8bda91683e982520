use itertools::Itertools;

use super::*;
use crate::elaborate::elaborate;
use crate::text;

fn space(bounds: &str, def: Option<u32>) -> Space {
    Space::new(bounds.parse().unwrap(), def)
}

fn by_classes(tree: &Tree<Space>, range: Range<u128>) -> Census {
    Counter::new(tree, Runs::All).count(range, &|| {}).unwrap()
}

fn walked(tree: &Tree<Space>, range: Range<u128>) -> Census {
    tree.programs(range).map(|program| one_by_one(&program)).sum()
}

#[test]
fn the_spaces_have_the_sizes_of_tables_1_and_2() {
    for (bounds, def, size, ignored) in [
        ("1,1,1,1", None, 54, Some(12)),
        ("1,1,1,2", None, 2970, Some(1360)),
        ("1,1,2,2", None, 9147600, Some(6428212)),
        ("1,2,2,2", None, 1766058600, Some(1471593416)),
        ("2,2,2,2", None, 2217326832, Some(1822114504)),
        ("1,2,2,2", Some(2), 9332, Some(3640)),
        ("2,2,2,2", Some(2), 22824, Some(8144)),
        ("1,2,2,3", Some(2), 182401748, Some(117782248)),
        ("1,3,2,3", Some(2), 418496660, Some(271930568)),
        ("1,2,2,2", Some(3), 21432, Some(8344)),
        ("2,2,2,2", Some(3), 82360, Some(29264)),
        ("1,2,2,3", Some(3), 500246168816, None),
    ] {
        let space = space(bounds, def);
        assert_eq!(space.tree().unwrap().size(), size, "{space}");
        let compared = space.comparable().tree().unwrap().size();
        assert!(ignored.is_none_or(|ignored| ignored == size - compared), "{space}: {compared} are compared");
    }
}

/// The last row is the one that L-Borrow as printed gets wrong.
#[test]
fn classes_give_the_valid_counts_of_table_1() {
    for (bounds, def, valid) in [
        ("1,1,2,2", None, 260),
        ("2,2,2,2", None, 37028),
        ("2,2,2,2", Some(3), 10054),
        ("1,3,2,3", Some(2), 876174),
    ] {
        let tree = space(bounds, def).tree().unwrap();
        let census = Counter::new(&tree, Runs::WellTyped).count(0..tree.size(), &|| {}).unwrap();
        assert_eq!(
            (census.size, census.valid, census.false_neg),
            (tree.size(), valid, 0),
            "{bounds} {def:?}"
        );
    }
}

#[test]
fn classes_count_what_the_plain_walk_counts() {
    for (bounds, def) in [("2,1,1,2", None), ("1,1,3,1", None), ("1,2,2,2", Some(3)), ("1,3,1,3", Some(1))] {
        let tree = space(bounds, def).tree().unwrap();
        assert_eq!(by_classes(&tree, 0..tree.size()), walked(&tree, 0..tree.size()), "{bounds} {def:?}");
    }
}

#[test]
fn classes_count_any_run_of_a_large_space_as_the_plain_walk_does() {
    for (bounds, def) in [("1,3,2,3", Some(2)), ("1,2,3,2", Some(4)), ("1,2,2,2", None)] {
        let tree = space(bounds, def).tree().unwrap();
        let mut counter = Counter::new(&tree, Runs::All);
        for start in (0..20).map(|part| tree.size() / 20 * part) {
            let range = start..start + 500;
            assert_eq!(
                counter.count(range.clone(), &|| {}).unwrap(),
                walked(&tree, range),
                "{bounds} from {start}"
            );
        }
    }
}

#[test]
fn a_forecast_is_near_the_number_of_classes() {
    let tree = space("1,1,1,8", Some(1)).tree().unwrap();
    let (mut counter, classes) = (Counter::new(&tree, Runs::All), std::cell::Cell::new(0.0));
    let forecast = counter.forecast();
    counter.count(0..tree.size(), &|| classes.set(classes.get() + 1.0)).unwrap();
    assert!((0.5..2.0).contains(&(forecast.classes / classes.get())), "{forecast:?} for {classes:?}");
}

#[test]
fn programs_are_distinct_and_survive_printing() {
    let tree = space("1,2,2,2", Some(2)).tree().unwrap();
    assert!(tree.programs(0..tree.size()).all_unique());
    for program in tree.programs(0..tree.size()).step_by(23) {
        let printed = text::print_featherweight(&program).unwrap();
        assert_eq!(text::read_featherweight(&printed).unwrap().program, program, "{printed}");
    }
}

#[test]
fn a_space_that_cannot_be_counted_is_refused_with_its_size() {
    for (bounds, def, size) in [
        ("9,9,9,9", None, "at least 10^"),
        ("4294967295,4294967295,4294967295,4294967295", Some(u32::MAX), "at least 10^"),
        ("1,1,1000,1", None, "nests more than"),
        ("1000000,1,1,1", None, "6000048 programs"),
    ] {
        let refusal = space(bounds, def).tree().err().unwrap();
        assert!(refusal.contains(size), "{refusal}");
    }
}

#[test]
fn core_programs_are_distinct_and_well_typed() {
    // Size 1 is `let x = 0`. Size 2 adds a pair, a block, an `if`, and five second statements.
    assert_eq!([1, 2].map(|size| Tree::new(Core(size)).unwrap().size()), [1, 9]);
    let tree = Tree::new(Core(4)).unwrap();
    assert!(tree.programs(0..tree.size()).all_unique());
    for program in tree.programs(0..tree.size()) {
        let errors = elaborate(&program, Edition::default()).unwrap().errors;
        assert!(errors.is_empty(), "{}", text::print_rust(&program).text);
    }
}
