//! The exact distance between small modules with integer grades, by exhaustion.
//!
//! On flat lines `y = λx + b` every push is a constant `y` or a function `λx + b`, and every cost
//! a difference of two pushes or half of one. Wherever no two pushes and no two costs are equal,
//! the bottleneck distance is linear. So its maximum is at a crossing of two lines on which such
//! an equation holds (Kerber, Lesnick and Oudot), and all those crossings can be tried.

use std::collections::BTreeSet;

use matchdist_matching::{Bifiltration, Grade};
use matchdist_synthetic::plain;

/// `[p, q, r]` stands for `pλ + qb + r`.
type Form = [i64; 3];

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The same multiple for all forms that are proportional.
fn reduced(form: Form) -> Form {
    let sign = form.iter().find(|&&c| c != 0).map_or(1, |c| c.signum());
    let divisor = sign * form.into_iter().fold(0, gcd).max(1);
    form.map(|c| c / divisor)
}

fn differences(forms: &BTreeSet<Form>) -> impl Iterator<Item = Form> {
    forms.iter().flat_map(|f| forms.iter().map(|g| [0, 1, 2].map(|k| f[k] - g[k])))
}

/// `(λ, b)` for every crossing that can matter.
fn crossings(grades: &[Grade]) -> Vec<(f64, f64)> {
    let pushes = grades.iter().flat_map(|p| [[0, 0, p.y as i64], [p.x as i64, 1, 0]]).collect();
    let costs = differences(&pushes).flat_map(|form| [form, form.map(|c| 2 * c)]).collect();
    let (width, height) = grades.iter().fold((0.0, 0.0), |(x, y), p| (p.x.max(x), p.y.max(y)));
    let corners = [(0.0, 0.0), (0.0, height), (1.0, height), (1.0, -width)];
    let meets_domain = |form: &Form| {
        let values = corners.map(|(l, b)| form[0] as f64 * l + form[1] as f64 * b + form[2] as f64);
        values.iter().any(|&v| v <= 0.0) && values.iter().any(|&v| v >= 0.0)
    };
    let border = [[1, 0, 0], [1, 0, -1], [0, 1, -height as i64], [width as i64, 1, 0]];
    let lines: BTreeSet<Form> = differences(&costs).chain(border).map(reduced).collect();
    let lines: Vec<Form> = lines.into_iter().filter(meets_domain).collect();
    let mut points = BTreeSet::new();
    for (index, f) in lines.iter().enumerate() {
        for g in &lines[..index] {
            let cross = |i: usize, j: usize| f[i] * g[j] - f[j] * g[i];
            let [scale, l, b] = reduced([cross(0, 1), cross(1, 2), cross(2, 0)]);
            let inside = (0..=scale).contains(&l)
                && (-l * width as i64..=scale * height as i64).contains(&b);
            points.extend((scale > 0 && inside).then_some([scale, l, b]));
        }
    }
    points.iter().map(|&[scale, l, b]| (l as f64 / scale as f64, b as f64 / scale as f64)).collect()
}

/// The grades must be integers from 0 on, and few.
pub fn distance(complexes: [&Bifiltration; 2], dimension: usize) -> f64 {
    let layers = complexes.iter().flat_map(|c| [c.cells(dimension), c.cells(dimension + 1)]);
    let grades: Vec<Grade> = layers.flat_map(|cells| cells.all_grades()).copied().collect();
    let over = |turn: fn(Grade) -> Grade| {
        let turned: Vec<Grade> = grades.iter().copied().map(turn).collect();
        let along = |(slope, intercept)| {
            let (point, direction) = (Grade::new(0.0, intercept), Grade::new(1.0, slope));
            plain::along_line(complexes, dimension, turn(point), turn(direction))
        };
        crossings(&turned).into_iter().map(along).fold(0.0, f64::max)
    };
    over(|grade| grade).max(over(Grade::transposed))
}
