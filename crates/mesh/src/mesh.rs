use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_sparse::sort_by;
use petgraph::unionfind::UnionFind;

use crate::Error;
use crate::vector::Vector;
#[cfg(feature = "gh")]
use crate::vector::{cross, minus, norm};

/// A triangle mesh. It may have holes, several pieces, and repeated or degenerate triangles.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<Vector>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Triangles name their vertices by index from 0.
    ///
    /// # Errors
    /// A coordinate that is not finite, or an index out of range.
    pub fn new(positions: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, Error> {
        if let Some(vertex) = positions.iter().position(|p| p.iter().any(|c| !c.is_finite())) {
            return Err(Error::InvalidPosition(vertex));
        }
        match triangles.iter().position(|t| t.iter().any(|&v| v as usize >= positions.len())) {
            Some(triangle) => Err(Error::VertexOutOfRange(triangle)),
            None => Ok(Self { positions, triangles }),
        }
    }

    /// The vertices.
    pub fn positions(&self) -> &[[f64; 3]] {
        &self.positions
    }

    /// The connected pieces, those with most vertices first. Each comes with the indices that its
    /// vertices have in this mesh. A vertex in no triangle is a piece of its own.
    pub fn components(&self) -> Vec<(Self, Vec<u32>)> {
        let mut sets = UnionFind::<u32>::new(self.positions.len());
        for &[a, b, c] in &self.triangles {
            sets.union(a, b);
            sets.union(a, c);
        }
        let mut pieces: Vec<(Self, Vec<u32>)> = Vec::new();
        let mut piece_of_root = vec![None; self.positions.len()];
        let mut places = Vec::new();
        for (vertex, root) in sets.into_labeling().into_iter().enumerate() {
            let piece = *piece_of_root[root as usize].get_or_insert_with(|| {
                pieces.push((Self { positions: Vec::new(), triangles: Vec::new() }, Vec::new()));
                pieces.len() - 1
            });
            let (mesh, originals) = &mut pieces[piece];
            places.push((piece, originals.len() as u32));
            mesh.positions.push(self.positions[vertex]);
            originals.push(vertex as u32);
        }
        for triangle in &self.triangles {
            pieces[places[triangle[0] as usize].0]
                .0
                .triangles
                .push(triangle.map(|v| places[v as usize].1));
        }
        sort_by(&mut pieces, |p, q| q.1.len().cmp(&p.1.len()));
        pieces
    }

    /// The bifiltration in which each simplex appears with the last of its vertices. A triangle
    /// that names a vertex twice is an edge.
    ///
    /// # Errors
    /// Not one valid pair of values for each vertex.
    pub fn lower_star(&self, values: &[Grade]) -> Result<Bifiltration, Error> {
        if values.len() != self.positions.len() {
            return Err(Error::WrongCount { values: values.len(), vertices: self.positions.len() });
        }
        let simplices = self.triangles.iter().map(|triangle| match *triangle {
            [a, b, c] if a == b && b == c => &triangle[..1],
            [a, b, _] if a == b => &triangle[1..],
            [a, b, c] if c == a || c == b => &triangle[..2],
            _ => &triangle[..],
        });
        Ok(Bifiltration::lower_star(values, simplices)?)
    }

    #[cfg(feature = "gh")]
    pub(crate) fn side(&self, from: u32, to: u32) -> Vector {
        minus(self.positions[to as usize], self.positions[from as usize])
    }

    #[cfg(feature = "gh")]
    pub(crate) fn area(&self, [a, b, c]: [u32; 3]) -> f64 {
        norm(cross(self.side(a, b), self.side(a, c))) / 2.0
    }
}
