/// Union–find in which the caller chooses the surviving root, as the elder rule needs.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    parent: Vec<u32>,
}

impl Forest {
    /// Starts again with `len` singletons.
    pub fn reset(&mut self, len: usize) {
        self.parent.clear();
        self.parent.extend(0..len as u32);
    }

    /// The next node towards the root, or the root itself.
    #[inline]
    pub fn parent(&self, node: u32) -> u32 {
        self.parent[node as usize]
    }

    /// The root of `node`'s tree.
    #[inline]
    pub fn root(&mut self, mut node: u32) -> u32 {
        loop {
            let parent = self.parent[node as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[node as usize] = grandparent;
            node = grandparent;
        }
    }

    /// Hangs the root `child` under `parent`.
    #[inline]
    pub fn attach(&mut self, child: u32, parent: u32) {
        self.parent[child as usize] = parent;
    }

    /// Merges the trees of `a` and `b` under the smaller root.
    #[inline]
    pub fn merge(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.attach(a.max(b), a.min(b));
    }
}
