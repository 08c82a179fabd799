//! What inputs say of themselves, and where they disagree on it.

use matchdist_formats::Pixels;

/// A property of an input with its value, such as `("sample types", "8-bit integers")`.
pub type Trait = (String, String);

/// `chosen` are the channels that are parameters, from 0.
pub(crate) fn of_image(pixels: &Pixels, chosen: &[usize]) -> Vec<Trait> {
    let names: Option<Vec<&str>> =
        chosen.iter().map(|&channel| Some(pixels.channel_names.get(channel)?.as_str())).collect();
    let traits = [
        ("sample types", pixels.sample_type.clone()),
        ("colour models", pixels.colour_model.map(String::from)),
        ("channels", names.map(|names| names.join(" and "))),
    ];
    traits.into_iter().filter_map(|(property, value)| Some((property.into(), value?))).collect()
}

/// A note for each property on which these inputs differ. Each is given by its name and its
/// [`traits`](crate::Input::traits).
pub fn disagreements<'a>(inputs: impl IntoIterator<Item = (&'a str, &'a [Trait])>) -> Vec<String> {
    // For each property, its values, each with the first input that has it.
    let mut seen: Vec<(&str, Vec<(&str, &str)>)> = Vec::new();
    for (name, traits) in inputs {
        for (property, value) in traits {
            match seen.iter_mut().find(|(known, _)| known == property) {
                Some((_, values)) if values.iter().any(|(known, _)| known == value) => {}
                Some((_, values)) => values.push((value, name)),
                None => seen.push((property, vec![(value, name)])),
            }
        }
    }
    let note = |(property, values): (&str, Vec<(&str, &str)>)| {
        let listed =
            Vec::from_iter(values.iter().map(|(value, name)| format!("{value} in {name}")));
        format!(
            "the inputs have different {property}: {}; their values are compared as they are stored",
            listed.join(", ")
        )
    };
    seen.into_iter().filter(|(_, values)| values.len() > 1).map(note).collect()
}
