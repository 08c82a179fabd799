//! Modules that are clipped and scaled together. Corner and scale are computed here and nowhere else.

use matchdist_matching::{self as matching, Presentation, Scale};
use rayon::prelude::*;

use crate::{AsModule, Bounds, Clip, Factors, Grades, Journal, Module, Scaling, Wishes};

/// One input's modules, such as its homology in several dimensions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sample {
    /// Where another sample has more, the missing ones are zero.
    pub modules: Vec<Module>,
    /// The box around the grades of its complex, for [`Grades::Complexes`].
    pub complex: Option<Bounds>,
}

impl Sample {
    /// With both fields.
    pub fn new(modules: Vec<Module>, complex: Option<Bounds>) -> Self {
        Self { modules, complex }
    }

    fn is_zero(&self) -> bool {
        self.modules.iter().all(|module| module.grade_box().is_none())
    }
}

impl From<Module> for Sample {
    fn from(module: Module) -> Self {
        Self::new(vec![module], None)
    }
}

/// What clipping did that the user should know. Samples are given by their indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Whatever was born at the corner or beyond it is gone.
    Erased {
        /// How many features that were. With three parameters, that is not known.
        features: Option<usize>,
        /// Those that had some.
        samples: Vec<usize>,
    },
    /// This sample was not zero, and now is.
    NothingLeft(usize),
}

/// Why modules cannot be compared as wished. Samples are given by their indices.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The samples differ in their number of parameters.
    #[error("sample {two} has two parameters and sample {three} has three")]
    Mixed {
        /// The first with two.
        two: usize,
        /// The first with three.
        three: usize,
    },
    /// The corner does not have a limit for each of the modules' so many parameters.
    #[error("with {0} parameters, a corner must be {0} numbers")]
    CornerLength(usize),
    /// The scale does not have a factor for each of them.
    #[error("with {0} parameters, a scale must be {0} numbers")]
    ScaleLength(usize),
    /// A limit of the corner is out of range.
    #[error("a corner to clip at must be numbers within ±1e150, or infinity")]
    InvalidCorner,
    /// The scale is out of range.
    #[error("{cause}")]
    Scale {
        /// The sample whose grades it takes too far, if that is one alone.
        sample: Option<usize>,
        /// What is wrong with it.
        cause: matching::Error,
    },
}

/// Samples with the same parameters, clipped at one corner, with the scale to compare them in. Every
/// way of asking for their distances starts here, and none can get at an unclipped module.
#[derive(Clone, Debug)]
pub struct Framed {
    /// Sample after sample.
    modules: Vec<Module>,
    group: usize,
    corner: Option<Vec<f64>>,
    factors: Factors,
    notes: Vec<Note>,
}

/// The number that all samples have, if they have any modules.
fn parameters_of(samples: &[Sample]) -> Result<Option<usize>, Refusal> {
    let first_with = |count: usize| {
        let has_them = |module: &Module| module.parameters() == count;
        samples.iter().position(|sample| sample.modules.iter().any(has_them))
    };
    match (first_with(2), first_with(3)) {
        (Some(two), Some(three)) => Err(Refusal::Mixed { two, three }),
        (Some(_), None) => Ok(Some(2)),
        (None, Some(_)) => Ok(Some(3)),
        (None, None) => Ok(None),
    }
}

fn box_of(samples: &[Sample], grades: Grades, parameters: usize) -> Bounds {
    match grades {
        Grades::Complexes => {
            Bounds::around(samples.iter().filter_map(|sample| sample.complex.clone()), parameters)
        }
        Grades::Modules => {
            let modules = samples.iter().flat_map(|sample| &sample.modules);
            Bounds::around(modules.filter_map(Module::grade_box), parameters)
        }
    }
}

fn corner_of(samples: &[Sample], clip: &Clip, parameters: usize) -> Result<Vec<f64>, Refusal> {
    match clip {
        Clip::At(corner) if corner.len() == parameters => Ok(corner.clone()),
        Clip::At(_) => Err(Refusal::CornerLength(parameters)),
        Clip::Auto(grades) => Ok(box_of(samples, *grades, parameters).upper_corner()),
        Clip::Wide(grades) => Ok(box_of(samples, *grades, parameters).wide_corner()),
    }
}

/// For samples that have been clipped at the `corner`.
fn factors_of(
    samples: &[Sample],
    scaling: Option<&Scaling>,
    corner: Option<&[f64]>,
    parameters: usize,
) -> Result<Factors, Refusal> {
    let numbers = match scaling {
        None => vec![1.0; parameters],
        Some(Scaling::By(numbers)) if numbers.len() == parameters => numbers.clone(),
        Some(Scaling::By(_)) => return Err(Refusal::ScaleLength(parameters)),
        Some(&Scaling::Normalize(grades)) => {
            let mut bounds = box_of(samples, grades, parameters);
            if let (Grades::Complexes, Some(corner)) = (grades, corner) {
                bounds.end_at(corner);
            }
            bounds.normalizing_factors()
        }
    };
    let factors = Factors::new(&numbers)
        .ok_or(Refusal::Scale { sample: None, cause: matching::Error::InvalidScale })?;
    if let Factors::Two(scale) = factors {
        for (index, sample) in samples.iter().enumerate() {
            scale
                .check(sample.modules.iter().filter_map(Module::of_two))
                .map_err(|cause| Refusal::Scale { sample: Some(index), cause })?;
        }
        let modules = samples.iter().flat_map(|sample| &sample.modules);
        scale
            .check(modules.filter_map(Module::of_two))
            .map_err(|cause| Refusal::Scale { sample: None, cause })?;
    }
    Ok(factors)
}

fn erased_at(samples: &[Sample], corner: &[f64]) -> Option<Note> {
    let reaches = |grade: &&[f64]| grade.iter().zip(corner).any(|(value, limit)| value >= limit);
    let reaching = |module: &Module| {
        let [generators, _] = module.coordinates();
        generators.chunks(corner.len()).filter(reaches).count()
    };
    let count_in = |sample: &Sample| sample.modules.iter().map(reaching).sum();
    let counts: Vec<usize> = samples.iter().map(count_in).collect();
    let samples: Vec<usize> = (0..counts.len()).filter(|&sample| counts[sample] > 0).collect();
    // Only a minimal presentation has a generator for each feature.
    let features = (corner.len() == 2).then(|| counts.iter().sum());
    (!samples.is_empty()).then_some(Note::Erased { features, samples })
}

fn clip(samples: &mut [Sample], corner: &[f64]) -> Result<Vec<Note>, Refusal> {
    let erased = erased_at(samples, corner);
    let clip_one = |(index, sample): (usize, &mut Sample)| {
        let was_zero = sample.is_zero();
        for module in &mut sample.modules {
            *module = module.clipped(corner).or(Err(Refusal::InvalidCorner))?;
        }
        Ok((!was_zero && sample.is_zero()).then_some(Note::NothingLeft(index)))
    };
    let emptied: Vec<Option<Note>> =
        samples.par_iter_mut().enumerate().map(clip_one).collect::<Result<_, _>>()?;
    Ok([erased].into_iter().chain(emptied).flatten().collect())
}

impl Framed {
    /// Clips the samples and settles their scale, on the current rayon pool.
    ///
    /// # Errors
    /// Samples with different numbers of parameters, or a wish that does not fit them.
    pub fn new(mut samples: Vec<Sample>, wishes: &Wishes) -> Result<Self, Refusal> {
        let parameters = parameters_of(&samples)?.unwrap_or(wishes.parameters());
        let group = samples.iter().map(|sample| sample.modules.len()).fold(1, usize::max);
        for sample in &mut samples {
            sample.modules.resize(group, Module::zero(parameters));
        }
        let corner =
            wishes.clip.as_ref().map(|wish| corner_of(&samples, wish, parameters)).transpose()?;
        let notes = match &corner {
            Some(corner) => clip(&mut samples, corner)?,
            None => Vec::new(),
        };
        let factors = factors_of(&samples, wishes.scaling.as_ref(), corner.as_deref(), parameters)?;
        let modules = samples.into_iter().flat_map(|sample| sample.modules).collect();
        Ok(Self { modules, group, corner, factors, notes })
    }

    pub(crate) fn unclipped(modules: &[Presentation], scale: Scale) -> Self {
        let modules = modules.iter().cloned().map(Module::from).collect();
        Self { modules, group: 1, corner: None, factors: Factors::Two(scale), notes: Vec::new() }
    }

    pub(crate) fn samples(&self) -> usize {
        self.modules.len() / self.group
    }

    /// The clipped modules, sample after sample.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// How many modules each sample has.
    pub fn group(&self) -> usize {
        self.group
    }

    /// Where they were clipped, in their own units.
    pub fn corner(&self) -> Option<&[f64]> {
        self.corner.as_deref()
    }

    /// What their parameters are multiplied by in every distance.
    pub fn factors(&self) -> Factors {
        self.factors
    }

    /// What clipping did that the user should know.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Lets the `journal` find its records of a module under an older presentation. `older` gives
    /// those unclipped, from the index of a sample and of a module in it.
    #[doc(hidden)]
    pub fn recognise<I: IntoIterator<Item = Presentation>>(
        &self,
        journal: &mut Journal,
        older: impl Fn(usize, usize) -> I + Sync,
    ) {
        let modules: Vec<&Presentation> = self.modules.iter().filter_map(Module::of_two).collect();
        let clipped = |module: Presentation| match self.corner.as_deref() {
            Some(&[x, y]) => module.clipped(matching::Grade::new(x, y)).ok(),
            _ => Some(module),
        };
        journal.learn_aliases(&modules, |index| {
            older(index / self.group, index % self.group).into_iter().filter_map(clipped)
        });
    }
}
