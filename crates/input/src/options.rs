use std::path::PathBuf;
use std::str::FromStr;

use matchdist_formats::Setting;

use crate::Cause;

/// The two values on each vertex of a mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MeshFunction {
    /// The paper's ED.
    Ed,
    /// The paper's GH.
    Gh,
    /// A table with two or three values a line, and a line for each vertex. For a grey image, a second one.
    Values(PathBuf),
}

/// How to load an input. Start from the default, and set fields or call [`set`](Self::set).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How to read the file. Its limit on cells holds for the complexes that are built too.
    pub reading: matchdist_formats::Options,
    /// For meshes. Without it, ED is taken and a note says so.
    pub mesh_function: Option<MeshFunction>,
    /// For meshes: keep only the piece with the most vertices.
    pub largest_component: bool,
    /// For images: the channels that are the parameters, counted from 1.
    pub channels: Vec<usize>,
    /// In their place, each by the name that the file gives it, or by its number.
    pub channel_names: Vec<String>,
    /// For the Delaunay core; by default 1.
    pub beta: Option<f64>,
    /// For the Delaunay core; by default 100.
    pub max_degree: Option<usize>,
    /// Whether the degree, counting the point itself, is a share of all points. By default it is for
    /// degree-Rips, and is not for the core.
    pub relative_degree: Option<bool>,
    /// For images: whether large values of the third parameter come first.
    pub reverse_z: bool,
    /// For images: whether the opposite sides are joined.
    pub periodic: bool,
    /// Whether a cloud gets `knn[15]` where no function is given, and Delaunay where it can have that.
    pub by_codensity: bool,
    /// For Rips: tells how far the sweeps have come.
    pub progress: matchdist_rips::Progress,
}

fn number<T: FromStr>(word: &str, is_valid: impl Fn(&T) -> bool, what: &str) -> Result<T, Cause> {
    let number = word.trim().parse().ok().filter(is_valid);
    number.ok_or_else(|| Cause::Unsupported(format!("expected {what}, found {word:?}")))
}

impl Options {
    /// Sets the function for meshes (`ed`, `gh`) or for point clouds (`knn[k]`, `dtm[m]`,
    /// `column[NAME]`, or one of RIVET's).
    ///
    /// # Errors
    /// A name that is neither.
    pub fn set_function(&mut self, name: &str) -> Result<(), matchdist_formats::Error> {
        match (name, name.strip_prefix("column[").and_then(|rest| rest.strip_suffix(']'))) {
            ("ed", _) => self.mesh_function = Some(MeshFunction::Ed),
            ("gh", _) => self.mesh_function = Some(MeshFunction::Gh),
            (_, Some(column)) => self.reading.function_column = Some(column.into()),
            _ => self.reading.flags.function = Some(name.parse()?),
        }
        Ok(())
    }

    /// Beside a second image, an array can be a grey one.
    pub(crate) fn for_reading(&self) -> matchdist_formats::Options {
        let mut reading = self.reading.clone();
        reading.grey_arrays |= self.channels.is_empty()
            && self.channel_names.is_empty()
            && matches!(self.mesh_function, Some(MeshFunction::Values(_)));
        reading
    }

    /// Sets an option from the text that a user gave for it, which a switch ignores. Each call for
    /// [`Setting::Columns`], [`Setting::Channels`], [`Setting::Period`] or [`Setting::Where`] adds one more.
    ///
    /// # Errors
    /// A value that the option cannot have.
    pub fn set(&mut self, setting: Setting, value: &str) -> Result<(), Cause> {
        const WHOLE: &str = "a whole number";
        let reading = &mut self.reading;
        match setting {
            Setting::Function => self.set_function(value)?,
            Setting::Values => self.mesh_function = Some(MeshFunction::Values(value.into())),
            Setting::LargestComponent => self.largest_component = true,
            Setting::Datatype => reading.flags.datatype = Some(value.parse()?),
            Setting::Bifil => reading.flags.construction = Some(value.parse()?),
            Setting::MaxDistance => {
                reading.flags.max_distance =
                    Some(number(value, |&d| d >= 0.0, "a number that is not negative")?)
            }
            Setting::Beta => {
                self.beta =
                    Some(number(value, |b| (0.0..=1e6).contains(b), "a number from 0 to 1e6")?)
            }
            Setting::MaxDegree => {
                self.max_degree = Some(number(value, |&k| k > 0, "a whole number above 0")?)
            }
            Setting::RelativeDegree => self.relative_degree = Some(true),
            Setting::AbsoluteDegree => self.relative_degree = Some(false),
            Setting::AsIs => reading.as_is = true,
            Setting::ReverseX => reading.flags.reverse_x = true,
            Setting::ReverseY => reading.flags.reverse_y = true,
            Setting::ReverseZ => self.reverse_z = true,
            Setting::Period => {
                reading.period.push(number(value, |&side| side > 0.0, "a positive number, or inf")?)
            }
            Setting::Periodic => self.periodic = true,
            Setting::Columns if value.trim() == "*" => reading.all_columns = true,
            Setting::Columns => reading.columns.push(value.trim().into()),
            Setting::Where => reading.conditions.push(value.parse()?),
            Setting::Header | Setting::NoHeader => {
                reading.header = Some(setting == Setting::Header)
            }
            Setting::Channels
                if self.channel_names.is_empty() && value.trim().parse::<f64>().is_ok() =>
            {
                self.channels.push(number(value, |&c| c > 0, "a channel's number, from 1")?)
            }
            Setting::Channels => {
                self.channel_names.extend(self.channels.drain(..).map(|number| number.to_string()));
                self.channel_names.push(value.trim().into());
            }
            Setting::ChannelsFirst => reading.channels_first = true,
            Setting::DecimalComma => reading.decimal_comma = true,
            Setting::MinusInf => {
                reading.minus_infinity = Some(number(value, |_| true, "a number")?)
            }
            Setting::MaxCells => reading.max_cells = number(value, |_| true, WHOLE)?,
            Setting::MaxBytes => reading.max_bytes = number(value, |_| true, WHOLE)?,
            Setting::Dim => reading.diagram_dimension = Some(number(value, |_| true, WHOLE)?),
            _ => return Err(Cause::too_new()),
        }
        Ok(())
    }
}
