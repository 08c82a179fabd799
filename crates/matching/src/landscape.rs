//! Persistence landscapes along lines: features of one module, and lower bounds on distances.
//!
//! The `k`-th landscape at `t` is the `k`-th largest of `min(t − birth, death − t)` over the bars, or
//! 0. It moves by no more than the bottleneck distance.

use std::sync::Arc;

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::Bar;
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use matchdist_sparse::{Room, sort_by};
use rayon::prelude::*;

use crate::evaluator::{Evaluator, Slicer};
use crate::module::{FlatLine, Module};
use crate::prepared::Placed;
use crate::restriction::Restrictor;
use crate::restriction::band::Band;
use crate::tuning::LINES_PER_BAND;
use crate::{Error, Prepared, Scale};

/// The modules from which lines and heights are chosen.
const SAMPLE: usize = 48;

/// Adds a value to the largest ones, which decrease.
fn admit(largest: &mut [f64], mut value: f64) {
    if largest.last().is_some_and(|&least| value > least) {
        for held in largest {
            (*held, value) = (held.max(value), held.min(value));
        }
    }
}

/// Raises the `levels` values at each of the increasing `heights` from 0 to the landscapes.
#[doc(hidden)]
pub fn fill(bars: &[Bar], heights: &[f64], levels: usize, values: &mut [f64]) {
    for &(birth, death) in bars {
        let first = heights.partition_point(|&height| height <= birth);
        for (height, place) in
            heights[first..].iter().take_while(|&&height| height < death).zip(first..)
        {
            admit(&mut values[place * levels..][..levels], (height - birth).min(death - height));
        }
    }
}

/// A point of a grid, by its line of slope 1 and its height on that.
#[derive(Clone, Copy)]
struct GridPoint {
    intercept: f64,
    height: f64,
    index: usize,
}

/// For each of some `lines`, its points and the landscapes there. Many lines are divided into bands, in each of
/// which the module is smaller and has the same diagrams.
fn on_lines(
    module: &Module,
    lines: &[&[GridPoint]],
    levels: usize,
) -> Vec<(Vec<GridPoint>, Vec<f64>)> {
    if lines.len() > LINES_PER_BAND {
        let in_band = |restrictor: &mut Restrictor, some: &[&[GridPoint]]| {
            let band = Band::diagonal([0, some.len() - 1].map(|line| some[line][0].intercept));
            on_lines(&restrictor.restrict(module, &band, 0.0, 0), some, levels)
        };
        let bands = lines.par_chunks(lines.len().div_ceil(4));
        return bands.map_init(Restrictor::default, in_band).flatten_iter().collect();
    }
    let mut evaluator = Evaluator::default();
    let mut found = Vec::new();
    for line in lines {
        let bars = evaluator.diagram(module, FlatLine { slope: 1.0, intercept: line[0].intercept });
        let mut line = line.to_vec();
        sort_by(&mut line, |p, q| p.height.total_cmp(&q.height));
        let heights: Vec<f64> = line.iter().map(|point| point.height).collect();
        let mut values = vec![0.0; line.len() * levels];
        fill(&bars, &heights, levels, &mut values);
        found.push((line, values));
    }
    found
}

/// Vipond's multiparameter landscape on a grid: level after level, and in each a row for each of
/// `ys`. At `p` it is the `k`-th largest `r` such that a bar on the line of slope 1 through `p`
/// covers `p ± (r, r)`. It runs on the current rayon pool.
///
/// # Errors
/// [`Error::InvalidLine`], for a coordinate that is not valid, or [`Error::TooLarge`].
pub fn landscape(
    module: &Presentation,
    xs: &[f64],
    ys: &[f64],
    levels: usize,
) -> Result<Vec<f64>, Error> {
    if !xs.iter().chain(ys).all(|&value| Grade::new(value, 0.0).is_valid()) {
        return Err(Error::InvalidLine);
    }
    let _room = Room::for_numbers(&[xs.len(), ys.len(), levels])?;
    let origin = module.bounds().unwrap_or_default().min;
    let placed = Module::new(module, |grade| Grade::new(grade.x - origin.x, grade.y - origin.y));
    let places = ys.iter().flat_map(|y| xs.iter().map(move |x| (x - origin.x, y - origin.y)));
    let mut points: Vec<GridPoint> = places
        .zip(0..)
        .map(|((x, y), index)| GridPoint { intercept: y - x, height: y, index })
        .collect();
    sort_by(&mut points, |p, q| p.intercept.total_cmp(&q.intercept));
    // On an even grid, only rounding keeps the points of one diagonal apart.
    let same_line = |p: &GridPoint, q: &GridPoint| {
        q.intercept - p.intercept <= 4.0 * f64::EPSILON * (p.intercept.abs() + p.height.abs())
    };
    let lines = on_lines(&placed, &Vec::from_iter(points.chunk_by(same_line)), levels);
    let mut all = vec![0.0; points.len() * levels];
    for (line, values) in lines {
        for (index, value) in values.into_iter().enumerate() {
            all[index % levels * points.len() + line[index / levels].index] = value;
        }
    }
    Ok(all)
}

/// How many features [`Landscapes::fitted`] makes. Start from the default and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// In scaled units. Each parameter alone is taken too.
    pub slopes: Vec<f64>,
    /// The lines of each slope.
    pub offsets: usize,
    /// The places on each line.
    pub heights: usize,
    /// The landscapes at each place.
    pub levels: usize,
}

impl Default for Resolution {
    fn default() -> Self {
        Self { slopes: vec![0.25, 0.5, 1.0, 2.0, 4.0], offsets: 7, heights: 32, levels: 8 }
    }
}

/// A line, and the increasing weighted heights at which it is looked at.
pub type Probe = (Slice, Vec<f64>);

/// Landscapes along fixed lines. The features of two modules differ by at most their matching
/// distance, up to rounding. A bar that never dies rises from its birth on.
#[derive(Clone, Debug, PartialEq)]
pub struct Landscapes {
    origin: Grade,
    scale: Scale,
    probes: Vec<Probe>,
    levels: usize,
}

/// `count` values that are evenly spread among these by rank.
fn quantiles(mut values: Vec<f64>, count: usize) -> Vec<f64> {
    sort_by(&mut values, f64::total_cmp);
    (0..count)
        .map(|k| values.get((2 * k + 1) * values.len() / (2 * count)).copied().unwrap_or(0.0))
        .collect()
}

/// The generators and relations of the `count` longest bars on a line.
fn grades_of_longest(module: &Module, line: FlatLine, count: usize) -> Vec<Grade> {
    let mut slicer = Slicer::default();
    let (births, deaths, killers) = slicer.pair(module, line);
    let death = |bar: usize| deaths.heights.get(killers[bar] as usize).copied().unwrap_or(f64::MAX);
    let length = |bar: usize| death(bar) - births.heights[bar];
    let mut bars: Vec<usize> = (0..killers.len()).filter(|&bar| length(bar) > 0.0).collect();
    sort_by(&mut bars, |&p, &q| length(q).total_cmp(&length(p)));
    let ends = |&bar: &usize| {
        let relation =
            Some(killers[bar] as usize).filter(|&relation| relation < module.relations.len());
        relation
            .map(|relation| module.relations.points.get(relation))
            .into_iter()
            .chain([module.generators.points.get(bar)])
    };
    bars.iter().take(count).flat_map(ends).collect()
}

impl Landscapes {
    /// The `probes` are slices of the plane that is moved by `origin` and then scaled.
    ///
    /// # Errors
    /// [`Error::InvalidLine`], for an origin that is not finite or heights that do not increase.
    pub fn new(
        origin: Grade,
        scale: Scale,
        probes: Vec<Probe>,
        levels: usize,
    ) -> Result<Self, Error> {
        let is_valid = origin.x.is_finite()
            && origin.y.is_finite()
            && probes.iter().all(|(_, heights)| heights.is_sorted());
        if !is_valid {
            return Err(Error::InvalidLine);
        }
        Ok(Self { origin, scale, probes, levels })
    }

    /// With lines and heights where these modules have their longest bars. It runs on the current
    /// rayon pool.
    ///
    /// # Errors
    /// A slope that is not positive and finite, or a scale or counts that are too large.
    pub fn fitted(
        modules: &[&Presentation],
        scale: Scale,
        resolution: &Resolution,
    ) -> Result<Self, Error> {
        let Resolution { ref slopes, offsets, heights, levels } = *resolution;
        if !slopes.iter().all(|slope| slope.is_normal() && *slope > 0.0) {
            return Err(Error::InvalidLine);
        }
        Room::for_numbers(&[slopes.len() + 2, offsets, heights, levels])?;
        // Steps of the golden ratio fall in with no period of the modules' order.
        let spread =
            |k: usize| ((k as f64 * 0.618_033_988_749_895).fract() * modules.len() as f64) as usize;
        let place = |k: usize| if modules.len() > SAMPLE { spread(k) } else { k };
        let sample: Vec<_> =
            (0..modules.len().min(SAMPLE)).map(|k| Prepared::new(modules[place(k)])).collect();
        scale.check(sample.iter().map(|module| module.presentation))?;
        // Below most grades, and no farther for an outlier.
        let below = |axis: fn(Grade) -> f64| {
            let boxes = sample.iter().filter_map(|module| module.bounds);
            quantiles(boxes.map(|bounds| axis(bounds.min) - axis(bounds.extent())).collect(), 1)[0]
        };
        let origin = Grade::new(below(|grade| grade.x), below(|grade| grade.y));
        let placed: Vec<_> = sample.par_iter().map(|module| module.placed(origin, scale)).collect();

        let limit = FlatLine::default();
        let of_module = |placement: &Arc<Placed>| {
            let [flat, steep] = placement
                .oriented
                .each_ref()
                .map(|module| grades_of_longest(module, limit, levels));
            flat.into_iter().chain(steep.into_iter().map(Grade::transposed))
        };
        let grades: Vec<Grade> = placed.par_iter().flat_map_iter(of_module).collect();
        let mut slices = vec![limit.slice(false), limit.slice(true)];
        for (steep, slope) in slopes.iter().map(|&slope| (slope > 1.0, slope.min(slope.recip()))) {
            let oriented =
                grades.iter().map(|&grade| if steep { grade.transposed() } else { grade });
            let intercepts =
                quantiles(oriented.map(|grade| grade.y - slope * grade.x).collect(), offsets);
            slices.extend(
                intercepts.into_iter().map(|intercept| FlatLine { slope, intercept }.slice(steep)),
            );
        }
        let probe = |evaluator: &mut Evaluator, slice: Slice| {
            let mut places = Vec::new();
            for module in &placed {
                let module = &module.oriented[usize::from(slice.kind().is_steep())];
                let mut bars = evaluator.diagram(module, FlatLine::of(slice)).to_vec();
                sort_by(&mut bars, |p, q| (q.1 - q.0).total_cmp(&(p.1 - p.0)));
                let along = |&(birth, death): &Bar| [birth, (birth + death) / 2.0, death];
                places.extend(
                    bars.iter().take(levels).flat_map(along).filter(|height| height.is_finite()),
                );
            }
            (slice, quantiles(places, heights))
        };
        let probes = slices.into_par_iter().map_init(Evaluator::default, probe).collect();
        Self::new(origin, scale, probes, levels)
    }

    /// What [`new`](Self::new) takes.
    pub fn parts(&self) -> (Grade, Scale, &[Probe], usize) {
        (self.origin, self.scale, &self.probes, self.levels)
    }

    /// For each probe: at each height all levels, and then the `lengths` largest half-lengths of
    /// finite bars, which obey the same bound.
    ///
    /// # Errors
    /// A scale that is too large for the module, or too many features.
    pub fn features(&self, module: &Prepared, lengths: usize) -> Result<Vec<f64>, Error> {
        if self.reach(module) > 4.0 * Grade::LIMIT {
            return Err(Error::ScaleTooLarge);
        }
        let heights = self.probes.iter().map(|(_, heights)| heights.len()).max().unwrap_or(0);
        let _room = Room::for_numbers(&[
            self.probes.len(),
            heights.saturating_mul(self.levels).saturating_add(lengths),
        ])?;
        let placed = module.placed(self.origin, self.scale);
        let mut evaluator = Evaluator::default();
        let mut all = Vec::new();
        for (slice, heights) in &self.probes {
            let bars = placed.diagram(*slice, &mut evaluator);
            let start = all.len();
            all.resize(start + heights.len() * self.levels + lengths, 0.0);
            let (values, halves) = all[start..].split_at_mut(heights.len() * self.levels);
            fill(&bars, heights, self.levels, values);
            let finite = bars.iter().filter(|bar| bar.1.is_finite());
            for bar in finite {
                admit(halves, (bar.1 - bar.0) / 2.0);
            }
        }
        Ok(all)
    }

    /// The larger of `floor` and the weighted bottleneck distances along the probes at these places.
    #[doc(hidden)]
    pub fn distance_along(&self, probes: &[usize], modules: [&Prepared; 2], floor: f64) -> f64 {
        let placed = modules.map(|module| module.placed(self.origin, self.scale));
        let mut evaluator = Evaluator::default();
        probes.iter().fold(floor, |floor, &probe| {
            let [a, b] = placed
                .each_ref()
                .map(|module| module.diagram(self.probes[probe].0, &mut evaluator));
            evaluator.between(&a, &b, floor)
        })
    }

    /// A size to which the rounding of the module's features is relative.
    #[doc(hidden)]
    pub fn reach(&self, module: &Prepared) -> f64 {
        let corners = module.bounds.into_iter().flat_map(|bounds| [bounds.min, bounds.max]);
        let moved = corners.map(|corner| {
            self.scale.norm(Grade::new(corner.x - self.origin.x, corner.y - self.origin.y))
        });
        let lines = self.probes.iter().map(|(slice, _)| FlatLine::of(*slice).intercept.abs());
        moved.chain(lines).fold(0.0, f64::max)
    }
}
