//! `--seeds` and `--unreached`.

use std::fs;

use crate::{CONFLICT, Sandbox};

#[test]
fn gen_mutates_the_seeds_and_names_a_file_that_is_none() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("seeds/below")).unwrap();
    let sandbox = sandbox
        .with("seeds/below/good.rs", CONFLICT.replace("let r", "let ruby").replace("*r", "*ruby"))
        .with("seeds/broken.rs", "fn main( {")
        .with("seeds/notes.txt", "\0");
    let ran = sandbox.run("gen --count 40 --out out --seeds seeds").ends_with(0);
    assert!(
        ran.stderr.contains("broken.rs is no seed") && !ran.stderr.contains("notes.txt"),
        "{}",
        ran.stderr
    );
    assert!((0..40).any(|index| sandbox.read(format!("out/{index}.rs")).contains("ruby")));
}

#[test]
fn a_folder_without_seeds_is_an_error() {
    let sandbox = Sandbox::new();
    for (dir, cause) in
        [("tmp", "holds no .ox, .rs or .fr file"), ("missing", "cannot read the folder missing")]
    {
        sandbox.run(&format!("gen --count 1 --out out --seeds {dir}")).complains_of(cause);
    }
}

#[test]
fn a_short_campaign_says_what_it_never_reached() {
    let ran =
        Sandbox::new().run("fuzz --seed 1 --programs 20 --no-run --minimize-time 0s --unreached --json");
    let summary = ran.last();
    let constructs = summary["unreached"]["constructs"].as_array().unwrap();
    assert!(!constructs.is_empty() && !constructs.contains(&"unique-borrow".into()), "{summary}");
    assert!(!summary["unreached"]["rules"].as_array().unwrap().is_empty());
}

#[test]
fn each_search_gives_its_own_programs_and_a_random_one_takes_no_seeds() {
    let sandbox = Sandbox::new();
    let last = |search| {
        sandbox.run(&format!("gen --seed 1 --count 40 --search {search} --out {search}")).ends_with(0);
        (20..40).map(|index| sandbox.read(format!("{search}/{index}.rs"))).collect::<String>()
    };
    let [random, guided, choosy] = ["random", "guided", "choosy"].map(last);
    assert!(random != guided && guided != choosy);
    sandbox.run("gen --count 1 --out out --search random --seeds random").complains_of("mutates nothing");
}
