//! Sums of generators with their grades, and what they leave of others.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, Sweep, invert};

use crate::module::Module;

/// A sum of generators, in increasing order.
pub(super) type Sum = Vec<u32>;

/// Sums of one module's generators, each with a grade.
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
        let by_x = Grade::order(self.grades.iter().copied());
        let mut ranks = Vec::new();
        invert(&by_x, &mut ranks);
        [Grade::order(self.grades.iter().map(|grade| grade.transposed())), by_x, ranks]
    }

    /// What is left of each of the `others` by these sums up to its grade.
    pub fn remainders(mut self, others: &mut dyn Iterator<Item = (Grade, Sum)>) -> Vec<Sum> {
        let given = self.grades.len();
        for (grade, sum) in others {
            self.push(grade, sum);
        }
        let [order, _, ranks] = self.orders();
        let mut all = vec![Sum::new(); self.grades.len() - given];
        Sweep::default().remainders(&self.matrix, given, &order, &ranks, |index, rest| {
            all[index - given].extend_from_slice(rest)
        });
        all
    }

    /// The grades of the `demands` that are not in the span of these sums one `shift` later.
    pub fn unmet(self, demands: Vec<(Grade, Sum)>, shift: f64) -> Vec<Grade> {
        let mut due = demands.iter().map(|(grade, sum)| (shifted(*grade, shift), sum.clone()));
        let rests = self.remainders(&mut due);
        demands
            .iter()
            .zip(rests)
            .filter(|(_, rest)| !rest.is_empty())
            .map(|((grade, _), _)| *grade)
            .collect()
    }
}
