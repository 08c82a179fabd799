//! The bars of many functions on the vertices of one complex, in which a cell appears with its last vertex.

use std::array::from_fn;

use matchdist_bifiltration::Bifiltration;
use matchdist_sparse::{Forest, Matrix, NONE, Ragged, invert, refill};

use crate::Reducer;
use crate::filtration::boundaries;

/// The vertices at whose heights a bar is born and dies. One that never dies has [`NONE`].
pub type Ends = (u32, u32);

/// The component of a vertex that is not there yet.
const ABSENT: u32 = 0;

/// For each vertex, in groups that are filled up with the vertex itself. Most lists are then equally
/// long, which spares the processor wrong guesses.
type Neighbours = Ragged<[u32; 4]>;

fn grouped(vertex: usize, near: &[u32]) -> impl Iterator<Item = [u32; 4]> {
    let filled = move |group: &[u32]| from_fn(|k| group.get(k).copied().unwrap_or(vertex as u32));
    near.chunks(4).map(filled)
}

#[derive(Clone, Debug)]
enum Method {
    /// By each vertex's neighbours.
    Components(Neighbours),
    /// The holes of a grid are the components of what is still missing. There, pixels touch at their
    /// corners too, and those on the rim touch one more vertex, the outside.
    Holes(Neighbours),
    /// By the boundaries of the cells from dimension 1 to one above that of the bars.
    Reduction(Vec<Matrix>),
}

/// One complex, and the dimension of the bars that are wanted.
#[derive(Clone, Debug)]
pub struct LowerStar {
    vertices: usize,
    method: Method,
}

/// Memory that [`LowerStar::bars`] uses again.
#[derive(Debug, Default)]
pub struct Workspace {
    /// The vertices by height, and each one's place among them.
    order: Vec<u32>,
    ranks: Vec<u32>,
    keys: Vec<u32>,
    starts: Vec<u32>,
    /// Each vertex's component, and each component's first vertex. They are numbered by age.
    components: Vec<u32>,
    firsts: Vec<u32>,
    forest: Forest,
    reducer: Reducer,
    bars: Vec<Ends>,
}

impl LowerStar {
    /// For the bars in one `dimension`. Only the cells of the `complex` count, and not their grades.
    pub fn new(complex: &Bifiltration, dimension: usize) -> Self {
        let vertices = complex.cells(0).len();
        // Above the top dimension there are no cells, and so no bars.
        let top = dimension.min(complex.dimensions().end.max(1)) + 1;
        let boundaries: Vec<_> = (1..=top).map(|layer| boundaries(complex, layer)).collect();
        let [edges] = &boundaries[..] else {
            return Self { vertices, method: Method::Reduction(boundaries) };
        };
        let mut neighbours = vec![Vec::new(); vertices];
        for ends in edges.columns().iter() {
            if let &[u, v] = ends {
                neighbours[u as usize].push(v);
                neighbours[v as usize].push(u);
            }
        }
        let lists = neighbours.iter().enumerate().map(|(vertex, near)| grouped(vertex, near));
        Self { vertices, method: Method::Components(lists.collect()) }
    }

    /// The bars in the highest dimension that a grid can have: the loops of an image, or the voids of
    /// a volume. The last of its `sides` changes fastest.
    pub fn holes_of_grid(sides: &[usize]) -> Self {
        let vertices = sides.iter().product();
        let mut lists = Ragged::default();
        let mut near = Vec::new();
        for pixel in 0..vertices {
            near.clear();
            near.push(pixel as u32);
            let mut is_on_rim = false;
            let mut stride = 1;
            for &side in sides.iter().rev() {
                let place = pixel / stride % side;
                is_on_rim |= place == 0 || place + 1 == side;
                for known in 0..near.len() {
                    if place > 0 {
                        near.push(near[known] - stride as u32);
                    }
                    if place + 1 < side {
                        near.push(near[known] + stride as u32);
                    }
                }
                stride *= side;
            }
            near.extend(is_on_rim.then_some(vertices as u32));
            lists.push(grouped(pixel, &near[1..]));
        }
        Self { vertices, method: Method::Holes(lists) }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// The bars with a positive length, in no order. `heights` has a finite number for each vertex;
    /// with another count this panics.
    pub fn bars<'a>(&self, heights: &[f64], work: &'a mut Workspace) -> &'a mut Vec<Ends> {
        assert_eq!(heights.len(), self.vertices, "there must be a height for each vertex");
        work.sort(heights);
        work.bars.clear();
        match &self.method {
            Method::Components(neighbours) => work.components(neighbours),
            Method::Holes(neighbours) => work.holes(neighbours),
            Method::Reduction(boundaries) => work.reduce(boundaries),
        }
        work.bars.retain(|&(birth, death)| {
            death == NONE || heights[birth as usize] < heights[death as usize]
        });
        &mut work.bars
    }
}

/// Makes `sorted` the `items` by their keys, which are below `count`. It is stable.
fn counting_sort(
    items: impl ExactSizeIterator<Item = u32> + Clone,
    key: impl Fn(u32) -> usize,
    count: usize,
    starts: &mut Vec<u32>,
    sorted: &mut Vec<u32>,
) {
    refill(starts, count, 0);
    refill(sorted, items.len(), 0);
    let starts = &mut starts[..];
    for item in items.clone() {
        starts[key(item)] += 1;
    }
    let mut start = 0;
    for slot in starts.iter_mut() {
        start += std::mem::replace(slot, start);
    }
    for item in items {
        let start = &mut starts[key(item)];
        sorted[*start as usize] = item;
        *start += 1;
    }
}

impl Workspace {
    /// Sorts by two digits of the rounded heights, which leaves little to compare.
    fn sort(&mut self, heights: &[f64]) {
        let bits = heights.len().max(1).ilog2().clamp(5, 16) - 1;
        let base = 1_usize << bits;
        let mut least = f64::MAX;
        let mut most = f64::MIN;
        for &height in heights {
            least = if height < least { height } else { least };
            most = if height > most { height } else { most };
        }
        let per_unit = ((base * base - 1) as f64 / (most - least)).min(f64::MAX);
        // Adding this leaves the nearest whole number in the low bits.
        let shifter = (1_u64 << 52) as f64;
        let key = |&height: &f64| ((height - least) * per_unit + shifter).to_bits() as u32;
        self.keys.clear();
        self.keys.extend(heights.iter().map(key));

        let keys = &self.keys[..];
        let key = |vertex: u32| keys[vertex as usize] as usize;
        let vertices = 0..heights.len() as u32;
        counting_sort(vertices, |v| key(v) & (base - 1), base, &mut self.starts, &mut self.ranks);
        let by_low_digit = self.ranks.iter().copied();
        counting_sort(by_low_digit, |v| key(v) >> bits, base, &mut self.starts, &mut self.order);
        for alike in self.order.chunk_by_mut(|&u, &v| key(u) == key(v)) {
            if alike.len() > 1 {
                alike
                    .sort_unstable_by(|&u, &v| heights[u as usize].total_cmp(&heights[v as usize]));
            }
        }
    }

    /// Takes the vertices in their `order`. Of two components that meet, the younger ends: `bars` gets
    /// its first vertex, and the one that joined them. `outside` is there from the start.
    fn merge(&mut self, neighbours: &Neighbours, outside: Option<u32>) {
        let Self { order, components, firsts, forest, bars, .. } = self;
        refill(components, order.len() + 1, ABSENT);
        forest.reset(order.len() + 2);
        refill(firsts, 1, NONE);
        if let Some(outside) = outside {
            components[outside as usize] = 1;
            firsts.push(outside);
        }
        let components = &mut components[..];
        for &vertex in order.iter() {
            let near = &neighbours[vertex as usize];
            // Mostly all neighbours so far hang under one root, which takes no branch to see.
            let mut before_oldest = NONE;
            let mut youngest = ABSENT;
            for group in near {
                for &other in group {
                    let above = forest.parent(components[other as usize]);
                    before_oldest = before_oldest.min(above.wrapping_sub(1));
                    youngest = youngest.max(above);
                }
            }
            let mut component = youngest;
            if youngest == ABSENT {
                component = firsts.len() as u32;
                firsts.push(vertex);
            } else if youngest != before_oldest + 1 {
                component = forest.root(youngest);
                for &other in near.as_flattened() {
                    let root = forest.root(components[other as usize]);
                    if root != ABSENT && root != component {
                        let younger = component.max(root);
                        component = component.min(root);
                        forest.attach(younger, component);
                        bars.push((firsts[younger as usize], vertex));
                    }
                }
            }
            components[vertex as usize] = component;
        }
    }

    fn components(&mut self, neighbours: &Neighbours) {
        self.merge(neighbours, None);
        for (&first, component) in self.firsts.iter().zip(0..).skip(1) {
            if self.forest.parent(component) == component {
                self.bars.push((first, NONE));
            }
        }
    }

    /// By Alexander duality, a hole is born where the missing pixels split, and dies with its last.
    fn holes(&mut self, neighbours: &Neighbours) {
        self.order.reverse();
        self.merge(neighbours, Some(self.order.len() as u32));
        for (last, splitting) in &mut self.bars {
            std::mem::swap(last, splitting);
        }
    }

    fn reduce(&mut self, boundaries: &[Matrix]) {
        invert(&self.order, &mut self.ranks);
        // For each dimension, the rank of each cell's last vertex, and the cells by that.
        let mut lasts = vec![self.ranks.clone()];
        for (dimension, matrix) in boundaries.iter().enumerate() {
            let last = |faces: &[u32]| {
                faces.iter().map(|&face| lasts[dimension][face as usize]).max().unwrap_or(0)
            };
            let layer = matrix.columns().iter().map(last).collect();
            lasts.push(layer);
        }
        let ([.., of_cells, of_cofaces], [.., faces, cells, cofaces]) = (boundaries, &lasts[..])
        else {
            return;
        };
        let [face_order, cell_order, coface_order] = [faces, cells, cofaces].map(|keys| {
            let mut order = Vec::new();
            let key = |cell: u32| keys[cell as usize] as usize;
            counting_sort(
                0..keys.len() as u32,
                key,
                self.order.len(),
                &mut self.starts,
                &mut order,
            );
            order
        });
        let vertex = |layer: &[u32], cell: u32| self.order[layer[cell as usize] as usize];

        let killers = self.reducer.pair(of_cofaces, &cell_order, &coface_order);
        let mut is_endless = vec![false; cells.len()];
        for (&killer, cell) in killers.iter().zip(0..) {
            if killer == NONE {
                is_endless[cell as usize] = true;
            } else {
                self.bars.push((vertex(cells, cell), vertex(cofaces, killer)));
            }
        }
        let mut unpaired = cell_order;
        unpaired.retain(|&cell| is_endless[cell as usize]);
        for &killer in self.reducer.pair(of_cells, &face_order, &unpaired) {
            if killer != NONE {
                is_endless[killer as usize] = false;
            }
        }
        unpaired.retain(|&cell| is_endless[cell as usize]);
        self.bars.extend(unpaired.into_iter().map(|cell| (vertex(cells, cell), NONE)));
    }
}
