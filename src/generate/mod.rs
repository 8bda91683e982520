//! Bytes to terms.

mod gate;

use arbitrary::Unstructured;

pub use gate::Gate;

use crate::syntax::*;

/// The program that these bytes stand for. Any bytes give one.
pub fn program(bytes: &mut Unstructured, _edition: Edition) -> Program {
    let value = Expr::int(bytes.arbitrary::<u32>().unwrap_or(0).into());
    let pattern = Pattern::binding("a", BindingMode::Mutable);
    let binding = Let { pattern, ty: Type::U32, value: Some(value), otherwise: None };
    let statements = vec![Statement::new(StatementKind::Let(Box::new(binding)))];
    let main = Function {
        id: NodeId::default(),
        name: "main".into(),
        inline: None,
        generics: Generics::default(),
        params: Vec::new(),
        result: Type::UNIT,
        body: Block { statements, ..Block::default() },
    };
    let mut program = Program { functions: vec![main], ..Program::default() };
    program.number();
    program
}

/// Program number `index` of the sequence that `seed` names.
pub fn from_seed(seed: u64, index: u64, edition: Edition) -> Program {
    program(&mut Unstructured::new(&(seed ^ index).to_le_bytes()), edition)
}

/// The programs of one unit of work, without end. They depend on the arguments alone.
pub fn unit(seed: u64, unit: u64, edition: Edition, _seeds: &[Program]) -> impl Iterator<Item = Program> {
    (unit << 20..).map(move |index| from_seed(seed, index, edition))
}
