//! Where in the data a bar is.

mod atlas;
mod carriers;
mod cycles;
mod tighten;

use std::borrow::Cow;

use matchdist_bifiltration::Bifiltration;
use matchdist_sparse::NONE;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::atlas::Atlas;
use self::cycles::Persistence;
use self::tighten::tightened;

/// Heights that differ by less than this share of the largest are taken as one.
const SAME_HEIGHT: f64 = 1e-13;

/// A bar in the data. A cell is given by its vertices, and a vertex by its index from 0: that of a
/// point, of a mesh's vertex, of a pixel row after row, or of a cell of dimension 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The homological dimension.
    pub dimension: usize,
    /// The cell that gives birth to it.
    pub birth: Vec<usize>,
    /// The cell that ends it; `None` if none does.
    pub death: Option<Vec<usize>>,
    /// The vertices of the loop, in order, or those of the void. In dimension 0, those of the
    /// component just before it merges.
    pub cycle: Vec<usize>,
    /// The cells of that dimension that make the cycle.
    pub cells: Vec<Vec<usize>>,
    /// As `cycle`, for one that is there in the middle of the bar's life, and so keeps to the rim of
    /// the hole. In dimension 0, or if nothing ever fills the hole, it is `cycle`.
    pub outline: Vec<usize>,
    /// The cells that make the outline.
    pub outline_cells: Vec<Vec<usize>>,
}

/// A bar of a [`Barcode`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    birth: u32,
    /// Where it ends, if no cell ends it by then.
    cut_off: Option<f64>,
}

/// The bars of an [`Atlas`] along one line.
pub struct Barcode<'a> {
    atlas: &'a Atlas<'a>,
    persistence: Persistence<'a>,
    /// As in the atlas.
    indices: Option<Cow<'a, [u32]>>,
    dimension: usize,
    /// For each centre of a sphere in the core, the site with which it appears.
    stand_ins: FxHashMap<u32, u32>,
}

impl<'a> Barcode<'a> {
    fn new(
        atlas: &'a Atlas<'a>,
        complex: Cow<'a, Bifiltration>,
        indices: Option<Cow<'a, [u32]>>,
        heights: &[Vec<f64>],
    ) -> Self {
        let edges = complex.cells(1);
        let mut stand_ins = FxHashMap::default();
        let sites = indices.as_ref().map_or(NONE, |indices| indices.len() as u32);
        for edge in 0..edges.len() {
            if let &[a, b] = edges.faces(edge)
                && (a < sites) != (b < sites)
            {
                let first = stand_ins.entry(a.max(b)).or_insert(a.min(b));
                if heights[0][a.min(b) as usize] < heights[0][*first as usize] {
                    *first = a.min(b);
                }
            }
        }
        let persistence = Persistence::new(complex, heights);
        Self { atlas, persistence, indices, dimension: heights.len() - 2, stand_ins }
    }

    fn death_height(&self, birth: u32) -> f64 {
        let killer = self.persistence.layers[self.dimension].killers[birth as usize];
        let above = &self.persistence.layers[self.dimension + 1];
        above.heights.get(killer as usize).copied().unwrap_or(f64::INFINITY)
    }

    /// The bar with these heights, or the nearest one. A bar that ends later than asked is taken as
    /// cut off there, as it is in a clipped module.
    pub fn find(&self, birth: f64, death: f64) -> Option<Bar> {
        self.find_other(birth, death, &[])
    }

    /// Where each of some bars is, by its birth and its death. Equal bars get different places.
    pub fn places(&self, bars: &[(f64, f64)]) -> Vec<Option<Place>> {
        let mut taken = Vec::new();
        let mut places = Vec::new();
        for &(birth, death) in bars {
            let found = self.find_other(birth, death, &taken);
            taken.extend(found);
            places.push(found.map(|bar| self.place(bar)));
        }
        places
    }

    fn find_other(&self, birth: f64, death: f64, taken: &[Bar]) -> Option<Bar> {
        let taken: FxHashSet<u32> = taken.iter().map(|bar| bar.birth).collect();
        let layer = &self.persistence.layers[self.dimension];
        let is_bar = |&rank: &u32| {
            !layer.kills[rank as usize]
                && layer.heights[rank as usize] < self.death_height(rank)
                && !taken.contains(&rank)
        };
        let bars: Vec<u32> = (0..layer.cells.len() as u32).filter(is_bar).collect();
        let miss = |rank: u32| {
            (layer.heights[rank as usize] - birth).abs()
                + (death - self.death_height(rank)).max(0.0)
        };
        let least = bars.iter().map(|&rank| miss(rank)).reduce(f64::min)?;
        let ends =
            [&birth, &death].into_iter().chain(layer.heights.first()).chain(layer.heights.last());
        let largest = ends.filter(|end| end.is_finite()).fold(0.0, |most, end| end.abs().max(most));
        let tolerance = least + SAME_HEIGHT * largest;
        let nearest = bars.into_iter().filter(|&rank| miss(rank) <= tolerance);
        let birth =
            nearest.min_by(|&p, &q| self.death_height(p).total_cmp(&self.death_height(q)))?;
        let is_cut = self.death_height(birth) > death + tolerance;
        Some(Bar { birth, cut_off: is_cut.then_some(death) })
    }

    /// The dimension and the index of the cell at one end of a bar.
    fn end(&self, bar: Bar, is_death: bool) -> Option<(usize, u32)> {
        let layers = &self.persistence.layers[self.dimension..];
        if is_death {
            let killer = *layers[0].killers.get(bar.birth as usize)?;
            let cell = layers[1].cells.get(killer as usize).filter(|_| bar.cut_off.is_none());
            Some((self.dimension + 1, *cell?))
        } else {
            Some((self.dimension, *layers[0].cells.get(bar.birth as usize)?))
        }
    }

    /// The faces of a cell in each dimension from its own down to 0.
    fn closure(&self, (dimension, cell): (usize, u32)) -> Vec<Vec<u32>> {
        let mut layers = vec![vec![cell]];
        for cells in (1..=dimension).rev().map(|layer| self.persistence.complex.cells(layer)) {
            let all =
                layers[layers.len() - 1].iter().flat_map(|&coface| cells.faces(coface as usize));
            layers.push(sorted(all.copied()));
        }
        layers
    }

    fn vertices(&self, cell: (usize, u32)) -> Vec<usize> {
        let in_data = |vertex: u32| {
            let site = *self.stand_ins.get(&vertex).unwrap_or(&vertex) as usize;
            self.indices.as_ref().map_or(site, |indices| indices[site] as usize)
        };
        sorted(self.closure(cell).into_iter().last().into_iter().flatten().map(in_data))
    }

    /// Where a bar that this barcode has found is.
    pub fn place(&self, bar: Bar) -> Place {
        let (dimension, Some(birth)) = (self.dimension, self.end(bar, false)) else {
            return Place::default();
        };
        let born = self.persistence.layers[dimension].heights[bar.birth as usize];
        let end = bar.cut_off.unwrap_or(self.death_height(bar.birth));
        let (cycle, cells) = self.shape(&match dimension {
            0 => self.persistence.component(bar.birth, end),
            _ => self.persistence.cycle(dimension, bar.birth, f64::NEG_INFINITY),
        });
        let (outline, outline_cells) = match dimension {
            0 => (cycle.clone(), cells.clone()),
            _ if end.is_infinite() => (cycle.clone(), cells.clone()),
            _ => self.shape(&self.outline(bar.birth, born.midpoint(end))),
        };
        let death = self.end(bar, true).map(|cell| self.vertices(cell));
        Place {
            dimension,
            birth: self.vertices(birth),
            death,
            cycle,
            cells,
            outline,
            outline_cells,
        }
    }

    /// A cycle at `height`. A loop is pulled tight, by its length in the data or else its number of edges.
    fn outline(&self, birth: u32, height: f64) -> Vec<u32> {
        let cycle = self.persistence.cycle(self.dimension, birth, height);
        let input = self.atlas.input;
        let index =
            |rank: u32| self.vertices((0, self.persistence.layers[0].cells[rank as usize]))[0];
        let length = |ends: [u32; 2]| {
            if input.positions() == 0 { 1.0 } else { input.distance(ends.map(index)) }
        };
        if self.dimension == 1 {
            tightened(&self.persistence, cycle, birth, height, length)
        } else {
            cycle
        }
    }

    /// The vertices and the cells of a cycle, in the data.
    fn shape(&self, ranks: &[u32]) -> (Vec<usize>, Vec<Vec<usize>>) {
        let dimension = self.dimension;
        let indices = &self.persistence.layers[dimension].cells;
        let mut cells: Vec<_> =
            ranks.iter().map(|&rank| self.vertices((dimension, indices[rank as usize]))).collect();
        cells.sort_unstable();
        if !self.stand_ins.is_empty() {
            // A cone's cells collapse or coincide once its centre is replaced by a site.
            let stays = |same: &&[Vec<usize>]| {
                dimension == 0 || same.len() % 2 == 1 && same[0].len() > dimension
            };
            cells =
                cells.chunk_by(|p, q| p == q).filter(stays).map(|same| same[0].clone()).collect();
        }
        (if dimension == 1 { walk(&cells) } else { sorted(cells.concat()) }, cells)
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The vertices of a cycle of edges, as a walk along it first meets them.
fn walk(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut neighbours = FxHashMap::<usize, Vec<usize>>::default();
    for edge in edges {
        for &end in edge {
            neighbours.entry(end).or_default().extend(edge);
        }
    }
    let mut open = sorted(edges.concat());
    let mut seen = FxHashSet::default();
    let mut order = Vec::new();
    open.reverse();
    while let Some(vertex) = open.pop() {
        if seen.insert(vertex) {
            order.push(vertex);
            open.extend(&neighbours[&vertex]);
        }
    }
    order
}
