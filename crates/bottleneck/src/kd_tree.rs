use crate::Bar;
use crate::diagram::{larger, separation};

/// A set of up to 64 classes. A point has one class, or none once it is deleted.
pub(crate) type Classes = u64;

const SMALLEST_LEAF: usize = 16;

/// A level of the tree costs about as much to build as this many queries save by it.
const QUERIES_PER_LEAF: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Point {
    bar: Bar,
    index: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    min: Bar,
    max: Bar,
    /// May keep a class that no point below has any more, until a search passes through.
    classes: Classes,
    start: u32,
    end: u32,
}

impl Node {
    #[inline]
    fn distance(&self, to: Bar) -> f64 {
        let outside = |min: f64, max: f64, value: f64| larger(min - value, value - max);
        larger(outside(self.min.0, self.max.0, to.0), outside(self.min.1, self.max.1, to.1))
    }

    fn span(&self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The points of the `wanted` classes within `radius` of `centre`.
#[derive(Clone, Copy)]
struct Query {
    centre: Bar,
    radius: f64,
    wanted: Classes,
}

/// What to do with a point that a search has found.
pub(crate) enum Visit {
    Skip,
    /// Give it these classes and go on.
    Mark(Classes),
    /// Give it these classes and stop.
    Take(Classes),
}

/// A k-d tree whose points carry a class. One tree then serves all layers of a Hopcroft–Karp
/// phase. Node 1 is the root; node `i` has children `2i` and `2i + 1`.
#[derive(Clone, Debug, Default)]
pub(crate) struct KdTree {
    points: Vec<Point>,
    classes: Vec<Classes>,
    nodes: Vec<Node>,
}

impl KdTree {
    /// Builds a tree that is as deep as about `queries` searches repay.
    pub fn build(&mut self, bars: &[Bar], queries: usize) {
        self.points.clear();
        self.points.extend(bars.iter().zip(0..).map(|(&bar, index)| Point { bar, index }));
        let leaves = (bars.len() / SMALLEST_LEAF).min(queries / QUERIES_PER_LEAF);
        self.nodes.resize(2 * leaves.next_power_of_two(), Node::default());
        self.split(1, 0, bars.len());
    }

    fn split(&mut self, node: usize, start: usize, end: usize) {
        let points = &mut self.points[start..end];
        let mut min = (f64::MAX, f64::MAX);
        let mut max = (f64::MIN, f64::MIN);
        for &Point { bar, .. } in &*points {
            min = (-larger(-min.0, -bar.0), -larger(-min.1, -bar.1));
            max = (larger(max.0, bar.0), larger(max.1, bar.1));
        }
        self.nodes[node] = Node { min, max, classes: 0, start: start as u32, end: end as u32 };
        if 2 * node < self.nodes.len() {
            let half = points.len() / 2;
            if max.0 - min.0 > max.1 - min.1 {
                points.select_nth_unstable_by(half, |p, q| p.bar.0.total_cmp(&q.bar.0));
            } else {
                points.select_nth_unstable_by(half, |p, q| p.bar.1.total_cmp(&q.bar.1));
            }
            self.split(2 * node, start, start + half);
            self.split(2 * node + 1, start + half, end);
        }
    }

    /// Gives every point the class that `class_of` returns for its index.
    pub fn classify(&mut self, class_of: impl Fn(u32) -> Classes) {
        self.classes.clear();
        self.classes.extend(self.points.iter().map(|point| class_of(point.index)));
        for node in (1..self.nodes.len()).rev() {
            self.refresh(node);
        }
    }

    #[inline]
    fn refresh(&mut self, node: usize) {
        self.nodes[node].classes = match self.nodes.get(2 * node..2 * node + 2) {
            Some(children) => children[0].classes | children[1].classes,
            None => self.classes[self.nodes[node].span()].iter().fold(0, |all, one| all | one),
        };
    }

    /// The indices of the points in the `wanted` classes.
    pub fn members(&self, wanted: Classes) -> impl Iterator<Item = u32> {
        let points = self.points.iter().zip(&self.classes);
        points.filter(move |(_, class)| *class & wanted != 0).map(|(point, _)| point.index)
    }

    /// Visits the points of the `wanted` classes within `radius` of `centre`, nearer leaves
    /// first, and returns the one that is taken.
    pub fn search(
        &mut self,
        centre: Bar,
        radius: f64,
        wanted: Classes,
        mut visit: impl FnMut(u32) -> Visit,
    ) -> Option<u32> {
        self.search_below(1, &Query { centre, radius, wanted }, &mut visit)
    }

    fn search_below(
        &mut self,
        node: usize,
        query: &Query,
        visit: &mut impl FnMut(u32) -> Visit,
    ) -> Option<u32> {
        let Query { centre, radius, wanted } = *query;
        if let Some(children) = self.children_by_distance(node, centre) {
            let taken = children.into_iter().find_map(|(child, distance)| {
                let promising = distance <= radius && self.nodes[child].classes & wanted != 0;
                promising.then(|| self.search_below(child, query, visit))?
            });
            self.refresh(node);
            return taken;
        }
        let span = self.nodes[node].span();
        let mut present = 0;
        for (point, class) in self.points[span.clone()].iter().zip(&mut self.classes[span]) {
            if (*class & wanted != 0) & (separation(point.bar, centre) <= radius) {
                match visit(point.index) {
                    Visit::Skip => {}
                    Visit::Mark(new) => *class = new,
                    Visit::Take(new) => {
                        *class = new;
                        self.nodes[node].classes |= present | new;
                        return Some(point.index);
                    }
                }
            }
            present |= *class;
        }
        self.nodes[node].classes = present;
        None
    }

    #[inline]
    fn children_by_distance(&self, node: usize, to: Bar) -> Option<[(usize, f64); 2]> {
        let children = self.nodes.get(2 * node..2 * node + 2)?;
        let left = (2 * node, children[0].distance(to));
        let right = (2 * node + 1, children[1].distance(to));
        Some(if left.1 <= right.1 { [left, right] } else { [right, left] })
    }

    /// The least of `bound` and the distances from `to` to the points of the `wanted` classes.
    /// Any value up to `enough` may end the search early.
    pub fn nearest(&self, to: Bar, wanted: Classes, enough: f64, bound: f64) -> f64 {
        self.nearest_below(1, &Query { centre: to, radius: enough, wanted }, bound)
    }

    fn nearest_below(&self, node: usize, query: &Query, mut bound: f64) -> f64 {
        let Query { centre: to, radius: enough, wanted } = *query;
        if let Some(children) = self.children_by_distance(node, to) {
            for (child, distance) in children {
                if bound > enough && distance < bound && self.nodes[child].classes & wanted != 0 {
                    bound = self.nearest_below(child, query, bound);
                }
            }
            return bound;
        }
        let span = self.nodes[node].span();
        for (point, class) in self.points[span.clone()].iter().zip(&self.classes[span]) {
            let distance = separation(point.bar, to);
            if (class & wanted != 0) & (distance < bound) {
                bound = distance;
                if bound <= enough {
                    break;
                }
            }
        }
        bound
    }
}
