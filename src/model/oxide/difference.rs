//! The known ways in which Rust departs from Oxide. Each is a switch in the rules that, when on, follows Rust.

macro_rules! differences {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// One way in which Rust departs from Oxide. `corpus/differences` has a program for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Difference {
            $($(#[$doc])* $variant,)*
        }

        impl Difference {
            /// The narrower ones come first, so that of two that explain a program the first says more.
            pub const ALL: [Difference; [$($name),*].len()] = [$(Difference::$variant),*];

            /// The name of its bucket.
            pub fn name(self) -> &'static str {
                match self {
                    $(Difference::$variant => $name,)*
                }
            }
        }
    };
}

differences! {
    /// Rust dereferences `&Box<T>` or `&&T` to reach a wanted `&T`.
    DerefCoercion "deref-coercion",
    /// Rust runs a destructor when its scope ends or unwinds. T-Drop may end a value as soon as it is unused.
    DropOrder "drop-order",
    /// Rust reborrows a unique reference where Oxide moves it, and weakens one to a shared reference.
    ImplicitReborrow "implicit-reborrow",
    /// Rust only reserves an implicit unique borrow until the call that takes it.
    TwoPhaseBorrow "two-phase-borrow",
    /// Rust turns a pointer to an array into a pointer to a slice.
    Unsizing "unsizing",
    /// Rust changes only what was declared `mut`.
    ImmutableBinding "immutable-binding",
    /// Rust borrows an `Fn` or `FnMut` callee. T-App consumes it.
    BorrowingCall "borrowing-call",
    /// Rust 2021 captures places. T-Closure captures whole variables.
    DisjointCapture "disjoint-capture",
    /// Rust has subtyping between function types that bind their provenances differently.
    FunctionSubtyping "function-subtyping",
    /// Rust takes `'b: 'a` for granted in a function whose signature has `&'a &'b T`.
    ImpliedBounds "implied-bounds",
    /// Rust overwrites a reference with something reborrowed from it, or from behind another reference.
    CyclicAssignment "cyclic-assignment",
    /// Rust records no loan on the path to a shared reference that is reborrowed.
    SharedReborrow "shared-reborrow",
    /// Rust lets a reborrow outlive the variable that held the reference.
    ReborrowScope "reborrow-scope",
    /// Rust ends the loans of a partly moved struct. T-Drop applies to initialised types only.
    PartialMove "partial-move",
    /// Rust lets the body of a `for` add loans to the variables around it.
    LoopInvariant "loop-invariant",
    /// Rust judges `*r` by its path, and a reborrow keeps `r`'s loans whole. O-Deref follows `r` to its origins.
    ReborrowOrigin "reborrow-origin",
    /// Rust cannot spell a local provenance, and infers each one.
    InferredProvenance "inferred-provenance",
    /// In Rust a variable is live or dead as a whole. T-Drop ends each field on its own.
    VariableLiveness "variable-liveness",
    /// In Rust one provenance outlives another everywhere in a function or nowhere.
    LocationInsensitive "location-insensitive",
}

/// A set of differences that are switched on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Differences(u32);

impl Differences {
    /// The paper's rules.
    pub const NONE: Differences = Differences(0);
    /// Rust's rules.
    pub const ALL: Differences = Differences((1 << Difference::ALL.len()) - 1);
    /// The paper's rules for a machine that runs destructors when Rust does: what these accept must not fault.
    pub const OF_THE_MACHINE: Differences = Differences::NONE.with(Difference::DropOrder);

    pub const fn with(self, difference: Difference) -> Differences {
        Differences(self.0 | 1 << difference as u32)
    }

    pub const fn without(self, difference: Difference) -> Differences {
        Differences(self.0 & !(1 << difference as u32))
    }

    pub const fn contains(self, difference: Difference) -> bool {
        self.0 & 1 << difference as u32 != 0
    }

    /// The members, in the order of [`Difference::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Difference> {
        Difference::ALL.into_iter().filter(move |&difference| self.contains(difference))
    }
}
