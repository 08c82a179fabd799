//! The shapes in which distances are saved.

use rustc_hash::FxHashMap;

use crate::data::Log;
use crate::error::{Error, Location, Result};
use crate::table::Row;
use crate::{Doubt, Geometry};

/// Single precision, and distances computed through dot products, leave errors up to this share
/// of the largest entry.
const ROUND_OFF: f64 = 1e-6;

/// In single precision, dot products leave this much on the diagonal.
const DIAGONAL_ROUND_OFF: f64 = 2e-3;

/// Round-off below this share needs no note.
const UNNOTICED: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    Full,
    Upper {
        diagonal: bool,
    },
    Lower {
        diagonal: bool,
    },
    /// One half of a square, the other being zero.
    Filled {
        lower: bool,
    },
    /// The upper triangle as one row or one column.
    Condensed,
}

pub(crate) struct Distances {
    pub points: usize,
    pub layout: Layout,
    /// The most by which an entry was off, if that is worth a note.
    round_off: Option<f64>,
    upper: Vec<f64>,
}

/// How far distances of this size may be off. Small ones of cosines keep the round-off of 1.
fn round_off(size: f64) -> f64 {
    (ROUND_OFF * size).max(ROUND_OFF.min(0.01 * size))
}

/// An infinite distance is an edge that never appears.
pub(crate) fn require_not_negative(line: Location, row: &[f64], slack: f64) -> Result<&[f64]> {
    match row.iter().find(|&&distance| distance < -slack) {
        Some(distance) => Err(Error::invalid(line, format!("the distance {distance} is negative"))),
        None => Ok(row),
    }
}

/// The layout that the lengths of the rows suggest, and its number of points.
fn layout(rows: &[Row], slack: f64) -> Result<(Layout, usize)> {
    let count = rows.len();
    let width = rows.first().map_or(0, |row| row.numbers.len());
    let second = rows.get(1).map(|row| row.numbers.len());
    let all_zero = |numbers: &mut dyn Iterator<Item = &f64>| {
        numbers.fold(0.0, |most: f64, d| most.max(d.abs())) <= slack
    };
    // Without a diagonal, zeros in its place would put all points in one spot.
    let is_diagonal = |end: fn(&[f64]) -> Option<&f64>| {
        all_zero(&mut rows.iter().filter_map(|row| end(row.numbers)))
            && (count == 1 || !all_zero(&mut rows.iter().flat_map(|row| row.numbers)))
    };
    Ok(match second {
        _ if count > 1 && width == 1 && second == Some(1) || count == 1 && width > 1 => {
            let entries = count * width;
            let points = (2 * entries).isqrt() + 1;
            if points * (points - 1) / 2 != entries {
                let cause =
                    format!("{entries} numbers are not the distances of all pairs of some points");
                return Err(Error::malformed(rows[count - 1].at, cause));
            }
            (Layout::Condensed, points)
        }
        Some(2) if width == 1 => {
            let diagonal = is_diagonal(<[f64]>::last);
            (Layout::Lower { diagonal }, count + usize::from(!diagonal))
        }
        Some(second) if second == width => {
            let above =
                || rows.iter().enumerate().flat_map(|(i, row)| row.numbers.iter().skip(i + 1));
            let below = || rows.iter().enumerate().flat_map(|(i, row)| row.numbers.iter().take(i));
            match (above().all(|&d| d == 0.0), below().all(|&d| d == 0.0)) {
                (lower, upper) if lower != upper => (Layout::Filled { lower }, width),
                _ => (Layout::Full, width),
            }
        }
        _ => {
            let diagonal = count > 0 && is_diagonal(<[f64]>::first);
            (Layout::Upper { diagonal }, width + usize::from(!diagonal))
        }
    })
}

fn check_lengths(rows: &[Row], layout: Layout, points: usize) -> Result<()> {
    let (count, length): (usize, &dyn Fn(usize) -> usize) = match layout {
        Layout::Full | Layout::Filled { .. } => (points, &|_| points),
        Layout::Upper { diagonal } => {
            (points - usize::from(!diagonal), &move |i| points - i - usize::from(!diagonal))
        }
        Layout::Lower { .. } => (rows.len(), &|i| i + 1),
        Layout::Condensed => (rows.len(), &|_| rows[0].numbers.len()),
    };
    for (i, &Row { at: line, numbers: row }) in rows.iter().enumerate() {
        let expected = if i < count { length(i) } else { 0 };
        if row.len() != expected {
            return Err(Error::malformed(
                line,
                format!("expected {expected} distances in this row, found {}", row.len()),
            ));
        }
    }
    match rows.last().filter(|_| rows.len() < count) {
        Some(last) => Err(Error::malformed(
            last.at,
            format!("the matrix ends after {} of its {count} rows", rows.len()),
        )),
        None => Ok(()),
    }
}

/// How far two entries that should be equal are apart.
fn gap(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() }
}

impl Distances {
    pub fn read(rows: &[Row]) -> Result<Self> {
        let finite = rows.iter().flat_map(|row| row.numbers).filter(|d| d.is_finite());
        let largest = finite.clone().fold(0.0, |most: f64, &d| most.max(d));
        let slack = round_off(largest);
        // The largest may stand in for "no edge", beside which any two distances would pass as equal.
        let slack_at_zero =
            round_off(finite.filter(|&&d| d < largest).fold(0.0, |most: f64, &d| most.max(d)));
        let (layout, points) = layout(rows, slack)?;
        check_lengths(rows, layout, points)?;
        let mut worst = 0.0_f64;
        for (i, &Row { at: line, numbers: row }) in rows.iter().enumerate() {
            require_not_negative(line, row, slack)?;
            if matches!(layout, Layout::Full | Layout::Filled { .. }) {
                if row[i].abs()
                    > if layout == Layout::Full {
                        slack.max(DIAGONAL_ROUND_OFF * largest)
                    } else {
                        slack
                    }
                {
                    return Err(Error::invalid(
                        line,
                        format!("the diagonal entry is {}, not 0", row[i]),
                    ));
                }
                worst = worst.max(row[i].abs());
            }
            for j in (0..i).filter(|_| layout == Layout::Full) {
                let here = row[j];
                let other_line = rows[j].at;
                let other = rows[j].numbers[i];
                if gap(here, other) > slack.min(1e-3 * here.min(other).max(0.0) + slack_at_zero) {
                    let cause = format!(
                        "the matrix is not symmetric: {here} here, but {other} on {other_line}"
                    );
                    return Err(Error::invalid(line, cause));
                }
                worst = worst.max(gap(here, other));
            }
        }
        let entry = |i: usize, j: usize| match layout {
            Layout::Upper { diagonal } => rows[i].numbers[j - i - usize::from(!diagonal)],
            Layout::Lower { diagonal } => rows[j - usize::from(!diagonal)].numbers[i],
            Layout::Filled { lower: true } => rows[j].numbers[i],
            _ => rows[i].numbers[j],
        };
        let mut upper: Vec<f64> = match layout {
            Layout::Condensed => rows.iter().flat_map(|row| row.numbers).copied().collect(),
            _ => (0..points).flat_map(|i| (i + 1..points).map(move |j| entry(i, j))).collect(),
        };
        for d in upper.iter_mut().filter(|d| **d < 0.0) {
            *d = 0.0;
        }
        Ok(Self {
            points,
            layout,
            round_off: (worst > UNNOTICED * largest).then_some(worst),
            upper,
        })
    }

    fn at(&self, i: usize, j: usize) -> f64 {
        let (row, column) = (i.min(j), i.max(j));
        if i == j {
            0.0
        } else {
            self.upper[row * (2 * self.points - row - 1) / 2 + column - row - 1]
        }
    }

    /// Whether there are many zeros, most of them between points that are no copies of each other.
    fn has_zeros_for_gaps(&self) -> bool {
        let n = self.points;
        let zeros = self.upper.iter().filter(|&&d| d == 0.0).count();
        if 2 * zeros < n.max(6) {
            return false;
        }
        let lengths = self.upper.iter().filter(|d| **d > 0.0 && d.is_finite());
        let usual = lengths.clone().sum::<f64>() / lengths.count() as f64;
        let differ = |&&(i, j): &&(usize, usize)| {
            (0..n).any(|k| gap(self.at(i, k), self.at(j, k)) > usual / 2.0)
        };
        let pairs = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        let sample =
            Vec::from_iter(pairs.filter(|&(i, j)| self.at(i, j) == 0.0).step_by(zeros / 64 + 1));
        2 * sample.iter().filter(differ).count() > sample.len()
    }

    /// Whether the first point alone breaks the triangle inequality, as a row of values would.
    pub fn first_point_is_odd(&self) -> bool {
        let n = self.points;
        let breaks = |apex: usize| {
            let mut pairs = (apex + 1..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
            pairs.any(|(i, j)| {
                let a = self.at(apex, i);
                let b = self.at(apex, j);
                let c = self.at(i, j);
                2.02 * a.max(b).max(c) > 1.02 * (a + b + c)
            })
        };
        n > 3 && breaks(0) && !breaks(1)
    }

    pub fn into_geometry(self, log: &mut Log) -> Geometry {
        if self.has_zeros_for_gaps() {
            let finding =
                "the matrix has many zeros between different points, which may mean \"no edge\"";
            log.doubts.push(Doubt::new(
                finding,
                "if so, write inf there, or give a sparse matrix",
                "them as distances",
            ));
        }
        let notes = &mut log.notes;
        notes.extend(self.round_off.map(|most| {
            format!("the diagonal or the two halves are off by up to {most:.1e}; the entries above the diagonal are taken")
        }));
        notes.extend(match self.layout {
            Layout::Filled { lower } => Some(format!("only the {} triangle is taken, since the other is zero", if lower { "lower" } else { "upper" })),
            Layout::Condensed => Some(format!("the list is taken as the upper triangle of {} points, row by row, as SciPy's pdist gives it", self.points)),
            _ => None,
        });
        Geometry::Distances(self.points, self.upper)
    }
}

/// Lines of `i j d`. A pair may be listed both ways round, and a point with itself.
pub(crate) fn sparse(rows: &[Row], max_points: usize) -> Result<Geometry> {
    let mut points = 0;
    let mut seen = FxHashMap::default();
    let mut edges = Vec::new();
    // The median, since the largest may stand in for "no edge".
    let mut lengths: Vec<f64> = rows
        .iter()
        .filter(|row| row.numbers.first() != row.numbers.get(1))
        .filter_map(|row| row.numbers.get(2).copied())
        .filter(|d| d.is_finite())
        .collect();
    let middle = lengths.len() / 2;
    let usual = if lengths.is_empty() {
        0.0
    } else {
        *lengths.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    for &Row { at: line, numbers: row } in rows {
        let &[i, j, distance] = row else {
            return Err(Error::malformed(
                line,
                format!("expected `i j d`, found {} numbers", row.len()),
            ));
        };
        let limit = max_points.min(1 << 31) as f64;
        if let Some(bad) =
            [i, j].into_iter().find(|n| !(0.0..limit).contains(n) || n.fract() != 0.0)
        {
            return Err(Error::invalid(
                line,
                format!(
                    "{bad} is not a point's number, which is whole and from 0 to {}",
                    limit - 1.0
                ),
            ));
        }
        require_not_negative(line, &[distance], round_off(usual))?;
        let distance = distance.max(0.0);
        let (a, b) = (i.min(j) as u32, i.max(j) as u32);
        points = points.max(b as usize + 1);
        match seen.insert((a, b), (line, distance)) {
            _ if a == b && distance > DIAGONAL_ROUND_OFF * usual => {
                return Err(Error::invalid(
                    line,
                    format!("point {a} is at distance {distance} from itself"),
                ));
            }
            Some((first, other))
                if a != b && gap(distance, other) > round_off(distance.min(other).max(usual)) =>
            {
                return Err(Error::invalid(
                    line,
                    format!("this pair has distance {distance} here, but {other} on {first}"),
                ));
            }
            None if a != b => edges.push((a, b, distance)),
            _ => {}
        }
    }
    Ok(Geometry::Sparse(points, edges))
}
