use matchdist_bifiltration::Grade;

use crate::larger;

/// Whether a slice has slope at most or at least 1, and on which axis it enters the quadrant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SliceType {
    /// Slope `λ`, through `(μ, 0)`.
    FlatX,
    /// Slope `λ`, through `(0, μ)`.
    FlatY,
    /// Slope `1/λ`, through `(μ, 0)`.
    SteepX,
    /// Slope `1/λ`, through `(0, μ)`.
    SteepY,
}

impl SliceType {
    /// The four types.
    pub const ALL: [Self; 4] = [Self::FlatY, Self::SteepX, Self::FlatX, Self::SteepY];

    /// Whether the slope is at least 1.
    pub fn is_steep(self) -> bool {
        matches!(self, Self::SteepX | Self::SteepY)
    }

    /// Whether the origin is on the x-axis.
    pub fn starts_on_x_axis(self) -> bool {
        matches!(self, Self::FlatX | Self::SteepX)
    }
}

/// Parameters that name no slice.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("a slice needs λ in [0, 1] and a finite μ ≥ 0")]
#[non_exhaustive]
pub struct Error;

/// A line of positive slope or, at `λ = 0`, the limit of such lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    pub(crate) kind: SliceType,
    pub(crate) lambda: f64,
    pub(crate) mu: f64,
}

impl Slice {
    /// The line `y = x`.
    pub const DIAGONAL: Self = Self { kind: SliceType::FlatY, lambda: 1.0, mu: 0.0 };

    /// The slice of a type with the paper's parameters.
    ///
    /// # Errors
    /// `lambda` outside `[0, 1]`, or a `mu` that is negative or not finite.
    pub fn new(kind: SliceType, lambda: f64, mu: f64) -> Result<Self, Error> {
        let valid = (0.0..=1.0).contains(&lambda) && (0.0..f64::INFINITY).contains(&mu);
        if !valid {
            return Err(Error);
        }
        Ok(Self { kind, lambda, mu })
    }

    /// The type.
    pub fn kind(self) -> SliceType {
        self.kind
    }

    /// The slope of a flat slice; the inverse slope of a steep one.
    pub fn lambda(self) -> f64 {
        self.lambda
    }

    /// The distance of the origin from `(0, 0)`.
    pub fn mu(self) -> f64 {
        self.mu
    }

    /// Where the slice enters the positive quadrant.
    pub fn origin(self) -> Grade {
        let on_y_axis = Grade::new(0.0, self.mu);
        if self.kind.starts_on_x_axis() { on_y_axis.transposed() } else { on_y_axis }
    }

    /// The direction, scaled so that its larger coordinate is 1.
    pub fn direction(self) -> Grade {
        let flat = Grade::new(1.0, self.lambda);
        if self.kind.is_steep() { flat.transposed() } else { flat }
    }

    /// The weighted push: all eight cases of the paper's table in one expression.
    #[inline]
    pub fn wpush(self, grade: Grade) -> f64 {
        let (origin, direction) = (self.origin(), self.direction());
        larger(direction.y * (grade.x - origin.x), direction.x * (grade.y - origin.y))
    }

    /// The weighted push of a multi-critical cell; infinite if it has no grade.
    pub fn wpush_least(self, grades: &[Grade]) -> f64 {
        grades.iter().map(|&grade| self.wpush(grade)).fold(f64::INFINITY, f64::min)
    }
}
