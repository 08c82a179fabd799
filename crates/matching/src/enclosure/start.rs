//! The regions and the modules with which a search begins.

use std::time::Instant;

use matchdist_bifiltration::Grade;
use matchdist_slices::{SliceBox, SliceType};
use matchdist_sparse::interrupt::until;
use smallvec::SmallVec;

use super::Piece;
use super::kept::{Rung, typical_grade};
use super::region::Region;
use super::restriction::Restrictor;
use super::tier::{Tier, core_grades};
use super::tree::Node;
use crate::frame::{Frame, power_below};
use crate::module::Pair;
use crate::options::Thresholds;
use crate::{Comparison, variation};

/// The tiers of a search in the fixed tree. They are larger, since they are rounded down.
const SHARES_IN_TREE: [f64; 3] = [0.75, 0.2, 0.0];

/// A pair with fewer grades than so many of the smallest nodes has too little to share.
const FEWEST_IN_TREE: usize = 12;

pub(crate) struct Start(Kind);

enum Kind {
    /// The paper's boxes, and the whole modules.
    Plain,
    /// The same, with a first tier that cancels twins.
    Twins,
    /// The boxes of a tighter frame, and each module pruned for all lines, flat and steep.
    Pruned(Frame, Rung, [Pair; 2]),
    /// The roots of the fixed tree for this typical grade.
    Tree(Grade),
}

impl Start {
    pub const PLAIN: Self = Self(Kind::Plain);
    pub const TWINS: Self = Self(Kind::Twins);

    /// For a `comparison` in a rounded frame. The fixed tree needs more regions than cuts of the
    /// pair's own do, so it pays only where pruning leaves little. `None` if the time runs out.
    pub fn shared(
        comparison: &Comparison,
        tight: Frame,
        lower: f64,
        thresholds: Thresholds,
        (parallel, deadline): (bool, Option<Instant>),
    ) -> Option<Self> {
        let rung = Rung::below(SHARES_IN_TREE[0] * lower);
        let prune = |side: usize| {
            until(deadline, || {
                rung.everywhere(&comparison.placed[side], &mut Restrictor::default())
            })
        };
        let [a, b] = crate::on_both(parallel, prune);
        let ([flat_a, steep_a], [flat_b, steep_b]) = (a?, b?);
        let flat = [flat_a, flat_b];
        let whole = core_grades(comparison.modules(false));
        if core_grades(&flat) > thresholds.tree.1 || whole < FEWEST_IN_TREE * thresholds.tree.0 {
            return Some(Self(Kind::Pruned(tight, rung, [flat, [steep_a, steep_b]])));
        }
        let (typical, extent) =
            (typical_grade(&flat[0]).join(typical_grade(&flat[1])), comparison.extent());
        let round = |own: f64, extent: f64| power_below(1.5 * own).clamp(extent / 256.0, extent);
        Some(Self(Kind::Tree(Grade::new(round(typical.x, extent.x), round(typical.y, extent.y)))))
    }

    pub(super) fn is_in_tree(&self) -> bool {
        matches!(self.0, Kind::Tree(_))
    }

    pub(super) fn roots(
        &self,
        comparison: &Comparison,
        level: u32,
        thresholds: Thresholds,
    ) -> Vec<Piece> {
        let shares = if self.is_in_tree() { &SHARES_IN_TREE } else { thresholds.shares };
        let first = matches!(self.0, Kind::Twins).then(|| Tier::cancelling(shares[0]));
        let tiers: SmallVec<_> =
            first.into_iter().chain(shares.iter().copied().map(Tier::new)).collect();
        let piece = |area: &SliceBox| {
            let kind = area.centre().kind();
            let mut piece = Piece {
                region: Region::of(area),
                cuts: 2 * level,
                node: None,
                tiers: tiers.clone(),
            };
            match &self.0 {
                Kind::Plain | Kind::Twins => {}
                Kind::Pruned(tight, rung, pairs) => {
                    piece.region = region_within(*tight, comparison.frame, kind);
                    piece.tiers[0].start_from(pairs[usize::from(kind.is_steep())].clone(), *rung);
                }
                Kind::Tree(typical) => {
                    piece.node = Some(Node::root(kind, comparison.extent(), *typical))
                }
            }
            piece
        };
        variation::boxes(comparison, level).iter().map(piece).collect()
    }
}

/// All slices of one type of the `tight` frame, as lines of the `outer` one.
fn region_within(tight: Frame, outer: Frame, kind: SliceType) -> Region {
    let (mut region, shift) =
        (Region::of(&SliceBox::all(kind, tight.extent)), tight.shift_from(outer));
    let shift = if region.steep { shift.transposed() } else { shift };
    region
        .corners
        .iter_mut()
        .for_each(|corner| corner.line.intercept += shift.y - corner.line.slope * shift.x);
    region
}
