//! From the paths on the command line to framed modules.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use matchdist_collection::{Age, Framed, Journal, Sample};
use matchdist_input::formats::Doubt;
use matchdist_input::{Footprint, Input};
use matchdist_matching::Scale;

use crate::arguments::{Dimension, Modules, Reading};
use crate::opening::open;
use crate::output::note;
use crate::wording;

/// What is kept of an input beside its modules.
pub struct Origin {
    pub name: String,
    /// The index of its path.
    pub file: usize,
    /// That of its first module; `None` if that one stands for every dimension.
    dimension: Option<usize>,
    declared_dimension: Option<usize>,
    highest_dimension: Option<usize>,
    footprint: Option<Footprint>,
    /// The input itself, where it is needed again and cannot or should not be read again.
    pub input: Option<Input>,
}

pub struct Loaded {
    pub origins: Vec<Origin>,
    pub framed: Framed,
    /// That of each sample's first module; `None` if the inputs do not name one.
    dimension: Option<usize>,
}

fn minimise(input: Input, keep: bool, arguments: &Modules) -> Result<(Origin, Sample)> {
    let dimension = match arguments.dim {
        Some(Dimension::One(dimension)) => Some(dimension),
        Some(Dimension::All) => input.lowest_dimension(),
        None => input.default_dimension(),
    };
    let all = arguments.dim == Some(Dimension::All);
    let modules = if all { input.all_homologies()? } else { vec![input.homology(dimension)?] };
    let bounds = if arguments.wishes().need_complexes() { input.bounds() } else { None };
    let origin = Origin {
        name: input.name().into(),
        file: 0,
        dimension,
        declared_dimension: input.declared_dimension(),
        highest_dimension: input.highest_dimension(),
        footprint: input.footprint(),
        input: (keep || !Path::new(input.name()).is_file()).then_some(input),
    };
    Ok((origin, Sample::new(modules, bounds)))
}

impl Origin {
    /// Reads it again if it has not been kept.
    fn input(&self, paths: &[PathBuf], reading: &Reading) -> Result<Cow<'_, Input>> {
        if let Some(input) = &self.input {
            return Ok(Cow::Borrowed(input));
        }
        let path = &paths[self.file];
        Ok(Cow::Owned(Input::open(path, &reading.options(path, self.file, paths.len())?)?))
    }
}

/// A file's own dimension also holds for the inputs that could give any dimension.
fn follow_declared_dimension(
    inputs: &mut [(Origin, Sample)],
    paths: &[PathBuf],
    reading: &Reading,
) -> Result<()> {
    let declared: BTreeSet<usize> =
        inputs.iter().filter_map(|(origin, _)| origin.declared_dimension).collect();
    let (Some(&dimension @ 1..), 1) = (declared.first(), declared.len()) else { return Ok(()) };
    for (origin, sample) in inputs
        .iter_mut()
        .filter(|(origin, _)| origin.dimension == Some(0) && origin.declared_dimension.is_none())
    {
        sample.modules = vec![origin.input(paths, reading)?.homology(Some(dimension))?];
        origin.dimension = Some(dimension);
        let name = &origin.name;
        note(format!("{name}: dimension {dimension} is taken, as another input asks"));
    }
    Ok(())
}

/// The dimension of every sample's first module, if they agree.
fn common_dimension(
    origins: &[Origin],
    group: usize,
    arguments: &Modules,
) -> Result<Option<usize>> {
    let firsts: BTreeSet<Option<usize>> = origins.iter().map(|origin| origin.dimension).collect();
    let first = firsts.last().copied().flatten();
    let holds_all = |origin: &Origin| {
        origin.dimension.map_or(group == 1, |first| {
            origin.highest_dimension.is_none_or(|highest| first + group - 1 <= highest)
        })
    };
    // A firep, which names no dimension, goes with one that a file names.
    let follows_a_file =
        first > Some(0) || origins.iter().any(|origin| origin.declared_dimension.is_some());
    let agree = firsts.len() <= 1 || follows_a_file && firsts.iter().flatten().count() == 1;
    if agree && (group == 1 || origins.iter().all(holds_all)) {
        return Ok(first);
    }
    ensure!(
        arguments.dim.is_none(),
        "the inputs do not hold the same dimensions; choose one with -d"
    );
    let listed = Vec::from_iter(
        firsts.iter().map(|first| first.map_or("unknown".into(), |first| first.to_string())),
    );
    let finding = format!("the inputs' own dimensions are {}", listed.join(" and "));
    let doubt = Doubt::new(finding, "choose one for all with -d", "the one of each");
    let mut notes = Vec::new();
    Doubt::settle(&[doubt], &arguments.reading.options.reading, &mut notes)?;
    notes.iter().for_each(note);
    Ok(None)
}

impl Loaded {
    /// Unless it is to `keep` them, each complex is dropped as soon as it is minimised.
    pub fn new(
        paths: &[PathBuf],
        by: Option<&str>,
        keep: bool,
        arguments: &Modules,
    ) -> Result<Self> {
        let take = |label: Option<String>, input| {
            let (mut origin, sample) = minimise(input, keep || by.is_some(), arguments)?;
            match label {
                Some(label) if paths.len() > 1 => origin.name += &format!(":{label}"),
                Some(label) => origin.name = label,
                None => {}
            }
            Ok((origin, sample))
        };
        let mut inputs = Vec::new();
        for (file, found) in open(paths, &arguments.reading, by, take)?.into_iter().enumerate() {
            inputs.extend(
                found.into_iter().map(|(origin, sample)| (Origin { file, ..origin }, sample)),
            );
        }
        if arguments.dim.is_none() {
            follow_declared_dimension(&mut inputs, paths, &arguments.reading)?;
        }
        let (origins, samples): (Vec<_>, Vec<_>) = inputs.into_iter().unzip();
        let names: Vec<&str> = origins.iter().map(|origin| &origin.name[..]).collect();
        let wishes = arguments.wishes();
        let framed =
            Framed::new(samples, &wishes).map_err(|refusal| wording::refusal(refusal, &names))?;
        wording::give_notes(&framed, &wishes, &names);
        let dimension = common_dimension(&origins, framed.group(), arguments)?;
        Ok(Self { origins, framed, dimension })
    }

    /// That of the modules with one index in the samples.
    pub fn dimension(&self, part: usize) -> Option<usize> {
        self.dimension.map(|first| first + part)
    }

    /// What the points behind two modules say of their distance, if one dimension is taken from all.
    pub fn by_data(&self, modules: [usize; 2], scale: Scale, limit: f64) -> Option<f64> {
        self.dimension?;
        let [a, b] = modules.map(|module| &self.origins[module / self.framed.group()].footprint);
        a.as_ref()?.distance_at_most(b.as_ref()?, scale.factors(), limit)
    }

    /// See [`Framed::recognise`].
    pub fn recognise(&self, journal: &mut Journal, paths: &[PathBuf], reading: &Reading) {
        let before_sweeps = journal.age() == Age::BeforeSweeps;
        self.framed.recognise(journal, |sample, part| {
            let origin = &self.origins[sample];
            let dimension = origin.dimension.map(|first| first + part);
            let older = move |input: Cow<Input>| {
                input.into_owned().older_presentations(dimension, before_sweeps)
            };
            origin.input(paths, reading).map(older).into_iter().flatten()
        });
    }
}
