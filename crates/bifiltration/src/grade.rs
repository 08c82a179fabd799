use std::fmt;

/// The values of three parameters.
pub type Triple = [f64; 3];

/// A point of the parameter plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grade {
    /// The first parameter.
    pub x: f64,
    /// The second parameter.
    pub y: f64,
}

impl Grade {
    /// The largest magnitude of a coordinate, which leaves room for sums and slopes.
    pub const LIMIT: f64 = 1e150;

    /// The point `(x, y)`. Negative zero becomes zero, so that equal grades sort together.
    #[inline]
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x: x + 0.0, y: y + 0.0 }
    }

    /// Whether both coordinates are numbers within [`LIMIT`](Self::LIMIT).
    #[inline]
    pub fn is_valid(self) -> bool {
        self.x.abs() <= Self::LIMIT && self.y.abs() <= Self::LIMIT
    }

    /// The product order: at most `other` in both coordinates.
    #[inline]
    pub fn precedes(self, other: Self) -> bool {
        (self.x <= other.x) & (self.y <= other.y)
    }

    /// The least grade above both.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y) }
    }

    /// The greatest grade below both.
    #[inline]
    pub fn meet(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), y: self.y.min(other.y) }
    }

    /// The grade with its coordinates swapped.
    #[inline]
    pub fn transposed(self) -> Self {
        Self { x: self.y, y: self.x }
    }

    /// An integer that orders valid grades by `x`, then by `y`.
    #[inline]
    pub fn sort_key(self) -> u128 {
        let ordered = |value: f64| {
            let bits = (value + 0.0).to_bits();
            u128::from(if bits >> 63 == 0 { bits | 1 << 63 } else { !bits })
        };
        ordered(self.x) << 64 | ordered(self.y)
    }

    /// The indices of `grades`, sorted by `x`, then by `y`, then by index.
    pub fn order(grades: impl IntoIterator<Item = Self>) -> Vec<u32> {
        let mut keyed: Vec<(u128, u32)> = grades.into_iter().map(Self::sort_key).zip(0..).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, index)| index).collect()
    }

    /// The largest difference in each coordinate within these pairs.
    #[doc(hidden)]
    pub fn largest_difference(pairs: impl IntoIterator<Item = (Self, Self)>) -> Self {
        let gap = |(p, q): (Self, Self)| Self::new((p.x - q.x).abs(), (p.y - q.y).abs());
        pairs.into_iter().map(gap).fold(Self::default(), Self::join)
    }

    /// Keeps the minimal grades, sorted by increasing `x` and so by decreasing `y`.
    pub(crate) fn keep_minimal(grades: &mut Vec<Self>) {
        grades.sort_unstable_by_key(|grade| grade.sort_key());
        grades.dedup_by(|next, kept| kept.y <= next.y);
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({:?}, {:?})", self.x, self.y)
    }
}

/// An axis-parallel rectangle of grades.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rectangle {
    /// The lower left corner.
    pub min: Grade,
    /// The upper right corner.
    pub max: Grade,
}

impl Rectangle {
    /// A quarter of each side beyond the upper corner, or 1 where a side is a point. Clipping there
    /// removes nothing that is born in the rectangle.
    pub fn wide_corner(self) -> Grade {
        let beyond = |most: f64, side: f64| {
            (most + if side > 0.0 { side / 4.0 } else { 1.0 }).max(most.next_up())
        };
        Grade::new(beyond(self.max.x, self.extent().x), beyond(self.max.y, self.extent().y))
    }

    /// The smallest rectangle that holds the grades, if there are any.
    pub fn around(grades: impl IntoIterator<Item = Grade>) -> Option<Self> {
        grades.into_iter().map(|grade| Self { min: grade, max: grade }).reduce(Self::union)
    }

    /// The smallest rectangle that holds both.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.meet(other.min), max: self.max.join(other.max) }
    }

    /// Width and height.
    pub fn extent(self) -> Grade {
        Grade::new(self.max.x - self.min.x, self.max.y - self.min.y)
    }
}
