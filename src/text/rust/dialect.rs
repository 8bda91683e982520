//! The dialect of the Oxide authors' test suite: Oxide in Rust's syntax.
//!
//! A file is in it only if it has a mark that rustc refuses, so ordinary Rust never comes here.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::walk::{edit, read};
use crate::syntax::*;
use crate::text::nodes::{self, Nodes};
use crate::text::{ReadError, std_paths};

/// The refusal of the program as Rust, if it has a mark of the dialect. `attribute` is one of the dialect's, with
/// its offset, and `undeclared` has the provenances that each function uses unbound.
pub fn mark(
    nodes: &Nodes,
    program: &Program,
    attribute: Option<(usize, String)>,
    undeclared: &[(NodeId, Name)],
) -> Option<ReadError> {
    let lifetime = undeclared.first().map(|(function, name)| {
        let (bytes, lifetime) = (nodes.span(*function), format!("'{name}"));
        let offset = bytes.start + nodes.text()[bytes].find(&lifetime).unwrap_or(0);
        (offset, format!("the undeclared lifetime `{lifetime}`"))
    });
    let (offset, mark) = attribute.or(lifetime).or_else(|| {
        let mut search = Search { program, units: unit_structs(program), variables: Vec::new(), found: None };
        read::program(&mut search, program);
        search.found.map(|(node, mark)| (nodes.span(node).start, mark.to_owned()))
    })?;
    Some(
        nodes.unsupported(offset, format!("{mark}, which is the dialect of Oxide's test suite and not Rust")),
    )
}

struct Search<'p> {
    program: &'p Program,
    units: FxHashSet<Name>,
    /// Those that the current function has bound so far.
    variables: Vec<Name>,
    found: Option<(NodeId, &'static str)>,
}

impl Search<'_> {
    /// Whether `value` ends in a closure that names one of the variables, where no item could be meant.
    fn ends_in_capture(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Block(_, block) => block.tail.as_deref().is_some_and(|tail| self.ends_in_capture(tail)),
            ExprKind::Closure(_) => {
                let mut names = Names::default();
                read::expr(&mut names, value);
                let is_item = |name: &Name| {
                    std_paths::is_library_name(name)
                        || self.program.functions.iter().any(|it| it.name == *name)
                };
                names
                    .used
                    .difference(&names.bound)
                    .any(|name| self.variables.contains(name) && !is_item(name))
            }
            _ => false,
        }
    }
}

impl read::Visitor for Search<'_> {
    fn function(&mut self, function: &Function) {
        self.variables.clear();
        read::function(self, function);
    }

    fn statement(&mut self, statement: &Statement) {
        read::statement(self, statement);
        if let StatementKind::Let(binding) = &statement.kind
            && let (Type::FnPointer(_), Some(value)) = (&binding.ty, &binding.value)
            && self.ends_in_capture(value)
        {
            self.found.get_or_insert((statement.id, "`fn(…)` as the type of a closure that captures"));
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if is_unit_call(&self.units, expr) {
            self.found.get_or_insert((expr.id, "a call of a unit struct"));
        }
        read::expr(self, expr);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        self.variables.extend(bound_name(pattern));
        read::pattern(self, pattern);
    }
}

#[derive(Default)]
struct Names {
    used: FxHashSet<Name>,
    bound: FxHashSet<Name>,
}

impl read::Visitor for Names {
    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Name(name) = &expr.kind {
            self.used.insert(name.clone());
        }
        read::expr(self, expr);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        self.bound.extend(bound_name(pattern));
        read::pattern(self, pattern);
    }
}

fn bound_name(pattern: &Pattern) -> Option<Name> {
    if let PatternKind::Binding { name, .. } = &pattern.kind { Some(name.clone()) } else { None }
}

/// Gives `program` the dialect's meaning. `undeclared` has the provenances that each function uses unbound.
pub fn translate(program: &mut Program, undeclared: &[(NodeId, Name)]) {
    let is_frame = |param: &TypeParam| param.bounds.iter().any(|bound| matches!(bound, Bound::Call(..)));
    let frames =
        |function: &Function| (function.name.clone(), function.generics.types.iter().map(is_frame).collect());
    let mut translator = Translator {
        units: unit_structs(program),
        frames: program.functions.iter().map(frames).collect(),
        undeclared: undeclared.iter().cloned().unique().into_group_map(),
        in_body: false,
    };
    edit::program(&mut translator, program);
}

fn unit_structs(program: &Program) -> FxHashSet<Name> {
    let is_unit =
        |adt: &&Adt| !adt.is_enum && adt.variants.iter().all(|variant| variant.shape == Shape::Unit);
    program.adts.iter().filter(is_unit).map(|adt| adt.name.clone()).collect()
}

fn is_unit_call(units: &FxHashSet<Name>, expr: &Expr) -> bool {
    let ExprKind::Call(callee, args) = &expr.kind else { return false };
    args.is_empty() && matches!(&callee.kind, ExprKind::Name(name) if units.contains(name))
}

struct Translator {
    units: FxHashSet<Name>,
    /// Which of each function's type parameters are frames.
    frames: FxHashMap<Name, Vec<bool>>,
    undeclared: std::collections::HashMap<NodeId, Vec<Name>>,
    in_body: bool,
}

impl edit::Visitor for Translator {
    fn function(&mut self, function: &mut Function) {
        function.body.provs = self.undeclared.remove(&function.id).unwrap_or_default();
        function.params.iter_mut().for_each(|param| make_mutable(&mut param.pattern));
        edit::function(self, function);
    }

    fn block(&mut self, block: &mut Block) {
        let outer = std::mem::replace(&mut self.in_body, true);
        edit::block(self, block);
        self.in_body = outer;
    }

    fn statement(&mut self, statement: &mut Statement) {
        if let StatementKind::Let(binding) = &mut statement.kind {
            make_mutable(&mut binding.pattern);
        }
        edit::statement(self, statement);
    }

    fn expr(&mut self, expr: &mut Expr) {
        edit::expr(self, expr);
        let is_unit_call = is_unit_call(&self.units, expr);
        let widen =
            |index: &mut Box<Expr>| **index = nodes::index_from_u32(std::mem::replace(index, Expr::unit()));
        match &mut expr.kind {
            ExprKind::Call(callee, _) if is_unit_call => expr.kind = callee.kind.clone(),
            ExprKind::Literal(Literal::Int(_, Some(suffix))) => *suffix = IntType::U32,
            ExprKind::Index(_, index) => widen(index),
            ExprKind::Slice { low, high, .. } => low.iter_mut().chain(high).for_each(widen),
            ExprKind::For { pattern, .. } => make_mutable(pattern),
            ExprKind::Closure(closure) => {
                closure.is_move = true;
                closure.params.iter_mut().for_each(|param| make_mutable(&mut param.pattern));
            }
            _ => {}
        }
    }

    fn ty(&mut self, ty: &mut Type) {
        edit::ty(self, ty);
        match ty {
            Type::Int(int) => *int = IntType::U32,
            Type::FnPointer(signature) if self.in_body => *ty = Type::Closure(signature.clone()),
            _ => {}
        }
    }

    /// Frames are written apart from the other type arguments, and go where the callee has its frames.
    fn path(&mut self, path: &mut Path) {
        edit::path(self, path);
        let Some(layout) = self.frames.get(&path.name).filter(|_| path.owner.is_none()) else { return };
        let (frames, types): (Vec<_>, Vec<_>) =
            path.args.types.iter().cloned().partition(|ty| matches!(ty, Type::FrameOf(_)));
        if !frames.is_empty() {
            let (mut frames, mut types) = (frames.into_iter(), types.into_iter());
            let placed = layout.iter().map(|&is_frame| if is_frame { frames.next() } else { types.next() });
            path.args.types = placed.map(|ty| ty.unwrap_or(Type::Infer)).collect();
            path.args.types.extend(frames.chain(types));
        }
    }
}

fn make_mutable(pattern: &mut Pattern) {
    if let PatternKind::Binding { mode: mode @ BindingMode::Plain, .. } = &mut pattern.kind {
        *mode = BindingMode::Mutable;
    }
}
