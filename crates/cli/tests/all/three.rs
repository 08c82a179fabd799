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
            ["point", "weights"].iter().all(|field| json["witness"][field]
                .as_array()
                .unwrap()
                .len()
                == 3)
        );
    }
}

#[test]
fn an_explanation_names_the_cells_of_the_bar() {
    let words = "path.off path.off --values a.values --values b.values --explain -e 1e-4";
    let folder = folder();
    let json: Value = serde_json::from_str(&folder.run(&format!("{words} --json"))).unwrap();
    let feature = &json["features"][1];
    assert!(feature["place"]["death"].as_array().unwrap().contains(&1.into()), "{json}");
    assert!((feature["death"][2].as_f64().unwrap() - 7.0).abs() < 1e-9, "{json}");
    assert!(folder.run(&format!("{words} --plot why.svg")).contains("third parameter = 7"));
    assert!(String::from_utf8(folder.read("why.svg")).unwrap().contains("matching distance 3.5"));
}

/// A module that is zero, though its chains have a cycle.
#[test]
fn distance_0_ends_under_a_budget_and_clipped() {
    let folder = Folder::new();
    let vertices = "0 0 0 ;\n".repeat(3);
    let triangle = "8 7 2 ; 0 1 2\n8 2 0 ; 0 1\n2 7 1 ; 0 2\n4 3 2 ; 1 2\n";
    folder.write("filled", format!("scc2020\n3\n1 3 3\n{triangle}{vertices}"));
    folder.write("path", format!("scc2020\n3\n2 3\n0 4 6 ; 0 1\n7 1 0 ; 1 2\n{vertices}"));
    for clip in ["", "--clip 11,8,5"] {
        let words = format!("filled path -d 1 {clip} --max-evaluations 20000 --json");
        let json: Value = serde_json::from_str(&folder.run(&words)).unwrap();
        assert_eq!((&json["upper"], &json["converged"]), (&0.0.into(), &true.into()), "{json}");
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
        "a.scc b.scc --explain --plot why.html",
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

#[test]
fn the_box_holds_no_grade_that_is_not_there() {
    let folder = Folder::new();
    // A triangle whose vertices are not listed, and that is filled late or soon.
    for (name, edge, face) in [
        ("late2", "1000 0", "1001 1"),
        ("soon2", "1000 0", "1000 1"),
        ("late3", "-1000 0 0", "-999 1 1"),
        ("soon3", "-1000 0 0", "-999 0 0"),
    ] {
        let edges = format!("{edge} ; 0 1\n{edge} ; 1 2\n{edge} ; 0 2\n");
        folder.write(name, format!("scc2020\n{}\n1 3 3\n{face} ; 0 1 2\n{edges}", &name[4..]));
    }
    folder.write("near", "scc2020\n3\n1 1\n3 3 0 ; 0\n0 0 0 ;\n");
    folder.write("far", "scc2020\n3\n1 2\n3 1 0 ; 0\n0 0 0 ;\n1e12 -50 0 ;\n");
    folder.write("edgeless", "scc2020\n3\n0 0 2\n7 7 7 ;\n8 8 8 ;\n");
    folder.write("tree", "scc2020\n3\n0 1 2\n-2000 -9 -9 ; 0 1\n-2000 -9 -9 ;\n-2000 -9 -9 ;\n");
    for (words, distance) in [
        ("late2 soon2 -d 1 --normalize", 0.5),
        ("late3 soon3 -d 1 --normalize", 0.5),
        ("far near --clip 4,4,4", 1.0),
        ("far near --clip 4,4,4 --normalize=modules", 0.25),
    ] {
        assert!((folder.number(words) - distance).abs() < 1e-3 * distance, "{words}");
    }
    let first_entry = |more: &str| {
        let options = "-d 1 --clip=-990,9,9 --normalize=modules";
        let table = folder.run(&format!("matrix late3 soon3 {more} {options}"));
        table.lines().nth(1).unwrap().split(',').nth(2).unwrap().to_owned()
    };
    assert_eq!(first_entry("edgeless tree"), first_entry(""));
}
