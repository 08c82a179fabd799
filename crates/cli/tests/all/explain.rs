//! Images, clipping and explanations.

use super::Folder;

/// A 3 × 3 image of two channels, with these values in its middle.
fn ring(middle: [u8; 2]) -> Vec<u8> {
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (3, 3, 2), }\n";
    let pixels = (0..9).flat_map(|pixel| if pixel == 4 { middle } else { [pixel, 2] });
    let start = [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    start.into_iter().chain(pixels).collect()
}

#[test]
fn each_kind_of_input_is_explained_by_its_own_parts() {
    let folder = Folder::new();
    folder.write("deep.npy", ring([40, 2]));
    folder.write("shallow.npy", ring([30, 2]));
    folder.write("two.txt", "--datatype bifiltration\n0 ; 0 0\n1 ; 1 1\n");
    folder.write("one.txt", "--datatype bifiltration\n0 ; 0 0\n");
    insta::assert_snapshot!(folder.transcript(&[
        "deep.npy shallow.npy -d 1 --explain",
        "deep.npy shallow.npy -d 1 --explain --channels 2,1 --scale 1,3 --json",
        "deep.npy shallow.npy -d 1 --channels 1,3",
        "deep.npy deep.npy --explain",
        "two.txt one.txt --explain",
        "two.txt one.txt --explain --clip 5,7",
        "two.txt one.txt --clip auto",
        "circle.csv eight.csv --bifil delaunay -d 1 --explain",
    ]));
}

#[test]
#[cfg(feature = "plot")]
fn a_label_stays_text() {
    let folder = Folder::new();
    folder.write("odd.txt", "--datatype bifiltration\n--xlabel <b>$a & c$\n0 ; 0 2\n");
    folder.run("odd.txt staircase.txt --explain --plot why.svg");
    let picture = String::from_utf8(folder.read("why.svg")).unwrap();
    assert!(picture.contains("&lt;b&gt;$a &amp; c$") && !picture.contains("<b>"));
}

#[test]
#[cfg(feature = "plot")]
fn a_picture_names_only_the_marks_that_it_has() {
    let folder = Folder::new();
    let marks = |dimension: u8| {
        folder.run(&format!(
            "ring.csv scatter.csv --bifil delaunay -d {dimension} --explain --plot why.svg"
        ));
        let picture = String::from_utf8(folder.read("why.svg")).unwrap();
        ["outlined", "○"].map(|word| picture.contains(word))
    };
    assert_eq!([marks(0), marks(1)], [[false, true], [true, false]]);
}
