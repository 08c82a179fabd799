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

    /// Starts `open` with all of a simplex's minimal grades.
    #[inline]
    pub fn open(&self, simplex: &[u32], diameter: f64, open: &mut OpenGrades) {
        open.radii.clear();
        match self {
            Self::Function(values) => {
                open.value = simplex.iter().map(|&vertex| values[vertex as usize]).reduce(f64::max);
                open.radii.push(diameter);
            }
            Self::Degree(radii) => {
                let rows = simplex.iter().map(|&vertex| &radii[vertex as usize]);
                open.radii.resize(rows.clone().map(Vec::len).min().unwrap_or(0), diameter);
                for row in rows {
                    for (radius, &r) in open.radii.iter_mut().zip(row) {
                        *radius = if r > *radius { r } else { *radius };
                    }
                }
                // A radius that also serves the next degree makes no minimal grade.
                for k in 1..open.radii.len() {
                    open.radii[k - 1] =
                        if open.radii[k - 1] < open.radii[k] { open.radii[k - 1] } else { CLOSED };
                }
            }
        }
        open.span = 0..open.radii.len();
    }

    /// Closes the grades at which `vertex` is present. Returns whether all are closed now.
    #[inline]
    pub fn close(&self, vertex: u32, open: &mut OpenGrades) -> bool {
        match self {
            Self::Function(values) if Some(values[vertex as usize]) <= open.value => {
                open.span = 0..0
            }
            Self::Function(_) => {}
            Self::Degree(radii) => {
                let row = radii[vertex as usize].get(open.span.start..).unwrap_or_default();
                let radii = &mut open.radii[open.span.clone()];
                for (radius, &r) in radii.iter_mut().zip(row) {
                    *radius = if r <= *radius { CLOSED } else { *radius };
                }
                let end = radii.iter().rposition(|&r| r != CLOSED).map_or(0, |last| last + 1);
                let start = radii[..end].iter().position(|&r| r != CLOSED).unwrap_or(0);
                open.span = open.span.start + start..open.span.start + end;
            }
        }
        open.span.is_empty()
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
}

const CLOSED: f64 = f64::INFINITY;

/// Those of a simplex's minimal grades at which no apex has been found yet.
#[derive(Default)]
pub(crate) struct OpenGrades {
    /// The function's, if there is one.
    value: Option<f64>,
    /// By degree, so that one vertex closes many in a single pass.
    radii: Vec<f64>,
    span: std::ops::Range<usize>,
}

impl OpenGrades {
    /// By increasing `x`.
    pub fn grades(&self) -> impl Iterator<Item = Grade> {
        let open = self.span.clone().rev().filter(|&k| self.radii[k] != CLOSED);
        open.map(|k| Grade::new(self.value.unwrap_or(-(k as f64)), self.radii[k]))
    }
}
