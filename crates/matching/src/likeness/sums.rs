//! Demands that some sums of generators vanish in time, and how late those are that do not.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, Sweep, invert};

use super::delay::Delay;
use crate::module::Module;

/// A sum of generators, in increasing order.
pub(super) type Sum = Vec<u32>;

/// The least delay that is tried, as a share of the shift.
const LEAST_DELAY: f64 = 1.0 / 256.0;

/// Sums of one module's generators, each with a grade.
#[derive(Clone)]
pub(super) struct Sums {
    pub matrix: Matrix,
    pub grades: Vec<Grade>,
}

pub(super) fn shifted(grade: Grade, shift: f64) -> Grade {
    Grade::new(grade.x + shift, grade.y + shift)
}

impl Sums {
    pub fn relations_of(module: &Module) -> Self {
        Self { matrix: module.matrix.clone(), grades: module.relations.grades().collect() }
    }

    pub fn push(&mut self, grade: Grade, sum: impl IntoIterator<Item = u32>) {
        self.grades.push(grade);
        self.matrix.push(sum);
    }

    /// The order by `y`, the order by `x`, and each sum's rank in the latter.
    pub fn orders(&self) -> [Vec<u32>; 3] {
        let (by_x, mut ranks) = (Grade::order(self.grades.iter().copied()), Vec::new());
        invert(&by_x, &mut ranks);
        [Grade::order(self.grades.iter().map(|grade| grade.transposed())), by_x, ranks]
    }

    /// What is left of each of the `others` by these sums up to its grade.
    pub fn remainders(mut self, others: &mut dyn Iterator<Item = (Grade, Sum)>) -> Vec<Sum> {
        let given = self.grades.len();
        others.for_each(|(grade, sum)| self.push(grade, sum));
        let [order, _, ranks] = self.orders();
        let mut all = vec![Sum::new(); self.grades.len() - given];
        Sweep::default().remainders((&self.matrix, given), &order, &ranks, |index, rest| {
            all[index - given].extend_from_slice(rest)
        });
        all
    }
}

/// Each of the `demands` must lie in the span of the `given` sums, one `shift` after its grade.
pub(super) struct Condition {
    pub given: Sums,
    pub demands: Vec<(Grade, Sum)>,
    pub shift: f64,
}

impl Condition {
    /// The indices of the demands that are not met, with what is left of them.
    pub fn unmet(&self) -> Vec<(usize, Sum)> {
        let mut due = self.demands.iter().map(|own| (shifted(own.0, self.shift), own.1.clone()));
        let rests = self.given.clone().remainders(&mut due);
        rests.into_iter().enumerate().filter(|own| !own.1.is_empty()).collect()
    }

    /// When these demands are met after all, if one coordinate may be up to `size` later.
    pub fn delays(&self, unmet: &[(usize, Sum)], size: f64) -> Vec<Delay> {
        let least = LEAST_DELAY * self.shift.max(size * f64::EPSILON);
        let longer = |&own: &f64| (0.0 < own && own < size).then_some(own * 1.5);
        let steps = Vec::from_iter(std::iter::successors(Some(least), longer));
        let demands = unmet.iter().map(|own| &self.demands[own.0]);
        let mut trials = Vec::new();
        for (grade, sum) in demands.clone() {
            let Grade { x, y } = shifted(*grade, self.shift);
            trials.extend(steps.iter().map(|step| (Grade::new(x + step, y), sum)));
            trials.extend(steps.iter().map(|step| (Grade::new(x, y + step), sum)));
        }
        let mut all = trials.iter().map(|&(grade, sum)| (grade, sum.clone()));
        let rests = self.given.clone().remainders(&mut all);
        let mut earliest =
            trials.chunks(steps.len()).zip(rests.chunks(steps.len())).map(|(trials, rests)| {
                rests.iter().position(Sum::is_empty).map(|first| trials[first].0)
            });
        let delay = |&(grade, _): &(Grade, Sum)| Delay {
            grade,
            met: [(); 2].map(|()| earliest.next().flatten()),
        };
        demands.map(delay).collect()
    }
}
