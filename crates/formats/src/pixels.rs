/// What the file of an image says of its pixels. Images that differ in this are rarely comparable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pixels {
    /// The size of a sample, if that is a whole number.
    pub integer_bits: Option<usize>,
    /// Whether the samples are floats.
    pub are_floats: bool,
    /// Such as `RGB` or `CMYK`.
    pub colour_model: Option<&'static str>,
    /// One for each channel, or none.
    pub channel_names: Vec<String>,
}

impl Pixels {
    /// Floats of any precision hold the same values, so only integers are told apart by their `bits`.
    #[must_use]
    pub fn of_type(is_float: bool, bits: usize) -> Self {
        Self { integer_bits: (!is_float).then_some(bits), are_floats: is_float, ..Self::default() }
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
