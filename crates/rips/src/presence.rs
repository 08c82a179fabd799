use matchdist_bifiltration::Grade;

use rayon::prelude::*;

use crate::graph::Graph;

/// When the vertices appear. In both bifiltrations, a simplex is present exactly where its
/// vertices are and the second parameter has reached its diameter.
pub(crate) enum Presence {
    /// From its value on. The values do not decrease.
    Function(Vec<f64>),
    /// At `(−k, r)` if `r` has reached entry `k`: the distance to its `k`-th nearest neighbour.
    Degree(Vec<Vec<f64>>),
}

impl Presence {
    pub fn by_degree(graph: &Graph) -> Self {
        let radii = |vertex| {
            let mut radii = graph.lengths(vertex).to_vec();
            radii.sort_unstable_by(f64::total_cmp);
            radii
        };
        Self::Degree(graph.vertices().into_par_iter().map(radii).collect())
    }

    /// Writes a simplex's minimal grades to `grades`.
    pub fn grades(&self, simplex: &[u32], diameter: f64, grades: &mut Vec<Grade>) {
        grades.clear();
        match self {
            Self::Function(values) => {
                let value =
                    simplex.iter().map(|&vertex| values[vertex as usize]).fold(f64::MIN, f64::max);
                grades.push(Grade::new(value, diameter));
            }
            Self::Degree(radii) => {
                let rows = simplex.iter().map(|&vertex| &radii[vertex as usize]);
                for k in (0..rows.clone().map(Vec::len).min().unwrap_or(0)).rev() {
                    let radius = rows.clone().map(|row| row[k]).fold(diameter, f64::max);
                    if grades.last().is_none_or(|last| radius < last.y) {
                        grades.push(Grade::new(-(k as f64), radius));
                    }
                    if radius == diameter {
                        break;
                    }
                }
            }
        }
    }

    /// The number of degrees; 1 for a function.
    pub fn steps(&self) -> usize {
        if let Self::Degree(radii) = self {
            radii.iter().map(Vec::len).max().unwrap_or(0)
        } else {
            1
        }
    }

    /// Of so many vertices, none after this one is present when `vertex` appears.
    #[inline]
    pub fn last_helpful(&self, vertex: u32, vertices: u32) -> u32 {
        match self {
            Self::Function(values)
                if values.get(vertex as usize + 1) != Some(&values[vertex as usize]) =>
            {
                vertex
            }
            _ => vertices - 1,
        }
    }

    #[inline]
    pub fn has(&self, vertex: u32, at: Grade) -> bool {
        match self {
            Self::Function(values) => values[vertex as usize] <= at.x,
            Self::Degree(radii) => {
                radii[vertex as usize].get(-at.x as usize).is_some_and(|&r| r <= at.y)
            }
        }
    }
}
