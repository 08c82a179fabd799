use matchdist_formats::{Geometry, Options, read, read_diagram, read_tri, read_vert, write};
use matchdist_synthetic::{Shape, plain, random_complex, random_diagram, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use crate::{cloud, complex, surface};

fn rows<T: ToString, R: IntoIterator<Item = T>>(
    prefix: &str,
    rows: impl IntoIterator<Item = R>,
) -> String {
    let row = |row: R| row.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ");
    rows.into_iter().map(|items| format!("{prefix}{}\n", row(items))).collect()
}

fn ply_header(format: &str, shape: &Shape) -> String {
    let (vertices, faces) = (shape.positions.len(), shape.triangles.len());
    format!(
        "ply\nformat {format} 1.0\ncomment a shape\nelement vertex {vertices}\nproperty double x\nproperty double y\n\
         property double z\nelement face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    )
}

fn binary_ply(shape: &Shape, big_endian: bool) -> Vec<u8> {
    let format = if big_endian { "binary_big_endian" } else { "binary_little_endian" };
    let mut bytes = ply_header(format, shape).into_bytes();
    bytes.extend(
        shape
            .positions
            .iter()
            .flatten()
            .flat_map(|c| if big_endian { c.to_be_bytes() } else { c.to_le_bytes() }),
    );
    for triangle in &shape.triangles {
        bytes.push(3);
        bytes.extend(
            triangle
                .iter()
                .flat_map(|v| if big_endian { v.to_be_bytes() } else { v.to_le_bytes() }),
        );
    }
    bytes
}

proptest! {
    #![proptest_config(seeded_cases(60))]

    #[test]
    fn complexes(seed: u64, vertices in 1..7u32, criticality in 1..3usize) {
        let original = random_complex(&mut seeded(seed), vertices, 2, criticality);
        let texts = [Some(write::scc(&original, 0)), write::rivet(&original), write::hera(&original)];
        prop_assert_eq!(texts.iter().flatten().count(), 2 + usize::from(original.is_one_critical()));
        for text in texts.iter().flatten() {
            prop_assert_eq!(&complex(text).bifiltration, &original);
        }
        if let Some(text) = write::firep(&original, 1) {
            let height = |x: f64, y: f64| y.max(0.7 * x);
            prop_assert_eq!(plain::diagram(&complex(text).bifiltration, 1, height), plain::diagram(&original, 1, height));
        }
    }

    #[test]
    fn meshes(seed: u64, class in 0..6usize) {
        let shape = Shape::posed(&mut seeded(seed), class, 2);
        let (positions, triangles) = (&shape.positions, &shape.triangles);
        let from_one = || triangles.iter().map(|triangle| triangle.map(|vertex| vertex + 1));
        let body = rows("", positions) + &rows("3 ", triangles);
        let files = [
            format!("OFF\n{} {} 0\n{body}", positions.len(), triangles.len()).into_bytes(),
            (rows("v ", positions) + &rows("f ", from_one())).into_bytes(),
            (ply_header("ascii", &shape) + &body).into_bytes(),
            binary_ply(&shape, false),
            binary_ply(&shape, true),
        ];
        for found in files.map(surface) {
            prop_assert_eq!((&found.positions, &found.triangles), (positions, triangles));
        }
        let options = Options::default();
        prop_assert_eq!(&read_vert(rows("", positions).as_bytes(), &options)?.data, positions);
        prop_assert_eq!(&read_tri(rows("", from_one()).as_bytes(), positions.len(), &options)?.data, triangles);
    }

    #[test]
    fn tables(seed: u64, count in 3..9usize) {
        let bars = random_diagram(&mut seeded(seed), count);
        let points = rows("", bars.iter().map(|&bar| <[f64; 2]>::from(bar)));
        prop_assert_eq!(&read_diagram(points.as_bytes(), &Options::default())?.data, &bars);
        let (xs, values): (Vec<f64>, Vec<f64>) = bars.iter().copied().unzip();
        let new = format!("--datatype points_fn\n--xreverse\n--maxdist 2\n{}{}", rows("", [&values]), rows("", xs.chunks(1)));
        prop_assert_eq!(&cloud(&new).geometry, &Geometry::Points(1, xs.clone()));
        prop_assert_eq!(cloud(format!("points\n1\n2\n[-] density\n{points}")), cloud(new));

        let matrix = |from: fn(usize) -> usize| {
            rows("", (0..count).map(|i| xs[from(i)..].iter().map(|x| (x - xs[i]).abs()).collect::<Vec<_>>()))
        };
        let (full, upper) = (matrix(|_| 0), matrix(|i| i + 1));
        let expected = cloud(format!("--datatype metric\n{full}"));
        prop_assert_eq!(&cloud(format!("--datatype metric\n{upper}")), &expected);
        prop_assert_eq!(&cloud(format!("metric\nno function\n{count}\nscale\ninf\n{upper}")), &expected);
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_line(seed: u64) {
        let random = &mut seeded(seed);
        let original = random_complex(random, 4, 2, 1);
        for text in [write::scc(&original, 0), write::rivet(&original).unwrap(), write::hera(&original).unwrap()] {
            let mut bytes = text.into_bytes();
            let place = random.random_range(0..bytes.len());
            bytes[place] = b"0179 ;-.e\n#x"[random.random_range(0..12)];
            let fault = read(&bytes, &Options::default()).err();
            prop_assert!(fault.as_ref().is_none_or(|error| error.line().is_some()), "{fault:?}");
        }
    }
}
