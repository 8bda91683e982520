//! The table of types. Most are drawn around a place in scope, so that new values tie in with old ones.

use super::adt;
use super::place::plainly;
use crate::generate::plan::Feature::*;
use crate::generate::state::{Generator, Rule, always};
use crate::generate::track::Access;
use crate::generate::ty::{Form, Head, Region, Ty};
use crate::syntax::{IntType, Ownership};

/// How many constructors may be put around a type, and how many parts the result may have.
const MAX_LAYERS: usize = 3;
const MAX_SIZE: usize = 9;

/// The input is the number of layers that are left.
const TYPES: &[Rule<usize, Ty>] = &[
    Rule { feature: Base, weight: 16, applies: always, build: |_, _| Some(Ty::U32) },
    Rule { feature: Branches, weight: 2, applies: always, build: |_, _| Some(Ty::BOOL) },
    Rule { feature: Patterns, weight: 5, applies: always, build: |_, _| Some(Ty::BOOL) },
    Rule { feature: Base, weight: 20, applies: has_places, build: of_place },
    Rule { feature: Base, weight: 60, applies: has_places, build: reference_to_place },
    Rule { feature: Slices, weight: 30, applies: has_places, build: slice_of_place },
    Rule { feature: Base, weight: 7, applies: has_room, build: reference },
    Rule { feature: Tuples, weight: 18, applies: has_room, build: tuple },
    Rule { feature: Arrays, weight: 16, applies: has_room, build: array },
    Rule {
        feature: Boxes,
        weight: 18,
        applies: has_room,
        build: |g, left| Some(g.draw_type(left - 1)?.wrap(Head::Box)),
    },
    Rule {
        feature: Enums,
        weight: 14,
        applies: has_room,
        build: |g, left| Some(g.draw_type(left - 1)?.wrap(Head::Option)),
    },
    Rule {
        feature: Vecs,
        weight: 22,
        applies: has_room,
        build: |g, left| Some(g.draw_type(left - 1)?.wrap(Head::Vec)),
    },
    Rule {
        feature: Cells,
        weight: 22,
        applies: has_room,
        build: |g, left| Some(g.draw_type(left - 1)?.wrap(Head::Cell)),
    },
    Rule { feature: Structs, weight: 22, applies: adt::has_room, build: adt::new_struct },
    Rule { feature: Enums, weight: 10, applies: adt::has_room, build: adt::new_enum },
    Rule { feature: Base, weight: 20, applies: |g, _| !g.items.adts.is_empty(), build: adt::declared },
    Rule { feature: Lifetimes, weight: 50, applies: adt::may_lack_bound, build: adt::with_bound },
    Rule { feature: Owners, weight: 110, applies: always, build: adt::owner },
    Rule { feature: Owners, weight: 50, applies: has_room, build: tuple },
    Rule { feature: Optimiser, weight: 12, applies: has_room, build: large },
];

impl Generator<'_> {
    /// A type whose regions mean nothing yet.
    pub fn draw_type(&mut self, layers: usize) -> Option<Ty> {
        self.choose(TYPES, &layers).filter(|ty| ty.size() <= MAX_SIZE)
    }

    /// A type with regions of its own.
    pub fn new_type(&mut self) -> Option<Ty> {
        let layers = self.dice.among([(1, 45), (2, 40), (MAX_LAYERS, 15)])?;
        let ty = self.draw_type(layers)?;
        Some(self.with_fresh_regions(&ty))
    }

    /// Mostly the type of a value at hand, with regions of its own.
    pub fn operand_type(&mut self) -> Option<Ty> {
        let ty = self.dice.percent(70).then(|| of_place(self, &0)).flatten().or_else(|| self.draw_type(1))?;
        Some(self.with_fresh_regions(&ty))
    }

    /// A pair to match on, as in `match (a, b)`.
    pub fn pair_type(&mut self) -> Option<Ty> {
        let first = self.operand_type()?;
        let second = if self.dice.percent(35) { first.clone() } else { self.draw_type(1)? };
        let fields = if self.dice.percent(50) { [first, second] } else { [second, first] };
        Some(self.with_fresh_regions(&Ty::new(Head::Tuple, [], fields)))
    }

    pub fn draw_ownership(&mut self) -> Ownership {
        if self.dice.percent(58) { Ownership::Unique } else { Ownership::Shared }
    }

    /// Whether the type can be written anywhere in this body.
    pub fn is_nameable(&self, ty: &Ty) -> bool {
        !ty.contains(&|part| self.is_anonymous(part))
    }

    pub fn is_anonymous(&self, ty: &Ty) -> bool {
        match ty.head {
            Head::Callable(callable) => !matches!(self.items.callables[callable].form, Form::Pointer(..)),
            Head::Opaque { .. } => true,
            _ => false,
        }
    }
}

fn has_places(generator: &Generator, _: &usize) -> bool {
    !generator.body.in_scope.is_empty()
}

fn has_room(_: &Generator, layers: &usize) -> bool {
    *layers > 0
}

fn of_place(generator: &mut Generator, _: &usize) -> Option<Ty> {
    let place = generator.pick_place(|g, place| {
        (place.ty.head != Head::Slice).then(|| g.consuming(place)).and_then(plainly)
    })?;
    Some(place.ty.clone())
}

pub fn reference_to_place(generator: &mut Generator, _: &usize) -> Option<Ty> {
    let own = generator.draw_ownership();
    let place = generator.pick_place(|_, _| plainly(Access::Borrow(own)))?;
    Some(place.ty.clone().behind(Region::UNSET, own))
}

fn slice_of_place(generator: &mut Generator, _: &usize) -> Option<Ty> {
    let own = generator.draw_ownership();
    let place = generator
        .pick_place(|_, place| place.ty.is_sequence().then_some(Access::Borrow(own)).and_then(plainly))?;
    Some(place.ty.inner().clone().wrap(Head::Slice).behind(Region::UNSET, own))
}

fn reference(generator: &mut Generator, layers: &usize) -> Option<Ty> {
    Some(generator.draw_type(layers - 1)?.behind(Region::UNSET, generator.draw_ownership()))
}

fn tuple(generator: &mut Generator, layers: &usize) -> Option<Ty> {
    let count = generator.dice.among([(1, 1), (2, 16), (3, 3)])?;
    let fields: Vec<Ty> = (0..count).map(|_| generator.draw_type(layers - 1)).collect::<Option<_>>()?;
    Some(Ty::new(Head::Tuple, [], fields))
}

fn array(generator: &mut Generator, layers: &usize) -> Option<Ty> {
    let length = generator.dice.among([(1, 3), (2, 6), (3, 1)])?;
    let is_table = *layers > 1 && generator.dice.percent(30);
    let element =
        if is_table { array(generator, &(layers - 1))? } else { generator.draw_type(layers - 1)? };
    Some(element.wrap(Head::Array(length)))
}

/// A type that is too big for registers, and so is passed by pointer.
pub fn large(generator: &mut Generator, layers: &usize) -> Option<Ty> {
    let word = Ty::leaf(Head::Int(IntType::U64));
    let padding = match generator.dice.percent(50) {
        true => word.wrap(Head::Array(generator.dice.between(3, 8))),
        false => Ty::new(Head::Tuple, [], [word.clone(), word.clone(), word]),
    };
    // Whether a value needs dropping changes how it is passed.
    let owner = generator.dice.percent(50).then(|| Ty::U32.wrap(Head::Box).wrap(Head::Option));
    let first = if generator.dice.percent(60) { Ty::U32 } else { generator.draw_type(layers - 1)? };
    Some(Ty::new(Head::Tuple, [], [first, padding].into_iter().chain(owner)))
}
