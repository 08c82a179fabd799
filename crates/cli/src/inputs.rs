//! From the paths on the command line to modules, and the scale to compare them in.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use matchdist_collection::Journal;
use matchdist_input::{Footprint, Input};
use matchdist_matching::{Grade, Presentation, Rectangle, Scale};
use rayon::prelude::*;

use crate::arguments::{Clip, Dimension, Modules, Normalize, Reading};
use crate::opening::{first_and_more, open_split};
use crate::output::note;
use crate::three::{self, Three};

/// All inputs' modules in one dimension.
pub struct Layer {
    /// `None` if the inputs do not name one dimension.
    pub dimension: Option<usize>,
    pub modules: Vec<Presentation>,
    /// In their place, with three parameters.
    pub of_three: Vec<matchdist_three::Module>,
}

pub struct Loaded {
    pub names: Vec<String>,
    pub layers: Vec<Layer>,
    pub scale: Scale,
    /// In its place, if the inputs have three parameters.
    pub factors: Option<matchdist_three::Triple>,
    /// Where the modules were clipped.
    pub corner: Option<Grade>,
    /// For each input, the index of its file.
    pub files: Vec<usize>,
    footprints: Vec<Option<Footprint>>,
}

/// What is kept of an input once it is minimised.
struct Minimised {
    name: String,
    file: usize,
    /// The dimension of the first module; `None` if that one stands for every dimension.
    first: Option<usize>,
    modules: Vec<Presentation>,
    three: Option<Three>,
    bounds: Option<Rectangle>,
    declared_dimension: Option<usize>,
    footprint: Option<Footprint>,
    /// The input itself, where it is needed again and cannot or should not be read again.
    kept: Option<Input>,
}

impl Minimised {
    fn new(input: Input, keep: bool, arguments: &Modules) -> Result<Self> {
        let first = match arguments.dim {
            Some(Dimension::One(dimension)) => Some(dimension),
            Some(Dimension::All) => input.lowest_dimension(),
            None => input.default_dimension(),
        };
        let three =
            (input.parameters() == 3).then(|| Three::new(&input, first, arguments)).transpose()?;
        let modules = match arguments.dim {
            _ if three.is_some() => Vec::new(),
            Some(Dimension::All) => input.modules()?,
            _ => vec![input.module(first)?],
        };
        let bounds = (arguments.normalize == Some(Normalize::Complexes)
            || matches!(arguments.clip, Some(Clip::Auto | Clip::Wide)))
        .then(|| input.bounds())
        .flatten();
        let (name, declared_dimension) = (input.name().to_owned(), input.declared_dimension());
        let footprint = input.footprint();
        let kept = (keep || !Path::new(&name).is_file()).then_some(input);
        Ok(Self {
            name,
            file: 0,
            first,
            modules,
            three,
            bounds,
            declared_dimension,
            footprint,
            kept,
        })
    }

    fn clip(&mut self, corner: Grade) -> Result<()> {
        let is_zero =
            |modules: &[Presentation]| modules.iter().all(|module| module.generators().is_empty());
        let clipped = self
            .modules
            .iter()
            .map(|module| module.clipped(corner))
            .collect::<Result<Vec<_>, _>>()?;
        if is_zero(&clipped) && !is_zero(&self.modules) {
            note(format!("{}: nothing is left below the corner {corner} of --clip", self.name));
        }
        self.modules = clipped;
        Ok(())
    }

    fn count(&self) -> usize {
        self.three.as_ref().map_or(self.modules.len(), |own| own.modules.len())
    }
}

fn take<T: Default>(modules: &mut [T], index: usize) -> T {
    modules.get_mut(index).map(std::mem::take).unwrap_or_default()
}

fn reopen(paths: &[PathBuf], index: usize, reading: &Reading) -> Result<Input> {
    Ok(Input::open(&paths[index], &reading.options(&paths[index], index, paths.len())?)?)
}

fn minimise_all(
    paths: &[PathBuf],
    by: Option<&str>,
    keep: bool,
    arguments: &Modules,
) -> Result<Vec<Minimised>> {
    let minimise = |label: Option<String>, input| {
        let mut own = Minimised::new(input, keep || by.is_some(), arguments)?;
        if let Some(label) = label {
            own.name = if paths.len() > 1 { format!("{}:{label}", own.name) } else { label };
        }
        Ok(own)
    };
    let files = open_split(paths, &arguments.reading, by, minimise)?.into_iter().enumerate();
    let mut inputs: Vec<_> = files
        .flat_map(|(file, all)| all.into_iter().map(move |own| Minimised { file, ..own }))
        .collect();
    let [two, three] = [false, true].map(|is| inputs.iter().find(|own| own.three.is_some() == is));
    if let (Some(two), Some(three)) = (two, three) {
        bail!(
            "{} has two parameters and {} has three; give all inputs the same ones",
            two.name,
            three.name
        );
    }
    // A file's own --homology also holds for the inputs that could give any dimension.
    let declared: BTreeSet<usize> =
        inputs.iter().filter_map(|input| input.declared_dimension).collect();
    if let (None, Some(&dimension @ 1..), 1) = (arguments.dim, declared.first(), declared.len()) {
        for input in inputs.iter_mut().filter(|input| input.first == Some(0)) {
            input.modules = vec![match &input.kept {
                Some(kept) => kept.module(Some(dimension))?,
                None => reopen(paths, input.file, &arguments.reading)?.module(Some(dimension))?,
            }];
            input.first = Some(dimension);
            note(format!(
                "{}: dimension {dimension} is taken, as another input's --homology asks",
                input.name
            ));
        }
    }
    Ok(inputs)
}

/// Each complex is dropped as soon as it is minimised.
pub fn load(paths: &[PathBuf], by: Option<&str>, arguments: &Modules) -> Result<Loaded> {
    align(minimise_all(paths, by, false, arguments)?, arguments)
}

/// Also returns the inputs.
pub fn load_pair(paths: &[PathBuf; 2], arguments: &Modules) -> Result<(Loaded, Vec<Input>)> {
    let mut minimised = minimise_all(paths, None, true, arguments)?;
    let inputs = minimised.iter_mut().filter_map(|input| input.kept.take()).collect();
    Ok((align(minimised, arguments)?, inputs))
}

impl Loaded {
    /// The rounding as a share of the grades' extent.
    pub fn precision(&self) -> &'static str {
        if self.factors.is_some() { "1e-9" } else { "1e-12" }
    }

    /// What the points of two inputs say of their distance, if one dimension is taken from all.
    pub fn by_data(&self, inputs: [usize; 2], scale: Scale, limit: f64) -> Option<f64> {
        self.layers.first()?.dimension?;
        let [a, b] = inputs.map(|input| self.footprints[input].as_ref());
        a?.distance_at_most(b?, scale.factors(), limit)
    }

    /// Takes each module in the presentation by which the journal knows it, if that is another.
    pub fn recognise(&mut self, journal: &Journal, paths: &[PathBuf], reading: &Reading) {
        if !journal.knows_others_than(self.layers.iter().flat_map(|layer| &layer.modules)) {
            return;
        }
        let corner = self.corner;
        for Layer { dimension, modules, .. } in &mut self.layers {
            let unknown = modules
                .par_iter_mut()
                .enumerate()
                .filter(|(index, module)| paths[*index].is_file() && !journal.knows(module));
            unknown.for_each(|(index, module)| {
                let other = reopen(paths, index, reading)
                    .ok()
                    .and_then(|input| input.module_of_whole_complex(*dimension))
                    .and_then(|whole| match corner {
                        Some(corner) => whole.clipped(corner).ok(),
                        None => Some(whole),
                    });
                other
                    .filter(|other| journal.knows(other))
                    .into_iter()
                    .for_each(|other| *module = other);
            });
        }
    }
}

fn note_erased(inputs: &[Minimised], corner: Grade) {
    let erased = |input: &Minimised| {
        let born = input.modules.iter().flat_map(Presentation::generators);
        born.filter(|own| own.x >= corner.x || own.y >= corner.y).count()
    };
    if let Some(names) =
        first_and_more(inputs.iter().filter(|own| erased(own) > 0).map(|own| &own.name))
    {
        let count: usize = inputs.iter().map(erased).sum();
        note(format!(
            "--clip auto removes {count} features that are born at the largest value, in {names}; --clip wide keeps them"
        ));
    }
}

/// Clips modules with two parameters. Returns the scale, and the corner.
fn settle(inputs: &mut [Minimised], arguments: &Modules) -> Result<(Scale, Option<Grade>)> {
    let mut bounds = inputs.iter().filter_map(|input| input.bounds).reduce(Rectangle::union);
    let corner = arguments.clip.map(|clip| match (clip, bounds.unwrap_or_default()) {
        (Clip::At(corner), _) => corner.two("--clip"),
        (Clip::Auto, all) => Ok(all.max),
        (Clip::Wide, all) => Ok(all.wide_corner()),
    });
    let corner = corner.transpose()?;
    if let Some(corner) = corner {
        if matches!(arguments.clip, Some(Clip::Auto)) {
            note_erased(inputs, corner);
        }
        inputs.par_iter_mut().try_for_each(|input| input.clip(corner))?;
        let within = |own: f64, limit: f64, least: f64| {
            if limit.is_finite() { limit.max(least) } else { own }
        };
        bounds.iter_mut().for_each(|Rectangle { min, max }| {
            *max = Grade::new(within(max.x, corner.x, min.x), within(max.y, corner.y, min.y))
        });
    }
    let modules = inputs.iter().flat_map(|input| &input.modules);
    let scale = match arguments.normalize {
        None => match arguments.scale.map(|own| own.two("--scale")).transpose()? {
            Some(factors) => Scale::new(factors.x, factors.y)?,
            None => Scale::default(),
        },
        Some(Normalize::Complexes) => Scale::normalizing(bounds),
        Some(Normalize::Modules) => Scale::normalizing(modules.filter_map(Presentation::bounds)),
    };
    for input in inputs {
        scale.check(&input.modules).with_context(|| input.name.clone())?;
    }
    Ok((scale, corner))
}

/// Sorts the modules by dimension, and settles the scale.
fn align(mut inputs: Vec<Minimised>, arguments: &Modules) -> Result<Loaded> {
    let of_three: Vec<_> =
        inputs.iter_mut().filter_map(|own| Some((&own.name, own.three.as_mut()?))).collect();
    let factors = (!of_three.is_empty()).then(|| three::settle(of_three, arguments)).transpose()?;
    let (scale, corner) =
        if factors.is_some() { Default::default() } else { settle(&mut inputs, arguments)? };
    let firsts: BTreeSet<usize> = inputs.iter().filter_map(|input| input.first).collect();
    let count = inputs.iter().map(Minimised::count).max().unwrap_or(1);
    let aligned =
        firsts.len() <= 1 && (count == 1 || inputs.iter().all(|input| input.first.is_some()));
    ensure!(
        aligned || arguments.dim != Some(Dimension::All),
        "the inputs do not hold the same dimensions; choose one with -d"
    );
    if !aligned {
        note(format!(
            "each input gives its lowest homology, in dimensions {firsts:?}; -d takes the same from all"
        ));
    }
    let layer = |index| Layer {
        dimension: firsts.first().filter(|_| aligned).map(|first| first + index),
        modules: inputs
            .iter_mut()
            .filter(|own| own.three.is_none())
            .map(|own| take(&mut own.modules, index))
            .collect(),
        of_three: inputs
            .iter_mut()
            .filter_map(|own| Some(take(&mut own.three.as_mut()?.modules, index)))
            .collect(),
    };
    let layers: Vec<Layer> = (0..count).map(layer).collect();
    layers.iter().try_for_each(|layer| scale.check(&layer.modules))?;
    let files = inputs.iter().map(|input| input.file).collect();
    let (names, footprints) = inputs.into_iter().map(|own| (own.name, own.footprint)).unzip();
    Ok(Loaded { names, layers, scale, factors, corner, files, footprints })
}
