//! The one place where a user's file is read and decoded.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::ValueEnum;

use crate::elaborate::{Typed, elaborate};
use crate::model::fr;
use crate::syntax::{Edition, Program, Source, Unsupported, featherweight};
use crate::text::{self, Parsed, ReadError};
use crate::triage::{self, Case};

/// The largest file that is read. Real programs in this language are a few kilobytes.
const MAX_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Oxide,
    Rust,
    #[value(name = "fr")]
    Featherweight,
}

/// Why a file gave no program.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error("cannot read it: {0}")]
    Io(#[from] io::Error),
    #[error("its name must end in .ox, .rs or .fr, which says how to read it")]
    Extension,
    #[error("it is larger than the limit of {MAX_BYTES} bytes")]
    TooLarge,
    #[error("it holds NUL bytes, so it is not text")]
    Binary,
    #[error(
        "unsupported: the dialect of Oxide's test suite, such as an undeclared lifetime, which is not Rust"
    )]
    Dialect,
    #[error(transparent)]
    Read(#[from] ReadError),
}

/// A program from a user's file.
pub struct Input {
    pub language: Language,
    /// For Featherweight Rust this is its translation, placed in the file's text.
    pub program: Program,
    pub source: Source,
    /// A Featherweight Rust program as it is written.
    original: Option<(Program, Source)>,
    dialect: bool,
}

impl Language {
    pub fn of(path: &Path) -> Result<Language, InputError> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "ox" => Ok(Language::Oxide),
            Some(extension) if extension == "rs" => Ok(Language::Rust),
            Some(extension) if extension == "fr" => Ok(Language::Featherweight),
            _ => Err(InputError::Extension),
        }
    }

    /// The text of `case`; in Oxide, with every type and provenance written out.
    pub fn print(self, case: &Case, edition: Edition) -> anyhow::Result<String> {
        Ok(match self {
            Language::Oxide => triage::oxide_text(&case.program, edition),
            Language::Rust => text::print_rust(&case.program).text,
            Language::Featherweight => text::print_featherweight(case.written())
                .map_err(|unsupported| anyhow::anyhow!("unsupported: {}", unsupported.construct))?,
        })
    }
}

impl Input {
    pub fn read(path: &Path) -> Result<Input, InputError> {
        let text = read_text(path)?;
        let language = Language::of(path)?;
        let Parsed { program, source, dialect } = match language {
            Language::Oxide => text::read_oxide(&text)?,
            Language::Rust => text::read_rust(&text)?,
            Language::Featherweight => text::read_featherweight(&text)?,
        };
        let input = Input { language, program, source, original: None, dialect };
        if language != Language::Featherweight {
            return Ok(input);
        }
        let translation =
            fr::translate(&input.program).map_err(|unsupported| input.unsupported(&unsupported))?;
        let (program, source) = translation.placed_in(&input.source);
        Ok(Input { program, source, original: Some((input.program, input.source)), ..input })
    }

    /// The program as it is written, for Featherweight Rust's own rules.
    pub fn untranslated(self) -> Result<(Input, featherweight::Program), InputError> {
        let (program, source) = self.original.unwrap_or((self.program, self.source));
        let input = Input { program, source, original: None, ..self };
        let view = featherweight::Program::of(&input.program)
            .map_err(|unsupported| input.unsupported(&unsupported))?;
        Ok((input, view))
    }

    /// Reads a file that is to be judged as Rust. One in the dialect means something else to rustc.
    pub fn read_as_rust(path: &Path) -> Result<Input, InputError> {
        Input::read(path).and_then(|input| if input.dialect { Err(InputError::Dialect) } else { Ok(input) })
    }

    /// A compiler is given a Rust file as it is written.
    pub fn case(&self) -> Case {
        if self.language == Language::Rust {
            return Case {
                program: self.program.clone(),
                rust: self.source.without_signatures(),
                original: None,
            };
        }
        let translated =
            self.original.as_ref().and_then(|(original, _)| Case::translated(original.clone()).ok());
        translated.unwrap_or_else(|| Case::printed(self.program.clone()))
    }

    pub fn elaborate(&self, edition: Edition) -> Result<Typed, InputError> {
        elaborate(&self.program, edition).map_err(|unsupported| self.unsupported(&unsupported))
    }

    pub fn unsupported(&self, Unsupported { construct, site }: &Unsupported) -> InputError {
        ReadError::Unsupported { line: self.source.line(*site), construct: construct.clone() }.into()
    }
}

impl InputError {
    /// The `verdict` or `outcome` of a file that ends here.
    pub fn outcome(&self) -> &'static str {
        if matches!(self, InputError::Dialect | InputError::Read(ReadError::Unsupported { .. })) {
            "unsupported"
        } else {
            "error"
        }
    }

    pub fn line(&self) -> Option<usize> {
        match self {
            InputError::Read(ReadError::Syntax { line, .. } | ReadError::Unsupported { line, .. }) => {
                Some(*line)
            }
            InputError::Io(_)
            | InputError::Extension
            | InputError::TooLarge
            | InputError::Binary
            | InputError::Dialect => None,
        }
    }
}

/// Reads a text file however an editor or a spreadsheet saved it.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(InputError::TooLarge);
    }
    let text = decode(&bytes);
    if text.contains('\0') { Err(InputError::Binary) } else { Ok(text.replace("\r\n", "\n")) }
}

fn decode(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // A code page can only turn up in comments and strings, where a replacement character does no harm.
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}
