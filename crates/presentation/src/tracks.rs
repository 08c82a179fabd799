//! The bars along the second parameter, followed as the first one grows.

use matchdist_bifiltration::Grade;
use matchdist_sparse::interrupt::checkpoint;
use matchdist_sparse::{Echelon, cancel_pairs, invert};

use crate::Presentation;

/// A bar along the second parameter, with the first one held.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackedBar {
    /// Where it begins.
    pub birth: f64,
    /// Where it ends; infinity is never.
    pub death: f64,
    /// For a bar that is followed, a number that it shares with those that the module's maps take it to.
    pub track: Option<usize>,
}

/// A bar that is followed into the next slice.
struct Followed {
    bar: TrackedBar,
    /// As a sum of generators, which is born and dies with it.
    class: Vec<u32>,
}

fn ordered_by(grades: &[Grade], key: impl Fn(&Grade) -> f64) -> Vec<u32> {
    let mut order = Vec::from_iter(0..grades.len() as u32);
    order.sort_by(|&p, &q| key(&grades[p as usize]).total_cmp(&key(&grades[q as usize])));
    order
}

/// The relations up to some value of the first parameter. Rows and priorities go by the second.
struct Slice {
    echelon: Echelon,
    generators: Vec<Grade>,
    deaths: Vec<f64>,
}

impl Slice {
    fn bar(&self, row: u32) -> TrackedBar {
        let death = self.deaths.get(self.echelon.priority(row) as usize).copied();
        TrackedBar {
            birth: self.generators[row as usize].y,
            death: death.unwrap_or(f64::INFINITY),
            track: None,
        }
    }

    /// For each of the bars of an earlier slice, the row of the bar here that it is taken to, if any.
    ///
    /// Its image is a sum of bars, and counts as the one among them that dies last. A class is only known up
    /// to those that are born sooner, so these are taken first, and cleared from the others.
    fn successors(&mut self, followed: &mut [Followed]) -> Vec<(u32, Option<usize>)> {
        followed.sort_by(|p, q| {
            p.bar.birth.total_cmp(&q.bar.birth).then(p.bar.death.total_cmp(&q.bar.death))
        });
        let mut images: Vec<(u32, Vec<u32>)> = Vec::new();
        let mut successors = Vec::new();
        for Followed { bar, class } in followed {
            let mut image = self.echelon.coordinates(class);
            loop {
                image.retain(|&row| self.bar(row).death > bar.birth);
                let Some(&last) =
                    image.iter().max_by_key(|&&row| (self.echelon.priority(row), row))
                else {
                    break;
                };
                let Some((_, earlier)) = images.iter().find(|(pivot, _)| *pivot == last) else {
                    images.push((last, image));
                    successors.push((last, bar.track));
                    break;
                };
                image.extend(earlier);
                cancel_pairs(&mut image);
            }
        }
        successors
    }
}

impl Presentation {
    /// For each of some increasing values `xs` of the first parameter, the bars along the second. The first
    /// `count` of them by each of the `measures` are followed from there on.
    pub fn tracked_bars(
        &self,
        xs: &[f64],
        count: usize,
        measures: &[fn(&TrackedBar) -> f64],
    ) -> Vec<Vec<TrackedBar>> {
        let [rows, columns] =
            [self.generators(), self.relations()].map(|grades| ordered_by(grades, |grade| grade.y));
        let (mut row_of, mut priority_of) = Default::default();
        invert(&rows, &mut row_of);
        invert(&columns, &mut priority_of);
        let mut slice = Slice {
            echelon: Echelon::default(),
            generators: rows.iter().map(|&index| self.generators()[index as usize]).collect(),
            deaths: columns.iter().map(|&index| self.relations()[index as usize].y).collect(),
        };
        slice.echelon.reset(rows.len());
        let mut arriving = ordered_by(self.relations(), |grade| grade.x)
            .into_iter()
            .map(|index| index as usize)
            .peekable();
        let mut followed = Vec::new();
        let mut tracks = 0..;
        let mut diagrams = Vec::new();
        for &x in xs {
            checkpoint();
            while let Some(relation) = arriving.next_if(|&index| self.relations()[index].x <= x) {
                let mut column = Vec::from_iter(
                    self.relation(relation).iter().map(|&generator| row_of[generator as usize]),
                );
                column.sort_unstable();
                slice.echelon.insert(&column, priority_of[relation], |_| {});
            }
            let present =
                (0..rows.len() as u32).filter(|&row| slice.generators[row as usize].x <= x);
            let mut bars = Vec::from_iter(
                present.map(|row| (row, slice.bar(row))).filter(|(_, bar)| bar.birth < bar.death),
            );
            for (row, track) in slice.successors(&mut followed) {
                if let Ok(index) = bars.binary_search_by_key(&row, |&(row, _)| row) {
                    let (_, bar) = &mut bars[index];
                    bar.track = track;
                }
            }
            for measure in measures {
                let mut measured =
                    Vec::from_iter(bars.iter_mut().map(|(_, bar)| (measure(bar), bar)));
                if count < measured.len() {
                    measured.select_nth_unstable_by(count, |(p, _), (q, _)| q.total_cmp(p));
                }
                for (_, bar) in measured.into_iter().take(count) {
                    bar.track = bar.track.or_else(|| tracks.next());
                }
            }
            let mut tracked =
                Vec::from_iter(bars.iter().filter(|(_, bar)| bar.track.is_some()).copied());
            // Bars that have become short would pile up.
            tracked.sort_by(|(_, p), (_, q)| (q.death - q.birth).total_cmp(&(p.death - p.birth)));
            let tracked = tracked.iter().take(count.saturating_mul(2 * measures.len()));
            followed = tracked
                .map(|&(row, bar)| Followed { bar, class: slice.echelon.basis_vector(row) })
                .collect();
            diagrams.push(bars.into_iter().map(|(_, bar)| bar).collect());
        }
        diagrams
    }
}
