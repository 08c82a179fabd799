//! A spanning forest of each level, and when each vertex entered it.

use bytemuck::{Pod, Zeroable};

use crate::sweep::Vertex;
use crate::sweep::pages::Pages;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
struct Entry {
    time: u32,
    /// A root is its own.
    parent: Vertex,
}

pub(super) struct Forests {
    degrees: Vec<Vertex>,
    /// For each vertex, one for each level.
    entries: Pages<Entry>,
}

impl Forests {
    /// Each vertex is a tree of level 0.
    pub fn new(vertices: usize) -> Self {
        let mut forests =
            Self { degrees: vec![0; vertices], entries: Pages::zeros(vertices * vertices) };
        for vertex in 0..vertices as Vertex {
            forests.set(0, vertex, Entry { time: 0, parent: vertex });
        }
        forests
    }

    #[inline(always)]
    fn index(&self, level: Vertex, vertex: Vertex) -> usize {
        usize::from(vertex) * self.degrees.len() + usize::from(level)
    }

    #[inline(always)]
    fn set(&mut self, level: Vertex, vertex: Vertex, entry: Entry) {
        let index = self.index(level, vertex);
        self.entries[index] = entry;
    }

    /// The highest level that it is in.
    #[inline(always)]
    pub fn degree(&self, vertex: Vertex) -> Vertex {
        self.degrees[usize::from(vertex)]
    }

    /// A level that no vertex can be in.
    #[inline(always)]
    pub fn none(&self) -> Vertex {
        self.degrees.len() as Vertex
    }

    /// Into the next level.
    #[inline(always)]
    pub fn enter(&mut self, vertex: Vertex, time: u32, parent: Vertex) {
        self.degrees[usize::from(vertex)] += 1;
        self.set(self.degree(vertex), vertex, Entry { time, parent });
    }

    pub fn time(&self, level: Vertex, vertex: Vertex) -> u32 {
        self.entries[self.index(level, vertex)].time
    }

    pub fn parent(&self, level: Vertex, vertex: Vertex) -> Vertex {
        self.entries[self.index(level, vertex)].parent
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
            self.set(level, vertex, Entry { time: self.time(level, vertex), parent });
            if next == vertex {
                return;
            }
            parent = vertex;
            vertex = next;
        }
    }
}
