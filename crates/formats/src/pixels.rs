/// What the file of an image says of its pixels. Images that differ in this are rarely comparable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pixels {
    /// Such as `16-bit integers` or `floats`.
    pub sample_type: Option<String>,
    /// Such as `RGB` or `CMYK`.
    pub colour_model: Option<&'static str>,
    /// One for each channel, or none.
    pub channel_names: Vec<String>,
}

impl Pixels {
    /// Floats of any precision hold the same values, so only integers are told apart by their `bits`.
    #[must_use]
    pub fn of_type(is_float: bool, bits: usize) -> Self {
        let sample_type = if is_float { "floats".into() } else { format!("{bits}-bit integers") };
        Self { sample_type: Some(sample_type), ..Self::default() }
    }
}

#[cfg(feature = "images")]
impl Pixels {
    /// With the names that a colour model gives to so many `channels`.
    pub(crate) fn in_model(self, model: &'static str, channels: usize) -> Self {
        let names = match model {
            "RGB" => &["red", "green", "blue", "alpha"][..],
            _ => &["cyan", "magenta", "yellow", "black", "alpha"],
        };
        let channel_names = names.iter().take(channels).map(|&name| name.into()).collect();
        Self { colour_model: Some(model), channel_names, ..self }
    }
}
