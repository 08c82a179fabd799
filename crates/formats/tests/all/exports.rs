//! What analysis programs export: no row is lost, and no kind of file mistaken, without a word.

use matchdist_formats::{Data, Geometry, Options, read};

use crate::data;
use crate::tables::{as_is, npy, parsed, picked, with};

fn points(coordinates: &[f64]) -> Geometry {
    Geometry::Points(2, coordinates.into())
}

fn refusal(file: impl AsRef<[u8]>) -> String {
    read(file.as_ref(), &Options::default()).unwrap_err().to_string()
}

#[test]
fn empty_text_cells_cost_no_row() {
    for text in [
        "slide,class,x,y\na,T,1,2\na,,3,4\na,T,5,6\n",
        "slide,class,x,y\na,,1,2\na,T cell,3,4\na,,5,6\n",
        "class,shape,x,y\n,round,1,2\nT,round,3,4\nT,round,5,6\n",
        "a\tT\t1\t2\na\t\t3\t4\na\t\t5\t6\n",
        "T cell\t1\t2\n\t3\t4\n\t5\t6\n",
        ",1,2\nT,3,4\n,5,6\n",
        "a,,1,2\na,,3,4\na,,5,6\n",
    ] {
        let expected = points(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert_eq!(parsed(text, &Options::default()).data.geometry, expected, "{text}");
        if text.contains('x') {
            let forced = with(|options| options.header = Some(true));
            assert_eq!(parsed(text, &forced).data.geometry, expected, "{text}");
        }
    }
}

#[test]
fn a_first_row_that_passes_for_a_header_is_named() {
    assert!(
        refusal(",1,2\nT,3,4\nB,5,6\n").contains("a row; settle it with --header or --no-header")
    );
    assert!(refusal("type,x,y\nT,n.d.,2\nB,3,4\nT,5,6\n").contains("found \"n.d.\""));
}

#[test]
fn any_row_of_a_header_names_a_column() {
    let text = "ID,POS_X,POS_Y\nSpot,\"X (mean, scaled)\",Y\n,(um),(um)\n7,1,2\n9,3,4\n";
    for columns in [&["POS_X", "POS_Y"][..], &["X (mean", "scaled)", "Y"], &["POS_X", "3"], &[]] {
        assert_eq!(
            parsed(text, &picked(columns, &[])).data.geometry,
            points(&[1.0, 2.0, 3.0, 4.0])
        );
    }
    let error = read(text.as_bytes(), &picked(&["(um)"], &[])).unwrap_err();
    assert!(error.cause().contains("both called"), "{error}");
}

#[test]
fn a_row_with_a_hash_is_kept_or_named() {
    for (text, expected, note) in [
        (
            "id,x,y\nc,1,2\n#12,3,4\n",
            &[1.0, 2.0, 3.0, 4.0][..],
            "line 3: \"#12,3,4\" is taken as a row",
        ),
        ("#ff0000;1;2\n#00ff00;3;4\n", &[1.0, 2.0, 3.0, 4.0], "like 1 more, is taken as a row"),
        ("1,#12,2\n3,#B,4\n", &[1.0, 2.0, 3.0, 4.0], "column 2 is left out"),
        ("id,x,y\nc,1,2\n#d,3,4\n", &[1.0, 2.0], "line 3: \"#d,3,4\" is left out as a comment"),
        ("1.5 2\n# 3 4\n", &[1.5, 2.0], "is left out as a comment"),
    ] {
        let found = parsed(text, &if text.contains("#d") { as_is() } else { Options::default() });
        assert_eq!(found.data.geometry, points(expected), "{text}");
        assert!(found.notes.concat().contains(note), "{text}: {:?}", found.notes);
    }
    assert_eq!(parsed("# 2 points\n1.5 2 # first\n3 4\n", &Options::default()).notes, [""; 0]);
}

#[test]
fn a_molecule_is_its_atoms() {
    let atoms = "C 1 2 3 0.5\nO 4 5 6 0.25\n";
    let expected = Geometry::Points(3, vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    for comment in ["", "water, nearly", "-76.4", "# step 1", "E 1 2 3 4"] {
        let text = format!(" 2\n{comment}\n{atoms}");
        assert_eq!(parsed(text, &Options::default()).data.geometry, expected, "{comment}");
    }
    assert_eq!(parsed("2\n\n6 1 2 3\n8 4 5 6\n", &Options::default()).data.geometry, expected);
    let oxygen = parsed(format!("2\n\n{atoms}"), &picked(&[], &["element=O"]));
    assert_eq!(oxygen.data.geometry, Geometry::Points(3, vec![4.0, 5.0, 6.0]));
    assert!(refusal(format!("2\n\n{atoms}2\n\n{atoms}")).starts_with("line 5: a second molecule"));
    assert!(refusal(format!("3\n\n{atoms}")).contains("after 2 of 3 atoms"));
    assert!(refusal(format!("2\nProperties=species:S:1:forces:R:3\n{atoms}")).contains("pos:R:3"));
}

#[test]
fn a_ply_file_may_be_flat() {
    let text = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float y\nproperty float x\nend_header\n2 1\n4 3\n";
    assert_eq!(parsed(text, &Options::default()).data.geometry, points(&[1.0, 2.0, 3.0, 4.0]));
}

#[test]
fn pictures_that_are_taken_as_points_are_named() {
    let notes = |file: &[u8]| parsed(file, &as_is()).notes.concat();
    assert!(notes(b"2\n2\n3\n9\n8\n7\n6\n5\n4\n").contains("Perseus"));
    assert!(!notes(b"2\n2\n4\n9\n8\n7\n6\n5\n4\n").contains("Perseus"));
    let pixels: Vec<u8> = (1..=30).collect();
    assert!(notes(&npy("|u1", "False", "(5, 6)", &pixels)).contains("grey image"));
    assert!(!notes(&npy("|u1", "False", "(15, 2)", &pixels)).contains("grey image"));
}

#[test]
fn channels_may_come_first() {
    let first = npy("|u1", "False", "(2, 2, 2)", &[1, 3, 5, 7, 2, 4, 6, 8]);
    let found = read(&first, &with(|options| options.channels_first = true)).unwrap();
    assert_eq!(found.data, data(npy("|u1", "False", "(2, 2, 2)", &[1, 2, 3, 4, 5, 6, 7, 8])));
}

#[test]
fn a_binary_stl_may_be_padded_but_not_cut() {
    let corners = [0.0_f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.5];
    let facet = [corners.map(f32::to_le_bytes).as_flattened(), &[0; 2]].concat();
    let file = |count: u8, rest: &[u8]| [&[b' '; 80][..], &[count, 0, 0, 0], &facet, rest].concat();
    assert!(matches!(data(file(1, &[])), Data::Surface(_)));
    for padding in [&b"\n"[..], &[0; 100], b"end"] {
        assert_eq!(data(file(1, padding)), data(file(1, &[])));
    }
    assert!(refusal(file(3, &facet[..20])).contains("cut short after 1 of 3 triangles"));
    assert!(refusal(file(1, &facet)).contains("its count may be wrong"));
}
