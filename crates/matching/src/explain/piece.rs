//! The linear piece that the bottleneck distance follows on a line next to the witness.

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_bottleneck::{Bar, Pair, matching};
use matchdist_persistence::Reducer;
use matchdist_presentation::Presentation;

use super::{Feature, Reason, STEP, Term};
use crate::module::FlatLine;
use crate::{Distance, Scale};

/// Costs that differ by less than this, as a share of the grades' extent, are tied.
const TIE: f64 = 1e-15;

pub(super) struct Piece {
    /// With the witness line held fixed.
    pub terms: Vec<Term>,
    /// By the line's slope and by its intercept.
    pub slope: [f64; 2],
    pub features: [Option<Feature>; 2],
    pub reason: Reason,
    pub tied: bool,
}

/// Works in a frame where the grades' box has its corner at the origin and its longer side 1, and
/// where the witness is flat.
pub(super) struct Prober<'a> {
    modules: [&'a Presentation; 2],
    corner: Grade,
    scale: Scale,
    size: f64,
    steep: bool,
    witness: FlatLine,
    reducer: Reducer,
}

impl<'a> Prober<'a> {
    pub fn new(modules: [&'a Presentation; 2], distance: &Distance) -> Self {
        let bounds = modules.iter().filter_map(|module| module.bounds()).reduce(Rectangle::union);
        let (size, line) = (distance.scale.size(modules), FlatLine::of(distance.slice));
        Self {
            modules,
            corner: bounds.unwrap_or_default().min,
            scale: distance.scale,
            size,
            steep: distance.slice.kind().is_steep(),
            witness: FlatLine { slope: line.slope, intercept: line.intercept / size },
            reducer: Reducer::default(),
        }
    }

    /// At slope 0 or 1 the witness can only move up and down.
    pub fn is_on_border(&self) -> bool {
        !(STEP..1.0 - STEP).contains(&self.witness.slope)
    }

    fn placed(&self, grade: Grade) -> Grade {
        let moved = self.scale.apply(Grade::new(grade.x - self.corner.x, grade.y - self.corner.y));
        let placed = Grade::new(moved.x / self.size, moved.y / self.size);
        if self.steep { placed.transposed() } else { placed }
    }

    fn height(&self, grade: Grade, line: FlatLine) -> f64 {
        let Grade { x, y } = self.placed(grade);
        line.height(x, y)
    }

    fn diagram(&mut self, module: &Presentation, line: FlatLine) -> (Vec<Bar>, Vec<Feature>) {
        let order = |grades: &[Grade]| {
            Grade::order(grades.iter().map(|&grade| Grade::new(self.height(grade, line), 0.0)))
        };
        let (rows, columns) = (order(module.generators()), order(module.relations()));
        let killers = self.reducer.pair(module.matrix(), &rows, &columns).to_vec();
        let bar = |(&birth, killer): (&Grade, u32)| {
            let death = module.relations().get(killer as usize).copied();
            (
                (
                    self.height(birth, line),
                    death.map_or(f64::INFINITY, |death| self.height(death, line)),
                ),
                Feature { birth, death },
            )
        };
        module.generators().iter().zip(killers).map(bar).filter(|(bar, _)| bar.0 < bar.1).unzip()
    }

    /// `weight` times the height of the first grade less that of the second, each with its input.
    fn difference(
        &self,
        ends: [(usize, Grade); 2],
        weight: f64,
        line: FlatLine,
    ) -> (Vec<Term>, [f64; 2]) {
        let (mut terms, mut slope, factors) = (Vec::new(), [0.0; 2], self.scale.factors());
        for ((input, grade), weight) in ends.into_iter().zip([weight, -weight]) {
            let placed = self.placed(grade);
            let is_below = placed.y < line.at(placed.x);
            let axis = usize::from(is_below == self.steep);
            let along = if is_below { self.witness.slope } else { 1.0 };
            terms.push(Term {
                input,
                axis,
                value: [grade.x, grade.y][axis],
                weight: weight * along * [factors.x, factors.y][axis],
            });
            if is_below {
                slope = [slope[0] + weight * placed.x, slope[1] + weight];
            }
        }
        (terms, slope)
    }

    /// The piece at this step from the witness; `None` if the diagrams agree there.
    pub fn piece(&mut self, [tilt, lift]: [f64; 2]) -> Option<Piece> {
        let slope =
            if self.is_on_border() { self.witness.slope } else { self.witness.slope + tilt };
        let line = FlatLine { slope, intercept: self.witness.intercept + lift };
        let [(first, in_first), (second, in_second)] =
            self.modules.map(|module| self.diagram(module, line));
        let pairs = matching(&first, &second).ok()?;
        let most = pairs.longest()?.cost;
        let pieces_of = |pair: &Pair| {
            let features = [pair.a.map(|bar| in_first[bar]), pair.b.map(|bar| in_second[bar])];
            let gaps = match features {
                [Some(p), Some(q)] => vec![
                    (Reason::Birth, Some([(0, p.birth), (1, q.birth)]), 1.0),
                    (Reason::Death, p.death.zip(q.death).map(|(p, q)| [(0, p), (1, q)]), 1.0),
                ],
                _ => (0..2)
                    .filter_map(|side| {
                        features[side].map(|own| {
                            (
                                Reason::Length,
                                own.death.map(|death| [(side, death), (side, own.birth)]),
                                0.5,
                            )
                        })
                    })
                    .collect(),
            };
            gaps.into_iter()
                .filter_map(move |(reason, ends, weight)| Some((reason, ends?, weight, features)))
        };
        let tight = pairs.pairs().iter().filter(|pair| pair.cost >= most - TIE).flat_map(pieces_of);
        let mut pieces = tight.filter_map(|(reason, ends, weight, features)| {
            let cost = weight * (self.height(ends[0].1, line) - self.height(ends[1].1, line));
            let (terms, slope) = self.difference(ends, weight.copysign(cost), line);
            (cost.abs() >= most - TIE).then_some(Piece {
                terms,
                slope,
                features,
                reason,
                tied: false,
            })
        });
        let piece = pieces.next()?;
        Some(Piece { tied: pieces.any(|other| other.terms != piece.terms), ..piece })
    }
}
