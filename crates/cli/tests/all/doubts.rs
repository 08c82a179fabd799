//! Inputs that are doubtful or foreign, and tables of many samples.

use crate::Folder;

#[test]
fn a_column_means_the_same_in_every_sample() {
    let folder = Folder::new();
    let rows = |sample: &str, labels: &[u32]| -> String {
        let points = labels.iter().zip([(0.5, 0.0), (3.0, 1.0), (1.0, 4.0), (7.0, 2.0)]);
        points.map(|(label, (x, y))| format!("{sample},{label},{x},{y}\n")).collect()
    };
    let table = rows("1", &[1, 2, 3, 4]) + &rows("2", &[1, 2, 8, 9]);
    folder.write("cells.csv", format!("sample,label,x,y\n{table}"));
    assert_eq!(folder.run("matrix cells.csv --by sample"), ",1,2\n1,0,0\n2,0,0\n");
}

#[test]
fn doubtful_samples_are_named() {
    let folder = Folder::new();
    folder.write("odd.csv", "s,x,y\n1,0,0\n1,3,0\n1.0,0,1\n1.0,2,2\nNA,1,1\nTotal,9,9\n");
    folder.write("bad.csv", "s,x,y\na,0,0\na,1,1\nb,NA,1\nb,1,1\nc,1,2\nc,3,\n");
    insta::assert_snapshot!(folder.transcript(&[
        "matrix odd.csv --by s",
        "matrix odd.csv --by s --bifil delaunay --as-is",
        "matrix odd.csv --by s --function knn[1] --as-is",
        "matrix bad.csv --by s",
    ]));
}

#[test]
fn foreign_files_are_named_and_a_refusal_has_the_notes_before_it() {
    let folder = Folder::new();
    folder.write("melt.dump", "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\n");
    folder.write("melt.data", "A melt\n\n2 atoms\n\n0 4 xlo xhi\n");
    folder.write("grey", [8_067_171_840_i64, 1, 4].map(i64::to_le_bytes).concat());
    folder.write("waves.ts", "@problemName w\n@data\n1,2,3:1\n");
    folder.write("rising.scc", "scc2020\n2\n2 1\n0 0 ;\n1 0 ;\n1 1 ; 0 1\n");
    folder.write("edges", "0 1 0.5\n1 2 0.7\n2 3 0.1\n0 3 0.9\n");
    folder.write("cubical.csv", "0,2,7,1,1,0,3,3,0\n");
    folder.write("huge", "0 1.79769e+308\n1 3.40282e+38\n");
    folder.write("endless", "0 inf\n1 inf\n");
    folder.write("unknown.csv", "birth,death\n0,NA\n2,7\n");
    insta::assert_snapshot!(folder.transcript(&[
        "matrix melt.dump melt.data grey waves.ts rising.scc",
        "edges edges",
        "edges edges --max-cells 2 --datatype sparse",
        "bottleneck cubical.csv endless",
        "bottleneck huge endless",
        "bottleneck unknown.csv endless",
    ]));
}
