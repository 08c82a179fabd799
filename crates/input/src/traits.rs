//! What inputs say of themselves, and where they disagree on it.

use matchdist_formats::{self as formats, Array, Doubt, Parsed, Pixels, Setting};

/// A property of an input with its value, such as `("sample types", "8-bit integers")`. Pickles hold
/// these words.
pub type Trait = (String, String);

pub(crate) const SAMPLE_TYPES: &str = "sample types";
pub(crate) const TYPES_OF_VALUES: &str = "sample types in their values";
pub(crate) const DEGREE_UNITS: &str = "units of degree";
pub(crate) const LARGEST_DEGREES: &str = "largest degrees";

const UNIT_FLOATS: &str = "floats within 0 to 1";

/// The type of an image's samples, if that implies a range. Masks of 0 and 1 suit any.
pub(crate) fn sample_type(property: &str, image: &Parsed<Array>) -> Option<Trait> {
    let is_within_one = image.data.numbers().iter().all(|value| (0.0..=1.0).contains(value));
    let kind = match image.pixels.integer_bits {
        Some(bits) if !is_within_one => format!("{bits}-bit integers"),
        None if is_within_one && image.pixels.are_floats => UNIT_FLOATS.into(),
        _ => return None,
    };
    Some((property.into(), kind))
}

/// `chosen` are the channels that are parameters, from 0.
pub(crate) fn of_channels(pixels: &Pixels, chosen: &[usize]) -> Vec<Trait> {
    let names: Option<Vec<&str>> =
        chosen.iter().map(|&channel| Some(pixels.channel_names.get(channel)?.as_str())).collect();
    let traits = [
        ("colour models", pixels.colour_model.map(String::from)),
        ("channels", names.map(|names| names.join(" and "))),
    ];
    traits.into_iter().filter_map(|(property, value)| Some((property.into(), value?))).collect()
}

/// A property's values, each with the first input that has it.
struct Tally<'a> {
    property: &'a str,
    values: Vec<(&'a str, &'a str)>,
}

impl Tally<'_> {
    fn has(&self, ending: &str) -> bool {
        self.values.iter().any(|(value, _)| value.ends_with(ending))
    }

    fn finding(&self) -> String {
        let listed = self.values.iter().map(|(value, name)| format!("{value} in {name}"));
        format!(
            "the inputs have different {}: {}",
            self.property,
            Vec::from_iter(listed).join(", ")
        )
    }
}

fn tallies<'a>(inputs: impl IntoIterator<Item = (&'a str, &'a [Trait])>) -> Vec<Tally<'a>> {
    let mut tallies: Vec<Tally> = Vec::new();
    for (name, traits) in inputs {
        for (property, value) in traits {
            match tallies.iter_mut().find(|tally| tally.property == property) {
                Some(tally)
                    if tally.values.iter().any(|(known, _)| known.eq_ignore_ascii_case(value)) => {}
                Some(tally) => tally.values.push((value, name)),
                None => tallies.push(Tally { property, values: vec![(value, name)] }),
            }
        }
    }
    tallies.retain(|tally| tally.values.len() > 1);
    tallies
}

/// Adds to the `notes` where some inputs differ in kind. Each is given by its name and its
/// [`traits`](crate::Input::traits).
///
/// # Errors
/// Inputs whose values cannot be compared, unless the `options` say to take them as they are.
pub fn compare_traits<'a>(
    inputs: impl IntoIterator<Item = (&'a str, &'a [Trait])>,
    options: &formats::Options,
    notes: &mut Vec<String>,
) -> Result<(), formats::Error> {
    let spelling = options.spelling;
    let shares = spelling.of(Setting::RelativeDegree);
    let mut doubts = Vec::new();
    for tally in tallies(inputs) {
        let remedy = match tally.property {
            LARGEST_DEGREES => {
                let finding = tally.finding();
                notes.push(format!("{finding}; for components, that difference sets the distance, unless {shares} counts in shares"));
                continue;
            }
            SAMPLE_TYPES | TYPES_OF_VALUES => {
                let depths_differ = tally.has("8-bit integers") && tally.has("16-bit integers");
                if !(depths_differ || tally.has(UNIT_FLOATS) && tally.has("integers")) {
                    continue;
                }
                "bring them to one range".into()
            }
            DEGREE_UNITS => format!(
                "make all with {shares}, or all with {}",
                spelling.of(Setting::AbsoluteDegree)
            ),
            "channels" => {
                format!("pick the same ones by name with {}", spelling.of(Setting::Channels))
            }
            _ => "save them alike".into(),
        };
        doubts.push(Doubt::new(tally.finding(), remedy, "the values as they are stored"));
    }
    Doubt::settle(&doubts, options, notes)
}
