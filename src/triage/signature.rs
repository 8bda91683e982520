//! What the findings of one cluster have in common.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::feature::Feature;
use super::format::{digest, slug};
use crate::rustc::Compiler;

/// Findings with one signature are taken to have one cause.
///
/// It is stored and compared with those of other campaigns and other versions of oxidiff, so its parts are text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Signature {
    pub symptom: String,
    /// Those features that tell causes apart.
    pub setting: BTreeSet<String>,
    /// The compilers that show it.
    pub affected: BTreeSet<CompilerId>,
    /// The upstream report.
    pub known: Option<String>,
}

/// One compiler at one edition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct CompilerId {
    pub command: String,
    pub edition: String,
    /// The first line of `--version`.
    pub version: String,
}

impl Signature {
    /// Whether the cause of this is likely to be that of `other` too.
    pub fn covers(&self, other: &Signature) -> bool {
        let is_alike = match (self.symptom.split_once(':'), other.symptom.split_once(':')) {
            // A compiler that misses an error in a plain setting needs no second reason to miss it in a closure.
            (Some(("missed", class)), Some(("missed", other))) => class == other,
            // Spurious errors come from all over the compiler. But a loan that a drop keeps too long conflicts with
            // whatever comes next, under any code. E0506 has a bucket of its own.
            (Some(("spurious", code)), Some(("spurious", other))) => {
                self.setting.contains(&Feature::KeptByDrop.name()) && (code == "E0506") == (other == "E0506")
            }
            _ => false,
        };
        is_alike
            && (&self.affected, &self.known, &other.known) == (&other.affected, &None, &None)
            && self.setting.is_subset(&other.setting)
    }

    /// Whether checking alone does not show it.
    pub fn takes_a_build(&self) -> bool {
        let sort = self.symptom.split(':').next().unwrap_or_default();
        sort.starts_with("run") || sort.ends_with("-building") || sort.ends_with("-optimizing")
    }

    /// The name of its cluster, which is the same in every campaign on the same compilers.
    pub fn cluster(&self) -> String {
        let Signature { symptom, setting, affected, known } = self;
        let identity = format!(
            "{symptom}\n{}\n{}\n{}",
            setting.iter().format(" "),
            affected.iter().format(" "),
            known.as_deref().unwrap_or_default()
        );
        // A crash's gist is too long for a name.
        let name = if symptom.starts_with("crash") { "crash".to_owned() } else { slug(symptom) };
        format!("{name}-{:08x}", digest(&identity))
    }
}

impl From<&Compiler> for CompilerId {
    fn from(compiler: &Compiler) -> CompilerId {
        CompilerId {
            command: compiler.portable_command().to_owned(),
            edition: compiler.edition.to_string(),
            version: compiler.title().to_owned(),
        }
    }
}

impl std::fmt::Display for CompilerId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} --edition={}: {}", self.command, self.edition, self.version)
    }
}
