//! Places, loans and provenances as they appear in messages.

use super::checker::Checker;
use super::place::{Place, Step};
use super::stack::Lent;
use super::term::{Longer, Prov};
use crate::elaborate::{Ty, TyKind};
use crate::syntax::Ownership;

impl Checker<'_> {
    pub fn show_place(&self, place: &Place) -> String {
        let mut captures = self.context.tables.captures.iter();
        if let Some((inside, outside)) = captures.find(|(inside, _)| inside.is_prefix_of(place)) {
            return self.show_place(&outside.extended(&place.steps[inside.steps.len()..]));
        }
        let (program, variable) = (self.context.program, &self.context.tables.slots[place.root]);
        let mut text = variable.name.as_deref().unwrap_or("<temporary>").to_string();
        let mut ty = Some(variable.ty.clone());
        let mut steps = place.steps.iter().take_while(|step| **step != Step::Within).peekable();
        while let Some(step) = steps.next() {
            let base = if text.starts_with('*') { format!("({text})") } else { text.clone() };
            text = match (*step, ty.as_ref().map(Ty::kind)) {
                (Step::Field { variant, index, .. }, Some(TyKind::Adt(id, _))) => {
                    let variant = program.adts[*id].variants.get(variant as usize);
                    let field = variant.and_then(|variant| variant.fields.get(index as usize));
                    format!("{base}.{}", field.map_or_else(|| index.to_string(), |field| field.0.to_string()))
                }
                (Step::Field { index, .. }, _) => format!("{base}.{index}"),
                (Step::Deref | Step::Unbox, _) => format!("*{text}"),
                (Step::Index | Step::Elements(_) | Step::Within, _) => format!("{base}[_]"),
            };
            ty = ty.filter(|_| steps.peek().is_some()).and_then(|ty| step.ty(program, &ty));
        }
        text
    }

    pub fn show_loan(&self, lent: &Lent) -> String {
        format!("{} {}", qualifier(lent.own), self.show_place(&lent.place))
    }

    pub fn show_longer(&self, longer: Longer) -> String {
        match longer {
            Longer::Prov(prov) => self.show_prov(prov),
            Longer::Type(index) => format!("`{}`", self.context.generics.types[index as usize].name),
        }
    }

    pub fn show_prov(&self, prov: Prov) -> String {
        match &self.context.tables.provs[prov].name {
            Some(name) if name != "_" => format!("`'{name}`"),
            _ if prov >= self.frame.binds.end => "an inferred provenance".into(),
            _ if prov >= self.frame.binds.start => "an elided provenance of the signature".into(),
            _ => "a provenance from outside the closure".into(),
        }
    }

    pub fn show_ty(&self, ty: &Ty) -> String {
        self.context.program.describe(self.context.generics, ty)
    }
}

fn qualifier(own: Ownership) -> &'static str {
    match own {
        Ownership::Shared => "shrd",
        Ownership::Unique => "uniq",
    }
}
