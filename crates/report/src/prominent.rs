//! The features of one module that last longest along the second parameter, over the values of the first.

use std::collections::BTreeMap;

use matchdist_input::{Atlas, Error, Input, Place};
use matchdist_matching::Presentation;
use matchdist_presentation::TrackedBar;
use rayon::prelude::*;

use crate::Subject;
use crate::noise::{self, Noise};

/// A loop *stands out* if its p-value is no larger.
pub const LEVEL: f64 = 0.05;

/// The values of a cloud's function that are looked at. Every second one is a decile.
const QUANTILES: usize = 20;
/// Another module is looked at for so many values at most, and for fewer the more grades it has.
const MOST_VALUES: usize = 256;
const WORK: usize = 1 << 22;
/// The bars that are followed from each value to the next, beyond those that are asked for.
const FOLLOWED: usize = 24;

/// The values of the first parameter at which to look.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// They do not fall.
    pub values: Vec<f64>,
    /// Whether the module is the loops of a cloud with `knn`, and the values are that function's quantiles.
    pub is_tested: bool,
}

fn quantiles(mut values: Vec<f64>, count: usize) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    (1..=count)
        .filter_map(|step| values.get((step * values.len()).div_ceil(count).checked_sub(1)?))
        .copied()
        .collect()
}

impl Scan {
    /// With both fields.
    pub fn new(values: Vec<f64>, is_tested: bool) -> Self {
        Self { values, is_tested }
    }

    /// For the module of a cloud with a function in one dimension. `None` for any other input.
    pub fn of(input: &Input, dimension: usize) -> Option<Self> {
        let values = quantiles(input.function()?.into(), QUANTILES);
        Some(Self { values, is_tested: dimension == 1 && input.nearest_neighbour().is_some() })
    }

    fn of_grades(module: &Presentation) -> Self {
        let mut values = Vec::from_iter(module.grades().map(|grade| grade.x));
        let affordable = (WORK / values.len().max(1)).clamp(QUANTILES, MOST_VALUES);
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        let count = affordable.min(values.len());
        Self { values: quantiles(values, count), is_tested: false }
    }
}

/// One feature, by its longest bar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prominent {
    /// The value of the second parameter at which that bar begins.
    pub birth: f64,
    /// The one at which it ends; infinity is never.
    pub death: f64,
    /// The value of the first parameter at which the feature has that bar.
    pub at: f64,
    /// The least and the largest value around that at which it is at least half as long.
    pub range: [f64; 2],
    /// Approximate and cautious. Only the loops of a cloud with `knn` have one.
    pub pvalue: Option<f64>,
    /// Whether it is as plain with the second parameter alone: at the last value of the first it is still
    /// long, and still stands out if it does at all.
    pub is_ordinary: bool,
    /// Where it is in the data.
    pub place: Option<Place>,
}

/// A feature's bar at one value of the scan.
#[derive(Clone, Copy)]
struct Sighting {
    step: usize,
    bar: TrackedBar,
    pvalue: Option<f64>,
}

fn length(bar: &TrackedBar) -> f64 {
    bar.death - bar.birth
}

fn is_low(pvalue: Option<f64>) -> bool {
    pvalue.is_some_and(|pvalue| pvalue <= LEVEL)
}

impl Prominent {
    /// Whether its p-value is at most [`LEVEL`].
    pub fn stands_out(&self) -> bool {
        is_low(self.pvalue)
    }

    /// From its bars at values in a row.
    fn of(track: &[Sighting], values: &[f64]) -> Option<Self> {
        let pvalue = track.iter().filter_map(|sighting| sighting.pvalue).reduce(f64::min);
        let candidates = track
            .iter()
            .enumerate()
            .filter(|(_, sighting)| is_low(sighting.pvalue) || !is_low(pvalue));
        // Among equals the last is taken, which has the most data.
        let (best, &Sighting { step, bar, .. }) =
            candidates.max_by(|(_, p), (_, q)| length(&p.bar).total_cmp(&length(&q.bar)))?;
        let is_long = |sighting: &&Sighting| 2.0 * length(&sighting.bar) >= length(&bar);
        let first = track[..=best].iter().rev().take_while(is_long).last()?;
        let last = track[best..].iter().take_while(is_long).last()?;
        let at_end = track.last().filter(|sighting| sighting.step + 1 == values.len());
        Some(Self {
            birth: bar.birth,
            death: bar.death,
            at: values[step],
            range: [values[first.step], values[last.step]],
            pvalue,
            is_ordinary: at_end
                .is_some_and(|end| is_long(&end) && is_low(end.pvalue) == is_low(pvalue)),
            place: None,
        })
    }
}

/// The features that stand out, and after them the longest others until there are `count`. Without a `scan`, the
/// module's own grades tell where to look.
pub fn prominent(module: &Presentation, scan: Option<Scan>, count: usize) -> Vec<Prominent> {
    let Scan { values, is_tested } = scan.unwrap_or_else(|| Scan::of_grades(module));
    let measures: &[fn(&TrackedBar) -> f64] =
        if is_tested { &[length, noise::life] } else { &[length] };
    let diagrams = module.tracked_bars(&values, count.saturating_add(FOLLOWED), measures);
    let is_decile = |step: usize| step % 2 == 1;
    let deciles = (0..diagrams.len()).filter(|&step| is_decile(step));
    let deciles = Vec::from_iter(deciles.map(|step| &diagrams[step][..]));
    let noise = is_tested.then(|| Noise::new(&deciles)).flatten();
    let mut tracks = BTreeMap::<usize, Vec<Sighting>>::new();
    for (step, bars) in diagrams.iter().enumerate() {
        for &bar in bars {
            let Some(track) = bar.track else { continue };
            // The rule counts only the bars at the deciles.
            let pvalue =
                noise.as_ref().map(|noise| if is_decile(step) { noise.pvalue(&bar) } else { 1.0 });
            tracks.entry(track).or_default().push(Sighting { step, bar, pvalue });
        }
    }
    let mut features =
        Vec::from_iter(tracks.values().filter_map(|track| Prominent::of(track, &values)));
    features.sort_by(|p, q| {
        q.stands_out()
            .cmp(&p.stands_out())
            .then((q.death - q.birth).total_cmp(&(p.death - p.birth)))
    });
    features.truncate(count.max(features.iter().filter(|feature| feature.stands_out()).count()));
    features
}

impl Subject<'_> {
    /// Gives some `features` of the module their places, if the input has cells.
    ///
    /// # Errors
    /// A complex that can no longer be built.
    pub fn find_places(&self, features: &mut [Prominent]) -> Result<(), Error> {
        self.atlas()?.map_or(Ok(()), |atlas| self.find_places_in(&atlas, features))
    }

    pub(crate) fn find_places_in(
        &self,
        atlas: &Atlas,
        features: &mut [Prominent],
    ) -> Result<(), Error> {
        let mut features = Vec::from_iter(features);
        features.sort_by(|p, q| p.at.total_cmp(&q.at));
        features.par_chunk_by_mut(|p, q| p.at == q.at).try_for_each(|alike| {
            let held = alike[0].at;
            let barcode =
                self.along(atlas, |[x, y, _]| if x <= held { y } else { f64::INFINITY })?;
            let places = barcode.places(&Vec::from_iter(
                alike.iter().map(|feature| (feature.birth, feature.death)),
            ));
            for (feature, place) in alike.iter_mut().zip(places) {
                feature.place = place;
            }
            Ok(())
        })
    }
}
