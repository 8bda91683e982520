//! Attributes: the few that a term keeps, those that change nothing that is judged, and the dialect's.

use syn::punctuated::Punctuated;

use super::name;
use crate::syntax::{Inline, Name, Prov};
use crate::text::nodes;

#[rustfmt::skip]
const HARMLESS: [&str; 19] = [
    "allow", "warn", "deny", "forbid", "expect", "doc", "feature", "must_use", "deprecated", "cold", "inline",
    "derive", "track_caller", "non_exhaustive", "crate_type", "crate_name", "recursion_limit", "rustfmt", "clippy",
];

/// What `attribute` is, if it belongs to the dialect or is not supported.
pub fn classify(attribute: &syn::Attribute) -> Result<Option<String>, String> {
    let head = attribute.path().segments.first().map(|segment| name(&segment.ident)).unwrap_or_default();
    match head.as_str() {
        "lft" | "envs" | "drop" => Ok(Some(format!("the attribute `#[{head}]`"))),
        _ if is_signature(attribute) || registers_flux(attribute) => Ok(None),
        // `packed` changes what may be borrowed.
        "repr" if paths(attribute).is_some_and(|all| all.iter().all(|it| !it.is_ident("packed"))) => Ok(None),
        head if HARMLESS.contains(&head) || head.starts_with("rustc_") => Ok(None),
        head => Err(format!("the attribute `#[{head}]`")),
    }
}

/// Whether this is `#[flux::sig(…)]`, under either name of Flux's crate.
pub fn is_signature(attribute: &syn::Attribute) -> bool {
    let path: Vec<Name> = attribute.path().segments.iter().map(|segment| name(&segment.ident)).collect();
    path == ["flux", "sig"] || path == ["flux_rs", "sig"]
}

/// Whether this is one of the two lines with which a file tells a nightly compiler of Flux's attributes.
pub fn registers_flux(attribute: &syn::Attribute) -> bool {
    let own = std::slice::from_ref(attribute);
    words(own, "register_tool") == ["flux"] || words(own, "feature") == ["register_tool"]
}

/// The arguments of `#[name(a, b::c)]`.
pub fn paths(attribute: &syn::Attribute) -> Option<Vec<syn::Path>> {
    let paths = attribute.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated);
    Some(paths.ok()?.into_iter().collect())
}

pub fn called<'a>(attributes: &'a [syn::Attribute], name: &str) -> impl Iterator<Item = &'a syn::Attribute> {
    attributes.iter().filter(move |attribute| attribute.path().is_ident(name))
}

/// The words in each `#[name(…)]`.
pub fn words(attributes: &[syn::Attribute], attribute: &str) -> Vec<Name> {
    let paths = called(attributes, attribute).filter_map(paths).flatten();
    paths.filter_map(|path| path.get_ident().map(name)).collect()
}

pub fn inline(attributes: &[syn::Attribute]) -> Option<Inline> {
    called(attributes, "inline").next()?;
    Some(match words(attributes, "inline").first().map(Name::as_str) {
        Some("always") => Inline::Always,
        Some("never") => Inline::Never,
        _ => Inline::Hint,
    })
}

/// The provenance that the dialect's `#[lft = "a"]` gives a borrow.
pub fn provenance(attributes: &[syn::Attribute]) -> Prov {
    let value = called(attributes, "lft").find_map(|attribute| attribute.meta.require_name_value().ok());
    match value.map(|pair| &pair.value) {
        Some(syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. })) => {
            nodes::provenance(&text.value())
        }
        _ => Prov::Elided,
    }
}
