//! Calls of the standard macros.

use proc_macro2::TokenTree;
use syn::Token;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;

use super::{Reader, name, start, syntax_error};
use crate::syntax::walk::edit::{self, Visitor};
use crate::syntax::*;
use crate::text::macros::{self, Argument};
use crate::text::nodes::Read;

/// What is between a macro call's brackets.
pub enum Body {
    Arguments(Punctuated<syn::Expr, Token![,]>),
    Matches(Box<syn::Expr>, Box<syn::Pat>, Option<Box<syn::Expr>>),
    Unsupported(String),
}

impl Body {
    pub fn parse(call: &syn::Macro) -> syn::Result<Body> {
        let is_semicolon = |token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
        match macro_name(call).as_str() {
            "matches" => call.parse_body_with(Body::matches),
            "vec" if call.tokens.clone().into_iter().any(is_semicolon) => {
                Ok(Body::Unsupported("`vec![element; length]`".into()))
            }
            name if macros::is_known(name) => {
                call.parse_body_with(Punctuated::parse_terminated).map(Body::Arguments)
            }
            name => Ok(Body::Unsupported(format!("the macro `{name}!`"))),
        }
    }

    fn matches(input: ParseStream) -> syn::Result<Body> {
        let scrutinee = input.parse()?;
        input.parse::<Token![,]>()?;
        let pattern = Box::new(syn::Pat::parse_multi_with_leading_vert(input)?);
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(Body::Matches(scrutinee, pattern, guard))
    }
}

fn macro_name(call: &syn::Macro) -> String {
    let names: Vec<Name> = call.path.segments.iter().map(|segment| name(&segment.ident)).collect();
    let path = names.join("::");
    path.strip_prefix("std::").or(path.strip_prefix("core::")).unwrap_or(&path).to_owned()
}

impl Reader<'_> {
    pub(super) fn macro_call(&mut self, call: &syn::Macro) -> Read<ExprKind> {
        let id = self.id(call);
        match Body::parse(call).map_err(|error| syntax_error(&self.nodes, &error))? {
            Body::Unsupported(construct) => self.refuse(call, construct),
            Body::Matches(scrutinee, pattern, guard) => {
                let guard = guard.map(|guard| self.expr(&guard)).transpose()?;
                Ok(macros::matches(id, self.expr(&scrutinee)?, self.pattern(&pattern)?, guard))
            }
            Body::Arguments(written) => {
                let args = self.each(&written, Self::argument)?;
                let templates =
                    args.iter().filter(|(_, arg)| matches!(arg.kind, ExprKind::Literal(Literal::Str(_))));
                let templates = templates.map(|(_, arg)| arg.id).collect();
                let kind =
                    macros::expand(id, &macro_name(call), args).or_else(|what| self.refuse(call, what))?;
                let mut expansion = Expr { id, kind };
                let mut inliner = Constants { reader: self, offset: start(call), templates, result: Ok(()) };
                inliner.expr(&mut expansion);
                inliner.result.map(|()| expansion.kind)
            }
        }
    }

    fn argument(&mut self, argument: &syn::Expr) -> Read<Argument> {
        if let syn::Expr::Assign(assign) = argument
            && let syn::Expr::Path(left) = &*assign.left
            && let Some(ident) = left.path.get_ident()
        {
            return Ok((Some(name(ident)), self.expr(&assign.right)?));
        }
        Ok((None, self.expr(argument)?))
    }
}

/// Replaces the constants that only a format string names, as in `"{LIMIT}"`.
struct Constants<'a, 's> {
    reader: &'a mut Reader<'s>,
    offset: usize,
    /// Such a name has the node of its format string.
    templates: Vec<NodeId>,
    result: Read<()>,
}

impl Visitor for Constants<'_, '_> {
    fn expr(&mut self, expr: &mut Expr) {
        match &expr.kind {
            ExprKind::Name(name) if self.templates.contains(&expr.id) => {
                match self.reader.named_constant(name, self.offset) {
                    Ok(Some(value)) => expr.kind = ExprKind::Literal(value),
                    Ok(None) => {}
                    Err(error) => self.result = Err(error),
                }
            }
            _ => edit::expr(self, expr),
        }
    }
}
