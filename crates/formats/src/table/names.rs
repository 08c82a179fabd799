//! What the name of a column says about it.

/// The words of a name in lower case. `cellID_2` has three.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        let starts_word =
            c.is_uppercase() && last.is_lowercase() || c.is_ascii_digit() != last.is_ascii_digit();
        spaced.extend(starts_word.then_some(' '));
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        last = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// The names that programs give to row labels which had none.
pub(super) fn is_made_up(name: &str) -> bool {
    let name = name.to_lowercase();
    let numbered = |stem: &str| {
        name.strip_prefix(stem).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    ["", "#", "id", "index", "row.names", "rownames", "rowname", "__index_level_0__"]
        .contains(&&name[..])
        || ["unnamed: ", "unnamed..", "...", "level_"].into_iter().any(numbered)
}

/// Names such as `cell_id`, `ObjectNumber` and `Cell #`.
pub(super) fn is_identifier(name: &str) -> bool {
    const ANYWHERE: [&str; 7] = ["id", "ids", "idx", "uid", "uuid", "fid", "barcode"];
    const COUNTED: [&str; 12] = [
        "cell", "object", "point", "row", "sample", "spot", "track", "node", "vertex", "image",
        "nucleus", "particle",
    ];
    const COUNTERS: [&str; 7] = ["id", "index", "no", "nr", "num", "number", "label"];
    let words = words(name);
    let joined = words.concat();
    let counts = |thing| joined.strip_prefix(thing).is_some_and(|rest| COUNTERS.contains(&rest));
    words.iter().any(|word| ANYWHERE.contains(&&word[..]))
        || COUNTED.into_iter().any(counts)
        || name.ends_with('#')
}

/// Names such as `x`, `Centroid Y µm` and `lat`.
pub(super) fn is_axis(name: &str) -> bool {
    const AFFIXES: [&str; 12] =
        ["", "m", "c", "p", "pos", "loc", "min", "max", "coord", "centroid", "center", "centre"];
    let is_letter = |word: &str| {
        let rest = word.strip_prefix(['x', 'y', 'z']).or(word.strip_suffix(['x', 'y', 'z']));
        rest.is_some_and(|rest| AFFIXES.contains(&rest))
    };
    let geographic = ["lat", "lon", "long", "lng", "latitude", "longitude", "easting", "northing"];
    words(name).iter().any(|word| is_letter(word) || geographic.contains(&&word[..]))
}

/// R calls row labels `X`, then `X.1`. Such a name is a coordinate's only beside a `Y`.
pub(super) fn is_from_r(name: &str, all: &[String]) -> bool {
    let numbered = name.strip_prefix("X.").is_some_and(|rest| rest.parse::<u8>().is_ok());
    let has = |other: &str| all.iter().any(|name| name == other);
    let first_has_twin = all.first().is_some_and(|first| first == "X.1");
    match name {
        "X" => has("x") || !has("Y") && !has("y"),
        _ => numbered && has("X") && (first_has_twin || has("x") || !has("Y")),
    }
}

/// An axis, or one of a series such as `PC1`, `PC2`.
pub(super) fn is_coordinate(name: &str, all: &[String]) -> bool {
    let stem = |name: &str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.len() < name.len()).then(|| stem.to_owned())
    };
    let in_series =
        |own| all.iter().any(|other| other != name && stem(other).as_ref() == Some(&own));
    is_axis(name) && !is_from_r(name, all) || stem(name).is_some_and(in_series)
}

/// A unit as a header's row of units gives it, such as `µm` or `(pixel)`.
pub(super) fn is_unit(name: &str) -> bool {
    const UNITS: [&str; 11] =
        ["px", "pixel", "pixels", "nm", "µm", "um", "micron", "mm", "cm", "m", "km"];
    name.starts_with(['(', '[']) || UNITS.contains(&name)
}

/// The labels of rows that sum up the others.
pub(super) fn is_summary(label: &str) -> bool {
    const WORDS: [&str; 21] = [
        "total", "totals", "subtotal", "grand", "sum", "all", "overall", "mean", "average", "avg",
        "median", "sd", "std", "stdev", "min", "max", "count", "summe", "gesamt", "somme",
        "totale",
    ];
    words(label).first().is_some_and(|word| WORDS.contains(&&word[..]))
}
