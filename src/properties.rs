//! What must hold of each reader, whatever bytes it is given. Seeded tests and the `read_*` fuzz targets call these.

use crate::model::Model;
use crate::rustc::Profile;
use crate::syntax::Edition;
use crate::text::{self, Parsed, ReadError};
use crate::triage::{Case, Known, Subject};
use crate::workers::STACK_BYTES;

/// Enough for a run to get somewhere, and little enough for a loop that never ends.
const FUEL: u64 = 2000;

/// Whether the bytes were a program. What is read is also judged, since the judges rely on the readers' limits.
pub fn oxide(bytes: &[u8]) -> bool {
    program(bytes, text::read_oxide, |parsed| {
        comes_back(parsed, &text::print_oxide(&parsed.program).text, text::read_oxide);
        Some(Case::printed(parsed.program.clone()))
    })
}

/// As [`oxide`].
pub fn rust(bytes: &[u8]) -> bool {
    program(bytes, text::read_rust, |parsed| {
        if parsed.dialect.is_none() {
            comes_back(parsed, &text::print_rust(&parsed.program).text, text::read_rust);
        }
        Some(Case::from_rust(parsed.program.clone(), &parsed.source))
    })
}

/// As [`oxide`].
pub fn featherweight(bytes: &[u8]) -> bool {
    program(bytes, text::read_featherweight, |parsed| {
        if let Ok(printed) = text::print_featherweight(&parsed.program) {
            comes_back(parsed, &printed, text::read_featherweight);
        }
        Case::translated(parsed.program.clone()).ok()
    })
}

/// Whether the bytes were a table of known bugs. One that is refused must add no row.
pub fn known(bytes: &[u8]) -> bool {
    let Ok(table) = text::decode(bytes) else { return false };
    let mut known = Known::built_in();
    let before = known.clone();
    let added = known.add(&table);
    assert!(added.is_ok() || known == before, "{added:?}, and yet rows were added");
    added.is_ok()
}

type Reader = fn(&str) -> Result<Parsed, ReadError>;

fn program(bytes: &[u8], read: Reader, case: impl FnOnce(&Parsed) -> Option<Case>) -> bool {
    let Ok(text) = text::decode(bytes) else { return false };
    match read(&text) {
        Ok(parsed) => stacker::grow(STACK_BYTES, || case(&parsed).into_iter().for_each(judge)),
        Err(ReadError::Syntax { line, .. } | ReadError::Unsupported { line, .. }) => {
            assert!((1..=text.split('\n').count()).contains(&line), "line {line} is not in the text");
            return false;
        }
    }
    true
}

/// Printing may add a level or a token, so a program that is just within a limit need not come back.
fn comes_back(parsed: &Parsed, printed: &str, read: Reader) {
    match read(printed) {
        Ok(again) => assert!(again.program == parsed.program, "another term comes back from:\n{printed}"),
        Err(ReadError::Unsupported { construct, .. }) if construct.contains("more than") => {}
        Err(error) => panic!("{error}, in the printed text:\n{printed}"),
    }
}

fn judge(case: Case) {
    let subject = Subject::with_fuel(case, Edition::default(), FUEL);
    for model in [Model::Nll, Model::Oxide, Model::Oxide2018] {
        for rejection in subject.verdict(model).rejections() {
            text::draw(
                &subject.case.rust,
                "case.rs",
                rejection.rule,
                rejection.site,
                &rejection.notes,
                false,
            );
        }
    }
    subject.run(Profile::Plain);
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use rand_xoshiro::SplitMix64;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    const ROUNDS: u64 = 600;

    fn samples(dir: &Path, extension: &str, found: &mut Vec<Vec<u8>>) {
        let mut paths: Vec<_> = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for path in paths {
            if path.is_dir() {
                samples(&path, extension, found);
            } else if path.extension().is_some_and(|own| own == extension) {
                found.push(fs::read(path).unwrap());
            }
        }
    }

    /// A sample with one of its words dropped, doubled, garbled, or replaced by a few of another sample's.
    fn damaged(samples: &[Vec<u8>], seed: u64) -> Vec<u8> {
        let mut rng = SplitMix64::seed_from_u64(seed);
        let mut below = |limit: usize| (rng.next_u64() % limit as u64) as usize;
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
        let [mut words, others]: [Vec<&[u8]>; 2] = [(); 2]
            .map(|()| samples[below(samples.len())].chunk_by(|a, b| is_word(a) && is_word(b)).collect());
        let (at, from, byte) = (below(words.len()), below(others.len()), [below(256) as u8]);
        match below(5) {
            0 => drop(words.remove(at)),
            1 => words.insert(at, words[at]),
            2 => words[at] = &byte,
            3 => words[at] = words[below(words.len())],
            _ => drop(words.splice(at..=at, others[from..].iter().copied().take(below(8)))),
        }
        words.concat()
    }

    fn holds(property: fn(&[u8]) -> bool, dir: &str, extension: &str) {
        let mut found = Vec::new();
        samples(&Path::new(env!("CARGO_MANIFEST_DIR")).join(dir), extension, &mut found);
        let is_read = |seed: &u64| {
            let bytes = damaged(&found, *seed);
            let result = std::panic::catch_unwind(|| property(&bytes));
            result.unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&bytes)))
        };
        let read = (0..ROUNDS).filter(is_read).count() as u64;
        assert!(
            (ROUNDS / 50..ROUNDS - ROUNDS / 50).contains(&read),
            "{read} were read, so one side is untested"
        );
    }

    #[test]
    fn of_damaged_oxide() {
        holds(super::oxide, "corpus", "ox");
    }

    #[test]
    fn of_damaged_rust() {
        holds(super::rust, "corpus", "rs");
    }

    #[test]
    fn of_damaged_featherweight() {
        holds(super::featherweight, "corpus", "fr");
    }

    #[test]
    fn of_a_damaged_table() {
        holds(super::known, "triage", "csv");
    }
}
