//! Turns what a file holds into a complex, or into a bifiltration that is yet to be built.

use std::path::{Path, PathBuf};

use matchdist_bifiltration::{Bifiltration, Trifiltration};
use matchdist_formats::{
    self as formats, Array, Construction, Coverage, Data, Doubt, Function, Parsed, Setting, Surface,
};
use matchdist_mesh::Mesh;

use crate::cloud::{self, OnPoints};
use crate::error::{InFile, named_note};
use crate::file::{self, name_of};
use crate::image;
use crate::input::Content;
use crate::input::Three;
use crate::three::triples;
use crate::traits;
use crate::{Cause, Error, Image, Input, MeshFunction, Options};
use rustc_hash::FxHashMap;

/// Both halves of a TOSCA mesh. Content cannot tell: either half alone is a valid point cloud.
fn vert_and_tri(path: &Path) -> Option<[PathBuf; 2]> {
    let zipped = path.extension()? == "gz";
    let inner = if zipped { path.with_extension("") } else { path.into() };
    let halves = if zipped { ["vert.gz", "tri.gz"] } else { ["vert", "tri"] };
    inner.extension().filter(|&end| end == "vert" || end == "tri")?;
    Some(halves.map(|half| inner.with_extension(half)))
}

/// Every file that [`Input::open`] may read for this path.
pub fn files_of(path: &Path, options: &Options) -> Vec<PathBuf> {
    let mut files = vert_and_tri(path).map_or(vec![path.into()], Vec::from);
    if let Some(MeshFunction::Values(values)) = &options.mesh_function {
        files.push(values.clone());
    }
    files
}

/// The notes on the halves of a mesh go to `notes`.
fn parse(path: &Path, options: &Options, notes: &mut Vec<String>) -> Result<Parsed<Data>, Error> {
    let Some([vert, tri]) = vert_and_tri(path) else {
        return file::parse(path, &options.for_reading(), formats::read);
    };
    let mut surface = Surface::default();
    surface.positions = file::read(&vert, &options.reading, notes, formats::read_vert)?.data;
    let triangles =
        |bytes: &[u8], options: &_| formats::read_tri(bytes, surface.positions.len(), options);
    surface.triangles = file::read(&tri, &options.reading, notes, triangles)?.data;
    Ok(Data::Surface(surface).into())
}

/// The vertices and triangles of a mesh in any format. Notes for the user are added to `notes`.
///
/// # Errors
/// The first fault found, or a file that is no mesh.
pub fn read_mesh(
    path: &Path,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Surface, Error> {
    let name = name_of(path);
    let parsed = parse(path, options, notes)?;
    notes.extend(parsed.notes.iter().map(|note| named_note(&name, note)));
    match parsed.data {
        Data::Surface(surface) => Ok(surface),
        _ => Err(Cause::Unsupported("this is no mesh with faces".into())).in_file(&name),
    }
}

impl Input {
    /// Reads a file; `-` is standard input. A `.vert` or `.tri` file is read with its other half.
    ///
    /// # Errors
    /// The first fault found.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut notes = Vec::new();
        let mut input =
            Self::from_parsed(&name_of(path), parse(path, options, &mut notes)?, options)?;
        input.notes.splice(..0, notes);
        Ok(input)
    }

    /// Reads a table with many samples: one input for each label in a `column`, in the order of the table.
    ///
    /// # Errors
    /// A file that is no table of points, or the first fault found.
    pub fn open_samples(
        path: impl AsRef<Path>,
        column: &str,
        options: &Options,
    ) -> Result<Vec<(String, Self)>, Error> {
        let name = name_of(path.as_ref());
        let mut reading = options.for_reading();
        reading.sample_column = Some(column.into());
        let Data::Samples(samples) = file::parse(path.as_ref(), &reading, formats::read)?.data
        else {
            return Err(Cause::Unsupported(format!(
                "this is no table, so it has no column {column:?}"
            )))
            .in_file(&name);
        };
        let mut inputs = Vec::new();
        let mut faults = Vec::new();
        for (label, parsed) in samples {
            match Self::from_parsed(&name, parsed, options) {
                Ok(input) => inputs.push((label, input)),
                Err(error) => faults.push((label, error)),
            }
        }
        let of_sample = |label: &str| format!("{name} ({column}={label})");
        let mut faults = faults.into_iter();
        if let Some((label, mut first)) = faults.next() {
            first.name = of_sample(&label);
            let others = Vec::from_iter(
                faults.map(|(label, error)| format!("{}: {}", of_sample(&label), error.cause)),
            );
            return Err(first.after(&others));
        }

        // A note that not all samples have names its own.
        let mut counts = FxHashMap::<String, usize>::default();
        for note in inputs.iter().flat_map(|(_, input)| &input.notes) {
            *counts.entry(note.clone()).or_default() += 1;
        }
        let count = inputs.len();
        for (label, input) in &mut inputs {
            for note in input.notes.iter_mut().filter(|note| counts[*note] < count) {
                *note = note.replacen(&name, &of_sample(label), 1);
            }
        }
        Ok(inputs)
    }

    /// Reads a file's bytes. `name` is for messages.
    ///
    /// # Errors
    /// The first fault found.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &Options) -> Result<Self, Error> {
        Self::from_parsed(
            name,
            formats::read(bytes, &options.for_reading()).in_file(name)?,
            options,
        )
    }

    /// From data that is already in memory. `name` is for messages.
    ///
    /// # Errors
    /// The first fault found.
    pub fn from_parsed(name: &str, parsed: Parsed<Data>, options: &Options) -> Result<Self, Error> {
        let pixels = parsed.pixels.clone();
        let (mut input, data) = Self::empty(name, parsed, options);
        match input.take(data, pixels, options) {
            Ok(content) => Ok(Self { content, ..input }),
            Err(error) => Err(error.after(&input.notes)),
        }
    }

    fn take(
        &mut self,
        data: Data,
        pixels: formats::Pixels,
        options: &Options,
    ) -> Result<Content, Error> {
        match data {
            Data::Complex(complex) => Ok(Content::Complex(complex.bifiltration, complex.coverage)),
            Data::Trifiltration(complex, coverage) => {
                Ok(Content::Three(Three::Complex(complex, coverage)))
            }
            Data::Cloud(cloud) => self.take_cloud(cloud, options),
            Data::Surface(surface) => self.take_mesh(surface, options),
            Data::Image(array) => {
                let mut image = Parsed::from(array);
                image.pixels = pixels;
                let Some(MeshFunction::Values(path)) = &options.mesh_function else {
                    return self.take_image(&image, None, options);
                };
                let mut reading = options.reading.clone();
                reading.grey_arrays = true;
                reading.channels_first = false;
                let second = file::read(path, &reading, &mut self.notes, formats::read_array)?;
                self.take_image(&image, Some(&second), options)
            }
            _ => Err(Cause::too_new()).in_file(&self.name),
        }
    }

    /// From an image with its channels on the last axis, and perhaps a `second` parameter.
    ///
    /// # Errors
    /// The first fault found.
    pub fn from_image(
        name: &str,
        image: &Parsed<Array>,
        second: Option<&Parsed<Array>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (mut input, ()) = Self::empty(name, ().into(), options);
        input.content = input.take_image(image, second, options)?;
        input.applied.push(Setting::ChannelsFirst);
        Ok(input)
    }

    /// From a whole complex. `name` is for messages.
    pub fn from_complex(name: &str, complex: Bifiltration) -> Self {
        let (input, ()) = Self::empty(name, ().into(), &Options::default());
        Self { content: Content::Complex(complex, Coverage::Whole), ..input }
    }

    /// All that is known of an input before its content is taken.
    fn empty<T>(name: &str, parsed: Parsed<T>, options: &Options) -> (Self, T) {
        let input = Self {
            name: name.into(),
            content: Content::Complex(Default::default(), Coverage::Whole),
            notes: parsed.notes.iter().map(|note| named_note(name, note)).collect(),
            applied: parsed.applied,
            overruled: parsed.overruled,
            declared_dimension: parsed.dimension,
            highest_dimension: parsed.highest_dimension,
            labels: parsed.labels,
            spelling: options.reading.spelling,
            lines: parsed.lines,
            vertices: Vec::new(),
            positions: Vec::new(),
            columns: parsed.columns,
            function: None,
            reversed: [false; 2],
            traits: Vec::new(),
            section: None,
        };
        (input, parsed.data)
    }

    fn note(&mut self, note: &str) {
        self.notes.push(named_note(&self.name, note));
    }

    /// The file's own labels stay.
    fn label(&mut self, labels: [String; 2]) {
        for (known, label) in self.labels.iter_mut().zip(labels) {
            known.get_or_insert(label);
        }
    }

    fn take_cloud(&mut self, cloud: formats::Cloud, options: &Options) -> Result<Content, Error> {
        self.applied.extend(cloud::applied(&cloud, options));
        self.label(cloud::labels(&cloud, options));
        if let (Construction::Delaunay, Some(Function::NearestNeighbour(k)), None) =
            (cloud.construction, cloud.function, options.reading.flags.function)
        {
            self.note(&format!("the function is knn[{k}]"));
        }
        self.function = cloud.function;
        self.reversed = [cloud.descending, false];
        let points = self.named(OnPoints::new(cloud, options))?;
        self.traits = points.traits(options);
        Ok(Content::Points(points))
    }

    fn take_image(
        &mut self,
        image: &Parsed<Array>,
        second: Option<&Parsed<Array>>,
        options: &Options,
    ) -> Result<Content, Error> {
        self.traits.extend(traits::sample_type(traits::SAMPLE_TYPES, image));
        self.traits
            .extend(second.and_then(|second| traits::sample_type(traits::TYPES_OF_VALUES, second)));
        let Parsed { data: array, pixels, .. } = image;
        let second = second.map(|second| &second.data);
        let options =
            &image::with_numbered_channels(options, &pixels.channel_names).in_file(&self.name)?;
        let doubt = image::doubt_axes(array.shape(), second.is_some(), options);
        let mut notes = Vec::new();
        Doubt::settle(doubt.as_slice(), &options.reading, &mut notes).in_file(&self.name)?;
        notes.iter().for_each(|note| self.note(note));
        let (image, labels, third) = Image::new(array, second, options).in_file(&self.name)?;
        self.label(labels);
        let channels = array.shape().last().copied().unwrap_or(1);
        let chosen = image::choose(channels, if second.is_some() { 1 } else { 2 }, options)
            .in_file(&self.name)?;
        self.traits.extend(traits::of_channels(pixels, &chosen));
        self.reversed = [options.reading.flags.reverse_x, options.reading.flags.reverse_y];
        self.applied.extend([
            Setting::Channels,
            Setting::Periodic,
            Setting::Values,
            Setting::ReverseX,
            Setting::ReverseY,
        ]);
        self.applied.extend(third.as_ref().map(|_| Setting::ReverseZ));
        Ok(match third {
            Some(third) => Content::Three(Three::Image(image, third)),
            None => Content::Image(image),
        })
    }

    fn take_mesh(&mut self, surface: Surface, options: &Options) -> Result<Content, Error> {
        if surface.triangles.is_empty() {
            return Err(Cause::Unsupported("the mesh has no face".into())).in_file(&self.name);
        }
        let spelling = self.spelling;
        let mut mesh = Mesh::new(surface.positions, surface.triangles).in_file(&self.name)?;
        self.positions = mesh.positions().into();
        let total = mesh.positions().len();
        let mut pieces = mesh.components();
        let count = pieces.len();
        let mut kept = (0..total as u32).collect::<Vec<_>>();
        if count > 1 && options.largest_component {
            (mesh, kept) = pieces.swap_remove(0);
            self.note(&format!(
                "the largest of {count} pieces has {} of the {total} vertices",
                kept.len()
            ));
        } else if count > 1 {
            self.note(&format!(
                "the mesh has {count} pieces; {} keeps one",
                spelling.of(Setting::LargestComponent)
            ));
        }
        self.applied.extend([Setting::LargestComponent, Setting::Values]);
        self.applied.extend(options.mesh_function.as_ref().map(|_| Setting::Function));
        if options.mesh_function.is_none() {
            let [function, values] =
                [spelling.with(Setting::Function, "ed|gh"), spelling.of(Setting::Values)];
            self.note(&format!("a mesh, filtered by ED; choose with {function} or {values}"));
        }
        let values = match options.mesh_function.as_ref().unwrap_or(&MeshFunction::Ed) {
            MeshFunction::Ed => {
                self.label(["nearness to the axis", "nearness to the plane"].map(String::from));
                mesh.ed().in_file(&self.name)?
            }
            #[cfg(not(feature = "gh"))]
            MeshFunction::Gh => {
                return Err(Cause::Unsupported("GH needs a build with the feature `gh`".into()))
                    .in_file(&self.name);
            }
            #[cfg(feature = "gh")]
            MeshFunction::Gh => {
                self.label(["geodesic integral", "heat kernel signature"].map(String::from));
                mesh.gh().in_file(&self.name)?
            }
            MeshFunction::Values(path) => {
                let (all, third) = file::read(
                    path,
                    &options.reading,
                    &mut self.notes,
                    formats::read_two_or_three_values,
                )?
                .data;
                if all.len() != total {
                    let error =
                        matchdist_mesh::Error::WrongCount { values: all.len(), vertices: total };
                    return Err(error).in_file(&name_of(path));
                }
                self.applied.push(Setting::DecimalComma);
                let values: Vec<_> = kept.iter().map(|&vertex| all[vertex as usize]).collect();
                if let Some(third) = third {
                    let all = triples(&values, kept.iter().map(|&vertex| third[vertex as usize]));
                    let complex = Trifiltration::lower_star(
                        mesh.lower_star(&values).in_file(&self.name)?,
                        &all,
                    );
                    let complex =
                        complex.map_err(matchdist_mesh::Error::from).in_file(&name_of(path))?;
                    self.vertices = kept;
                    return Ok(Content::Three(Three::Complex(complex, Coverage::Whole)));
                }
                values
            }
        };
        self.vertices = kept;
        Ok(Content::Complex(mesh.lower_star(&values).in_file(&self.name)?, Coverage::Whole))
    }
}
