//! From the paths on the command line to modules, and the scale to compare them in.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, ensure};
use matchdist_collection::Journal;
use matchdist_input::formats::Setting;
use matchdist_input::{Footprint, Input};
use matchdist_matching::{Grade, Presentation, Rectangle, Scale};
use rayon::prelude::*;

use crate::arguments::{Clip, Dimension, Modules, Normalize, Reading};
use crate::output::note;
use crate::progress::while_building;

pub fn check_standard_input(paths: &[impl AsRef<Path>]) -> Result<()> {
    ensure!(
        paths.iter().filter(|path| path.as_ref() == "-").count() < 2,
        "standard input can be only one of the inputs"
    );
    Ok(())
}

/// Opens the inputs in parallel and applies `then` to each. Notes come in the order of the paths,
/// and the error names every bad input.
pub fn open_each<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    then: impl Fn(Input) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    check_standard_input(paths)?;
    let options =
        paths.iter().enumerate().map(|(index, path)| reading.options(path, index, paths.len()));
    let tasks: Vec<_> = paths.iter().zip(options.collect::<Result<Vec<_>>>()?).collect();
    let open = |(path, options): &(&PathBuf, _)| -> Result<_> {
        let input = Input::open(path, options)?;
        if input.applies(Setting::Values) {
            reading.check_values(paths.len())?;
        }
        let applied: Vec<Setting> =
            reading.given.iter().copied().filter(|&own| input.applies(own)).collect();
        Ok((input.notes().to_vec(), applied, then(input)?))
    };
    let results: Vec<_> = while_building(paths.len(), |done| {
        let opened = tasks.par_iter().with_max_len(1).map(open);
        opened.inspect(|_| _ = done.fetch_add(1, Ordering::Relaxed)).collect()
    });
    let (mut opened, mut notes, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    let mut idle = reading.given.clone();
    let lacked_memory = |error: &anyhow::Error| {
        error.downcast_ref().is_some_and(matchdist_input::Error::is_out_of_memory)
    };
    for (result, task) in results.into_iter().zip(&tasks) {
        // What did not fit beside the other inputs may fit alone.
        let again =
            |error| if lacked_memory(&error) && task.0.is_file() { open(task) } else { Err(error) };
        match result.or_else(again) {
            Ok((own, applied, value)) => {
                notes.extend(own);
                idle.retain(|setting| !applied.contains(setting));
                opened.push(value);
            }
            Err(error) => faults.push(format!("{error:#}")),
        }
    }
    faults.dedup();
    ensure!(faults.is_empty(), faults.join("\n"));
    notes.extend(idle.iter().map(|setting| {
        format!("--{} applies to none of the inputs, and is ignored", setting.flag())
    }));
    let mut seen = BTreeSet::new();
    notes.iter().filter(|&text| seen.insert(text)).for_each(note);
    Ok(opened)
}

/// All inputs' modules in one dimension.
pub struct Layer {
    /// `None` if the inputs do not name one dimension.
    pub dimension: Option<usize>,
    pub modules: Vec<Presentation>,
}

pub struct Loaded {
    pub names: Vec<String>,
    pub layers: Vec<Layer>,
    pub scale: Scale,
    footprints: Vec<Option<Footprint>>,
}

/// What is kept of an input once it is minimised.
struct Minimised {
    name: String,
    /// The dimension of the first module; `None` if that one stands for every dimension.
    first: Option<usize>,
    modules: Vec<Presentation>,
    bounds: Option<Rectangle>,
    declared_dimension: Option<usize>,
    footprint: Option<Footprint>,
    /// The input itself, where it is needed again and cannot or should not be read again.
    kept: Option<Input>,
}

impl Minimised {
    fn new(input: Input, keep: bool, arguments: &Modules) -> Result<Self> {
        let (first, modules) = match arguments.dim {
            Some(Dimension::One(dimension)) => {
                (Some(dimension), vec![input.module(Some(dimension))?])
            }
            Some(Dimension::All) => (input.lowest_dimension(), input.modules()?),
            None => (input.default_dimension(), vec![input.module(None)?]),
        };
        let bounds = (arguments.normalize == Some(Normalize::Complexes)
            || matches!(arguments.clip, Some(Clip::Auto)))
        .then(|| input.bounds())
        .flatten();
        let (name, declared_dimension) = (input.name().to_owned(), input.declared_dimension());
        let footprint = input.footprint();
        let kept = (keep || !Path::new(&name).is_file()).then_some(input);
        Ok(Self { name, first, modules, bounds, declared_dimension, footprint, kept })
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

    fn take(&mut self, index: usize) -> Presentation {
        self.modules.get_mut(index).map(std::mem::take).unwrap_or_default()
    }
}

fn reopen(paths: &[PathBuf], index: usize, reading: &Reading) -> Result<Input> {
    Ok(Input::open(&paths[index], &reading.options(&paths[index], index, paths.len())?)?)
}

fn minimise_all(paths: &[PathBuf], keep: bool, arguments: &Modules) -> Result<Vec<Minimised>> {
    let mut inputs =
        open_each(paths, &arguments.reading, |input| Minimised::new(input, keep, arguments))?;
    // A file's own --homology also holds for the inputs that could give any dimension.
    let declared: BTreeSet<usize> =
        inputs.iter().filter_map(|input| input.declared_dimension).collect();
    if let (None, Some(&dimension @ 1..), 1) = (arguments.dim, declared.first(), declared.len()) {
        for (index, input) in
            inputs.iter_mut().enumerate().filter(|(_, input)| input.first == Some(0))
        {
            input.modules = vec![match &input.kept {
                Some(kept) => kept.module(Some(dimension))?,
                None => reopen(paths, index, &arguments.reading)?.module(Some(dimension))?,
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
pub fn load(paths: &[PathBuf], arguments: &Modules) -> Result<Loaded> {
    align(minimise_all(paths, false, arguments)?, arguments)
}

/// Also returns the inputs.
pub fn load_pair(paths: &[PathBuf; 2], arguments: &Modules) -> Result<(Loaded, Vec<Input>)> {
    let mut minimised = minimise_all(paths, true, arguments)?;
    let inputs = minimised.iter_mut().filter_map(|input| input.kept.take()).collect();
    Ok((align(minimised, arguments)?, inputs))
}

impl Loaded {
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
        for Layer { dimension, modules } in &mut self.layers {
            let unknown = modules
                .par_iter_mut()
                .enumerate()
                .filter(|(index, module)| paths[*index].is_file() && !journal.knows(module));
            unknown.for_each(|(index, module)| {
                let other = reopen(paths, index, reading)
                    .ok()
                    .and_then(|input| input.module_of_whole_complex(*dimension));
                other
                    .filter(|other| journal.knows(other))
                    .into_iter()
                    .for_each(|other| *module = other);
            });
        }
    }
}

/// Sorts the modules by dimension, and settles the scale.
fn align(mut inputs: Vec<Minimised>, arguments: &Modules) -> Result<Loaded> {
    let mut bounds = inputs.iter().filter_map(|input| input.bounds).reduce(Rectangle::union);
    if let Some(clip) = arguments.clip {
        let corner =
            if let Clip::At(corner) = clip { corner } else { bounds.unwrap_or_default().max };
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
        None => arguments.scale.unwrap_or_default(),
        Some(Normalize::Complexes) => Scale::normalizing(bounds),
        Some(Normalize::Modules) => Scale::normalizing(modules.filter_map(Presentation::bounds)),
    };
    for input in &inputs {
        scale.check(&input.modules).with_context(|| input.name.clone())?;
    }
    let firsts: BTreeSet<usize> = inputs.iter().filter_map(|input| input.first).collect();
    let count = inputs.iter().map(|input| input.modules.len()).max().unwrap_or(1);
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
        modules: inputs.iter_mut().map(|input| input.take(index)).collect(),
    };
    let layers: Vec<Layer> = (0..count).map(layer).collect();
    layers.iter().try_for_each(|layer| scale.check(&layer.modules))?;
    let (names, footprints) = inputs.into_iter().map(|own| (own.name, own.footprint)).unzip();
    Ok(Loaded { names, layers, scale, footprints })
}
