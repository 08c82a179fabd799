//! Conversions keep the module, and meshes come with their other files.

use matchdist_formats::write;
use matchdist_input::{Format, Input, MeshFunction, Options};
use matchdist_synthetic::{plain, random_complex, seeded, seeded_cases};
use proptest::prelude::*;

fn input(text: &str) -> Input {
    Input::from_bytes("text", text.as_bytes(), &Options::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded_cases(60))]

    #[test]
    fn every_format_reads_back_to_the_same_diagrams(
        seed: u64, criticality in 1..4usize, dimension in 0..3usize, slope in 0.2..5.0, intercept in -5.0..5.0,
    ) {
        let complex = random_complex(&mut seeded(seed), 5, 3, criticality);
        let height = |x: f64, y: f64| y.max(slope * x + intercept);
        let whole = input(&write::scc(&complex, 0));
        let presented = input(&whole.convert(Format::Presentation, Some(dimension))?.text);
        for source in [whole, presented] {
            for format in [Format::Scc, Format::Rivet, Format::Hera, Format::Presentation] {
                let module = input(&source.convert(format, Some(dimension))?.text).module(Some(dimension))?;
                prop_assert_eq!(plain::diagram(&module.to_complex(0)?, 0, height), plain::diagram(&complex, dimension, height));
            }
        }
    }
}

#[test]
fn a_vert_file_finds_its_triangles_and_keeps_the_values_of_the_largest_piece() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("m.vert"), "9 9 9\r\n0 0 0\r\n1 0 0\r\n0 2 0\r\n").unwrap();
    std::fs::write(path("values"), "0 0\n1 2\n3 4\n5 6\n").unwrap();
    let mut options = Options::default();
    (options.mesh_function, options.largest_component) =
        (Some(MeshFunction::Values(path("values"))), true);
    assert!(Input::open(path("m.vert"), &options).unwrap_err().name.ends_with("m.tri"));

    std::fs::write(path("m.tri"), "2 3 4\r\n").unwrap();
    let mesh = Input::open(path("m.vert"), &options).unwrap();
    assert_eq!(
        mesh.module(None).unwrap(),
        input("--datatype bifiltration\n0 ; 1 2").module(None).unwrap()
    );
    assert!(mesh.notes()[0].ends_with("the largest of 2 pieces has 3 of the 4 vertices"));
}

#[test]
fn all_modules_reach_the_highest_homology() {
    let octahedron = input("1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n");
    let modules = octahedron.all_homologies().unwrap();
    assert_eq!(octahedron.module(Some(2)).unwrap().generators().len(), 1);
    for dimension in 0..6 {
        let module = modules.get(dimension).cloned().unwrap_or(matchdist_input::Module::zero(2));
        assert_eq!(module, octahedron.homology(Some(dimension)).unwrap());
    }
}
