//! Holds every program in `corpus/` to the expectations in its comments. `corpus/README.md` has the format.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

const MODELS: [&str; 5] = ["oxide", "nll", "oxide-2018", "flux", "fr"];
/// The fields of `oxidiff diff --json` that a case may give.
const DIFF_FIELDS: [&str; 4] = ["outcome", "kind", "bucket", "causes"];
const OTHER_KEYS: [&str; 3] = ["edition", "run", "output"];

struct Case {
    path: PathBuf,
    /// The `//@ key: value` comments.
    directives: Vec<(String, String)>,
    /// The `//~ model: rule` comments, each with its line.
    errors: Vec<(String, u64, String)>,
}

impl Case {
    fn read(path: PathBuf) -> Case {
        let (mut directives, mut errors) = (Vec::new(), Vec::new());
        for (line, number) in fs::read_to_string(&path).unwrap().lines().zip(1..) {
            let pair = |comment: &str, keys: &[&str]| match comment.split_once(':') {
                Some((key, value)) if keys.contains(&key.trim()) => {
                    (key.trim().to_string(), value.trim().to_string())
                }
                _ => panic!("{}:{number}: expected one of {keys:?} and a colon", path.display()),
            };
            if let Some(comment) = line.trim_start().strip_prefix("//@") {
                directives.push(pair(comment, &[&MODELS[..], &DIFF_FIELDS, &OTHER_KEYS].concat()));
            }
            for (model, rule) in line.split("//~").skip(1).map(|comment| pair(comment, &MODELS)) {
                errors.push((model, number, rule));
            }
        }
        let expects = !errors.is_empty() || directives.iter().any(|(key, _)| key != "edition");
        assert!(expects, "{} expects nothing", path.display());
        Case { path, directives, errors }
    }

    fn all(&self, key: &str) -> impl Iterator<Item = &str> {
        self.directives
            .iter()
            .filter(move |directive| directive.0 == key)
            .map(|directive| directive.1.as_str())
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.all(key).next()
    }

    fn edition(&self) -> &str {
        self.get("edition").unwrap_or("2021")
    }

    fn errors_of(&self, model: &str) -> BTreeSet<(u64, &str)> {
        self.errors.iter().filter(|error| error.0 == model).map(|error| (error.1, error.2.as_str())).collect()
    }
}

fn cases() -> Vec<Case> {
    fn collect(folder: &Path, paths: &mut Vec<PathBuf>) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                collect(&path, paths);
            } else if path
                .extension()
                .is_some_and(|extension| ["ox", "rs", "fr"].iter().any(|known| extension == *known))
            {
                paths.push(path);
            }
        }
    }
    let mut paths = Vec::new();
    collect(Path::new("corpus"), &mut paths);
    paths.sort();
    paths.into_iter().map(Case::read).collect()
}

/// Runs `command` once for each edition among `cases`, and gives the line of JSON for each case.
fn ask<'a>(command: &[&str], cases: impl IntoIterator<Item = &'a Case>) -> Vec<(&'a Case, Value)> {
    let mut by_edition: BTreeMap<&str, Vec<&Case>> = BTreeMap::new();
    for case in cases {
        by_edition.entry(case.edition()).or_default().push(case);
    }
    let mut answers = Vec::new();
    for (edition, cases) in by_edition {
        let mut oxidiff = cargo_bin_cmd!("oxidiff");
        oxidiff
            .args(command)
            .args(["--json", "--edition", edition])
            .args(cases.iter().map(|case| &case.path));
        let output = oxidiff.output().unwrap();
        let lines: Vec<Value> =
            serde_json::Deserializer::from_slice(&output.stdout).into_iter().flatten().collect();
        assert_eq!(lines.len(), cases.len(), "{}", String::from_utf8_lossy(&output.stderr));
        answers.extend(cases.into_iter().zip(lines));
    }
    answers
}

/// Fails with every case for which `is_met` does not hold.
fn assert_all_met(answers: &[(&Case, Value)], is_met: impl Fn(&Case, &Value) -> bool) {
    assert!(!answers.is_empty(), "no case has this kind of expectation");
    let unmet = answers.iter().filter(|(case, answer)| !is_met(case, answer));
    let unmet: Vec<String> =
        unmet.map(|(case, answer)| format!("{}: got {answer}", case.path.display())).collect();
    assert!(unmet.is_empty(), "{} cases do not get what they expect:\n{}", unmet.len(), unmet.join("\n"));
}

fn assert_expected_errors(model: &str) {
    let cases = cases();
    let wanted = cases.iter().filter(|case| case.get(model).is_some() || !case.errors_of(model).is_empty());
    assert_all_met(&ask(&["check", "--model", model], wanted), |case, answer| {
        let errors = answer["errors"].as_array().unwrap().iter();
        let found =
            errors.map(|error| (error["line"].as_u64().unwrap_or(0), error["rule"].as_str().unwrap()));
        let expected = case.errors_of(model);
        answer["verdict"] == case.get(model).unwrap_or("reject")
            && (expected.is_empty() || expected == found.collect())
    });
}

#[test]
fn each_model_gives_the_expected_errors() {
    MODELS.into_iter().filter(|model| *model != "flux").for_each(assert_expected_errors);
}

#[test]
#[ignore = "needs z3"]
fn with_z3_flux_gives_the_expected_errors() {
    assert_expected_errors("flux");
}

#[test]
fn rustc_and_the_judges_give_the_expected_outcome() {
    let cases = cases();
    let wanted = cases.iter().filter(|case| DIFF_FIELDS.iter().any(|field| case.get(field).is_some()));
    assert_all_met(&ask(&["diff", "--no-run"], wanted), |case, answer| {
        let text = |field: &Value| match field {
            Value::Array(names) => names.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", "),
            other => other.as_str().unwrap_or("none").to_string(),
        };
        DIFF_FIELDS
            .iter()
            .all(|field| case.get(field).is_none_or(|expected| expected == text(&answer[field])))
    });
}

#[test]
fn the_machine_gives_the_expected_result() {
    let cases = cases();
    let wanted = cases.iter().filter(|case| case.get("run").or(case.get("output")).is_some());
    let answers: Vec<_> = wanted.flat_map(|case| ask(&["run"], [case])).collect();
    assert_all_met(&answers, |case, answer| {
        let printed = answer["output"].as_str().unwrap_or_default().lines().map(str::trim);
        answer["result"] == case.get("run").unwrap_or("value")
            && (case.get("output").is_none() || printed.eq(case.all("output")))
    });
}
