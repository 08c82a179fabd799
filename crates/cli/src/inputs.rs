//! From the paths on the command line to modules, and the scale to compare them in.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use matchdist_input::Input;
use matchdist_matching::{Presentation, Rectangle, Scale};
use rayon::prelude::*;

use crate::arguments::{Dimension, Modules, Reading};
use crate::output::note;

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
        Ok((input.notes().to_vec(), then(input)?))
    };
    let (mut opened, mut notes, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for result in tasks.par_iter().with_max_len(1).map(open).collect::<Vec<_>>() {
        match result {
            Ok((own, value)) => {
                notes.extend(own);
                opened.push(value);
            }
            Err(error) => faults.push(format!("{error:#}")),
        }
    }
    faults.dedup();
    ensure!(faults.is_empty(), faults.join("\n"));
    notes.dedup();
    notes.iter().for_each(note);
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
}

/// What is kept of an input once it is minimised.
struct Minimised {
    name: String,
    /// The dimension of the first module; `None` if that one stands for every dimension.
    first: Option<usize>,
    modules: Vec<Presentation>,
    bounds: Option<Rectangle>,
}

impl Minimised {
    fn new(input: &Input, arguments: &Modules) -> Result<Self> {
        let (first, modules) = match arguments.dim {
            Some(Dimension::One(dimension)) => {
                (Some(dimension), vec![input.module(Some(dimension))?])
            }
            Some(Dimension::All) => (input.default_dimension(), input.modules()?),
            None => (input.default_dimension(), vec![input.module(None)?]),
        };
        let bounds = arguments.normalize.then(|| input.bounds()).flatten();
        Ok(Self { name: input.name().into(), first, modules, bounds })
    }

    fn take(&mut self, index: usize) -> Presentation {
        self.modules.get_mut(index).map(std::mem::take).unwrap_or_default()
    }
}

/// Each complex is dropped as soon as it is minimised.
pub fn load(paths: &[PathBuf], arguments: &Modules) -> Result<Loaded> {
    let minimise = |input| Minimised::new(&input, arguments);
    align(open_each(paths, &arguments.reading, minimise)?, arguments)
}

/// For two functions on one complex, also returns their largest difference.
pub fn load_pair(paths: &[PathBuf; 2], arguments: &Modules) -> Result<(Loaded, Option<f64>)> {
    let minimise = |input| Ok((Minimised::new(&input, arguments)?, input));
    let (minimised, inputs): (Vec<_>, Vec<_>) =
        open_each(paths, &arguments.reading, minimise)?.into_iter().unzip();
    let loaded = align(minimised, arguments)?;
    let difference = inputs[0].largest_difference(&inputs[1]).map(|most| loaded.scale.norm(most));
    Ok((loaded, difference))
}

/// Sorts the modules by dimension, and settles the scale.
fn align(mut inputs: Vec<Minimised>, arguments: &Modules) -> Result<Loaded> {
    let normalizing = || Scale::normalizing(inputs.iter().filter_map(|input| input.bounds));
    let scale = arguments.scale.unwrap_or_else(normalizing);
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
    let layers = (0..count).map(layer).collect();
    Ok(Loaded { names: inputs.into_iter().map(|input| input.name).collect(), layers, scale })
}
