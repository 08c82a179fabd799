use matchdist_bifiltration::Grade;

use crate::graph::Graph;

/// When the vertices appear. In both bifiltrations, a simplex is present exactly where its
/// vertices are and the second parameter has reached its diameter.
pub(crate) enum Presence {
    /// From its value on.
    Function(Vec<f64>),
    /// At `(−k, r)` if `r` has reached entry `k`: the distance to its `k`-th nearest neighbour.
    Degree(Vec<Vec<f64>>),
}

impl Presence {
    pub fn by_degree(graph: &Graph) -> Self {
        let radii = |vertex| {
            let mut radii: Vec<f64> =
                graph.neighbours(vertex).iter().map(|&(_, length)| length).collect();
            radii.sort_unstable_by(f64::total_cmp);
            radii
        };
        Self::Degree(graph.vertices().map(radii).collect())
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
