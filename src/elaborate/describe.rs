//! Types as they appear in messages.

use itertools::Itertools;

use super::{Generics, Sig, Ty, TyKind, Typed};
use crate::syntax::Ownership;

impl Typed {
    /// `ty` in Rust's syntax, without lifetimes.
    pub fn describe(&self, scope: &Generics, ty: &Ty) -> String {
        let one = |ty: &Ty| self.describe(scope, ty);
        let all = |types: &[Ty]| types.iter().map(one).join(", ");
        let sig = |sig: &Sig| format!("({}) -> {}", all(&sig.params), one(&sig.result));
        match ty.kind() {
            TyKind::Never => "!".into(),
            TyKind::Bool => "bool".into(),
            TyKind::Int(int) => int.name().into(),
            TyKind::Str => "str".into(),
            TyKind::Tuple(fields) if fields.len() == 1 => format!("({},)", all(fields)),
            TyKind::Tuple(fields) => format!("({})", all(fields)),
            TyKind::Array(element, length) => format!("[{}; {length}]", one(element)),
            TyKind::Slice(element) => format!("[{}]", one(element)),
            TyKind::Ref(_, Ownership::Shared, referent) => format!("&{}", one(referent)),
            TyKind::Ref(_, Ownership::Unique, referent) => format!("&mut {}", one(referent)),
            TyKind::Adt(id, args) if args.types.is_empty() => self.adts[*id].name.to_string(),
            TyKind::Adt(id, args) => format!("{}<{}>", self.adts[*id].name, all(&args.types)),
            TyKind::Param(index) => scope.types[*index as usize].name.to_string(),
            TyKind::FnItem(id, _) => format!("fn {}", self.functions[*id].name),
            TyKind::FnPointer(pointer) => format!("fn{}", sig(pointer)),
            TyKind::Closure(closure) => format!("closure{}", sig(&closure.sig)),
            TyKind::Opaque(id, _) => format!("impl Trait of `{}`", self.functions[*id].name),
            TyKind::Infer(_) | TyKind::Error => "_".into(),
        }
    }
}
