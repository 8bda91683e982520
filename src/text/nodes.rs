//! What both readers keep while they read: the text, the nodes' spans, and the limits on input.

use std::ops::Range;

use super::{Parsed, ReadError};
use crate::syntax::walk::edit::{self, Visitor};
use crate::syntax::*;

pub type Read<T> = Result<T, ReadError>;

/// The longest text that is read, in bytes.
pub const MAX_BYTES: usize = 1 << 20;

/// How deeply expressions, patterns and types may nest. Every later pass recurses on terms and relies on this.
pub const MAX_DEPTH: usize = 128;

/// Only the pages that are touched cost anything.
const STACK_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Nodes {
    pub source: Source,
    spans: Vec<Range<usize>>,
}

/// Runs a reader on a thread of its own. That gives it a stack of known size, and frees proc-macro2's table of
/// source texts, which is thread-local and otherwise only grows.
pub fn read_with(text: &str, reader: fn(Nodes) -> Read<Parsed>) -> Read<Parsed> {
    let refuse = |construct| ReadError::Unsupported { line: 1, construct };
    if text.len() > MAX_BYTES {
        return Err(refuse(format!("a file of more than {MAX_BYTES} bytes")));
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let nodes = Nodes { source: Source::new(text), spans: Vec::new() };
    // A `//` comment would run on to the end of such a file.
    if let Some(offset) = nodes.text().find('\r').filter(|_| !nodes.text().trim_end().contains('\n')) {
        return Err(
            nodes.syntax_error(offset, "lines end in a carriage return alone: save the file with `\\n`")
        );
    }
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || reader(nodes));
    let thread = thread.map_err(|error| refuse(format!("reading without a thread to read on ({error})")))?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl Nodes {
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// A name for a node that covers `bytes`. Nodes may share one until [`Nodes::finish`].
    pub fn at(&mut self, bytes: Range<usize>) -> NodeId {
        self.spans.push(bytes);
        NodeId(self.spans.len() as u32 - 1)
    }

    pub fn span(&self, node: NodeId) -> Range<usize> {
        self.spans[node.0 as usize].clone()
    }

    pub fn syntax_error(&self, offset: usize, message: impl Into<String>) -> ReadError {
        let before = &self.text()[..self.text().floor_char_boundary(offset)];
        let column = 1 + before.chars().rev().take_while(|&character| character != '\n').count();
        ReadError::Syntax { line: self.source.line_at(offset), column, message: message.into() }
    }

    pub fn unsupported(&self, offset: usize, construct: impl Into<String>) -> ReadError {
        ReadError::Unsupported { line: self.source.line_at(offset), construct: construct.into() }
    }

    pub fn too_deep(&self, offset: usize) -> ReadError {
        self.unsupported(offset, format!("nesting more than {MAX_DEPTH} levels deep"))
    }

    /// Numbers `program` as [`Program::number`] does, and moves the spans along.
    pub fn finish(mut self, mut program: Program, dialect: bool) -> Parsed {
        struct Renumber<'a>(&'a mut Nodes, u32);
        impl Visitor for Renumber<'_> {
            fn id(&mut self, id: &mut NodeId) {
                let span = self.0.span(*id);
                *id = NodeId(self.1);
                self.1 += 1;
                self.0.source.place(*id, span);
            }
        }
        edit::program(&mut Renumber(&mut self, 0), &mut program);
        Parsed { program, source: self.source, dialect }
    }
}

/// The provenance that `'name` spells, until [`super::resolve`] finds its binder.
pub fn provenance(name: &str) -> Prov {
    match name {
        "_" => Prov::Elided,
        "static" => Prov::Static,
        _ => Prov::Abstract(name.into()),
    }
}

pub fn primitive_type(name: &str) -> Option<Type> {
    match name {
        "bool" => Some(Type::Bool),
        "str" => Some(Type::Str),
        _ => IntType::from_name(name).map(Type::Int),
    }
}

/// The trait that has no arguments and is called `name`.
pub fn plain_trait(name: &str) -> Option<Trait> {
    use Trait::*;
    [Copy, Clone, Debug, Display, PartialEq, Sized].into_iter().find(|known| format!("{known:?}") == name)
}

pub fn call_kind(name: &str) -> Option<CallKind> {
    [CallKind::Fn, CallKind::FnMut, CallKind::FnOnce].into_iter().find(|kind| format!("{kind:?}") == name)
}

/// The value of an integer or a string literal, or what it is instead.
pub fn literal(literal: &syn::Lit) -> Result<Literal, String> {
    match literal {
        syn::Lit::Bool(value) => Ok(Literal::Bool(value.value)),
        syn::Lit::Byte(byte) => Ok(Literal::Int(byte.value().into(), Some(IntType::U8))),
        syn::Lit::Str(text) if text.suffix().is_empty() => Ok(Literal::Str(text.value().into())),
        syn::Lit::Int(int) => {
            let suffix = IntType::from_name(int.suffix());
            if suffix.is_none() && !int.suffix().is_empty() {
                return Err(format!("a number with the suffix `{}`", int.suffix()));
            }
            let value =
                int.base10_parse().map_err(|_| "an integer that is negative or wider than 128 bits")?;
            Ok(Literal::Int(value, suffix))
        }
        syn::Lit::Float(_) => Err("a floating-point number".into()),
        syn::Lit::Char(_) => Err("a character".into()),
        syn::Lit::ByteStr(_) | syn::Lit::CStr(_) => Err("a byte string".into()),
        _ => Err("this kind of literal".into()),
    }
}

/// An index as the `usize` that a term wants, from one that is a `u32` as in Oxide.
pub fn index_from_u32(index: Expr) -> Expr {
    if super::precedence::is_evident_usize(&index) {
        return index;
    }
    Expr { id: index.id, kind: ExprKind::Cast(Box::new(index), Box::new(Type::Int(IntType::Usize))) }
}

/// A parameter `self` of the type `Self`, behind `reference` if there is one.
pub fn receiver(id: NodeId, mode: BindingMode, reference: Option<(Prov, Ownership)>) -> Param {
    let own_type = Type::named("Self", Vec::new());
    let ty = match reference {
        Some((prov, own)) => Type::Ref(prov, own, Box::new(own_type)),
        None => own_type,
    };
    Param { pattern: Pattern { id, ..Pattern::binding("self", mode) }, ty }
}
