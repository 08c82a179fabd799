//! Modules as chains, since three parameters have no small presentation that is quick to find.

use std::array::from_fn;

use matchdist_bifiltration::{Bifiltration, Builder, Grade, Trifiltration, Triple};
use matchdist_persistence::Reducer;
use matchdist_sparse::{Matrix, NONE};

use crate::triple::{join, precedes, without};
use crate::{Cuboid, Error};

/// The sums of graded generators whose boundary is zero, up to the sums that graded relations set to zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Chains {
    generators: Vec<Triple>,
    relations: Vec<Triple>,
    sums: Matrix,
    boundaries: Matrix,
}

fn matrix(rows: usize, columns: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Matrix {
    Matrix::from_columns(rows, columns).expect("the rows have been checked")
}

impl Chains {
    /// Each generator comes with its boundary, as any numbers, and each relation with its generators.
    pub fn new(
        generators: &[(Triple, Vec<u32>)],
        relations: &[(Triple, Vec<u32>)],
    ) -> Result<Self, Error> {
        let mut faces: Vec<u32> =
            generators.iter().flat_map(|(_, boundary)| boundary).copied().collect();
        faces.sort_unstable();
        faces.dedup();
        let mut builder = Builder::default();
        let zero = [Grade::default()];
        let mut odd = Vec::new();
        for _ in &faces {
            builder.push(0, &zero, &[]);
        }
        for (dimension, cells) in [(1, generators), (2, relations)] {
            let place = |&entry: &u32| {
                if dimension == 1 {
                    faces.partition_point(|&face| face < entry) as u32
                } else {
                    entry
                }
            };
            for (_, entries) in cells {
                odd.clear();
                odd.extend(entries.iter().map(place));
                matchdist_sparse::cancel_pairs(&mut odd);
                builder.push(dimension, &zero, &odd);
            }
        }
        let grade = |dimension: usize, cell: usize| match dimension {
            0 => [[-Grade::LIMIT; 3]],
            _ => [[generators, relations][dimension - 1][cell].0],
        };
        Ok(Self::of_homology(&Trifiltration::new(builder.build()?, grade)?, 1))
    }

    /// The homology of a complex in one dimension. Each grade of a cell is a generator.
    pub fn of_homology(complex: &Trifiltration, dimension: usize) -> Self {
        let [below, middle, above] =
            [dimension.wrapping_sub(1), dimension, dimension.saturating_add(1)]
                .map(|dimension| complex.skeleton().cells(dimension));
        let mut generators = Vec::new();
        let mut boundaries = Vec::new();
        let mut firsts = Vec::new();
        let mut relations = Vec::new();
        let mut sums = Vec::<smallvec::SmallVec<[u32; 4]>>::new();
        let mut joins = Vec::new();
        for cell in 0..middle.len() {
            let first = generators.len();
            firsts.push(first as u32);
            for &grade in complex.grades(dimension, cell) {
                // It is one with each earlier grade from their join on, and the least joins imply the others.
                for (&earlier, row) in generators[first..].iter().zip(first as u32..) {
                    let both = join(earlier, grade);
                    if !joins.iter().any(|&(known, _)| precedes(known, both)) {
                        joins.retain(|&(known, _)| !precedes(both, known));
                        joins.push((both, row));
                    }
                }
                for (both, row) in joins.drain(..) {
                    relations.push(both);
                    sums.push([row, generators.len() as u32][..].into());
                }
                generators.push(grade);
                boundaries.push(middle.faces(cell));
            }
        }
        for cell in 0..above.len() {
            for &grade in complex.grades(dimension + 1, cell) {
                let row = |&face: &u32| {
                    let step = complex
                        .grades(dimension, face as usize)
                        .iter()
                        .position(|&of_face| precedes(of_face, grade));
                    firsts[face as usize] + step.expect("a face is there before its cell") as u32
                };
                relations.push(grade);
                sums.push(above.faces(cell).iter().map(row).collect());
            }
        }
        let sums = matrix(generators.len(), sums);
        let boundaries = matrix(below.len(), boundaries);
        Self { generators, relations, sums, boundaries }
    }

    /// The grades of the generators.
    pub fn generators(&self) -> &[Triple] {
        &self.generators
    }

    /// The grades of the relations.
    pub fn relations(&self) -> &[Triple] {
        &self.relations
    }

    /// For each relation, its generators.
    pub fn sums(&self) -> &Matrix {
        &self.sums
    }

    /// For each generator, its boundary.
    pub fn boundaries(&self) -> &Matrix {
        &self.boundaries
    }

    /// The grades of the generators, then those of the relations.
    pub fn grades(&self) -> impl Iterator<Item = Triple> + Clone {
        self.generators.iter().chain(&self.relations).copied()
    }

    /// Whether some sum of generators has no boundary.
    pub fn has_cycle(&self) -> bool {
        let faces = self.boundaries.rows();
        if self.generators.len() > faces {
            return true;
        }
        let all = |count: usize| Vec::from_iter(0..count as u32);
        let mut reducer = Reducer::default();
        let pivots = reducer.pair(&self.boundaries, &all(faces), &all(self.generators.len()));
        pivots.iter().filter(|&&generator| generator != NONE).count() < self.generators.len()
    }

    /// `change` must keep the order.
    pub fn map_grades(&self, change: impl Fn(Triple) -> Triple) -> Self {
        let [generators, relations] = [&self.generators, &self.relations]
            .map(|all| all.iter().copied().map(&change).collect());
        Self { generators, relations, sums: self.sums.clone(), boundaries: self.boundaries.clone() }
    }

    /// The module that is zero wherever a coordinate reaches `corner`. All grades must lie below that.
    pub fn ended_at(&self, corner: Triple) -> Self {
        let Some(Cuboid { min: least, .. }) = Cuboid::around(self.grades()) else {
            return Self::default();
        };
        let limits: Vec<Triple> = (0..3)
            .filter(|&axis| corner[axis].is_finite())
            .map(|axis| from_fn(|k| if k == axis { corner[k] } else { least[k] }))
            .collect();
        self.coned_off(&limits)
    }

    /// Without the generators and relations that reach `corner` on some axis.
    pub fn below(&self, corner: Triple) -> Self {
        let kept = |grades: &[Triple]| -> Vec<u32> {
            let is_below = |index: &u32| (0..3).all(|k| grades[*index as usize][k] < corner[k]);
            (0..grades.len() as u32).filter(is_below).collect()
        };
        let generators = kept(&self.generators);
        let relations = kept(&self.relations);
        let mut new_rows = vec![NONE; self.generators.len()];
        for (&generator, row) in generators.iter().zip(0..) {
            new_rows[generator as usize] = row;
        }
        let boundaries = generators.iter().map(|&index| &self.boundaries.columns()[index as usize]);
        Self {
            generators: generators.iter().map(|&index| self.generators[index as usize]).collect(),
            relations: relations.iter().map(|&index| self.relations[index as usize]).collect(),
            sums: self.sums.rearranged(&new_rows, generators.len(), &relations),
            boundaries: matrix(self.boundaries.rows(), boundaries),
        }
    }

    /// At each limit the complex is coned off: each face gets a generator whose boundary it is.
    fn coned_off(&self, limits: &[Triple]) -> Self {
        let mut clipped = self.clone();
        let faces = self.boundaries.rows() as u32;
        let mut sums: Vec<Vec<u32>> = self.sums.columns().iter().map(<[u32]>::to_vec).collect();
        for (index, &limit) in limits.iter().enumerate() {
            let first = clipped.generators.len() as u32;
            for face in 0..faces {
                clipped.generators.push(limit);
                clipped.boundaries.push([face]);
                for (back, &other) in limits[..index].iter().rev().enumerate() {
                    clipped.relations.push(join(limit, other));
                    sums.push(vec![first + face - (back as u32 + 1) * faces, first + face]);
                }
            }
            for ((&grade, boundary), row) in
                self.generators.iter().zip(self.boundaries.columns().iter()).zip(0..)
            {
                clipped.relations.push(join(grade, limit));
                sums.push(boundary.iter().map(|face| first + face).chain([row]).collect());
            }
        }
        Self { sums: matrix(clipped.generators.len(), sums), ..clipped }
    }

    /// A complex in the two other parameters, of what is there by a `value` on one `axis`.
    pub fn cut(&self, axis: usize, value: f64) -> Result<Bifiltration, Error> {
        let mut builder = Builder::default();
        let earliest = without(axis, Cuboid::around(self.grades()).unwrap_or_default().min);
        for _ in 0..self.boundaries.rows() {
            builder.push(0, &[earliest], &[]);
        }
        for (dimension, grades, faces) in
            [(1, &self.generators, &self.boundaries), (2, &self.relations, &self.sums)]
        {
            for (&grade, faces) in grades.iter().zip(faces.columns().iter()) {
                builder.push(
                    dimension,
                    (grade[axis] <= value).then(|| without(axis, grade)).as_slice(),
                    faces,
                );
            }
        }
        Ok(builder.build()?)
    }
}
