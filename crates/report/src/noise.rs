//! How long the loops of a cloud's own noise live. `docs/features.md` has the rule and its reasons.

use matchdist_presentation::TrackedBar;

/// That of noise in the plane, which lives longest.
const LARGEST_SCALE: f64 = 0.2;
/// Fewer bars tell nothing of their scale.
const FEWEST: usize = 30;
/// The bars born nearest to one are a tenth of all, and at least so many.
const FEWEST_NEAR: usize = 60;

/// The logarithm of death over birth.
pub(crate) fn life(bar: &TrackedBar) -> f64 {
    (bar.death / bar.birth).ln()
}

/// That of an exponential law, by the median or by the tail, whichever is larger.
fn scale_of(bars: &[TrackedBar]) -> f64 {
    if bars.len() < FEWEST {
        return LARGEST_SCALE;
    }
    let mut lives = Vec::from_iter(bars.iter().map(life));
    let mut quantile = |share: f64| {
        let index = (share * (bars.len() - 1) as f64).round() as usize;
        let (_, &mut value, _) = lives.select_nth_unstable_by(index, f64::total_cmp);
        value
    };
    let by_median = quantile(0.5) / 2_f64.ln();
    let by_tail = (quantile(0.9) - quantile(0.6)) / 4_f64.ln();
    by_median.max(by_tail).min(LARGEST_SCALE)
}

pub(crate) struct Noise {
    /// Each once, by birth.
    bars: Vec<TrackedBar>,
    scale: f64,
    /// The number of chances for a long bar.
    count: usize,
}

impl Noise {
    /// From the loops at the ten deciles. `None` if one is born at 0 or never dies, as with a cutoff.
    pub fn new(deciles: &[&[TrackedBar]]) -> Option<Self> {
        let mut bars = deciles.concat();
        bars.sort_unstable_by(|p, q| p.birth.total_cmp(&q.birth).then(p.death.total_cmp(&q.death)));
        bars.dedup_by_key(|bar| (bar.birth, bar.death));
        // Among whole pixels, many loops have the same bar.
        let count = deciles.iter().map(|loops| loops.len()).fold(bars.len().max(10), usize::max);
        let is_usual = bars.iter().all(|bar| life(bar).is_finite());
        is_usual.then(|| Self { scale: scale_of(&bars), count, bars })
    }

    /// The bars whose births have the ratio to this one that is nearest to 1.
    fn born_near(&self, birth: f64) -> &[TrackedBar] {
        let count = (self.bars.len() / 10).max(FEWEST_NEAR).min(self.bars.len());
        let is_too_early =
            |start: usize| birth / self.bars[start].birth > self.bars[start + count].birth / birth;
        let (mut start, mut end) = (0, self.bars.len() - count);
        while start < end {
            let middle = start.midpoint(end);
            if is_too_early(middle) { start = middle + 1 } else { end = middle }
        }
        &self.bars[start..start + count]
    }

    pub fn pvalue(&self, bar: &TrackedBar) -> f64 {
        let by_scale = |scale: f64| (self.count as f64 * (-life(bar) / scale).exp()).min(1.0);
        // The local scale can only raise it.
        if by_scale(self.scale) == 1.0 {
            return 1.0;
        }
        by_scale(self.scale.max(scale_of(self.born_near(bar.birth))))
    }
}
