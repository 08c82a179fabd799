//! One cloud and one matrix, written in random combinations of what programs do to a table.

use matchdist_formats::{Data, DataType, Geometry, Options, read};
use matchdist_synthetic::{Random, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

type Cells = Vec<Vec<String>>;

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

/// Chooses the separator, the decimal mark, quotes, a title, line ends and the encoding.
fn write(random: &mut Random, cells: &Cells, options: &mut Options) -> Vec<u8> {
    let needs_delimiter = cells.iter().flatten().any(|cell| cell.is_empty() || cell.contains(' '));
    let separator = pick(random, &[",", ", ", ";", "\t", "|", " "]);
    let quotes = separator == " " && needs_delimiter || random.random_bool(0.3);
    let comma = !separator.contains(',') && random.random_bool(0.3);
    options.decimal_comma = comma && (separator == " " || cells.iter().all(|row| row.len() == 1));
    let field = |cell: &String| match cell.parse::<f64>() {
        Ok(_) if comma => cell.replace('.', ","),
        Err(_) if quotes => format!("\"{cell}\""),
        _ => cell.clone(),
    };
    let end = pick(random, &["\n", "\r\n", "\n\n"]);
    let trailing = if random.random_bool(0.2) { separator } else { "" };
    let row = |row: &Vec<String>| {
        row.iter().map(field).collect::<Vec<_>>().join(separator) + trailing + end
    };
    let start = pick(random, &["", "", "# exported\n", "Slide seven of the second donor (left)\n"]);
    let text = start.to_owned() + &cells.iter().map(row).collect::<String>();
    match random.random_range(0..4) {
        0 => text.chars().map(|c| c as u8).collect(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    }
}

fn insert_column(cells: &mut Cells, place: usize, name: &str, cell: impl Fn(usize) -> String) {
    cells[0].insert(place, name.into());
    cells[1..].iter_mut().enumerate().for_each(|(index, row)| row.insert(place, cell(index)));
}

fn geometry(bytes: &[u8], options: &Options) -> Result<Geometry, TestCaseError> {
    let shown = || String::from_utf8_lossy(bytes).replace('\0', "");
    match read(bytes, options)
        .map_err(|error| TestCaseError::fail(format!("{error}\n{}", shown())))?
        .data
    {
        Data::Cloud(cloud) => Ok(cloud.geometry),
        other => Err(TestCaseError::fail(format!("{other:?}\n{}", shown()))),
    }
}

fn number(random: &mut Random) -> f64 {
    (f64::from(random.random_range(1..4000)) + 0.5) / 8.0
}

proptest! {
    #![proptest_config(seeded_cases(3000))]

    #[test]
    fn a_cloud_keeps_its_points(seed: u64, count in 5..9usize, dimension in 2..4usize) {
        let (random, mut options) = (&mut seeded(seed), Options::default());
        let points: Vec<f64> = (0..count * dimension).map(|_| number(random) - 100.0).collect();
        let names = pick(random, &[["x", "y", "z"], ["PC1", "PC2", "PC3"], ["Centroid X µm", "Centroid Y µm", "Centroid Z µm"]]);
        let mut cells: Cells = vec![names[..dimension].iter().map(|&name| name.into()).collect()];
        cells.extend(points.chunks(dimension).map(|point| point.iter().map(f64::to_string).collect()));
        if random.random_bool(0.4) {
            let text = pick(random, &["CD8", "T cell", "größer", "#ff0000", "10x_a"]);
            insert_column(&mut cells, random.random_range(1..=dimension), "type", |_| text.into());
        }
        let has_marker = random.random_bool(0.2);
        if has_marker {
            insert_column(&mut cells, dimension, "intensity", |row| if row == 2 { "NA".into() } else { "0.5".into() });
            options.columns = names[..dimension].iter().map(|&name| name.into()).collect();
        }
        match random.random_range(0..6) {
            0 => insert_column(&mut cells, 0, pick(random, &["", "Unnamed: 0", "X", "n", "...1"]), |row| (row + 1).to_string()),
            1 => insert_column(&mut cells, 0, pick(random, &["cell_id", "Object ID", "ObjectNumber", "Cell #"]), |row| (7 * row + 90).to_string()),
            2 => insert_column(&mut cells, 0, pick(random, &["", "name"]), |row| format!("c{row}")),
            3 => {
                insert_column(&mut cells, 0, "", |row| row.to_string());
                cells[0].remove(0);
            }
            4 if !has_marker => _ = cells.remove(0),
            _ => {}
        }
        let bytes = write(random, &cells, &mut options);
        prop_assert_eq!(geometry(&bytes, &options)?, Geometry::Points(dimension, points), "{}", String::from_utf8_lossy(&bytes));
    }

    #[test]
    fn no_row_is_lost_without_a_word(seed: u64, count in 3..12usize, headers in 0..4usize, whole: bool) {
        let (random, mut options) = (&mut seeded(seed), Options::default());
        let points: Vec<f64> = (0..2 * count).map(|_| number(random)).map(|c| if whole { c.ceil() + 2.0 } else { c }).collect();
        let mut cells: Cells = points.chunks(2).map(|point| point.iter().map(f64::to_string).collect()).collect();
        let header = [["POS_X", "POS_Y"], ["X", "Y"], ["(um)", "(um)"]];
        cells.splice(..0, header[..headers].iter().map(|row| row.map(String::from).into()));
        for column in 0..random.random_range(1..4) {
            let words = pick(random, &[&["Tumour", "Stroma", ""][..], &["T cell", "", ""], &["a.svs"], &["#12", "#7", "B3"], &["#B2", "C1"]]);
            let place = pick(random, &[0, 0, cells[0].len()]);
            for (row, cells) in cells.iter_mut().enumerate() {
                let name = [format!("CLASS_{column}"), format!("Class {column}"), String::new()];
                cells.insert(place, name[..headers].get(row).cloned().unwrap_or_else(|| pick(random, words).into()));
            }
        }
        if headers > 0 && random.random() {
            options.columns = header[random.random_range(0..headers.min(2))].map(String::from).into();
        }
        let bytes = write(random, &cells, &mut options);
        let shown = String::from_utf8_lossy(&bytes).replace('\0', "");
        let has_hash = cells.iter().flatten().any(|cell| cell.starts_with('#'));
        match read(&bytes, &options) {
            Ok(parsed) => {
                let is_right = matches!(&parsed.data, Data::Cloud(cloud) if cloud.geometry == Geometry::Points(2, points));
                let is_named = has_hash && parsed.notes.concat().contains("left out as a comment");
                prop_assert!(is_right || is_named, "{parsed:?}\n{shown}");
            }
            Err(error) => prop_assert!(has_hash, "{error}\n{shown}"),
        }
    }

    #[test]
    fn a_matrix_keeps_its_distances(seed: u64, count in 5..8usize, layout in 0..9usize, labelled: bool, declared: bool) {
        let (random, mut options) = (&mut seeded(seed), Options::default());
        let places: Vec<f64> = (0..count).map(|k| number(random) + 600.01 * k as f64).collect();
        let distance = |i: usize, j: usize| (places[i] - places[j]).abs();
        let entry = |i: usize, j: usize| match layout {
            1 if j >= i => None,
            2 if j > i => None,
            3 if j <= i => None,
            4 if j < i => None,
            5 if j > i => Some(0.0),
            6 if j < i => Some(0.0),
            7 if j <= i => Some(distance(i, j) * (1.0 + 1e-9) + 1e-13),
            _ => Some(distance(i, j)),
        };
        let upper: Vec<f64> = (0..count).flat_map(|i| (i + 1..count).map(move |j| distance(i, j))).collect();
        let mut cells: Cells = (0..count).map(|i| (0..count).filter_map(|j| Some(entry(i, j)?.to_string())).collect()).collect();
        if layout == 8 {
            cells = upper.iter().map(|distance| vec![distance.to_string()]).collect();
        } else if labelled && !matches!(layout, 3 | 4) {
            cells.insert(0, (0..count).map(|j| format!("s{j}")).collect());
            insert_column(&mut cells, 0, "", |row| format!("s{row}"));
        }
        cells.retain(|row| !row.is_empty());
        options.flags.datatype = declared.then_some(DataType::Metric);
        let bytes = write(random, &cells, &mut options);
        let said = read(&bytes, &options).map_or_else(|error| error.to_string(), |parsed| parsed.notes.concat());
        let is_right = geometry(&bytes, &options).is_ok_and(|found| found == Geometry::Distances(count, upper));
        let must_be_right = declared || matches!(layout, 1..=4) || labelled && layout != 8;
        prop_assert!(is_right || !must_be_right && said.contains("--datatype metric"), "{said}\n{}", String::from_utf8_lossy(&bytes));
    }
}
