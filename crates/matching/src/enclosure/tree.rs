//! The first cuts of a search, which many pairs have in common. A module's restrictions to those
//! regions therefore serve many of its partners.

use matchdist_bifiltration::Grade;
use matchdist_slices::{SliceBox, SliceType};

use super::band::Band;
use super::region::{Affine, Region};

/// A box of slices of one type, whose sides are halves of halves.
///
/// The lower half of a root's range of `μ` is a root again, so frames of all sizes have one tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    kind: SliceType,
    /// The bits of the root's largest `μ`, a power of two.
    reach: u64,
    /// The bits of the `x` at which the bands should be narrow, a power of two.
    typical: u64,
    /// A 1, then a bit for each cut below the root: whether the node lies on its upper side.
    path: u32,
}

struct Span {
    lambda: [f64; 2],
    mu: [f64; 2],
}

impl Node {
    pub fn root(kind: SliceType, extent: Grade, typical: Grade) -> Self {
        let reach = if kind.starts_on_x_axis() { extent.x } else { extent.y };
        let typical = if kind.is_steep() { typical.y } else { typical.x };
        Self { kind, reach: reach.to_bits(), typical: typical.to_bits(), path: 1 }
    }

    pub fn is_steep(self) -> bool {
        self.kind.is_steep()
    }

    /// The cuts below its root.
    pub fn depth(self) -> u32 {
        self.path.ilog2()
    }

    /// The nearest node above whose depth is a multiple of `stride`.
    pub fn ancestor(self, stride: u32) -> Option<Self> {
        Some(Self { path: self.path >> (self.depth().checked_sub(1)? % stride + 1), ..self })
    }

    /// Whether the lines enter on the axis along which they run.
    fn enters_below(self) -> bool {
        self.kind.starts_on_x_axis() != self.kind.is_steep()
    }

    /// Whether halving the slopes narrows the span's band more than halving its `μ`.
    fn halves_slopes(self, Span { lambda, mu }: &Span) -> bool {
        let shift = (mu[1] - mu[0]) * if self.enters_below() { lambda[1] } else { 1.0 };
        (lambda[1] - lambda[0]) * f64::from_bits(self.typical) > shift
    }

    fn span(self) -> Span {
        let mut span = Span { lambda: [0.0, 1.0], mu: [0.0, f64::from_bits(self.reach)] };
        for cut in (0..self.depth()).rev() {
            let range = if self.halves_slopes(&span) { &mut span.lambda } else { &mut span.mu };
            range[usize::from(self.path >> cut & 1 == 0)] = (range[0] + range[1]) / 2.0;
        }
        span
    }

    /// The cut, and the nodes on its negative and on its positive side.
    pub fn split(self) -> (Affine, [Self; 2]) {
        let span = self.span();
        let [lambda, mu] = [span.lambda, span.mu].map(|[from, to]| (from + to) / 2.0);
        let [mut lower, upper] = [0, 1].map(|side| Self { path: 2 * self.path + side, ..self });
        if self.halves_slopes(&span) {
            return (Affine::steeper_than(lambda), [lower, upper]);
        } else if self.depth() == 0 {
            lower = Self { reach: mu.to_bits(), ..self };
        }
        if self.enters_below() {
            (Affine::above(Grade::new(mu, 0.0)), [upper, lower])
        } else {
            (Affine::above(Grade::new(0.0, mu)), [lower, upper])
        }
    }

    pub fn band(self) -> Band {
        let (Span { lambda, mu }, reach) = (self.span(), f64::from_bits(self.reach));
        let area = SliceBox::all(self.kind, Grade::new(reach, reach));
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(s, t)| area.at(lambda[s], mu[t] / reach));
        // No pair that comes here has a smaller margin.
        Band::new(&Region::between(corners), reach / (1_u64 << 50) as f64)
    }
}
