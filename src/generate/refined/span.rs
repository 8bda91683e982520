//! What the writer knows of an integer.

/// A refinement variable, and the bounds that its function's precondition puts on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Anchor {
    /// The number of the parameter that declares it.
    pub param: usize,
    pub low: i64,
    pub high: i64,
}

/// From `anchor + low` to `anchor + high`, both included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub anchor: Option<Anchor>,
    pub low: i64,
    pub high: i64,
}

impl Anchor {
    pub fn name(self) -> String {
        format!("n{}", self.param)
    }
}

impl Span {
    pub fn new(low: i64, high: i64) -> Span {
        Span { anchor: None, low, high }
    }

    pub fn at(anchor: Anchor) -> Span {
        Span { anchor: Some(anchor), low: 0, high: 0 }
    }

    /// The same without the anchor.
    pub fn absolute(self) -> Span {
        self.anchor.map_or(self, |anchor| Span::new(anchor.low + self.low, anchor.high + self.high))
    }

    pub fn plus(self, other: Span) -> Span {
        let other = if self.anchor.is_some() { other.absolute() } else { other };
        Span { anchor: self.anchor.or(other.anchor), low: self.low + other.low, high: self.high + other.high }
    }

    pub fn shifted(self, by: i64) -> Span {
        self.plus(Span::new(by, by))
    }

    pub fn times(self, factor: i64) -> Span {
        let Span { low, high, .. } = self.absolute();
        Span::new((low * factor).min(high * factor), (low * factor).max(high * factor))
    }

    pub fn hull(self, other: Span) -> Span {
        let (a, b) =
            if self.anchor == other.anchor { (self, other) } else { (self.absolute(), other.absolute()) };
        Span { low: a.low.min(b.low), high: a.high.max(b.high), ..a }
    }

    /// `outer` has no anchor.
    pub fn is_within(self, outer: Span) -> bool {
        outer.hull(self.absolute()) == outer
    }

    fn bound(self, offset: i64) -> String {
        match (self.anchor.map(Anchor::name), offset) {
            (None, _) => offset.to_string(),
            (Some(name), 0) => name,
            (Some(name), 1..) => format!("{name} + {offset}"),
            (Some(name), _) => format!("{name} - {}", -offset),
        }
    }

    /// That `subject` lies in this span.
    pub fn condition(self, subject: &str) -> String {
        format!("{} <= {subject} && {subject} < {}", self.bound(self.low), self.bound(self.high + 1))
    }

    /// What follows a base type to give it this span.
    pub fn refinement(self) -> String {
        if self.low == self.high {
            format!("[{}]", self.bound(self.low))
        } else {
            format!("{{v: {}}}", self.condition("v"))
        }
    }
}
