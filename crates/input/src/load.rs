//! Turns what a file holds into a complex, or into a bifiltration that is yet to be built.

use std::path::Path;

use matchdist_bifiltration::{Bifiltration, Trifiltration};
use matchdist_formats::{
    self as formats, Array, Construction, Coverage, Data, Doubt, Function, Geometry, Parsed,
    Setting,
};

use crate::cloud::{self, OnPoints};
use crate::error::{InFile, named_note};
use crate::file::{self, name_of};
use crate::input::Content;
use crate::mesh::parse;
use crate::{Cause, Error, Image, Input, MeshFunction, Options, image, traits};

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
            Data::Trifiltration(complex, coverage) => Ok(Content::Trifiltered(complex, coverage)),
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

    /// The same with three parameters.
    pub fn from_trifiltration(name: &str, complex: Trifiltration) -> Self {
        let (input, ()) = Self::empty(name, ().into(), &Options::default());
        Self { content: Content::Trifiltered(complex, Coverage::Whole), ..input }
    }

    /// From a presentation, whose generators are the cells of dimension 0 and whose relations those of 1.
    pub fn from_presentation(name: &str, cells: Bifiltration) -> Self {
        let (input, ()) = Self::empty(name, ().into(), &Options::default());
        Self { content: Content::Complex(cells, Coverage::Single(0)), ..input }
    }

    /// All that is known of an input before its content is taken.
    fn empty<T>(name: &str, parsed: Parsed<T>, options: &Options) -> (Self, T) {
        let [x_label, y_label] = parsed.labels;
        let input = Self {
            name: name.into(),
            content: Content::Complex(Default::default(), Coverage::Whole),
            notes: parsed.notes.iter().map(|note| named_note(name, note)).collect(),
            applied: parsed.applied,
            overruled: parsed.overruled,
            declared_dimension: parsed.dimension,
            highest_dimension: parsed.highest_dimension,
            labels: [x_label, y_label, None],
            spelling: options.reading.spelling,
            lines: parsed.lines,
            vertices: Vec::new(),
            positions: Vec::new(),
            given_coordinates: Vec::new(),
            columns: parsed.columns,
            function: None,
            reversed: [false; 3],
            traits: Vec::new(),
            section: None,
        };
        (input, parsed.data)
    }

    pub(crate) fn note(&mut self, note: &str) {
        self.notes.push(named_note(&self.name, note));
    }

    /// The file's own labels stay.
    pub(crate) fn label(&mut self, labels: impl IntoIterator<Item = String>) {
        for (known, label) in self.labels.iter_mut().zip(labels) {
            known.get_or_insert(label);
        }
    }

    fn take_cloud(
        &mut self,
        mut cloud: formats::Cloud,
        options: &Options,
    ) -> Result<Content, Error> {
        if options.by_codensity {
            cloud::choose_codensity(&mut cloud, options);
        }
        if let Geometry::Points(_, coordinates) = &cloud.geometry
            && !cloud.period.is_empty()
        {
            self.given_coordinates.clone_from(coordinates);
        }
        self.applied.extend(cloud::applied(&cloud, options));
        self.label(cloud::labels(&cloud, options));
        if let (Construction::Delaunay, Some(Function::NearestNeighbour(k)), None) =
            (cloud.construction, cloud.function, options.reading.flags.function)
            && !options.by_codensity
        {
            self.note(&format!("the function is knn[{k}]"));
        }
        self.function = cloud.function;
        self.reversed[0] = cloud.descending;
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
        let (image, labels) = Image::new(array, second, options).in_file(&self.name)?;
        self.label(labels);
        let channels = array.shape().last().copied().unwrap_or(1);
        let chosen = image::choose(channels, if second.is_some() { 1 } else { 2 }, options)
            .in_file(&self.name)?;
        self.traits.extend(traits::of_channels(pixels, &chosen));
        self.reversed = image::reversals(options);
        self.applied.extend([
            Setting::Channels,
            Setting::Periodic,
            Setting::Values,
            Setting::ReverseX,
            Setting::ReverseY,
        ]);
        self.applied.extend(image.third.as_ref().map(|_| Setting::ReverseZ));
        Ok(Content::Image(image))
    }
}
