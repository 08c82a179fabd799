//! The flags for reading. The library knows what each one means; here they get their help.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use matchdist_input::formats::Setting;
use matchdist_input::{MeshFunction, Options, files_of};

/// Each with the name of its value, which a switch lacks, and its help.
const FLAGS: &[(Setting, &str, &str)] = &[
    (
        Setting::Function,
        "NAME",
        "For meshes `ed` or `gh`; for points `knn[k]`, `dtm[m]`, `column[NAME]`, `user`, `balldensity[r]`, `gaussian[σ]` or `eccentricity[p]`",
    ),
    (
        Setting::Values,
        "FILE",
        "Two or three values for each vertex of a mesh, or a grey image's second parameter: once for each input, or once with {} for the input's path without extension",
    ),
    (Setting::LargestComponent, "", "Keep only the piece of a mesh with the most vertices"),
    (
        Setting::Datatype,
        "TYPE",
        "points, points_fn, metric, metric_fn, sparse, bifiltration or firep",
    ),
    (
        Setting::Bifil,
        "KIND",
        "The bifiltration of points: degree or function (Rips), delaunay or core",
    ),
    (Setting::MaxDistance, "LENGTH", "The longest edge of a Rips complex"),
    (
        Setting::Period,
        "X,Y,Z",
        "For Rips, the sides of a periodic box: one number serves all axes, and inf leaves one open [default: an XYZ file's Lattice]",
    ),
    (Setting::Periodic, "", "Join the opposite sides of an image or a volume"),
    (
        Setting::Beta,
        "NUMBER",
        "In the core, the weight of the distances to the neighbours [default: 1]",
    ),
    (Setting::MaxDegree, "K", "The largest degree of the core [default: 100]"),
    (Setting::RelativeDegree, "", "The degree as a share of all points [default for degree-Rips]"),
    (
        Setting::AbsoluteDegree,
        "",
        "The degree as a number of points, as in RIVET [default for the core]",
    ),
    (Setting::ReverseX, "", "Negate the first parameter of a RIVET file, a table or an image"),
    (
        Setting::ReverseY,
        "",
        "Negate the second parameter of a RIVET bifiltration, a firep or an image",
    ),
    (Setting::ReverseZ, "", "Negate the third parameter of an image"),
    (
        Setting::Columns,
        "X,Y",
        "The columns of a table that hold the coordinates, by name or by number from 1, or * for all [default: x, y and z, if the header has them]",
    ),
    (
        Setting::Where,
        "NAME=VALUE",
        "Keep the rows with this value, or with NAME!=VALUE the others; may be repeated",
    ),
    (Setting::Header, "", "The first row of a table is a header"),
    (Setting::NoHeader, "", "The first row of a table is data"),
    (
        Setting::Channels,
        "X,Y",
        "The two or three channels of an image that are the parameters, by name or by number from 1",
    ),
    (
        Setting::ChannelsFirst,
        "",
        "The first axis of a .npy array, or the pages of a TIFF, are the channels",
    ),
    (Setting::DecimalComma, "", "In tables, a comma is a decimal mark"),
    (Setting::AsIs, "", "Take a doubtful input as it is, with a note in place of the refusal"),
    (Setting::MinusInf, "VALUE", "The number that stands in for a grade of -inf"),
    (Setting::MaxCells, "N", "The most cells of a complex [default: 50000000]"),
    (Setting::MaxBytes, "N", "The most bytes of a file, after decompression [default: 4 GiB]"),
];

/// Those that `-h` shows, each with a help that fits a line.
const EVERYDAY: &[(Setting, &str)] = &[
    (Setting::Function, "The first parameter of points, such as knn[10], or ed or gh for meshes"),
    (Setting::Bifil, "The bifiltration of points: degree, function, delaunay or core"),
    (Setting::Columns, "The columns of a table that hold the coordinates"),
    (Setting::Channels, "The two or three channels of an image that are the parameters"),
];

fn flag(&(setting, value_name, help): &(Setting, &'static str, &'static str)) -> Arg {
    let flag = Arg::new(setting.name()).long(setting.flag());
    let flag = match EVERYDAY.iter().find(|(everyday, _)| *everyday == setting) {
        Some(&(_, short)) => flag.help(short).long_help(help),
        None => flag.help(help).hide_short_help(true),
    };
    let checked = move |word: &str| Options::default().set(setting, word).map(|()| word.to_owned());
    let with_value = flag.clone().value_name(value_name).value_parser(checked);
    match setting {
        Setting::NoHeader => flag.action(ArgAction::SetTrue).conflicts_with(Setting::Header.name()),
        Setting::AbsoluteDegree => {
            flag.action(ArgAction::SetTrue).conflicts_with(Setting::RelativeDegree.name())
        }
        _ if value_name.is_empty() => flag.action(ArgAction::SetTrue),
        Setting::Values => with_value
            .value_parser(value_parser!(PathBuf))
            .action(ArgAction::Append)
            .conflicts_with(Setting::Function.name()),
        Setting::Columns | Setting::Channels | Setting::Period => {
            with_value.action(ArgAction::Append).value_delimiter(',')
        }
        Setting::Where => with_value.action(ArgAction::Append),
        Setting::MinusInf => with_value.allow_hyphen_values(true),
        _ => with_value,
    }
}

fn values_misfit(count: usize) -> anyhow::Error {
    anyhow!("give --values once for each of the {count} inputs, or once with {{}} in the name")
}

#[derive(Default)]
pub struct Reading {
    pub options: Options,
    values: Vec<PathBuf>,
    /// The settings that the user has typed.
    pub given: Vec<Setting>,
}

impl Args for Reading {
    fn augment_args(command: Command) -> Command {
        command
            .next_help_heading("Reading (a RIVET file's own flags come first)")
            .args(FLAGS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Reading {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut reading = Self::default();
        for &(setting, ..) in FLAGS {
            if matches.value_source(setting.name()) != Some(clap::parser::ValueSource::CommandLine)
            {
                continue;
            }
            reading.given.push(setting);
            for value in matches.get_raw(setting.name()).into_iter().flatten() {
                if setting == Setting::Values {
                    reading.values.push(value.into());
                } else if let Err(cause) = reading.options.set(setting, &value.to_string_lossy()) {
                    return Err(clap::Error::raw(clap::error::ErrorKind::InvalidValue, cause));
                }
            }
        }
        Ok(reading)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|reading| *self = reading)
    }
}

impl Reading {
    /// The options for `path`, which is input number `index` of `count`.
    pub fn options(&self, path: &Path, index: usize, count: usize) -> Result<Options> {
        let values = match &self.values[..] {
            [] => None,
            [pattern]
                if let Some(pattern) =
                    pattern.to_str().filter(|pattern| pattern.contains("{}")) =>
            {
                Some(pattern.replace("{}", &path.with_extension("").to_string_lossy()).into())
            }
            files if files.len() == count => Some(files[index].clone()),
            // One file for several inputs is refused once one of them turns out to need it.
            [file] => Some(file.clone()),
            _ => return Err(values_misfit(count)),
        };
        let mut options = self.options.clone();
        options.mesh_function = values.map(MeshFunction::Values).or(options.mesh_function);
        Ok(options)
    }

    /// Every file that is read for these inputs.
    pub fn files(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for (index, path) in paths.iter().enumerate() {
            files.extend(files_of(path, &self.options(path, index, paths.len())?));
        }
        Ok(files)
    }

    /// Refuses one file of values for several inputs.
    pub fn check_values(&self, count: usize) -> Result<()> {
        match &self.values[..] {
            [file] if count > 1 && !file.to_string_lossy().contains("{}") => {
                Err(values_misfit(count))
            }
            _ => Ok(()),
        }
    }
}
