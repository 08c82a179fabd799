//! The reading options as data. Messages name them in the words of whichever front end asks.

/// An option that a front end can set by name, and that a message can point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Setting {
    /// The function on a mesh or on points.
    Function,
    /// A file of further values.
    Values,
    /// Keeps one piece of a mesh.
    LargestComponent,
    /// [`Flags::datatype`](crate::Flags::datatype).
    Datatype,
    /// [`Flags::construction`](crate::Flags::construction).
    Bifil,
    /// [`Flags::max_distance`](crate::Flags::max_distance).
    MaxDistance,
    /// The Delaunay core's `β`.
    Beta,
    /// The Delaunay core's largest degree.
    MaxDegree,
    /// Measures degrees as a share of the cloud.
    RelativeDegree,
    /// [`Flags::reverse_x`](crate::Flags::reverse_x).
    ReverseX,
    /// [`Flags::reverse_y`](crate::Flags::reverse_y).
    ReverseY,
    /// [`Options::columns`](crate::Options::columns).
    Columns,
    /// [`Options::conditions`](crate::Options::conditions).
    Where,
    /// Sets [`Options::header`](crate::Options::header) to true.
    Header,
    /// Sets it to false.
    NoHeader,
    /// The channels of an image.
    Channels,
    /// [`Options::decimal_comma`](crate::Options::decimal_comma).
    DecimalComma,
    /// [`Options::minus_infinity`](crate::Options::minus_infinity).
    MinusInf,
    /// [`Options::max_cells`](crate::Options::max_cells).
    MaxCells,
    /// [`Options::max_bytes`](crate::Options::max_bytes).
    MaxBytes,
    /// The homological dimension.
    Dim,
    /// [`Options::channels_first`](crate::Options::channels_first).
    ChannelsFirst,
    /// Negates the third parameter of an image.
    ReverseZ,
    /// The sides of a periodic box around points.
    Period,
    /// Joins the opposite sides of an image.
    Periodic,
    /// Measures degrees as numbers of points.
    AbsoluteDegree,
    /// [`Options::as_is`](crate::Options::as_is).
    AsIs,
}

impl Setting {
    /// Every setting.
    pub const ALL: &[Self] = &[
        Self::Function,
        Self::Values,
        Self::LargestComponent,
        Self::Datatype,
        Self::Bifil,
        Self::MaxDistance,
        Self::Beta,
        Self::MaxDegree,
        Self::RelativeDegree,
        Self::ReverseX,
        Self::ReverseY,
        Self::Columns,
        Self::Where,
        Self::Header,
        Self::NoHeader,
        Self::Channels,
        Self::DecimalComma,
        Self::MinusInf,
        Self::MaxCells,
        Self::MaxBytes,
        Self::Dim,
        Self::ChannelsFirst,
        Self::ReverseZ,
        Self::Period,
        Self::Periodic,
        Self::AbsoluteDegree,
        Self::AsIs,
    ];

    /// Its name as an identifier, such as `max_cells`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Values => "values",
            Self::LargestComponent => "largest_component",
            Self::Datatype => "datatype",
            Self::Bifil => "bifil",
            Self::MaxDistance => "max_distance",
            Self::Beta => "beta",
            Self::MaxDegree => "max_degree",
            Self::RelativeDegree => "relative_degree",
            Self::ReverseX => "xreverse",
            Self::ReverseY => "yreverse",
            Self::ReverseZ => "zreverse",
            Self::Period => "period",
            Self::Periodic => "periodic",
            Self::AbsoluteDegree => "absolute_degree",
            Self::AsIs => "as_is",
            Self::Columns => "columns",
            Self::Where => "where",
            Self::Header => "header",
            Self::NoHeader => "no_header",
            Self::Channels => "channels",
            Self::DecimalComma => "decimal_comma",
            Self::MinusInf => "minus_inf",
            Self::MaxCells => "max_cells",
            Self::MaxBytes => "max_bytes",
            Self::Dim => "dim",
            Self::ChannelsFirst => "channels_first",
        }
    }

    /// Its name as a flag in RIVET's style, without the dashes in front.
    pub fn flag(self) -> String {
        if self == Self::MaxDistance { "maxdist".into() } else { self.name().replace('_', "-") }
    }
}

/// How messages write a setting, with a value or without. By default as a flag in RIVET's style.
#[derive(Clone, Copy, Debug)]
pub struct Spelling(pub fn(Setting, Option<&str>) -> String);

impl Spelling {
    /// The setting alone.
    pub fn of(self, setting: Setting) -> String {
        self.0(setting, None)
    }

    /// The setting with a value.
    pub fn with(self, setting: Setting, value: &str) -> String {
        self.0(setting, Some(value))
    }
}

impl Default for Spelling {
    fn default() -> Self {
        Self(|setting, value| match value {
            None => format!("--{}", setting.flag()),
            Some(value) if value.contains([' ', '[', '!', '*']) => {
                format!("--{} '{value}'", setting.flag())
            }
            Some(value) => format!("--{} {value}", setting.flag()),
        })
    }
}

/// Spellings are equal if they write alike.
impl PartialEq for Spelling {
    fn eq(&self, other: &Self) -> bool {
        self.of(Setting::MaxCells) == other.of(Setting::MaxCells)
    }
}
