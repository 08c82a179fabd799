use std::io::Write;

use matchdist_bifiltration::Grade;
use matchdist_formats::{Coverage, Function, Geometry, Options, read};

use crate::{cloud, complex, data, surface};

const CLEAN: [&str; 5] = [
    "bifiltration_phat_like\n3\n0 0.5 0\n0 0 1\n1 2 2 0 1\n",
    "--datatype bifiltration\n0 ; 0.5 0\n1 ; 0 1\n0 1 ; 2 2\n",
    "scc2020\n2\n1 2\n2 2 ; 0 1\n0.5 0 ;\n0 1 ;\n",
    "OFF\n3 1 0\n0 0 0\n0.5 0 0\n0 1 0\n3 0 1 2\n",
    "0.5 1\n2 3\n4 5\n",
];

#[test]
fn encodings_and_spacing_change_nothing() {
    for clean in CLEAN {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect()
        };
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        zipped.write_all(clean.as_bytes()).unwrap();
        let texts = [
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace(' ', "\t"),
            clean.replace('\n', "  # größer\n\n "),
            clean.trim_end().into(),
            clean.replace("0.5", "+5.0E-001"),
        ];
        let binary = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), zipped.finish().unwrap()];
        for variant in texts.map(String::into_bytes).into_iter().chain(binary) {
            assert_eq!(data(&variant), data(clean), "{}", String::from_utf8_lossy(&variant));
        }
    }
}

#[test]
fn spreadsheets_give_the_clean_points() {
    for text in [
        "0.5,1\n2,3\n4,5\n",
        "Survey 2024\n\nx,y\n0.5,1\n,\n2,3,\n4, 5",
        "sep=;\nx;y\n0,5;1\n2;3\n4;5\n",
        "x\ty\n0,5\t1\n2\t3\n4\t5\n",
        "\"x\",\"y\"\n\"0,5\",\"1\"\n2,3\n4,5\n",
        ",0,1\n0,0.5,1\n1,2,3\n2,4,5\n",
        "\"\",\"x\",\"y\"\n\"a\",0.5,1\n\"b\",2,3\n\"c\",4,5\n",
    ] {
        assert_eq!(
            cloud(text).geometry,
            Geometry::Points(2, vec![0.5, 1.0, 2.0, 3.0, 4.0, 5.0]),
            "{text}"
        );
    }
}

#[test]
fn dialects_of_a_complex_agree() {
    for text in [
        "3\n1 2 2 1 2\n0 0.5 0\n0 0 1\n",
        "bifiltration\nx\n[-] y\n0 70000000000 ; 2 -2 3 -3\n0 ; .5 0\n70000000000 ; 0 -1\n",
        "scc2020\n2\n0 1 2\n--reverse 1\n-2 2 0:1 1:-1\n-0.5 0 1 inf ;\n0 1\n",
    ] {
        assert_eq!(complex(text), complex(CLEAN[0]), "{text}");
    }
}

#[test]
fn a_file_says_which_dimensions_it_determines() {
    let lowest = |text| match complex(text).coverage {
        Coverage::From { lowest, is_default, .. } => (lowest, is_default),
        other => panic!("{other:?}"),
    };
    assert_eq!(lowest("scc2020\n2\n1 1 0\n2 2 ; 0\n1 1 ;\n"), (1, true));
    assert_eq!(lowest("scc2020\n2\n1 40000000\n2 2 ; 0 39999999\n"), (1, true));
    assert_eq!(lowest("--datatype bifiltration\n0 1 ; 0 0\n"), (2, false));
    assert_eq!(complex("firep\nx\ny\n0 1 0\n1 1 ;\n").coverage, Coverage::Single(1));
}

#[test]
fn options_stand_in_for_missing_flags_and_values() {
    let mut options = Options::default();
    (options.flags.max_distance, options.flags.function) = (Some(9.0), "gaussian[]".parse().ok());
    (options.decimal_comma, options.minus_infinity) = (true, Some(-7.0));
    let parsed = read(b"--maxdist 2\n0,5 1\n", &options).unwrap();
    assert_eq!(parsed.data, data("--maxdist 2\n--function gaussian[]\n0.5 1\n"));
    assert!(parsed.notes[0].contains("--maxdist"));
    let defaults = cloud("--bifil function\n0 1\n");
    assert_eq!((defaults.function, defaults.descending), (Some(Function::BallDensity(None)), true));
    assert_eq!(
        read(b"scc2020\n2\n1\n-inf 0 ;", &options).unwrap().data,
        data("scc2020\n2\n1\n-7 0 ;")
    );
    assert_eq!(
        complex("scc2020\n2\n1\n-7 0 ;").bifiltration.cells(0).grades(0),
        [Grade::new(-7.0, 0.0)]
    );
}

#[test]
fn polygons_become_fans() {
    let off = surface(
        "COFF 4 1 0\n0 0 0 9 9 9\n1 0 0 9 9 9\n1 1 0 9 9 9\n0 1 0 9 9 9\n4 0 1 2 3 255 0 0\n",
    );
    assert_eq!(off.triangles, [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(
        surface("o quad\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2/5/1 -2 -1\n"),
        off
    );
}
