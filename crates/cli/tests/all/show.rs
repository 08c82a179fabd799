//! One input.

use super::Folder;

#[test]
fn each_kind_of_input_is_shown() {
    let folder = Folder::new();
    folder.write("bar.scc", "scc2020\n2\n1 1\n3 4 ; 0\n1 2 ;\n");
    folder.write("one.csv", "x,y\n1,2\n");
    insta::assert_snapshot!(folder.transcript(&[
        "show ring.csv -k 2",
        "show scatter.csv -k 1 -d 1",
        "show circle.csv --bifil degree -k 1 --json",
        "show circle.csv --function dtm[0.2] -d 1 -k 1 --plot circle.png",
        "show bar.scc --plot bar.html",
        "show one.csv --plot one.svg",
    ]));
}
