use crate::{Bar, Error};

/// Unlike `f64::max`, one instruction; no NaN comes here.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The cost of matching two finite bars.
#[inline]
pub(crate) fn separation(p: Bar, q: Bar) -> f64 {
    larger((p.0 - q.0).abs(), (p.1 - q.1).abs())
}

/// The cost of leaving a bar unmatched.
#[inline]
pub(crate) fn half_length(bar: Bar) -> f64 {
    (bar.1 / 2.0 - bar.0 / 2.0).abs()
}

/// A bar with an infinite end. It can only be matched to one of the same `kind`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unbounded {
    pub kind: (i8, i8),
    pub position: f64,
    pub index: usize,
}

/// A diagram without its diagonal points, split by what can be matched with what.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub finite: Vec<Bar>,
    /// Where each finite bar stood in the input.
    pub indices: Vec<usize>,
    /// Sorted, since on a line the sorted matching is optimal.
    pub unbounded: Vec<Unbounded>,
}

impl Diagram {
    /// `diagram` is 0 for the first of a pair, and 1 for the second.
    pub fn load(&mut self, bars: &[Bar], diagram: usize) -> Result<(), Error> {
        self.finite.clear();
        self.indices.clear();
        self.unbounded.clear();
        for (index, &(birth, death)) in bars.iter().enumerate().filter(|(_, bar)| bar.0 != bar.1) {
            if birth.is_finite() && death.is_finite() {
                self.finite.push((birth, death));
                self.indices.push(index);
            } else if birth.is_nan() || death.is_nan() {
                return Err(Error::NotANumber { diagram, bar: index });
            } else {
                let side = |end: f64| if end.is_finite() { 0 } else { end.signum() as i8 };
                let position = [birth, death].into_iter().find(|end| end.is_finite());
                let kind = (side(birth), side(death));
                self.unbounded.push(Unbounded { kind, position: position.unwrap_or(0.0), index });
            }
        }
        self.unbounded
            .sort_unstable_by(|p, q| p.kind.cmp(&q.kind).then(p.position.total_cmp(&q.position)));
        Ok(())
    }

    pub fn unbounded_cost(&self, other: &Self) -> f64 {
        if self.unbounded.len() != other.unbounded.len() {
            return f64::INFINITY;
        }
        let cost = |(p, q): (&Unbounded, &Unbounded)| {
            if p.kind == q.kind { (p.position - q.position).abs() } else { f64::INFINITY }
        };
        self.unbounded.iter().zip(&other.unbounded).map(cost).fold(0.0, larger)
    }
}
