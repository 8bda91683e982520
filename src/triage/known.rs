//! Bugs that are already reported upstream.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde::de::IntoDeserializer;

use super::feature::Feature;
use super::finding::Symptom;
use crate::rustc::{Compiled, Compiler};

const BUILT_IN: &str = include_str!("../../triage/known.csv");

/// The signatures of known bugs, in the order in which they are tried.
#[derive(Clone, Debug)]
pub struct Known(Vec<Signature>);

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct KnownError {
    line: u64,
    problem: String,
}

/// A finding is this bug if all of these hold.
#[derive(Clone, Debug)]
struct Signature {
    url: String,
    symptom: String,
    features: BTreeSet<Feature>,
    /// Words in one of the compiler's errors.
    says: String,
    only_polonius: bool,
    /// The `96` of the first release, 1.96, on which the same symptom would be a regression.
    fixed_in: Option<u32>,
}

/// A line of the table. Other columns, such as `title`, are for its readers.
#[derive(Deserialize)]
struct Row {
    url: String,
    symptom: String,
    #[serde(default)]
    features: String,
    #[serde(default)]
    says: String,
    #[serde(default)]
    only_polonius: String,
    #[serde(default)]
    fixed_in: String,
}

impl Known {
    pub fn built_in() -> Known {
        let mut known = Known(Vec::new());
        known.add(BUILT_IN).expect("a test reads the built-in table");
        known
    }

    /// Adds the rows of a CSV table. Spreadsheets also separate by `;` or tabs, and leave empty rows.
    pub fn add(&mut self, table: &str) -> Result<(), KnownError> {
        let header = table.lines().next().unwrap_or_default();
        let delimiter =
            [b';', b'\t', b','].into_iter().max_by_key(|&byte| header.matches(char::from(byte)).count());
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter.unwrap_or(b','))
            .trim(csv::Trim::All)
            .from_reader(table.as_bytes());
        let at = |line, problem: &dyn ToString| KnownError { line, problem: problem.to_string() };
        let headers: csv::StringRecord =
            reader.headers().map_err(|error| at(1, &error))?.iter().map(str::to_lowercase).collect();
        if let Some(missing) =
            ["url", "symptom"].into_iter().find(|&column| !headers.iter().any(|name| name == column))
        {
            return Err(at(1, &format!("there is no column `{missing}`")));
        }
        for (record, line) in reader.records().zip(2..) {
            let record = record.map_err(|error| at(line, &error))?;
            if record.iter().any(|cell| !cell.is_empty()) {
                let row: Row = record.deserialize(Some(&headers)).map_err(|error| at(line, &error))?;
                self.0.push(row.try_into().map_err(|problem: String| at(line, &problem))?);
            }
        }
        Ok(())
    }

    /// The upstream report of the first known bug that fits.
    pub fn lookup(
        &self,
        symptom: &Symptom,
        features: &BTreeSet<Feature>,
        compiler: &Compiler,
        compiled: &Compiled,
    ) -> Option<&str> {
        let symptom = symptom.to_string();
        let fits = |bug: &&Signature| {
            bug.symptom == symptom
                && bug.features.is_subset(features)
                && (bug.says.is_empty() || compiled.errors().iter().any(|error| error.says(&[&bug.says])))
                && (compiler.polonius || !bug.only_polonius)
                && bug
                    .fixed_in
                    .is_none_or(|fixed| compiler.minor_version().is_some_and(|minor| minor < fixed))
        };
        self.0.iter().find(fits).map(|bug| &*bug.url)
    }
}

impl TryFrom<Row> for Signature {
    type Error = String;

    fn try_from(row: Row) -> Result<Signature, String> {
        if row.url.is_empty() || row.symptom.is_empty() {
            return Err("a row needs both a `url` and a `symptom`".to_owned());
        }
        let feature = |name: &str| {
            Feature::deserialize(name.into_deserializer())
                .map_err(|error: serde::de::value::Error| format!("in `features`: {error}"))
        };
        let only_polonius = match &*row.only_polonius.to_lowercase() {
            "yes" | "true" => true,
            "" | "no" | "false" => false,
            other => return Err(format!("`only_polonius` is `{other}`, not `yes` or `no`")),
        };
        let minor = |version: &str| version.split(['.', ',']).nth(1)?.parse().ok();
        let fixed_in = match &*row.fixed_in {
            "" => None,
            version => Some(
                minor(version)
                    .ok_or_else(|| format!("`fixed_in` is `{version}`, not a release such as 1.96.0"))?,
            ),
        };
        let features = row.features.split_whitespace().map(feature).collect::<Result<_, _>>()?;
        Ok(Signature {
            url: row.url,
            symptom: row.symptom,
            features,
            says: row.says,
            only_polonius,
            fixed_in,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(table: &str) -> Result<Vec<Signature>, String> {
        let mut known = Known(Vec::new());
        known.add(table).map(|()| known.0).map_err(|error| error.to_string())
    }

    #[test]
    fn every_built_in_signature_needs_more_than_a_symptom() {
        let known = Known::built_in();
        assert!(!known.0.is_empty() && known.0.iter().all(|bug| !bug.features.is_empty()));
    }

    #[test]
    fn reads_a_table_as_a_spreadsheet_saves_it() {
        let rows =
            read("URL;Symptom;Features;Fixed_in\nhttps://example.org/1;hang; closure  in-guard ;1,96\n;;;\n")
                .unwrap();
        let [row] = &rows[..] else { panic!("{rows:?}") };
        assert_eq!(row.features, BTreeSet::from([Feature::InGuard, Feature::Closure]));
        assert_eq!((&*row.symptom, row.fixed_in), ("hang", Some(96)));
    }

    #[test]
    fn names_the_line_and_the_cause_of_a_mistake() {
        assert_eq!(read("url,title\n").unwrap_err(), "line 1: there is no column `symptom`");
        let error = read("url,symptom,features\nu,hang,\nu,hang,clojure\n").unwrap_err();
        assert!(error.starts_with("line 3: in `features`: unknown variant `clojure`"), "{error}");
    }
}
