//! The bars of many functions on the vertices of one complex, in which a cell appears with its last vertex.

use matchdist_sparse::{Forest, Matrix, NONE, Ragged, invert, refill};

use crate::Reducer;

/// The vertices at whose heights a bar is born and dies. One that never dies has [`NONE`].
pub type Ends = (u32, u32);

#[derive(Clone, Debug)]
enum Method {
    /// By each vertex's neighbours.
    Components(Ragged<u32>),
    /// The holes of a grid are the components of what is still missing. There, pixels touch at their
    /// corners too, and those on the rim touch one more vertex, the outside.
    Holes(Ragged<u32>),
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
    buckets: Vec<u32>,
    starts: Vec<u32>,
    forest: Forest,
    reducer: Reducer,
    bars: Vec<Ends>,
}

impl LowerStar {
    /// `boundaries` are those of the cells from dimension 1 on; there must be one more than the
    /// dimension of the bars. Each has a row for each column of the one before, or this panics later.
    pub fn new(vertices: usize, boundaries: Vec<Matrix>) -> Self {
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
        Self { vertices, method: Method::Components(neighbours.into_iter().collect()) }
    }

    /// The bars in the highest dimension that a grid can have: the loops of an image, or the voids of
    /// a volume. The last of its `sides` changes fastest.
    pub fn holes_of_grid(sides: &[usize]) -> Self {
        let vertices = sides.iter().product();
        let mut lists = Ragged::default();
        let mut near = Vec::new();
        for pixel in 0..vertices {
            near.clear();
            near.push(pixel);
            let mut is_on_rim = false;
            let mut stride = 1;
            for &side in sides.iter().rev() {
                let place = pixel / stride % side;
                is_on_rim |= place == 0 || place + 1 == side;
                for known in 0..near.len() {
                    if place > 0 {
                        near.push(near[known] - stride);
                    }
                    if place + 1 < side {
                        near.push(near[known] + stride);
                    }
                }
                stride *= side;
            }
            let outside = is_on_rim.then_some(vertices);
            lists.push(near[1..].iter().copied().chain(outside).map(|other| other as u32));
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

/// Makes `order` the indices of the `keys` by those, and `ends` the place after the last with each key.
fn counting_sort(keys: &[u32], count: usize, ends: &mut Vec<u32>, order: &mut Vec<u32>) {
    refill(ends, count + 1, 0);
    for &key in keys {
        ends[key as usize + 1] += 1;
    }
    for key in 0..count {
        ends[key + 1] += ends[key];
    }
    refill(order, keys.len(), 0);
    for (&key, index) in keys.iter().zip(0..) {
        order[ends[key as usize] as usize] = index;
        ends[key as usize] += 1;
    }
}

impl Workspace {
    /// Spreads the vertices over buckets first, which leaves little to compare.
    fn sort(&mut self, heights: &[f64]) {
        let count = 2 * heights.len();
        let mut least = f64::MAX;
        let mut most = f64::MIN;
        for &height in heights {
            least = if height < least { height } else { least };
            most = if height > most { height } else { most };
        }
        let per_unit = (count as f64 / (most - least)).min(f64::MAX);
        let bucket = |&height: &f64| (((height - least) * per_unit) as u32).min(count as u32 - 1);
        self.buckets.clear();
        self.buckets.extend(heights.iter().map(bucket));
        counting_sort(&self.buckets, count, &mut self.starts, &mut self.order);

        let height = |vertex: u32| heights[vertex as usize];
        let mut place = 1;
        while place < self.order.len() {
            if height(self.order[place]) < height(self.order[place - 1]) {
                let bucket = self.buckets[self.order[place] as usize] as usize;
                let start = bucket.checked_sub(1).map_or(0, |before| self.starts[before]);
                place = self.starts[bucket] as usize;
                self.order[start as usize..place]
                    .sort_unstable_by(|&u, &v| height(u).total_cmp(&height(v)));
            }
            place += 1;
        }
    }

    /// Takes the vertices in their `order` from the place `first` on. Of two components that meet, the
    /// younger ends: `bars` gets its first vertex, and the one that joined them.
    fn merge(&mut self, neighbours: &Ragged<u32>, first: usize) {
        invert(&self.order, &mut self.ranks);
        self.forest.reset(self.order.len());
        for (&vertex, rank) in self.order.iter().zip(0..).skip(first) {
            let mut root = rank;
            for &other in &neighbours[vertex as usize] {
                let other = self.ranks[other as usize];
                if other >= rank {
                    continue;
                }
                let other_root = self.forest.root(other);
                if other_root != root {
                    let younger = root.max(other_root);
                    root = root.min(other_root);
                    self.forest.attach(younger, root);
                    if younger != rank {
                        self.bars.push((self.order[younger as usize], vertex));
                    }
                }
            }
        }
    }

    fn components(&mut self, neighbours: &Ragged<u32>) {
        self.merge(neighbours, 0);
        for (&vertex, rank) in self.order.iter().zip(0..) {
            if self.forest.root(rank) == rank {
                self.bars.push((vertex, NONE));
            }
        }
    }

    /// By Alexander duality, a hole is born where the missing pixels split, and dies with its last.
    fn holes(&mut self, neighbours: &Ragged<u32>) {
        let outside = self.order.len() as u32;
        self.order.push(outside);
        self.order.reverse();
        self.merge(neighbours, 1);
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
            counting_sort(keys, self.order.len(), &mut self.starts, &mut order);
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
