//! Traversal of terms, written once: [`read`] for looking and [`edit`] for changing.
//!
//! Override a method of `Visitor` and call the function of the same name to go on into the children.
//! Children are visited in the order in which they are written.

use super::{NodeId, Program};

macro_rules! traversal {
    ($($mutable:tt)?) => {
        use crate::syntax::*;

        pub trait Visitor: Sized {
            fn id(&mut self, _id: &$($mutable)? NodeId) {}
            fn prov(&mut self, _prov: &$($mutable)? Prov) {}
            fn adt(&mut self, node: &$($mutable)? Adt) { adt(self, node) }
            fn function(&mut self, node: &$($mutable)? Function) { function(self, node) }
            fn generics(&mut self, node: &$($mutable)? Generics) { generics(self, node) }
            fn block(&mut self, node: &$($mutable)? Block) { block(self, node) }
            fn statement(&mut self, node: &$($mutable)? Statement) { statement(self, node) }
            fn expr(&mut self, node: &$($mutable)? Expr) { expr(self, node) }
            fn pattern(&mut self, node: &$($mutable)? Pattern) { pattern(self, node) }
            fn ty(&mut self, node: &$($mutable)? Type) { ty(self, node) }
            fn path(&mut self, node: &$($mutable)? Path) { path(self, node) }
        }

        pub fn program(v: &mut impl Visitor, node: &$($mutable)? Program) {
            for item in &$($mutable)? node.adts {
                v.adt(item);
            }
            for item in &$($mutable)? node.impls {
                v.id(&$($mutable)? item.id);
                v.generics(&$($mutable)? item.generics);
                v.ty(&$($mutable)? item.self_type);
                for method in &$($mutable)? item.functions {
                    v.function(method);
                }
            }
            for item in &$($mutable)? node.functions {
                v.function(item);
            }
        }

        pub fn adt(v: &mut impl Visitor, node: &$($mutable)? Adt) {
            v.id(&$($mutable)? node.id);
            v.generics(&$($mutable)? node.generics);
            for variant in &$($mutable)? node.variants {
                for (_, field) in &$($mutable)? variant.fields {
                    v.ty(field);
                }
            }
        }

        pub fn function(v: &mut impl Visitor, node: &$($mutable)? Function) {
            v.id(&$($mutable)? node.id);
            v.generics(&$($mutable)? node.generics);
            params(v, &$($mutable)? node.params);
            v.ty(&$($mutable)? node.result);
            v.block(&$($mutable)? node.body);
        }

        pub fn generics(v: &mut impl Visitor, node: &$($mutable)? Generics) {
            for param in &$($mutable)? node.provs {
                for shorter in &$($mutable)? param.outlives {
                    v.prov(shorter);
                }
            }
            for param in &$($mutable)? node.types {
                bounds(v, &$($mutable)? param.bounds);
            }
        }

        pub fn block(v: &mut impl Visitor, node: &$($mutable)? Block) {
            v.id(&$($mutable)? node.id);
            for child in &$($mutable)? node.statements {
                v.statement(child);
            }
            optional(v, &$($mutable)? node.tail);
        }

        pub fn statement(v: &mut impl Visitor, node: &$($mutable)? Statement) {
            v.id(&$($mutable)? node.id);
            match &$($mutable)? node.kind {
                StatementKind::Expr(child) => v.expr(child),
                StatementKind::Let(binding) => {
                    v.pattern(&$($mutable)? binding.pattern);
                    v.ty(&$($mutable)? binding.ty);
                    if let Some(value) = &$($mutable)? binding.value {
                        v.expr(value);
                    }
                    if let Some(otherwise) = &$($mutable)? binding.otherwise {
                        v.block(otherwise);
                    }
                }
            }
        }

        pub fn expr(v: &mut impl Visitor, node: &$($mutable)? Expr) {
            v.id(&$($mutable)? node.id);
            match &$($mutable)? node.kind {
                ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Continue(_) => {}
                ExprKind::Path(name) => v.path(name),
                ExprKind::Field(child, _)
                | ExprKind::Deref(child)
                | ExprKind::Unary(_, child)
                | ExprKind::Repeat(child, _) => v.expr(child),
                ExprKind::Index(left, right)
                | ExprKind::Assign { place: left, value: right, .. }
                | ExprKind::Binary(_, left, right)
                | ExprKind::Lazy(_, left, right)
                | ExprKind::Range(left, right) => {
                    v.expr(left);
                    v.expr(right);
                }
                ExprKind::Slice { base, low, high } => {
                    v.expr(base);
                    optional(v, low);
                    optional(v, high);
                }
                ExprKind::Borrow(prov, _, place) => {
                    v.prov(prov);
                    v.expr(place);
                }
                ExprKind::Cast(child, target) => {
                    v.expr(child);
                    v.ty(target);
                }
                ExprKind::Tuple(children) | ExprKind::Array(children) | ExprKind::Vec(children) => {
                    exprs(v, children)
                }
                ExprKind::Struct { path: name, fields, base } => {
                    v.path(name);
                    for (_, value) in fields {
                        v.expr(value);
                    }
                    optional(v, base);
                }
                ExprKind::Call(callee, args) => {
                    v.expr(callee);
                    exprs(v, args);
                }
                ExprKind::MethodCall { receiver, method, args } => {
                    v.expr(receiver);
                    v.path(method);
                    exprs(v, args);
                }
                ExprKind::Closure(closure) => {
                    params(v, &$($mutable)? closure.params);
                    v.ty(&$($mutable)? closure.result);
                    v.expr(&$($mutable)? closure.body);
                }
                ExprKind::Block(_, body) | ExprKind::Loop { body, .. } => v.block(body),
                ExprKind::If { condition, then, otherwise } => {
                    v.expr(condition);
                    v.block(then);
                    optional(v, otherwise);
                }
                ExprKind::Let(left, value) => {
                    v.pattern(left);
                    v.expr(value);
                }
                ExprKind::Match(scrutinee, arms) => {
                    v.expr(scrutinee);
                    for arm in arms {
                        v.pattern(&$($mutable)? arm.pattern);
                        if let Some(guard) = &$($mutable)? arm.guard {
                            v.expr(guard);
                        }
                        v.expr(&$($mutable)? arm.body);
                    }
                }
                ExprKind::While { condition, body, .. } => {
                    v.expr(condition);
                    v.block(body);
                }
                ExprKind::For { pattern: item, source, body, .. } => {
                    v.pattern(item);
                    v.expr(source);
                    v.block(body);
                }
                ExprKind::Break(_, value) | ExprKind::Return(value) => optional(v, value),
                ExprKind::Abort(format) | ExprKind::Print(format) => exprs(v, &$($mutable)? format.args),
            }
        }

        pub fn pattern(v: &mut impl Visitor, node: &$($mutable)? Pattern) {
            v.id(&$($mutable)? node.id);
            match &$($mutable)? node.kind {
                PatternKind::Wild
                | PatternKind::Rest
                | PatternKind::Literal(_)
                | PatternKind::Range(..)
                | PatternKind::Binding { sub: None, .. } => {}
                PatternKind::Binding { sub: Some(child), .. } | PatternKind::Ref(_, child) => v.pattern(child),
                PatternKind::Tuple(children) | PatternKind::Slice(children) | PatternKind::Or(children) => {
                    children.into_iter().for_each(|child| v.pattern(child))
                }
                PatternKind::Unit(name) => v.path(name),
                PatternKind::TupleStruct(name, children) => {
                    v.path(name);
                    children.into_iter().for_each(|child| v.pattern(child));
                }
                PatternKind::Struct { path: name, fields, .. } => {
                    v.path(name);
                    fields.into_iter().for_each(|(_, child)| v.pattern(child));
                }
            }
        }

        pub fn ty(v: &mut impl Visitor, node: &$($mutable)? Type) {
            match node {
                Type::Infer | Type::Never | Type::Bool | Type::Int(_) | Type::Str | Type::FrameOf(_) => {}
                Type::Tuple(children) => children.into_iter().for_each(|child| v.ty(child)),
                Type::Array(element, _) | Type::Slice(element) => v.ty(element),
                Type::Ref(prov, _, referent) => {
                    v.prov(prov);
                    v.ty(referent);
                }
                Type::Named(_, args) => generic_args(v, args),
                Type::FnPointer(inner) | Type::Closure(inner) => signature(v, inner),
                Type::Opaque(inner) => bounds(v, inner),
            }
        }

        pub fn path(v: &mut impl Visitor, node: &$($mutable)? Path) {
            if let Some((_, args)) = &$($mutable)? node.owner {
                generic_args(v, args);
            }
            generic_args(v, &$($mutable)? node.args);
        }

        fn generic_args(v: &mut impl Visitor, node: &$($mutable)? GenericArgs) {
            for prov in &$($mutable)? node.provs {
                v.prov(prov);
            }
            for child in &$($mutable)? node.types {
                v.ty(child);
            }
        }

        fn signature(v: &mut impl Visitor, node: &$($mutable)? Signature) {
            for param in &$($mutable)? node.params {
                v.ty(param);
            }
            v.ty(&$($mutable)? node.result);
        }

        fn bounds(v: &mut impl Visitor, nodes: &$($mutable)? [Bound]) {
            for bound in nodes {
                match bound {
                    Bound::Outlives(prov) => v.prov(prov),
                    Bound::Trait(_) => {}
                    Bound::Call(_, inner) => signature(v, inner),
                }
            }
        }

        fn params(v: &mut impl Visitor, nodes: &$($mutable)? [Param]) {
            for param in nodes {
                v.pattern(&$($mutable)? param.pattern);
                v.ty(&$($mutable)? param.ty);
            }
        }

        fn exprs(v: &mut impl Visitor, nodes: &$($mutable)? [Expr]) {
            for node in nodes {
                v.expr(node);
            }
        }

        fn optional(v: &mut impl Visitor, node: &$($mutable)? Option<Box<Expr>>) {
            if let Some(node) = node {
                v.expr(node);
            }
        }
    };
}

/// Traversal by shared reference.
pub mod read {
    traversal!();
}

/// Traversal by unique reference.
pub mod edit {
    traversal!(mut);
}

impl Program {
    /// Gives every node its own [`NodeId`], in the order of traversal, and returns how many there are.
    /// Call it after building or changing a term. Two numbered programs are equal if they say the same.
    pub(crate) fn number(&mut self) -> usize {
        struct Counter(u32);
        impl edit::Visitor for Counter {
            fn id(&mut self, id: &mut NodeId) {
                *id = NodeId(self.0);
                self.0 += 1;
            }
        }
        let mut counter = Counter(0);
        edit::program(&mut counter, self);
        counter.0 as usize
    }
}
