//! Programs and their top-level definitions.

use super::{Block, Bound, Name, NodeId, Pattern, Prov, RefinedSig, Trait, Type};

/// A whole program. It runs from the function `main`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Program {
    pub(crate) adts: Vec<Adt>,
    pub(crate) impls: Vec<Impl>,
    pub(crate) functions: Vec<Function>,
}

impl Program {
    /// The program as a compiler sees it, if that is not this one: without Flux's signatures.
    pub fn unrefined(&self) -> Option<Program> {
        let methods = self.impls.iter().flat_map(|block| &block.functions);
        self.functions.iter().chain(methods).find(|function| function.refined.is_some())?;
        let mut bare = self.clone();
        let methods = bare.impls.iter_mut().flat_map(|block| &mut block.functions);
        bare.functions.iter_mut().chain(methods).for_each(|function| function.refined = None);
        Some(bare)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Generics {
    pub provs: Vec<ProvParam>,
    pub types: Vec<TypeParam>,
}

/// `'name: 'shorter + …`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProvParam {
    pub name: Name,
    pub outlives: Vec<Prov>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeParam {
    pub name: Name,
    pub bounds: Vec<Bound>,
}

/// A struct or an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Adt {
    pub id: NodeId,
    pub name: Name,
    pub generics: Generics,
    pub derives: Vec<Trait>,
    pub is_enum: bool,
    /// A struct has one variant, which has the struct's name.
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub name: Name,
    pub shape: Shape,
    pub fields: Vec<(Field, Type)>,
}

/// Which brackets a variant is written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Unit,
    Tuple,
    Named,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Index(u32),
    Named(Name),
}

impl std::fmt::Display for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Field::Index(index) => index.fmt(f),
            Field::Named(name) => name.fmt(f),
        }
    }
}

/// `impl Type { … }`, or `impl Drop for Type { … }` with the one function `drop`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Impl {
    pub id: NodeId,
    pub generics: Generics,
    pub is_drop: bool,
    pub self_type: Type,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub id: NodeId,
    pub name: Name,
    pub inline: Option<Inline>,
    /// `#[flux::sig(…)]`.
    pub refined: Option<Box<RefinedSig>>,
    pub generics: Generics,
    /// A method's first parameter binds the name `self`, with a type such as `&mut Self`.
    pub params: Vec<Param>,
    pub result: Type,
    pub body: Block,
}

/// `#[inline]`, `#[inline(always)]` or `#[inline(never)]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inline {
    Hint,
    Always,
    Never,
}

/// A parameter. Only a closure's may have the type [`Type::Infer`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Param {
    pub pattern: Pattern,
    pub ty: Type,
}
