//! Readings that the options choose, and those that are doubtful.

use matchdist_formats::{Cloud, Coverage, Data, Geometry, Options, Parsed, read, read_diagram};

use crate::{cloud, complex, data, surface};

const CELLS: &str = "x,y,CD8+,type\n1,2,0,T cell\n3,4,1,B\n5,6,1,T cell\n7,8,NA,NK\n";

pub fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn as_is() -> Options {
    with(|options| options.as_is = true)
}

pub fn picked(columns: &[&str], conditions: &[&str]) -> Options {
    with(|options| {
        options.columns = columns.iter().map(|&name| name.into()).collect();
        options.conditions =
            conditions.iter().map(|condition| condition.parse().unwrap()).collect();
    })
}

pub fn parsed(text: impl AsRef<[u8]>, options: &Options) -> Parsed<Cloud> {
    read(text.as_ref(), options)
        .unwrap()
        .map(|data| if let Data::Cloud(cloud) = data { cloud } else { panic!("not a cloud") })
}

#[test]
fn options_pick_rows_and_columns() {
    for (options, expected) in [
        (picked(&["y", "1"], &["type=T cell"]), &[2.0, 1.0, 6.0, 5.0][..]),
        (picked(&["x", "y"], &["type=T cell", "type=B", "CD8+=1.0"]), &[3.0, 4.0, 5.0, 6.0]),
        (picked(&["x", "y"], &["4!=T cell", "type!=B"]), &[7.0, 8.0]),
    ] {
        assert_eq!(parsed(CELLS, &options).data.geometry, Geometry::Points(2, expected.into()));
    }
    let mut options = picked(&[], &["type!=NK"]);
    options.function_column = Some("CD8+".into());
    let Parsed { data: found, lines, .. } = parsed(CELLS, &options);
    assert_eq!(
        (found.geometry.len(), found.values, lines),
        (3, vec![0.0, 1.0, 1.0], vec![2, 3, 4])
    );
    let commented = parsed("# id x y\n7 0.5 1\n9 2 3\n", &Options::default());
    assert_eq!(commented.data.geometry, Geometry::Points(2, vec![0.5, 1.0, 2.0, 3.0]));
}

#[test]
fn what_is_not_there_is_refused_with_what_is() {
    for (options, cause) in [
        (picked(&["x", "z"], &[]), "\"CD8+\", \"type\""),
        (picked(&["x", "1"], &[]), "twice"),
        (picked(&["x"], &["type=b"]), "\"B\", \"NK\", \"T cell\""),
        (picked(&["x"], &["type=B", "x=1"]), "no row meets"),
        (with(|options| options.all_columns = true), "found \"NA\"; --columns"),
        (with(|options| options.function_column = Some("CD8+".into())), "found \"NA\""),
    ] {
        let error = read(CELLS.as_bytes(), &options).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_header_can_be_settled_and_a_plain_table_gets_no_note() {
    for (header, points) in [(true, 2), (false, 3)] {
        let found = parsed("0,1\n0.5,1\n2,3\n", &with(|options| options.header = Some(header)));
        assert_eq!((found.data.geometry.len(), found.notes), (points, vec![]));
    }
    for plain in ["x,y\n0,1.5\n1,3\n2,7\n", "length\twidth\n1.5\t2\n3\t4\n", "X,Y\n1,5\n2,7\n3,1\n"]
    {
        assert_eq!(parsed(plain, &Options::default()).notes, [""; 0]);
    }
}

#[test]
fn pairs_may_be_listed_both_ways() {
    let sparse = cloud("--datatype sparse\n0 2 1.5\n2 0 1.5\n3 3 0\n");
    assert_eq!(sparse.geometry, Geometry::Sparse(4, vec![(0, 2, 1.5)]));
}

#[test]
fn rivets_flags_mean_what_they_do_there() {
    let found = parsed("--homology 1\n--xbins 20\n--ylabel a <b>\n0.5 0\n", &Options::default());
    assert_eq!((found.dimension, found.labels), (Some(1), [None, Some("a <b>".into())]));
    assert!(found.notes[0].starts_with("line 2: --xbins"));
    assert!(cloud("points\n1\n9\n[ - ] density\n0 1\n").descending);
    for matrix in ["1 2\n3\n", "0 1 2\n1 0 3\n2 3 0\n"] {
        let [mislabelled, right] = ["metric", "metric_fn"]
            .map(|name| cloud(format!("--datatype {name}\n-1 -2 -4\n{matrix}")));
        assert_eq!(mislabelled, right);
    }
    let odd = parsed("--datatype metric\n.1 .2 .1 .3\n3 4 5\n5 4\n3\n", &as_is());
    assert!(odd.notes[0].contains("triangle inequality") && odd.data.geometry.len() == 5);
}

#[test]
fn a_complex_that_ends_with_size_0_is_told_from_a_presentation() {
    let body =
        |last| format!("{last} ; 0 1 2\n1 2 ; 0 1\n2 1 ; 0 2\n0 3 ; 1 2\n0 0 ;\n0 0 ;\n0 0 ;\n");
    let file = |sizes, last| format!("scc2020\n2\n{sizes}\n{}", body(last));
    assert_eq!(complex(file("1 3 3 0", "4 4")), complex(file("1 3 3", "4 4")));
    let resolution = read(file("1 3 3 0", "2 3").as_bytes(), &Options::default()).unwrap();
    assert!(resolution.notes[0].contains("the block of 3 cells is taken as the generators"));
    assert!(matches!(
        complex(file("1 3 3 0", "2 3")).coverage,
        Coverage::From { lowest: 1, or_zero: true, .. }
    ));
}

pub fn npy(kind: &str, fortran: &str, shape: &str, body: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), body].concat()
}

#[test]
fn other_files_hold_points_too() {
    let expected = Geometry::Points(3, vec![1.0, 2.0, 3.0, 4.0, 5.0, -6.0]);
    let ply = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nproperty float nx\nend_header\n1 2 3 nan\n4 5 -6 -nan(ind)\n";
    for file in [
        npy(
            "<f8",
            "False",
            "(2, 3)",
            [1.0, 2.0, 3.0, 4.0, 5.0, -6.0].map(f64::to_le_bytes).as_flattened(),
        ),
        npy(">i2", "True", "(2, 3)", [1, 4, 2, 5, 3, -6].map(i16::to_be_bytes).as_flattened()),
        npy(
            "<f2",
            "False",
            "(2, 3)",
            [0x3c00, 0x4000, 0x4200, 0x4400, 0x4500, 0xc600].map(u16::to_le_bytes).as_flattened(),
        ),
        b"OFF\n2 0 0\n1 2 3\n4 5 -6\n".into(),
        b"nOFF\n3\n2 0 0\n1 2 3\n4 5 -6\n".into(),
        ply.into(),
    ] {
        assert_eq!(cloud(file).geometry, expected);
    }
    for (file, cause) in [
        (npy("<f8", "False", "(2, 3)", &[0; 47]), "47 bytes"),
        (npy("<f8", "False", "(90000, 90000)", &[]), "--max-bytes"),
        (npy("|O", "False", "(1,)", &[]), "astype"),
        (b"PK\x03\x04 xl/workbook.xml".into(), "save the sheet as CSV"),
        (b"RIVET_msgpack\n\0".into(), "precomputed"),
        (b"scc2020sum\n".into(), "summands"),
    ] {
        let error = read(&file, &Options::default()).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn stl_and_continued_obj_give_the_same_mesh() {
    let expected = data("OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 2\n3 0 1 2\n3 2 1 3\n");
    let facets = [[0., 0., 0., 1., 0., 0., 0., 1., 0.], [-0., 1., 0., 1., 0., 0., 1., 1., 2.]];
    let (mut text, mut binary) =
        ("solid a\n".to_owned(), [&b"solid"[..], &[b' '; 75], &[2, 0, 0, 0]].concat());
    for facet in facets {
        let corners: String =
            facet.chunks(3).map(|c| format!("vertex {} {} {}\n", c[0], c[1], c[2])).collect();
        text += &format!("facet normal nan nan nan\nouter loop\n{corners}endloop\nendfacet\n");
        binary.extend([&[0; 12], facet.map(f32::to_le_bytes).as_flattened(), &[0; 2]].concat());
    }
    assert!(read(text.as_bytes(), &Options::default()).unwrap_err().cause().contains("endsolid"));
    assert_eq!([data(text + "endsolid a\n"), data(binary)], [expected.clone(), expected.clone()]);
    let obj = "v 0 0 0\nv 1 \\\n 0 0\nv 0 1 0\nv 1 1 2\nf 1 \\\r\n2 \\\n3\nf 3 2 4\n";
    assert_eq!(Data::Surface(surface(obj)), expected);
}

#[test]
fn diagrams_give_the_asked_dimension() {
    let first = with(|options| options.diagram_dimension = Some(1));
    for text in [
        "11 1 0.5 2\n11 0 0 inf\n",
        "0 0 inf\n1 0.5 2\n",
        "0.5,2,1\n0,3,0\n",
        "\"\",\"dimension\",\"Birth\",\"Death\"\n\"1\",0,0,3\n\"2\",1,0.5,2\n",
        "death_time\tdim\tbirth_time\n3\t0\t0\n2\t1\t0.5\n",
    ] {
        assert_eq!(read_diagram(text.as_bytes(), &first).unwrap().data, [(0.5, 2.0)], "{text}");
        assert!(
            read_diagram(text.as_bytes(), &Options::default())
                .unwrap_err()
                .cause()
                .contains("--dim")
        );
    }
    let below = read_diagram(b"0 1\n1 -1\n", &Options::default()).unwrap_err();
    assert!(below.cause().contains("write inf"));
    let below = read_diagram(b"0 1\n1 -1\n", &as_is()).unwrap();
    assert!(below.notes.concat().contains("line 2: (1, -1) lies below the diagonal"));
    let empty = read_diagram(b"", &Options::default()).unwrap();
    assert!(empty.data.is_empty() && empty.notes.concat().contains("no bars"));
}

#[test]
fn a_spoilt_first_row_is_no_header() {
    let text = ",a,b,c\na,about 0,1.5,2.5\nb,1.5,0,3\nc,2.5,3,0\n";
    let error = read(text.as_bytes(), &Options::default()).unwrap_err();
    assert!(error.cause().contains("found \"about 0\""), "{error}");
}
