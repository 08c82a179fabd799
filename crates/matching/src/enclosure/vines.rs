//! Encloses every bar of a module on all lines of a region.
//!
//! From the band's lower edge through any line to its upper edge, two pushes change places at
//! most once, and at each change a bar's end stays with its grade or moves to the other. So an end
//! never gets ahead of all grades that were not after it on the lower edge, nor behind all that
//! were not before it. That is its *window* in the order along the upper edge, and the bars found
//! there narrow the enclosure further.

use std::ops::RangeInclusive;

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::Bar;
use matchdist_persistence::Reducer;
use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{Forest, NONE, invert, refill};

use crate::module::{Merger, Module, NEVER, SortedPoints};
use crate::restriction::band::{Band, Clamped};
use crate::restriction::end::{End, half_length};

/// The generators or the relations of a core.
#[derive(Clone, Debug, Default)]
struct Family {
    clamped: Clamped,
    low_order: Vec<u32>,
    high_order: Vec<u32>,
    high_rank: Vec<u32>,
    /// Connected components are direct summands: no end moves from one to another.
    component: Vec<u32>,
    window: Vec<[u32; 2]>,
    /// By high rank, the high rank of the bar's other end on the upper edge.
    high_partner: Vec<u32>,
}

impl Family {
    fn update(
        &mut self,
        grades: &SortedPoints,
        band: &Band,
        merger: &mut Merger,
        reach: &mut [u32],
    ) {
        self.clamped.update(&grades.points, band);
        self.clamped.low_order(grades, merger, &mut self.low_order);
        self.clamped.high_order(grades, merger, &mut self.high_order);
        invert(&self.high_order, &mut self.high_rank);
        self.window.resize(grades.len(), [0; 2]);
        reach.fill(0);
        for index in self.low_order.iter().map(|&index| index as usize) {
            let last = &mut reach[self.component[index] as usize];
            *last = self.high_rank[index].max(*last);
            self.window[index][1] = *last;
        }
        reach.fill(NONE);
        for index in self.low_order.iter().rev().map(|&index| index as usize) {
            let first = &mut reach[self.component[index] as usize];
            *first = self.high_rank[index].min(*first);
            self.window[index][0] = *first;
        }
    }

    fn window(&self, index: u32) -> RangeInclusive<u32> {
        let [first, last] = *self.window.get(index as usize).unwrap_or(&[NONE; 2]);
        first..=last
    }

    #[inline]
    fn enclose(&self, index: u32) -> End {
        let Some(window) = self.window.get(index as usize) else { return End::NEVER };
        let [first, last] = window.map(|rank| self.high_order[rank as usize] as usize);
        let Clamped { x, y, top } = &self.clamped;
        let bottom = y[index as usize];
        End { bottom, top: top[last], left: x[first], right: x[last], rest: bottom, dip: NEVER }
    }

    /// Narrows the end that starts at `index` to the bars on the upper edge that it can become.
    fn narrow(&self, index: u32, other_window: RangeInclusive<u32>, end: &mut End) {
        let Some(&[first, last]) = self.window.get(index as usize) else { return };
        let ranks = first as usize..=last as usize;
        let from = *other_window.start();
        let width = other_window.end() - other_window.start();
        let mut candidates = (self.high_partner[ranks.clone()].iter().zip(&self.high_order[ranks]))
            .filter(|(partner, _)| partner.wrapping_sub(from) <= width)
            .map(|(_, &candidate)| candidate as usize)
            .filter(|&candidate| self.component[candidate] == self.component[index as usize]);
        if let Some(leftmost) = candidates.next() {
            end.left = self.clamped.x[leftmost];
            end.top = self.clamped.top[candidates.next_back().unwrap_or(leftmost)];
        }
    }
}

/// The enclosures of one module's bars: first its split bars, then those of its core.
#[derive(Clone, Debug, Default)]
pub(super) struct Vines {
    pub bars: Vec<[End; 2]>,
    /// For each bar of the core, its generator and relation on the lower edge.
    starts: Vec<[u32; 2]>,
    narrowed: Vec<bool>,
    knows_upper_edge: bool,
    split: Clamped,
    families: [Family; 2],
    merger: Merger,
    reducer: Reducer,
    forest: Forest,
    reach: Vec<u32>,
}

impl Vines {
    /// Also writes the diagram on the lower edge, in the same order, to `bottoms`.
    pub fn update(&mut self, module: &Module, band: &Band, bottoms: &mut Vec<Bar>) {
        self.split.update(&module.ends, band);
        self.bars.clear();
        self.starts.clear();
        let following = |birth| [birth, birth + 1].map(|end| End::following(&self.split, end));
        self.bars.extend((0..module.ends.len() / 2).map(|bar| following(2 * bar)));
        if module.generators.len() > 0 {
            self.enclose_core(module, band);
        }
        refill(&mut self.narrowed, self.starts.len(), false);
        self.knows_upper_edge = false;
        bottoms.clear();
        bottoms.extend(self.bars.iter().map(|[birth, death]| (birth.bottom, death.bottom)));
    }

    /// Room for enclosures that come from elsewhere, and cannot be narrowed.
    pub fn replace(&mut self) -> &mut Vec<[End; 2]> {
        self.starts.clear();
        &mut self.bars
    }

    fn enclose_core(&mut self, module: &Module, band: &Band) {
        self.find_components(module);
        self.reach.resize(module.generators.len(), 0);
        let [births, deaths] = &mut self.families;
        births.update(&module.generators, band, &mut self.merger, &mut self.reach);
        deaths.update(&module.relations, band, &mut self.merger, &mut self.reach);
        let killers = self.reducer.pair(&module.matrix, &births.low_order, &deaths.low_order);
        for (generator, &relation) in (0..).zip(killers) {
            let bar = [births.enclose(generator), deaths.enclose(relation)];
            if half_length(&bar, band.steepest) > 0.0 {
                self.bars.push(bar);
                self.starts.push([generator, relation]);
            }
        }
    }

    fn find_components(&mut self, module: &Module) {
        self.forest.reset(module.generators.len());
        for rows in module.matrix.columns().iter() {
            for &row in &rows[1..] {
                self.forest.merge(rows[0], row);
            }
        }
        let [births, deaths] = &mut self.families;
        births.component.clear();
        births
            .component
            .extend((0..module.generators.len() as u32).map(|row| self.forest.root(row)));
        deaths.component.clear();
        deaths
            .component
            .extend(module.matrix.columns().iter().map(|rows| births.component[rows[0] as usize]));
    }

    fn core_index(&self, bar: u32) -> Option<usize> {
        (bar as usize).checked_sub(self.bars.len() - self.starts.len())
    }

    /// Makes a bar's enclosure as narrow as the diagram on the upper edge allows. Returns
    /// whether it was not yet.
    #[inline]
    pub fn narrow(&mut self, bar: u32, module: &Module) -> bool {
        let Some(index) = self.core_index(bar).filter(|&index| !self.narrowed[index]) else {
            return false;
        };
        self.narrow_core_bar(bar as usize, index, module);
        true
    }

    fn narrow_core_bar(&mut self, bar: usize, index: usize, module: &Module) {
        checkpoint_at(bar);
        self.narrowed[index] = true;
        if self.bars[bar].iter().all(|end| end.left == end.right) {
            return;
        }
        if !std::mem::replace(&mut self.knows_upper_edge, true) {
            self.pair_on_upper_edge(module);
        }
        let [births, deaths] = &self.families;
        let [generator, relation] = self.starts[index];
        births.narrow(generator, deaths.window(relation), &mut self.bars[bar][0]);
        deaths.narrow(relation, births.window(generator), &mut self.bars[bar][1]);
    }

    fn pair_on_upper_edge(&mut self, module: &Module) {
        let [births, deaths] = &mut self.families;
        refill(&mut births.high_partner, births.high_order.len(), NONE);
        refill(&mut deaths.high_partner, deaths.high_order.len(), NONE);
        let killers = self.reducer.pair(&module.matrix, &births.high_order, &deaths.high_order);
        for (&birth, &relation) in births.high_rank.iter().zip(killers) {
            if let Some(&death) = deaths.high_rank.get(relation as usize) {
                births.high_partner[birth as usize] = death;
                deaths.high_partner[death as usize] = birth;
            }
        }
    }

    /// The family and the index of the grade at which a bar's end starts, if it is in the core.
    fn start(&self, bar: u32, end: usize) -> Option<(&Family, u32)> {
        let index = self.starts[self.core_index(bar)?][end];
        (index != NONE).then_some((&self.families[end], index))
    }

    /// A bar's end as it would be if it never left its grade.
    pub fn nominal(&self, bar: u32, end: usize) -> End {
        let following =
            |(family, index): (&Family, u32)| End::following(&family.clamped, index as usize);
        self.start(bar, end).map_or(self.bars[bar as usize][end], following)
    }

    /// The points that a line passes when this end's grade changes places with another.
    pub fn crossings(&self, bar: u32, end: usize) -> impl Iterator<Item = Grade> {
        self.start(bar, end).into_iter().flat_map(|(family, index)| {
            let grade = family.clamped.get(index);
            let component = family.component[index as usize];
            (family.window(index).map(|rank| family.high_order[rank as usize]))
                .filter(move |&other| family.component[other as usize] == component)
                .map(|other| family.clamped.get(other))
                .filter(move |&other| !other.precedes(grade) && !grade.precedes(other))
                .map(move |other| other.join(grade))
        })
    }

    /// The end whose height varies most.
    pub fn widest(&self) -> End {
        let wider = |a: End, b: End| if b.top - b.bottom > a.top - a.bottom { b } else { a };
        self.bars.as_flattened().iter().copied().fold(End::default(), wider)
    }
}
