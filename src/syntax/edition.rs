//! Rust editions, which decide closure captures and the scopes of some temporaries.

use std::fmt;
use std::str::FromStr;

/// A Rust edition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// Rust 2015.
    E2015,
    /// Rust 2018.
    E2018,
    /// Rust 2021, in which closures capture fields apart.
    #[default]
    E2021,
    /// Rust 2024, in which the temporaries of an `if let` and of a block's last expression end sooner.
    E2024,
}

impl Edition {
    pub(crate) const ALL: [Edition; 4] = [Edition::E2015, Edition::E2018, Edition::E2021, Edition::E2024];

    /// The edition as `rustc --edition` spells it.
    pub fn year(self) -> &'static str {
        match self {
            Edition::E2015 => "2015",
            Edition::E2018 => "2018",
            Edition::E2021 => "2021",
            Edition::E2024 => "2024",
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.year())
    }
}

impl FromStr for Edition {
    type Err = String;

    fn from_str(text: &str) -> Result<Edition, String> {
        let found = Edition::ALL.into_iter().find(|edition| edition.year() == text);
        found.ok_or_else(|| format!("unknown edition `{text}`: use 2015, 2018, 2021 or 2024"))
    }
}
