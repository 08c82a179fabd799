//! Inputs with three parameters.

use serde_json::Value;

use crate::Folder;

/// Two components that merge at `(2, 2, z)`, in each format.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("path.off", "OFF\n3 2 0\n0 0 0\n1 0 0\n2 0 0\n3 0 1 1\n3 1 2 2\n");
    for (name, z) in [("a", 3), ("b", 7), ("c", 4)] {
        folder.write(
            &format!("{name}.scc"),
            format!("scc2020\n3\n1 2\n2 2 {z} ; 0 1\n0 0 0 ;\n0 0 0 ;\n"),
        );
        folder.write(&format!("{name}.values"), format!("0 0 0\n2 2 {z}\n0 0 0\n"));
    }
    folder.write("reversed.scc", "scc2020\n3\n1 2\n--reverse 3\n2 2 -7 ; 0 1\n0 0 0 ;\n0 0 0 ;\n");
    folder
}

#[test]
fn every_format_and_option_takes_a_third_axis() {
    let folder = folder();
    for (words, distance) in [
        ("a.scc b.scc", 3.5),
        ("a.scc reversed.scc -d all", 3.5),
        ("path.off path.off --values a.values --values b.values", 3.5),
        ("a.scc b.scc --scale 1,1,2", 7.0),
        ("a.scc b.scc --normalize", 0.5),
        ("a.scc b.scc --clip inf,inf,4", 1.0),
        ("b.scc b.scc --clip wide", 0.0),
    ] {
        let json: Value = serde_json::from_str(&folder.run(&format!("{words} --json"))).unwrap();
        let [lower, upper] = ["lower", "upper"].map(|end| json[end].as_f64().unwrap());
        assert!(
            lower <= distance + 1e-9 && distance <= upper + 1e-9 && upper <= 1.0011 * lower,
            "{words}: {json}"
        );
        assert!(
            ["point", "weights"]
                .iter()
                .all(|own| json["witness"][own].as_array().unwrap().len() == 3)
        );
    }
}

#[test]
fn a_matrix_resumes_unless_the_scale_has_changed() {
    let folder = folder();
    let matrix =
        |more: &str| folder.transcript(&[&format!("matrix a.scc b.scc c.scc -o out.csv {more}")]);
    matrix("");
    let first = String::from_utf8(folder.read("out.csv")).unwrap();
    assert!(
        first.contains(&format!(
            "a.scc,0,{},{}",
            folder.number("a.scc b.scc"),
            folder.number("a.scc c.scc")
        )),
        "{first}"
    );
    assert!(matrix("").contains("resumed 3 finished pairs"));
    assert!(matrix("--scale 1,1,2").contains("resumed 0 finished pairs"));
}

#[test]
fn refusals_and_notes() {
    let folder = folder();
    folder.write("four.scc", "scc2020\n4\n0 1\n0 0 0 0 ;\n");
    folder.write("early.scc", "scc2020\n3\n1 2\n2 2 0 ; 0 1\n0 0 1 ;\n0 0 0 ;\n");
    folder.write("short.values", "0 0 0\n2 2\n0 0 0\n");
    folder.write("index.values", "0 0 0\n1 2 2\n2 0 0\n");
    insta::assert_snapshot!(folder.transcript(&[
        "a.scc b.scc --exact",
        "a.scc b.scc --explain",
        "a.scc b.scc --bound linear",
        "a.scc b.scc --scale 1,2",
        "corner.bif corner.bif --clip 1,2,3",
        "a.scc b.scc --clip 9,9,0",
        "a.scc corner.bif",
        "a.scc four.scc",
        "a.scc early.scc",
        "path.off path.off --values a.values --values short.values",
        "matrix a.scc b.scc --nearest 1",
        "convert a.scc",
        "path.off path.off --values index.values --values index.values",
    ]));
}
