//! What the name of a column says about it.

/// The words of a name in lower case. `cellID_2` has three.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        let starts_word =
            c.is_uppercase() && last.is_lowercase() || c.is_ascii_digit() != last.is_ascii_digit();
        if starts_word {
            spaced.push(' ');
        }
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

/// Names such as `ImageNumber`, `fov` and `Metadata_Well`.
pub(super) fn is_sample(name: &str) -> bool {
    const WHOLES: &[&str] = &[
        "library",
        "batch",
        "timestep",
        "donor",
        "subject",
        "replicate",
        "image",
        "img",
        "frame",
        "sample",
        "well",
        "slide",
        "patient",
        "timepoint",
        "file",
        "filename",
    ];
    names_one_of(name, WHOLES) || is_part(name) || words(name).concat() == "origident"
}

/// Those among them that may lie side by side in one sample.
pub(super) fn is_part(name: &str) -> bool {
    names_one_of(
        name,
        &["fov", "field", "slice", "roi", "region", "tile", "scene", "site", "section"],
    )
}

fn names_one_of(name: &str, things: &[&str]) -> bool {
    let is_thing = |word: &String| {
        let mut rests = things.iter().filter_map(|thing| word.strip_prefix(thing));
        rests.any(|rest| ["", "id", "no", "nr", "num", "number", "name"].contains(&rest))
    };
    let words = words(name);
    (words.iter().any(is_thing) || is_thing(&words.concat())) && !is_axis(name)
}

/// For names such as `x`, `Centroid Y µm` and `lat`: the axis from 0, and the other words.
pub(super) fn axis(name: &str) -> Option<(usize, Vec<String>)> {
    const AFFIXES: [&str; 12] =
        ["", "m", "c", "p", "pos", "loc", "min", "max", "coord", "centroid", "center", "centre"];
    let of_word = |word: &str| match word {
        "lon" | "long" | "lng" | "longitude" | "easting" => Some((0, "map".into())),
        "lat" | "latitude" | "northing" => Some((1, "map".into())),
        _ => ['x', 'y', 'z'].into_iter().enumerate().find_map(|(axis, letter)| {
            let rest = word.strip_prefix(letter).or(word.strip_suffix(letter))?;
            AFFIXES.contains(&rest).then(|| (axis, rest.to_owned()))
        }),
    };
    let words = words(name);
    // `Cy3` is a dye.
    let is_dye = words.windows(2).any(|two| two[0] == "cy" && two[1].parse::<u8>().is_ok());
    let (axis, _) = words.iter().find_map(|word| of_word(word)).filter(|_| !is_dye)?;
    let others = words.into_iter().map(|word| of_word(&word).map_or(word, |(_, affix)| affix));
    Some((axis, others.filter(|word| !word.is_empty()).collect()))
}

pub(super) fn is_axis(name: &str) -> bool {
    axis(name).is_some()
}

/// The columns that their names propose as coordinates.
pub(super) struct Proposal {
    pub columns: Vec<usize>,
    /// Whether the names leave no other choice.
    pub is_sure: bool,
}

/// An `x` and a `y` whose other words agree, or else the axes of an embedding.
pub(super) fn coordinates(columns: &[(usize, &str)]) -> Option<Proposal> {
    const POSITIONS: &[&str] = &[
        "centroid",
        "center",
        "centre",
        "position",
        "pos",
        "location",
        "loc",
        "coord",
        "coordinate",
        "map",
    ];
    const PREFERRED: [&[&str]; 3] = [&["global"], POSITIONS, &["min"]];
    const NO_PLACES: [&str; 10] = [
        "local",
        "max",
        "size",
        "shift",
        "offset",
        "velocity",
        "std",
        "sigma",
        "uncertainty",
        "precision",
    ];
    let has =
        |stem: &[String], wanted: &[&str]| stem.iter().any(|word| wanted.contains(&&word[..]));
    let axes: Vec<_> =
        columns.iter().filter_map(|&(place, name)| Some((axis(name)?, place, name))).collect();
    let with_y = |((_, stem), _, y): &((usize, Vec<String>), usize, &str)| {
        let is_lower = |name: &str| name == name.to_lowercase();
        let along = |wanted: usize| {
            let mut found = axes.iter().filter(|((axis, other), _, name)| {
                *axis == wanted && other == stem && is_lower(name) == is_lower(y)
            });
            found.next().filter(|_| found.next().is_none()).map(|&(_, place, _)| place)
        };
        let rank = PREFERRED.iter().position(|words| {
            has(stem, words) || stem.iter().all(|word| is_unit(word)) && words == &POSITIONS
        });
        Some((
            rank.unwrap_or(PREFERRED.len()),
            [along(0)?, along(1)?].into_iter().chain(along(2)).collect(),
        ))
    };
    let ys = axes.iter().filter(|((axis, stem), ..)| *axis == 1 && !has(stem, &NO_PLACES));
    let mut sets: Vec<(usize, Vec<usize>)> = ys.filter_map(with_y).collect();
    sets.sort();
    let Some((rank, best)) = sets.first() else { return embedding(columns) };
    let is_sure = *rank < PREFERRED.len() && sets.get(1).is_none_or(|(next, _)| next > rank);
    Some(Proposal { columns: best.clone(), is_sure })
}

pub(super) fn embedding(columns: &[(usize, &str)]) -> Option<Proposal> {
    let series = ["pc", "umap", "tsne", "mds", "dim", "coord", "x"].map(|stem| {
        let is_in = |name: &str| {
            words(name).concat().strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok())
        };
        Vec::from_iter(columns.iter().filter(|(_, name)| is_in(name)).map(|&(column, _)| column))
    });
    let mut found = series.into_iter().filter(|columns| columns.len() > 1);
    Some(Proposal { columns: found.next()?, is_sure: found.next().is_none() })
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
        |series| all.iter().any(|other| other != name && stem(other).as_ref() == Some(&series));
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
