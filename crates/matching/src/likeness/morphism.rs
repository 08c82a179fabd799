//! A map from one module to the other, and the test that it loses and misses only short bars.
//!
//! This is "One map" in `docs/method.md`.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, NONE, Sweep, cancel_pairs, sort_by};

use super::pairing::apart;
use super::sums::{Sum, Sums, shifted};
use crate::module::Module;

/// The image of each generator of the `source`, which is taken `shift` later in the `target`.
pub(super) struct Map<'a> {
    pub source: &'a Module,
    pub target: &'a Module,
    pub shift: f64,
    images: Vec<Sum>,
}

impl<'a> Map<'a> {
    /// Each generator goes to its partner, if that is there in time.
    pub fn new([source, target]: [&'a Module; 2], partners: &[u32], shift: f64) -> Self {
        let mut map = Self { source, target, shift, images: Vec::new() };
        let image = |(&partner, generator): (&u32, u32)| {
            Vec::from_iter((partner != NONE && map.may_send(generator, partner)).then_some(partner))
        };
        map.images = partners.iter().zip(0..).map(image).collect();
        map.complete();
        map
    }

    /// Any other generator goes where its earliest relation says: to the images of the others.
    fn complete(&mut self) {
        let Module { generators, relations, matrix, .. } = self.source;
        let mut is_known: Vec<bool> = self.images.iter().map(|sum| !sum.is_empty()).collect();
        let mut options = Vec::new();
        for (relation, sum) in matrix.columns().iter().enumerate() {
            let delay = |generator: u32| {
                apart(relations.points.get(relation), generators.points.get(generator as usize))
            };
            let unknown = sum.iter().filter(|&&generator| !is_known[generator as usize]);
            options.extend(
                unknown.map(|&generator| (delay(generator).to_bits(), generator, relation)),
            );
        }
        sort_by(&mut options, Ord::cmp);
        let mut is_first = vec![true; is_known.len()];
        options.retain(|&(_, generator, _)| std::mem::take(&mut is_first[generator as usize]));
        // One may wait for another.
        for _ in 0..4 {
            for &(_, generator, relation) in &options {
                let is_ready = |&other: &u32| is_known[other as usize] != (other == generator);
                if matrix.columns()[relation].iter().all(is_ready) {
                    let mut image = self.image_of_relation(relation as u32);
                    image.retain(|&entry| self.may_send(generator, entry));
                    self.images[generator as usize] = image;
                    is_known[generator as usize] = true;
                }
            }
        }
    }

    /// Whether an `entry` of the target exists in time to be in the image of a `generator`.
    pub fn may_send(&self, generator: u32, entry: u32) -> bool {
        let due = shifted(self.source.generators.points.get(generator as usize), self.shift);
        self.target.generators.points.get(entry as usize).precedes(due)
    }

    /// Adds an `entry` to the image of a `generator`, if it may be there.
    pub fn add(&mut self, generator: u32, entry: u32) {
        if self.may_send(generator, entry) {
            self.images[generator as usize].push(entry);
            cancel_pairs(&mut self.images[generator as usize]);
        }
    }

    /// The grade by which the image of a relation must vanish.
    pub fn due(&self, relation: u32) -> Grade {
        shifted(self.source.relations.points.get(relation as usize), self.shift)
    }

    pub fn image_of_relation(&self, relation: u32) -> Sum {
        let sum = &self.source.matrix.columns()[relation as usize];
        let mut all: Sum =
            sum.iter().flat_map(|&generator| &self.images[generator as usize]).copied().collect();
        cancel_pairs(&mut all);
        all
    }

    /// What the target's relations leave of some sums, each by when a relation is due.
    pub fn remainders(&self, sums: impl Iterator<Item = (u32, Sum)>) -> Vec<Sum> {
        let mut due = sums.map(|(relation, sum)| (self.due(relation), sum));
        Sums::relations_of(self.target).remainders(&mut due)
    }

    /// For each relation, what is left of its image when that is due to vanish.
    pub fn errors(&self) -> Vec<Sum> {
        let relations = 0..self.source.relations.len() as u32;
        self.remainders(relations.map(|relation| (relation, self.image_of_relation(relation))))
    }

    fn arrivals(&self) -> impl Iterator<Item = (Grade, &Sum)> {
        self.source.generators.grades().map(|grade| shifted(grade, self.shift)).zip(&self.images)
    }

    /// The grades near which the map fails to bound the distance by its shift.
    pub fn faults(&self) -> Vec<Grade> {
        let errors = self.source.relations.grades().zip(self.errors());
        let broken =
            Vec::from_iter(errors.filter(|(_, error)| !error.is_empty()).map(|(grade, _)| grade));
        // The kernel is only defined if no relation is broken.
        if broken.is_empty() { [self.missed(), self.lost()].concat() } else { broken }
    }

    /// The target's generators that are not in the image two shifts later, which in the grades of the
    /// source is one.
    fn missed(&self) -> Vec<Grade> {
        let mut given = Sums::relations_of(self.target);
        for grade in &mut given.grades {
            *grade = shifted(*grade, -self.shift);
        }
        for (grade, image) in self.source.generators.grades().zip(&self.images) {
            given.push(grade, image.iter().copied());
        }
        let demands =
            self.target.generators.grades().zip((0..).map(|generator| vec![generator])).collect();
        given.unmet(demands, self.shift)
    }

    /// The generators of the kernel that do not vanish one shift after their image does.
    fn lost(&self) -> Vec<Grade> {
        // The source's rows come first. A sum that has no others is sent to zero.
        let first = self.images.len() as u32;
        let rows = self.images.len() + self.target.generators.len();
        let mut graph = Sums { matrix: Matrix::with_capacity(rows, 0), grades: Vec::new() };
        for ((grade, image), generator) in self.arrivals().zip(0..) {
            graph.push(
                grade,
                [generator].into_iter().chain(image.iter().map(|entry| first + entry)),
            );
        }
        for (grade, sum) in self.target.relations.grades().zip(self.target.matrix.columns().iter())
        {
            graph.push(grade, sum.iter().map(|entry| first + entry));
        }
        let [order, by_x, ranks] = graph.orders();
        let mut kernel = Vec::new();
        Sweep::default().eliminate(&graph.matrix, first, &order, &ranks, |last, most, sum| {
            let [a, b] = [last, by_x[most as usize]].map(|column| graph.grades[column as usize]);
            kernel.push((a.join(b), sum.to_vec()));
        });
        let late = Sums::relations_of(self.source).unmet(kernel, self.shift);
        late.into_iter().map(|grade| shifted(grade, -self.shift)).collect()
    }
}
