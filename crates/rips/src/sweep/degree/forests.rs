//! A spanning forest of each level, and when each vertex entered it.

use crate::sweep::Vertex;

#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Entry {
    time: u32,
    /// A root is its own.
    parent: Vertex,
}

/// For each vertex, an entry for each level up to its degree.
pub(super) struct Forests(Vec<Vec<Entry>>);

impl Forests {
    /// Each vertex is a tree of level 0.
    pub fn new(vertices: usize) -> Self {
        Self(
            (0..vertices).map(|vertex| vec![Entry { time: 0, parent: vertex as Vertex }]).collect(),
        )
    }

    /// The highest level that it is in.
    #[inline(always)]
    pub fn degree(&self, vertex: Vertex) -> Vertex {
        (self.0[usize::from(vertex)].len() - 1) as Vertex
    }

    /// A level that no vertex can be in.
    #[inline(always)]
    pub fn none(&self) -> Vertex {
        self.0.len() as Vertex
    }

    /// Into the next level.
    #[inline(always)]
    pub fn enter(&mut self, vertex: Vertex, time: u32, parent: Vertex) {
        self.0[usize::from(vertex)].push(Entry { time, parent });
    }

    pub fn time(&self, level: Vertex, vertex: Vertex) -> u32 {
        self.0[usize::from(vertex)][usize::from(level)].time
    }

    pub fn parent(&self, level: Vertex, vertex: Vertex) -> Vertex {
        self.0[usize::from(vertex)][usize::from(level)].parent
    }

    pub fn has_edge(&self, level: Vertex, [u, v]: [Vertex; 2]) -> bool {
        self.parent(level, u) == v || self.parent(level, v) == u
    }

    /// From a vertex to its root.
    pub fn path(&self, level: Vertex, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        std::iter::successors(Some(vertex), move |&child| {
            Some(self.parent(level, child)).filter(|&parent| parent != child)
        })
    }

    pub fn root(&self, level: Vertex, vertex: Vertex) -> Vertex {
        self.path(level, vertex).last().unwrap_or(vertex)
    }

    /// Hangs the tree of `vertex` from a `parent` in another tree, whose root stays.
    pub fn attach(&mut self, level: Vertex, mut vertex: Vertex, mut parent: Vertex) {
        loop {
            let next = self.parent(level, vertex);
            self.0[usize::from(vertex)][usize::from(level)].parent = parent;
            if next == vertex {
                return;
            }
            parent = vertex;
            vertex = next;
        }
    }
}
