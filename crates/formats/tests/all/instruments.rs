//! The tables of imagers and scanners, and formats that are not read.

use matchdist_formats::{Geometry, Options, read, read_diagram};

use crate::tables::{parsed, picked, with};

fn notes(file: impl AsRef<[u8]>) -> String {
    read(file.as_ref(), &Options::default()).unwrap().notes.join("\n")
}

/// Nine rows of numbers without a pattern.
fn table(header: &str) -> String {
    let cell = |row: usize, column: usize| {
        format!("{:.3}", ((row * 7 + column * column * 3) as f64).sin() + 2.0)
    };
    let row =
        |row| Vec::from_iter((0..header.split(',').count()).map(|c| cell(row, c))).join(",") + "\n";
    format!("{header}\n{}", String::from_iter((0..9).map(row)))
}

#[test]
fn labels_are_compared_as_they_are_written() {
    let text = "k,x\n5200310400007300215,1\n5200310400007300216,2\n1.1,3\n1.10,4\n2.0,5\n";
    let find = |condition| read(text.as_bytes(), &picked(&["x"], &[condition]));
    for (condition, x) in
        [("k=5200310400007300216", 2.0), ("k=1.1", 3.0), ("k=1.10", 4.0), ("k=2", 5.0)]
    {
        assert_eq!(
            parsed(text, &picked(&["x"], &[condition])).data.geometry,
            Geometry::Points(1, vec![x])
        );
    }
    assert!(find("k=2").unwrap().notes.concat().contains("is taken as \"2.0\""));
    assert!(find("k=5200310400007300217").is_err() && find("k=1.100").is_err());
}

#[test]
fn a_header_picks_the_coordinates_if_it_is_clear() {
    for (header, expected) in [
        ("x,y,area", "x,y"),
        ("x,y,z", "x,y,z"),
        ("area,x_um,y_um", "x_um,y_um"),
        ("a_Cy3,a_Cy5,X.X,Y.Y", "X.X,Y.Y"),
        ("X,volume,center_x,center_y", "center_x,center_y"),
        ("x_local,y_local,x_global,y_global", "x_global,y_global"),
        ("XMin,XMax,YMin,YMax", "XMin,YMin"),
        ("min_x,min_y,Centroid X,Centroid Y", "Centroid X,Centroid Y"),
        ("area,UMAP_1,UMAP_2", "UMAP_1,UMAP_2"),
        ("dim1,dim300,area", "dim1,dim300"),
        ("CD3,CD4,CD8,area", "CD3,CD4,CD8,area"),
        ("x_local,y_local,a,b", "x_local,y_local,a,b"),
    ] {
        assert_eq!(parsed(table(header), &Options::default()).columns.join(","), expected);
        let all = parsed(table(header), &with(|options| options.all_columns = true));
        assert_eq!(all.columns.join(","), header);
    }
    for header in ["head_x,head_y,tail_x,tail_y", "a,b,value_x,value_y", "PC1,PC2,UMAP1,UMAP2"] {
        let error = read(table(header).as_bytes(), &Options::default()).unwrap_err();
        assert!(error.cause().contains("--columns '*'"), "{error}");
    }
    assert_eq!(notes(table("x,y,z")), "");
}

#[test]
fn what_may_be_no_coordinates_is_named() {
    let rows = |row: fn(u32) -> String| String::from_iter((0..12).map(|k| row(k) + "\n"));
    assert!(notes(rows(|k| format!("{k}.5 {}.5 {}", k * k, k % 2))).contains("--columns"));
    assert!(notes(rows(|k| format!("{k}.5 {}.5 9.5 {k}.25", k * k))).contains("--columns"));
}

#[test]
fn counts_line_breaks_and_sorted_columns_are_read() {
    let points = Geometry::Points(2, vec![1.0, 2.0, 3.0, 4.5]);
    for text in ["2\n1 2\n3 4.5\n", "remark,x,y\n\"see\n\"\"5,6\"\"\n# no\",1,2\nok,3,4.5\n"] {
        assert_eq!(parsed(text, &Options::default()).data.geometry, points, "{text}");
    }
    let metric = with(|options| options.flags.datatype = Some("metric".parse().unwrap()));
    for text in [
        "3\na 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "3\na\nb 1\nc 2 3\n",
        ",c,a,b\na,2,0,1\nb,3,1,0\nc,0,2,3\n",
    ] {
        assert_eq!(
            parsed(text, &metric).data.geometry,
            Geometry::Distances(3, vec![1.0, 2.0, 3.0]),
            "{text}"
        );
    }
}

#[test]
fn the_properties_of_a_ply_cloud_are_columns() {
    let text = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty int label\nend_header\n1 2 0\n3 4 1\n";
    assert_eq!(
        parsed(text, &picked(&["y"], &["label=1"])).data.geometry,
        Geometry::Points(1, vec![4.0])
    );
    let valued = parsed(text, &with(|options| options.function_column = Some("label".into())));
    assert_eq!(valued.data.values, [0.0, 1.0]);
}

#[test]
fn other_formats_are_refused_by_name() {
    let at = |place: usize, mark: &[u8]| [&vec![0; place][..], mark, &[0; 400]].concat();
    for (file, name) in [
        (at(0, b"\x89HDF\r\n\x1a\n"), "HDF5"),
        (at(0, b"MATLAB 5.0"), "MATLAB"),
        (at(0, b"PAR1"), "Parquet"),
        (at(344, b"n+1\0"), "NIfTI"),
        (at(208, b"MAP "), "MRC"),
        (at(0, b"LASF"), "LAS"),
        (b"data_a\n_cell_length_a 5\n".into(), "CIF"),
        (b"Cu\n1\n5 0 0\n0 5 0\n0 0 5\nCu\n1\nDirect\n0 0 0\n".into(), "VASP"),
        (b"Ar\n 1\n    1AR      AR    1   4.075   4.350   2.220\n 5 5 5\n".into(), "GROMACS"),
        (at(8, b"{\"a\":"), "safetensors"),
        (crate::tables::npy("<V2", "False", "(1,)", &[0; 2]), "bfloat16"),
        (b"VERSION .7\nFIELDS x y z\n".into(), "PCD"),
        (b"\xef\xbb\xbf# vtk DataFile Version 2.0\n".into(), "VTK"),
        (b"REMARK 1\nATOM      1  CA  GLY A   4      1.0 2.0 3.0\n".into(), "PDB"),
        (b"a\r\n\r\n\r\n  1  0  0999 V2000\r\n".into(), "SDF"),
        (b"%%MatrixMarket matrix\n2 2 1\n2 1 3\n".into(), "Matrix Market"),
        (b"0 0 1 0\n1 0 1 0\n2 1 1 0.5 0 1\n".into(), "firep"),
    ] {
        let error = read(&file, &Options::default()).unwrap_err();
        assert!(error.cause().contains(name), "{name}: {error}");
    }
    assert_eq!(notes("PAR1,LASF\n1.5,2\n3,4\n"), "");
}

#[test]
fn a_diagram_needs_its_deaths() {
    for text in [
        "dim,birth\n1,2.5\n",
        "dim,birth,death\n1,2.5,\n",
        "persistence intervals in dim 0:\n [0, )\n",
    ] {
        let error = read_diagram(text.as_bytes(), &Options::default()).unwrap_err();
        assert!(error.cause().contains("death"), "{error}");
    }
}
