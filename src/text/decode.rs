//! Bytes to text, however an editor, a shell or a spreadsheet saved them. All input comes through here.

use std::io::{self, Read};

/// The most that is read. Real programs in this language are a few kilobytes.
const MAX_BYTES: usize = 1 << 20;

/// ASCII's substitute character, which stands for each byte of a code page. Nothing says which page that is, so
/// the readers take this in comments only. Unlike U+FFFD, it is in no text that people write.
pub const UNDECODED: char = '\u{1a}';

/// What to say of an [`UNDECODED`] that matters.
pub const NOT_UTF8: &str = "a character that is not UTF-8: save the file as UTF-8";

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("cannot read it: {0}")]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of 1 MiB")]
    TooLarge,
    #[error("it is a workbook, a document or an archive: save it as CSV or as plain text")]
    Container,
    #[error("it holds NUL bytes, so it is not text")]
    Binary,
}

/// The text of `input`, with no byte-order mark, and with `\n` at the ends of its lines.
pub fn decode(input: impl Read) -> Result<String, DecodeError> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let text = match &bytes[..] {
        _ if bytes.len() > MAX_BYTES => return Err(DecodeError::TooLarge),
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => return Err(DecodeError::Container),
        // Without a mark, the NULs around a first character in ASCII tell the width and the order.
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(&bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(&bytes, u16::from_be_bytes)?,
        // DOS ends a file with Ctrl-Z.
        [text @ .., 0x1A] | text => utf8(text),
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    // A carriage return alone is no line end to rustc, so it is taken for one only where there is no other kind.
    Ok(if text.trim_end().contains('\n') { text } else { text.replace('\r', "\n") })
}

fn utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| UNDECODED));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, []) = bytes.as_chunks() else { return Err(DecodeError::Binary) };
    Ok(char::decode_utf16(units.iter().copied().map(unit)).map(|it| it.unwrap_or(UNDECODED)).collect())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, []) = bytes.as_chunks() else { return Err(DecodeError::Binary) };
    units.iter().map(|&bytes| char::from_u32(unit(bytes)).ok_or(DecodeError::Binary)).collect()
}
