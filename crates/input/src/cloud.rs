//! The bifiltrations that are built on points.

use matchdist_bifiltration::{Bifiltration, Rectangle};
use matchdist_delaunay::{Core, FunctionDelaunay};
use matchdist_formats::{Cloud, Construction, Function, Geometry, Setting};
use matchdist_presentation::Presentation;
use matchdist_rips::{Metric, Rips};

use crate::traits::{DEGREE_UNITS, LARGEST_DEGREES};
use crate::{Cause, Options, Trait};

#[derive(Clone, Debug)]
pub(crate) enum OnPoints {
    Rips(Rips),
    Delaunay(FunctionDelaunay),
    Core(Core),
}

fn values(cloud: Cloud, metric: &Metric) -> Result<Vec<f64>, Cause> {
    let values = match cloud.function.ok_or_else(Cause::too_new)? {
        Function::User => cloud.values,
        Function::BallDensity(radius) => metric.ball_density(radius)?,
        Function::Gaussian(sigma) => metric.gaussian_density(sigma)?,
        Function::Eccentricity(exponent) => metric.eccentricity(exponent)?,
        Function::NearestNeighbour(0) if metric.len() < 2 => vec![0.0; metric.len()],
        Function::NearestNeighbour(k) => metric.nearest_neighbour_distance(k)?,
        Function::DistanceToMeasure(share) => metric.distance_to_measure(share)?,
        _ => return Err(Cause::too_new()),
    };
    if let Some(point) = values.iter().position(|value| value.is_infinite())
        && cloud.function != Some(Function::User)
    {
        return Err(Cause::Unsupported(format!(
            "point {point} has too few others at a finite distance for this function; list more pairs, or ask for fewer neighbours"
        )));
    }
    let sign = if cloud.descending { -1.0 } else { 1.0 };
    Ok(values.iter().map(|value| sign * value).collect())
}

/// Fills in what the options leave open, as [`Options::by_codensity`] says.
pub(crate) fn choose_codensity(cloud: &mut Cloud, options: &Options) {
    const NEIGHBOUR: usize = 15;
    let flags = &options.reading.flags;
    if matches!(flags.construction, Some(Construction::Degree | Construction::Core))
        || options.relative_degree.is_some()
    {
        return;
    }
    let is_default = matches!(
        cloud.function,
        None | Some(Function::BallDensity(None) | Function::NearestNeighbour(_))
    );
    if flags.function.is_none() && is_default {
        cloud.function =
            Some(Function::NearestNeighbour(NEIGHBOUR.min(cloud.geometry.len().saturating_sub(1))));
        cloud.descending = flags.reverse_x;
    }
    if flags.construction.is_none() {
        let is_in_space = matches!(cloud.geometry, Geometry::Points(..=3, _))
            && cloud.period.iter().all(|side| side.is_infinite());
        let is_whole = cloud.max_distance.is_infinite();
        cloud.construction =
            if is_in_space && is_whole { Construction::Delaunay } else { Construction::Function };
    }
}

/// The settings that count for this cloud, beyond those for reading it.
pub(crate) fn applied(cloud: &Cloud, options: &Options) -> Vec<Setting> {
    let mut applied = vec![Setting::Bifil, Setting::Period];
    let is_asked = options.reading.flags.function.is_some()
        || options.reading.function_column.is_some() && !cloud.values.is_empty();
    if cloud.function.is_some() && is_asked {
        applied.push(Setting::Function);
    }
    applied.extend_from_slice(match cloud.construction {
        Construction::Function => &[Setting::MaxDistance, Setting::ReverseX],
        Construction::Degree => {
            &[Setting::MaxDistance, Setting::RelativeDegree, Setting::AbsoluteDegree]
        }
        Construction::Delaunay => &[Setting::ReverseX],
        _ => &[Setting::Beta, Setting::MaxDegree, Setting::RelativeDegree, Setting::AbsoluteDegree],
    });
    applied
}

fn counts_in_shares(construction: Construction, options: &Options) -> bool {
    options.relative_degree.unwrap_or(construction == Construction::Degree)
}

/// What the two parameters are.
pub(crate) fn labels(cloud: &Cloud, options: &Options) -> [String; 2] {
    let name = match cloud.function {
        None if counts_in_shares(cloud.construction, options) => "relative degree",
        None => "degree",
        Some(Function::NearestNeighbour(_)) => "codensity",
        Some(Function::DistanceToMeasure(_)) => "distance to measure",
        Some(Function::BallDensity(_) | Function::Gaussian(_)) => "density",
        Some(Function::Eccentricity(_)) => "eccentricity",
        Some(_) => options.reading.function_column.as_deref().unwrap_or("function"),
    };
    let sign = if cloud.function.is_none() || cloud.descending { "−" } else { "" };
    let is_rips = matches!(cloud.construction, Construction::Function | Construction::Degree);
    [format!("{sign}{name}"), if is_rips { "diameter" } else { "radius" }.into()]
}

fn in_box(metric: Metric, cloud: &Cloud, options: &Options) -> Result<Metric, Cause> {
    let spelling = options.reading.spelling;
    if cloud.period.iter().all(|side| side.is_infinite()) {
        Ok(metric)
    } else if matches!(cloud.construction, Construction::Function | Construction::Degree) {
        Ok(metric.periodic(&cloud.period)?)
    } else {
        Err(Cause::Unsupported(format!(
            "Delaunay and the core have no periodic box; use {}, or {} for open space",
            spelling.with(Setting::Bifil, "function"),
            spelling.with(Setting::Period, "inf"),
        )))
    }
}

impl OnPoints {
    pub fn new(mut cloud: Cloud, options: &Options) -> Result<Self, Cause> {
        let metric =
            match std::mem::replace(&mut cloud.geometry, Geometry::Distances(0, Vec::new())) {
                Geometry::Points(dimension, coordinates) => {
                    Metric::euclidean(dimension, coordinates)?
                }
                Geometry::Distances(points, distances) => {
                    Metric::from_upper_triangle(points, distances)?
                }
                Geometry::Sparse(points, pairs) => Metric::from_pairs(points, &pairs)?,
                _ => return Err(Cause::too_new()),
            };
        let metric = in_box(metric, &cloud, options)?;
        let in_shares = counts_in_shares(cloud.construction, options);
        let max_cells = options.reading.max_cells;
        Ok(match cloud.construction {
            Construction::Delaunay => {
                // Points of the wrong kind are refused before their function is computed.
                let checked = FunctionDelaunay::new(metric.clone(), vec![0.0; metric.len()])?;
                Self::Delaunay(
                    FunctionDelaunay::new(metric, values(cloud, checked.metric())?)?
                        .max_cells(max_cells),
                )
            }
            Construction::Core => {
                let core =
                    Core::new(metric)?.beta(options.beta.unwrap_or(1.0))?.max_cells(max_cells);
                let core = core.max_degree(options.max_degree.unwrap_or(Core::MAX_DEGREE))?;
                Self::Core(if in_shares { core.relative_degree() } else { core })
            }
            _ => {
                let rips =
                    Rips::degree(metric).max_distance(cloud.max_distance)?.max_cells(max_cells);
                let rips = rips.observed(options.progress.clone());
                Self::Rips(match cloud.function {
                    Some(_) => rips.with_function(|metric| values(cloud, metric))?,
                    None if in_shares => rips.relative_degree(),
                    None => rips,
                })
            }
        })
    }

    /// What its degrees are counted in, and how far.
    pub fn traits(&self, options: &Options) -> Vec<Trait> {
        let construction = match self {
            Self::Rips(rips) if rips.values().is_none() => Construction::Degree,
            Self::Core(_) => Construction::Core,
            _ => return Vec::new(),
        };
        if counts_in_shares(construction, options) {
            return vec![(DEGREE_UNITS.into(), "shares".into())];
        }
        let largest = match self {
            Self::Core(core) => {
                core.metric().len().min(options.max_degree.unwrap_or(Core::MAX_DEGREE))
            }
            _ => self.bounds().map_or(0, |bounds| -bounds.min.x as usize),
        };
        vec![(DEGREE_UNITS.into(), "counts".into()), (LARGEST_DEGREES.into(), largest.to_string())]
    }

    pub fn complex(&self, dimension: usize) -> Result<Bifiltration, Cause> {
        Ok(match self {
            Self::Rips(rips) => rips.build(dimension)?,
            Self::Delaunay(delaunay) => delaunay.build(dimension)?,
            Self::Core(core) => core.build(dimension)?.expanded(),
        })
    }

    /// `None` if the complex has no cell of that dimension.
    pub fn module(&self, dimension: usize) -> Result<Option<Presentation>, Cause> {
        let has_cells = |complex: &Bifiltration| complex.dimensions().contains(&dimension);
        Ok(match self {
            Self::Rips(rips) => rips.module(dimension)?,
            Self::Delaunay(delaunay) => {
                let complex = delaunay.build(dimension)?;
                has_cells(&complex).then(|| Presentation::of_homology(&complex, dimension))
            }
            Self::Core(core) => {
                let stepped = core.build(dimension)?;
                has_cells(stepped.complex())
                    .then(|| Presentation::of_stepped_homology(&stepped, dimension))
            }
        })
    }

    pub fn bounds(&self) -> Option<Rectangle> {
        match self {
            Self::Rips(rips) => rips.bounds(),
            Self::Delaunay(delaunay) => delaunay.bounds(),
            Self::Core(core) => core.bounds(),
        }
    }
}
