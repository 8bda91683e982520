//! Blocks, statements, and the expressions that hold blocks.

use super::expr::Braces;
use super::{Kind, Parser};
use crate::syntax::*;
use crate::text::nodes::Read;
use crate::text::precedence::Precedence;

enum Line {
    Statement(Statement),
    Tail(Expr),
}

impl Parser {
    /// `{ … }`. One that holds nothing but a `letprov` is that `letprov`.
    pub(super) fn block(&mut self) -> Read<Block> {
        let starts_with_letprov = self.look(1) == "letprov";
        let mut block = self.braces(self.start(), Vec::new())?;
        if starts_with_letprov
            && block.statements.is_empty()
            && let Some(Expr { kind: ExprKind::Block(None, inner), .. }) = block.tail.as_deref_mut()
        {
            return Ok(std::mem::take(inner));
        }
        Ok(block)
    }

    fn braces(&mut self, start: usize, provs: Vec<Name>) -> Read<Block> {
        let open = self.start();
        self.expect("{")?;
        let (mut statements, mut tail) = (Vec::new(), None);
        while !self.eat("}") {
            if self.kind() == Kind::End {
                return Err(self.nodes.syntax_error(open, "this `{` is never closed"));
            }
            match self.line()? {
                Some(Line::Statement(statement)) => statements.push(statement),
                Some(Line::Tail(expr)) => tail = Some(Box::new(expr)),
                None => {}
            }
        }
        Ok(Block { id: self.since(start), provs, statements, tail })
    }

    /// A result at the top level is discarded.
    pub(super) fn top_level_statement(&mut self) -> Read<Option<Statement>> {
        Ok(self.line()?.map(|line| match line {
            Line::Statement(statement) => statement,
            Line::Tail(expr) => Statement { id: expr.id, kind: StatementKind::Expr(expr) },
        }))
    }

    fn line(&mut self) -> Read<Option<Line>> {
        let start = self.start();
        if self.eat(";") {
            return Ok(None);
        }
        let kind = if self.eat("let") {
            StatementKind::Let(Box::new(self.let_statement()?))
        } else {
            let (expr, ends_itself) = self.leading()?;
            if self.at("}") || self.kind() == Kind::End {
                return Ok(Some(Line::Tail(expr)));
            }
            if !self.eat(";") && !ends_itself {
                return Err(self.expected("`;` or `}`"));
            }
            StatementKind::Expr(expr)
        };
        Ok(Some(Line::Statement(Statement { id: self.since(start), kind })))
    }

    /// The expression that starts a statement or an arm's body, and whether it needs no `;` or `,` to end it.
    fn leading(&mut self) -> Read<(Expr, bool)> {
        if !self.at_block_like() {
            return Ok((self.expr()?, false));
        }
        self.nested(|p| {
            let start = p.start();
            let kind = p.block_like()?;
            let expr = Expr { id: p.since(start), kind };
            if !p.at(".") {
                return Ok((expr, true));
            }
            let operand = p.postfixes(start, expr)?;
            Ok((p.operators(start, operand, Precedence::Open, Braces::Struct)?, false))
        })
    }

    fn let_statement(&mut self) -> Read<Let> {
        let pattern = self.declaration()?;
        let ty = self.after(":", Self::ty)?.unwrap_or(Type::Infer);
        let value = (self.eat("=") || self.eat(":=")).then(|| self.expr()).transpose()?;
        let otherwise = if value.is_some() { self.after("else", |p| p.nested(Self::block))? } else { None };
        self.expect(";")?;
        Ok(Let { pattern, ty, value, otherwise })
    }

    pub(super) fn at_block_like(&self) -> bool {
        self.kind() == Kind::Ticked
            || matches!(self.look(0), "{" | "letprov" | "if" | "match" | "while" | "loop" | "for")
    }

    pub(super) fn block_like(&mut self) -> Read<ExprKind> {
        let start = self.start();
        if self.eat("letprov") {
            let provs = self.list("<", ">", Self::ticked)?;
            return Ok(ExprKind::Block(None, self.braces(start, provs)?));
        }
        if self.eat("if") {
            let (condition, then) = (self.head()?, self.block()?);
            return Ok(ExprKind::If { condition, then, otherwise: self.after("else", Self::otherwise)? });
        }
        if self.eat("match") {
            return Ok(ExprKind::Match(self.head()?, self.arms()?));
        }
        let label = self.maybe_ticked();
        if label.is_some() {
            self.expect(":")?;
        }
        self.labelled(label)
    }

    fn labelled(&mut self, label: Option<Name>) -> Read<ExprKind> {
        Ok(if self.eat("while") {
            ExprKind::While { label, condition: self.head()?, body: self.block()? }
        } else if self.eat("loop") {
            ExprKind::Loop { label, body: self.block()? }
        } else if self.eat("for") {
            let pattern = Box::new(self.declaration()?);
            self.expect("in")?;
            ExprKind::For { label, pattern, source: self.head()?, body: self.block()? }
        } else {
            ExprKind::Block(label, self.block()?)
        })
    }

    fn head(&mut self) -> Read<Box<Expr>> {
        self.expr_from(Precedence::Open, Braces::Body).map(Box::new)
    }

    fn otherwise(&mut self) -> Read<Box<Expr>> {
        if !matches!(self.look(0), "if" | "{" | "letprov") {
            return Err(self.expected("`if` or `{`"));
        }
        let start = self.start();
        let kind = self.nested(Self::block_like)?;
        Ok(Box::new(Expr { id: self.since(start), kind }))
    }

    fn arms(&mut self) -> Read<Vec<Arm>> {
        self.expect("{")?;
        let mut arms = Vec::new();
        while !self.eat("}") {
            let pattern = self.pattern()?;
            let guard = self.after("if", Self::expr)?;
            self.expect("=>")?;
            let (body, ends_itself) = self.leading()?;
            if !self.eat(",") && !ends_itself && !self.at("}") {
                return Err(self.expected("`,` or `}`"));
            }
            arms.push(Arm { pattern, guard, body });
        }
        Ok(arms)
    }
}
