//! A default reads what was meant, or refuses and names what settles it.

use matchdist_formats::{Data, ErrorKind, Geometry, Options, read};

use crate::cloud;
use crate::tables::{as_is, npy, parsed, picked, with};

const OPEN: f64 = f64::INFINITY;

fn rows(count: u32, row: impl Fn(u32) -> String) -> String {
    String::from_iter((0..count).map(|k| row(k) + "\n"))
}

/// Numbers without a pattern.
fn numbers(row: u32, count: u32, separator: &str) -> String {
    let number = |column: u32| format!("{:.3}", f64::from(row * 37 + column * column * 3).sin());
    Vec::from_iter((0..count).map(number)).join(separator)
}

fn metric() -> Options {
    with(|options| options.flags.datatype = Some("metric".parse().unwrap()))
}

#[test]
fn a_doubt_is_a_refusal_and_as_is_makes_it_a_note() {
    let path = |i: u32, j: u32| if i.abs_diff(j) == 1 { "1" } else { "0" };
    let gaps = rows(6, |i| Vec::from_iter((0..6).map(|j| path(i, j))).join(" "));
    for (text, points, remedy) in [
        ("0,1\n0.5,1\n2,3\n".into(), 3, "--header"),
        (rows(9, |k| format!("{k},{}", numbers(k, 2, ","))), 9, "--columns 2,3"),
        (rows(9, |k| format!("{},{}", numbers(k, 4, ","), k % 2)), 9, "--columns 1,2,3,4"),
        (",x,y\n0,1,2\n1,3,4\nTotal,4,6\n".into(), 3, "--where '1!=Total'"),
        ("1,5\n3,4\n2,1\n7,1\n1,1\n14,12\n".into(), 6, "delete it"),
        ("0,0,0\n1.5,0,0\n2,3,0\n".into(), 3, "--datatype metric"),
        ("0,1.5,2\n1.51,0,3\n2,3.5,0\n".into(), 3, "--datatype metric"),
        ("1.5\n2\n3\n".into(), 3, "--datatype metric"),
        ("0 1 1.5\n0 2 2\n1 2 3\n1 3 1\n".into(), 4, "--datatype sparse"),
        (rows(12, |k| format!("{} {}", k * 5 % 12, (k * 5 + 1) % 12)), 12, "--datatype sparse"),
        (format!("ImageNumber,x,y\n{}", rows(12, |k| format!("{},{k}.5,1", k / 6))), 12, "--by"),
        (
            format!("fov,x,y\n{}", rows(40, |k| format!("{},{}", k % 2, numbers(k, 2, ",")))),
            40,
            "--by",
        ),
        (format!("12 2 0\n{}", rows(12, |k| numbers(k, 3, " "))), 13, "delete it"),
        (rows(3, |k| numbers(k, 20, " ")), 3, "transpose"),
        (rows(9, |k| format!("[{}]", numbers(k, 4, ", "))), 9, "a column"),
        (
            format!("n,e\n{}", rows(9, |k| format!("{k}.5,\"[{}]\"", numbers(k, 4, " ")))),
            9,
            "a column",
        ),
        ("id,x,y\nc,1,2\n#d,3,4\n".into(), 1, "in quotes"),
        (format!("--datatype metric\n{gaps}"), 6, "write inf"),
        ("--datatype sparse\n1 2 0.5\n".into(), 3, "from 0"),
    ] {
        let error = read(text.as_bytes(), &Options::default()).expect_err(&text);
        assert_eq!(error.kind(), ErrorKind::Ambiguous);
        assert!(error.cause().contains(remedy) && error.cause().contains("--as-is"), "{error}");
        let taken = parsed(&text, &as_is());
        assert_eq!(taken.data.geometry.len(), points, "{text}");
        assert!(taken.notes.concat().contains("--as-is takes"), "{text}");
    }
    let batch = npy("|u1", "False", "(1, 3, 2)", &[1; 6]);
    assert!(read(&batch, &Options::default()).unwrap_err().cause().contains("batch of clouds"));
    assert!(matches!(read(&batch, &as_is()).unwrap().data, Data::Image(_)));
}

#[test]
fn ordinary_tables_are_not_doubted() {
    let tiles = rows(40, |k| format!("{},{}.5,{}", k / 20, k, numbers(k, 1, "")));
    let batches = rows(40, |k| format!("{},{}", k % 2, numbers(k, 2, ",")));
    for (text, points) in [
        (rows(5, |k| numbers(k, 384, " ")), 5),
        (rows(20, |k| numbers(k, 20, " ")), 20),
        (format!("fov,x,y\n{tiles}"), 40),
        (format!("batch,UMAP_1,UMAP_2\n{batches}"), 40),
        ("x,y,z\n0,1,2\n1,0,3\n2,3,0\n".into(), 3),
        ("0 1\n0.5 1\n2 3\n".into(), 3),
        ("--datatype metric\n0 0 0 5\n0 0 0 5\n0 0 0 5\n5 5 5 0\n".into(), 4),
    ] {
        assert_eq!(cloud(&text).geometry.len(), points, "{text}");
    }
}

#[test]
fn no_word_loses_its_vector() {
    let plain = cloud(rows(9, |k| numbers(k, 5, " ")));
    for odd in ["#", "##", "\"", "\"the", ",", "1,000th", "mean"] {
        let word = |k: u32| if k == 6 { odd.into() } else { format!("w{k}") };
        let vectors = rows(9, |k| format!("{} {}", word(k), numbers(k, 5, " ")));
        assert_eq!(cloud(&vectors), plain, "{odd}");
        assert_eq!(cloud(format!("9 5\n{vectors}")), plain, "{odd}");
    }
}

#[test]
fn round_off_below_zero_is_zero() {
    for far in ["0.7", "0.002"] {
        let matrix = format!("-1.2e-7 -1.2e-7 {far}\n6e-8 0 {far}\n{far} {far} 1.2e-7\n");
        let matrix = matrix.replacen(far, &format!("{far}000001"), 1);
        let Geometry::Distances(3, upper) = parsed(matrix, &metric()).data.geometry else {
            panic!()
        };
        assert_eq!(upper[0], 0.0);
    }
    let sparse = cloud("--datatype sparse\n0 0 -1e-7\n0 1 -1e-7\n1 2 0.5\n0 2 0.5\n");
    assert_eq!(sparse.geometry, Geometry::Sparse(3, vec![(0, 1, 0.0), (1, 2, 0.5), (0, 2, 0.5)]));
    assert!(read(b"0 0.1 1e9\n0.2 0 1e9\n1e9 1e9 0\n", &metric()).is_err());
}

#[test]
fn an_accent_has_one_spelling() {
    let text = "name,x,y\ncaf\u{e9},1,2\ncafe\u{301},3,4\n";
    let by_name = with(|options| options.sample_column = Some("name".into()));
    let Data::Samples(samples) = read(text.as_bytes(), &by_name).unwrap().data else { panic!() };
    assert_eq!(samples.len(), 1);
    assert_eq!(parsed(text, &picked(&[], &["name=cafe\u{301}"])).data.geometry.len(), 2);
}

#[test]
fn a_crystal_repeats_as_its_file_says() {
    let period = |comment: &str, given: &[f64]| {
        let text = format!("2\n{comment}\nC 1 2 3\nO 4 5 6\n");
        let found = read(text.as_bytes(), &with(|options| options.period = given.into()));
        found.map(|found| if let Data::Cloud(cloud) = found.data { cloud.period } else { panic!() })
    };
    let upright = r#"Lattice="6 0 0 0 7 0 0 0 8""#;
    let slanted = r#"Lattice="6 0 0 -3 5 0 0 0 8""#;
    assert_eq!(period(upright, &[]).unwrap(), [6.0, 7.0, 8.0]);
    assert_eq!(period(&format!(r#"pbc="T F T" {upright}"#), &[]).unwrap(), [6.0, OPEN, 8.0]);
    assert_eq!(period("lattice=[[0,6,0],[-7,0,0],[0,0,8]]", &[]).unwrap(), [7.0, 6.0, 8.0]);
    assert_eq!(period(&format!("{slanted} pbc=[F,F,T]"), &[]).unwrap(), [OPEN, OPEN, 8.0]);
    assert_eq!(period(upright, &[6.0, 7.0, OPEN]).unwrap(), [6.0, 7.0, OPEN]);
    assert_eq!(period(slanted, &[OPEN]).unwrap(), [OPEN]);
    assert!(period(upright, &[6.0]).unwrap_err().cause().contains("contradicts"));
    assert!(period(slanted, &[6.0, 6.0, 8.0]).unwrap_err().cause().contains("contradicts"));
    assert!(period(slanted, &[]).unwrap_err().cause().contains("--period inf"));

    let text =
        format!("1\n{upright} Properties=id:I:1:v:R:3:species:S:1:pos:R:3\n1 9 9 9 C 1 2 3\n");
    assert_eq!(cloud(&text).geometry, Geometry::Points(3, vec![1.0, 2.0, 3.0]));
    assert_eq!(parsed(&text, &picked(&["z", "v1"], &[])).data.period, [8.0, OPEN]);
}
