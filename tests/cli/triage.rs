//! `triage`: merging, and the forms in which it shows a store.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

use crate::store::crashing;
use crate::{ROOT, Sandbox, faulty};

/// What would break out of HTML, of a Markdown block or table, of a cell, and of a line in a terminal.
const HOSTILE: &str =
    "=1+1 </pre></script><img src=x onerror=\"document.title='owned'\"> | ```\n# heading\x1b[2J";

/// With a copy in `store` of what oxidiff 0.1.0 wrote. That folder must never be brought up to date.
fn with_fixture() -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = Command::new("cp")
        .arg("-R")
        .arg(format!("{ROOT}/tests/cli/store-1"))
        .arg(sandbox.path("store"))
        .status();
    assert!(copy.unwrap().success());
    sandbox
}

fn dirs(summary: &Value) -> Vec<String> {
    summary["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cluster| cluster["dir"].as_str().unwrap().to_owned())
        .collect()
}

fn each(summary: &Value, field: &str) -> Value {
    summary["findings"].as_array().unwrap().iter().map(|cluster| cluster[field].clone()).collect()
}

fn edit(sandbox: &Sandbox, dir: &str, change: impl Fn(&mut Value)) {
    let path = format!("{dir}/finding.json");
    let mut record = serde_json::from_str(&sandbox.read(&path)).unwrap();
    change(&mut record);
    fs::write(sandbox.path(path), record.to_string()).unwrap();
}

/// With the fixture's first finding full of [`HOSTILE`].
fn with_hostile_store() -> Sandbox {
    let sandbox = with_fixture();
    edit(&sandbox, &dirs(&sandbox.run("triage --json store").last())[0], |record| {
        for field in
            ["rust", "oxide", "headline", "symptom", "bucket", "command", "expected", "actual", "origin"]
        {
            record[field] = json!(HOSTILE);
        }
        record["statements"] = json!([{ "heading": HOSTILE, "body": HOSTILE }]);
        record["affected"][0]["version"] = json!(HOSTILE);
    });
    sandbox
}

#[test]
fn a_store_of_format_1_opens_and_can_be_added_to() {
    let sandbox = with_fixture();
    let summary = sandbox.run("triage --json store --html page.html").ends_with(1).last();
    assert_eq!(summary["programs"], 200);
    assert_eq!(each(&summary, "kind"), json!(["unsound", "rejects-valid"]));
    assert!(sandbox.read("page.html").contains("id=\"bucket-deref-coercion\""));
    let report = format!("report {} --no-nightly --edition 2021 {}", dirs(&summary)[1], faulty("spurious"));
    sandbox.run(&report).ends_with(1);
    sandbox.run(&crashing("--seed 1 --programs 1 --out store")).ends_with(1);
    assert_eq!(
        each(&sandbox.run("triage --json store").last(), "kind"),
        json!(["unsound", "ice", "rejects-valid"])
    );
}

#[test]
fn a_shard_that_is_retried_counts_once_and_one_that_is_missing_is_named() {
    let sandbox = Sandbox::new();
    let fuzz = |flags: &str| sandbox.run(&crashing(&format!("--seed 2 --programs 9 {flags}"))).last();
    let whole = fuzz("--out whole");
    for (shard, out) in [(0, "a"), (0, "a"), (0, "b"), (2, "b")] {
        fuzz(&format!("--shard {shard}/3 --out shards/{out}"));
    }
    let partial = sandbox.run("triage --json shards").ends_with(1);
    assert_eq!(
        [&partial.last()["programs"], &partial.last()["campaigns"][0]["missing"]],
        [&json!(6), &json!(["1/3"])]
    );
    assert!(partial.stderr.contains("shard 1/3 of seed-2-") && partial.stderr.contains("is missing"));
    sandbox.run("triage shards --require-complete --out merged").complains_of("not every shard has finished");

    fuzz("--shard 1/3 --time 0 --out shards/c");
    assert_eq!(sandbox.run("triage --json shards").last()["campaigns"][0]["unfinished"], json!(["1/3"]));
    fuzz("--shard 1/3 --out shards/c");
    for stores in ["shards shards/a ./shards/b", "shards --out merged", "merged", "merged whole --out merged"]
    {
        let merged = sandbox.run(&format!("triage --json --require-complete {stores}")).ends_with(1).last();
        assert_eq!(
            [&merged["programs"], &merged["crashed"]],
            [&whole["programs"], &whole["crashed"]],
            "{stores}"
        );
        for field in ["symptom", "count"] {
            assert_eq!(each(&merged, field), each(&whole, field), "{stores}");
        }
    }
    let folders = fs::read_dir(sandbox.path("merged/findings")).unwrap().count();
    assert_eq!(folders, dirs(&whole).len());
}

#[test]
fn a_merged_store_stands_alone() {
    let sandbox = with_fixture();
    let before = sandbox.run("triage --json store").last();
    fs::write(sandbox.path(&dirs(&before)[0]).join("notes.txt"), "mine").unwrap();
    sandbox.run("triage store --out merged").ends_with(1);
    fs::remove_dir_all(sandbox.path("store")).unwrap();
    let after = sandbox.run("triage --json merged").last();
    assert_eq!(after.to_string(), before.to_string().replace("\"store/", "\"merged/"));
    assert_eq!(sandbox.read(format!("{}/notes.txt", dirs(&after)[0])), "mine");
}

#[test]
fn one_program_on_two_compilers_is_one_finding_and_known_bugs_come_last_and_fail_nothing() {
    let sandbox = with_fixture();
    let [unsound, spurious] = &dirs(&sandbox.run("triage --json store").last())[..] else { panic!() };
    sandbox.run("triage store --out beta");
    edit(&sandbox, &spurious.replace("store/", "beta/"), |record| {
        record["cluster"] = json!("spurious-e0506-00000000");
        record["affected"][0]["version"] = json!("rustc 1.99.0-beta.1");
    });
    let summary = sandbox.run("triage --json store beta").last();
    assert_eq!(dirs(&summary).len(), 2);
    assert_eq!(summary["findings"][1]["compilers"].as_array().unwrap().len(), 2);

    edit(&sandbox, unsound, |record| record["known"] = json!("https://example.org/1"));
    assert_eq!(
        each(&sandbox.run("triage --json store").ends_with(1).last(), "kind"),
        json!(["rejects-valid", "unsound"])
    );
    edit(&sandbox, spurious, |record| record["known"] = json!("javascript:alert(1)"));
    sandbox.run("triage store --html page.html").ends_with(0);
    let page = sandbox.read("page.html");
    assert!(page.contains("href=\"https://example.org/1\"") && !page.contains("href=\"javascript"));
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_shown() {
    let sandbox = with_fixture();
    let [first, second] = &dirs(&sandbox.run("triage --json store").last())[..] else { panic!() };
    fs::write(sandbox.path(first).join("finding.json"), "{\"format\": 1, \"kind\"").unwrap();
    let ran = sandbox.run("triage --json store nowhere");
    assert_eq!(dirs(&ran.last()), [&**second]);
    assert!(ran.stderr.contains("cannot read nowhere"), "{}", ran.stderr);
    ran.complains_of(&format!("{first}/finding.json is damaged"));
    sandbox.run("triage store/buckets").complains_of("holds no store");
    sandbox
        .run("triage store --csv store/store.json/table.csv")
        .complains_of("cannot write store/store.json/table.csv");
}

#[test]
fn a_newer_format_is_refused_by_name_and_left_as_it_is() {
    let sandbox = with_fixture();
    let dir = dirs(&sandbox.run("triage --json store --out old").last())[0].replace("old/", "store/");
    let sandbox = sandbox.with("store/store.json", "{\"format\": 2}");
    for command in
        ["triage store", "triage old --out store", &format!("report {dir}"), "fuzz --no-run --out store"]
    {
        sandbox.run(command).complains_of("store.json has store format 2");
    }
    assert_eq!(sandbox.read("store/store.json"), "{\"format\": 2}");
}

#[test]
fn hostile_text_stays_text() {
    let sandbox = with_hostile_store().with("job.md", "earlier step\n");
    let table = sandbox.run("triage store --html page.html --csv table.csv --markdown job.md").ends_with(1);
    assert!(table.stdout.contains("<img") && !(table.stdout + &table.stderr).contains('\x1b'));

    let page = sandbox.read("page.html");
    assert!(page.contains("&lt;img src=x") && !page.contains("<img"));

    let mut table = csv::Reader::from_path(sandbox.path("table.csv")).unwrap();
    assert_eq!(
        table.headers().unwrap().iter().take(5).collect::<Vec<_>>(),
        ["kind", "bucket", "count", "dir", "known"]
    );
    let rows: Vec<csv::StringRecord> = table.records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][11]), (2, &*format!("'{}", HOSTILE.replace('\x1b', "\u{fffd}"))));
    assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));

    let job = sandbox.read("job.md");
    assert!(job.starts_with("earlier step\n## oxidiff: 2 new findings"), "{job}");
    // Its compiler, its program and its command are between more backticks than they hold.
    let outside: String = job.split("````").step_by(2).collect();
    assert_eq!(job.matches("````").count(), 6);
    assert!(outside.contains("\\<img") && !outside.replace("\\<", "").contains("<img"), "{outside}");
    assert!(!outside.contains("\n# heading") && outside.contains(" \\| \\`\\`\\` \\# heading"), "{outside}");
}

#[test]
#[ignore = "needs Chromium"]
fn with_chromium_the_page_filters_marks_lines_and_runs_no_script_but_its_own() {
    let sandbox = with_hostile_store();
    sandbox.run("triage store --html page.html");
    let load = |query: &str| {
        let mut chromium = Command::new("chromium");
        chromium.args(["--headless", "--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"]);
        chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
        let output =
            chromium.arg(format!("file://{}{query}", sandbox.path("page.html").display())).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let tag = |dom: &str, id: &str| {
        dom.split('<').find(|tag| tag.contains(&format!("id=\"{id}\""))).unwrap().to_owned()
    };

    let dom = load("#bucket-deref-coercion");
    assert!(dom.contains("<title>oxidiff: 2 new findings</title>") && !dom.contains("<img"), "{dom}");
    assert!(
        tag(&dom, "shown").ends_with("3 of 3 cases") && tag(&dom, "bucket-deref-coercion").contains(" open")
    );
    assert_eq!(dom.matches("<circle").count(), 2);

    let dom = load("?filter=rejects-valid+planted");
    assert!(tag(&dom, "shown").ends_with("1 of 3 cases"));
    assert!(tag(&dom, "finding-0").contains(" hidden") && !tag(&dom, "finding-1").contains(" hidden"));
    // The planted error is on an assignment through two pointers, which Oxide writes with `:=`.
    let case = dom.split_once("id=\"finding-1\"").unwrap().1.split_once("</details>").unwrap().0;
    let marked: Vec<&str> =
        case.split("<mark class=\"line\">").skip(1).map(|rest| rest.lines().next().unwrap().trim()).collect();
    assert!(
        matches!(marked[..], [oxide, rust] if oxide.starts_with("**") && oxide.contains(" := ") && rust.starts_with("**"))
    );
}

/// Slurm's part is played by a script that runs each job at once.
#[test]
fn the_slurm_script_runs_the_shards_and_then_merges_them() {
    let sbatch = r#"#!/bin/sh
        tasks=0
        while case $1 in --array=*) tasks=${1#*=} ;; --output=*) log=${1#*=} ;; -*) ;; *) false ;; esac; do shift; done
        for task in $(seq "${tasks%-*}" "${tasks#*-}"); do SLURM_ARRAY_TASK_ID=$task "$@" >"$log" 2>&1; echo $? >>statuses; done
        echo 7"#;
    let sandbox = Sandbox::new().with("sbatch", sbatch);
    fs::set_permissions(sandbox.path("sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    let submit = |array: &str| {
        let flags = format!(
            "3 'my run' --seed 2 --programs 6 --no-run --minimize-time 0 {}",
            faulty("crash-everywhere")
        );
        let mut script = Command::new("sh");
        script
            .arg(format!("{ROOT}/slurm/campaign.sh"))
            .args(shlex::split(&flags).unwrap())
            .current_dir(sandbox.path(""));
        script.env("PATH", format!("{}:{}", sandbox.path("").display(), env::var("PATH").unwrap()));
        assert!(
            script
                .env("OXIDIFF", env!("CARGO_BIN_EXE_oxidiff"))
                .env("ARRAY", array)
                .output()
                .unwrap()
                .status
                .success()
        );
        sandbox.read("my run/logs/merge.log")
    };
    assert!(submit("0-1").contains("shard 2/3 of seed-2-"));
    assert!(submit("1-2").starts_with("6 programs"));
    assert_eq!(
        sandbox.read("statuses").split_whitespace().collect::<Vec<_>>(),
        ["0", "0", "2", "0", "0", "0"]
    );
    assert!(sandbox.read("my run/index.html").contains("planted"));
}
