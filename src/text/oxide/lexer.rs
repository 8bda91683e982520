//! Oxide's tokens.

use std::ops::Range;

use logos::Logos;

use crate::text::nodes::{Nodes, Read};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Kind {
    /// A keyword or an identifier.
    #[regex(r"(r#)?[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    /// A provenance or a label. Text that is copied from the paper has the curly quote.
    #[regex(r"['’][\p{XID_Start}_]\p{XID_Continue}*")]
    Ticked,
    #[regex(r"[0-9][0-9a-zA-Z_]*")]
    Number,
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    String,
    /// `-F->`: the arrow of a function type that has the frame `F`.
    #[regex(r"-[\p{XID_Start}_]\p{XID_Continue}*(->|→)")]
    FrameArrow,
    #[regex(r"[-+*/%&|^!=<>.,;:#@(){}\[\]≔→∀]")]
    #[regex(r"[-+*/%&|^!=<>:]=|<<=?|>>=?|&&|\|\||::|->|=>|\.\.=?")]
    Symbol,
    #[token("/*", skip_comment)]
    End,
}

pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

/// The tokens of a part of the text, and then one [`Kind::End`].
pub fn tokens(nodes: &Nodes, part: Range<usize>) -> Read<Vec<Token>> {
    let text = &nodes.text()[..part.end];
    let mut lexer = Kind::lexer(text);
    lexer.bump(part.start);
    let mut tokens = Vec::new();
    for (kind, bytes) in lexer.spanned() {
        let kind = kind.map_err(|()| nodes.syntax_error(bytes.start, complaint(&text[bytes.start..])))?;
        tokens.push(Token { kind, bytes });
    }
    let end = text.trim_end().len();
    tokens.push(Token { kind: Kind::End, bytes: end..end });
    Ok(tokens)
}

fn complaint(rest: &str) -> String {
    match rest.chars().next() {
        Some('"') => "this string is never closed".into(),
        Some('/') => "this comment is never closed".into(),
        other => format!("unexpected character {:?}", other.unwrap_or_default()),
    }
}

/// Skips a block comment. They nest, as Rust's do.
fn skip_comment(lexer: &mut logos::Lexer<Kind>) -> Result<logos::Skip, ()> {
    let rest = lexer.remainder().as_bytes();
    let (mut open, mut length) = (1, 0);
    while open > 0 {
        (open, length) = match rest.get(length..length + 2).ok_or(())? {
            b"/*" => (open + 1, length + 2),
            b"*/" => (open - 1, length + 2),
            _ => (open, length + 1),
        };
    }
    lexer.bump(length);
    Ok(logos::Skip)
}
