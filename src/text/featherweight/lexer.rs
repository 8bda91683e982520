//! Featherweight Rust's tokens.

use std::ops::Range;

use logos::Logos;

use crate::text::nodes::{Nodes, Read};

/// The letters that Unicode has with a circumflex in one character, which is how most editors save `ŷ`.
const HATTED: &str = "âĉêĝĥîĵôŝûŵŷẑ";
const PLAIN: &str = "aceghijosuwyz";
const CIRCUMFLEX: char = '\u{302}';

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum Kind {
    #[regex(r"[A-Za-z_âĉêĝĥîĵôŝûŵŷẑ][A-Za-z0-9_âĉêĝĥîĵôŝûŵŷẑ\u{302}]*")]
    Word,
    #[regex(r"['’][A-Za-z][A-Za-z0-9_]*")]
    Ticked,
    #[regex(r"[0-9]+")]
    Number,
    /// A block's lifetime. Nesting alone orders lifetimes, so its name means nothing.
    #[regex(r"\^([A-Za-z0-9_]+|\{[A-Za-z0-9_]+\})|[¹²³ᵏˡᵐⁿᵒᵖ]+")]
    Superscript,
    #[regex(r"[-*&!=<>.,;:(){}□εϵ→]|==|->|\[\]")]
    Symbol,
    End,
}

/// The tokens of the text, and then one [`Kind::End`].
pub fn tokens(nodes: &Nodes) -> Read<Vec<(Kind, Range<usize>)>> {
    let text = nodes.text();
    let unexpected = |offset: usize| match text[offset..].chars().next().unwrap_or_default() {
        '/' if text[offset..].starts_with("/*") => nodes.syntax_error(offset, "this comment is never closed"),
        other => nodes.syntax_error(offset, format!("unexpected character {other:?}")),
    };
    let end = text.trim_end().len();
    Kind::lexer(text)
        .spanned()
        .map(|(kind, bytes)| Ok((kind.map_err(|()| unexpected(bytes.start))?, bytes)))
        .chain([Ok((Kind::End, end..end))])
        .collect()
}

/// A word without the circumflex that makes it a copy.
pub fn without_hat(word: &str) -> String {
    let plain = |letter| {
        HATTED.chars().zip(PLAIN.chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
    };
    word.chars().filter(|&letter| letter != CIRCUMFLEX).map(plain).collect()
}
