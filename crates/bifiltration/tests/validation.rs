//! Each kind of invalid complex is refused, with the cell at fault.

use matchdist_bifiltration::{Bifiltration, Builder, Fault, Grade, SimplicialBuilder};

const ORIGIN: Grade = Grade::new(0.0, 0.0);

fn path_with(dimension: usize, grades: &[Grade], faces: &[u32]) -> Result<Bifiltration, Fault> {
    let mut builder = Builder::default();
    builder.push(0, &[ORIGIN], &[]);
    builder.push(0, &[ORIGIN], &[]);
    builder.push(0, &[Grade::new(2.0, 0.0), Grade::new(3.0, 3.0), Grade::new(0.0, 2.0)], &[]);
    builder.push(1, &[ORIGIN], &[0, 1]);
    builder.push(dimension, grades, faces);
    builder.build().map_err(|error| error.fault)
}

#[test]
fn a_cell_needs_its_faces_at_every_grade() {
    let complex = path_with(1, &[Grade::new(2.0, 1.0), Grade::new(1.0, 2.0)], &[1, 2]).unwrap();
    assert_eq!(complex.cells(0).grades(2), [Grade::new(0.0, 2.0), Grade::new(2.0, 0.0)]);
    let grade = Grade::new(1.0, 1.0);
    assert_eq!(path_with(1, &[grade], &[1, 2]), Err(Fault::BeforeFace { grade, face: 2 }));
}

#[test]
fn malformed_cells_are_refused() {
    assert_eq!(path_with(2, &[ORIGIN], &[0]), Err(Fault::BoundaryNotCycle));
    assert_eq!(path_with(1, &[ORIGIN], &[0, 0]), Err(Fault::RepeatedFace));
    assert_eq!(path_with(1, &[ORIGIN], &[3]), Err(Fault::FaceOutOfRange { face: 3, available: 3 }));
    assert_eq!(path_with(usize::MAX, &[ORIGIN], &[]), Err(Fault::TooLarge));
    let not_a_number = path_with(0, &[ORIGIN, Grade::new(f64::NAN, 1.0)], &[]);
    assert!(matches!(not_a_number, Err(Fault::InvalidGrade(_))));
}

#[test]
fn simplices_need_their_faces_once() {
    let fault = |simplices: &[&[u32]]| {
        let mut builder = SimplicialBuilder::default();
        simplices.iter().for_each(|simplex| builder.push(simplex, &[ORIGIN]));
        builder.build().err().map(|error| error.fault)
    };
    assert_eq!(fault(&[&[9, 4], &[4], &[9]]), None);
    assert_eq!(fault(&[&[9, 4], &[4]]), Some(Fault::MissingFace(vec![9])));
    assert_eq!(fault(&[&[4], &[4]]), Some(Fault::RepeatedSimplex));
    assert_eq!(fault(&[&[4], &[4, 4]]), Some(Fault::DegenerateSimplex));
}

#[test]
fn two_functions_on_one_complex_have_a_largest_difference() {
    let star = |x, edge| Bifiltration::lower_star(&[ORIGIN, ORIGIN, Grade::new(x, 1.0)], [edge]);
    let base = star(1.0, [0, 2]).unwrap();
    assert_eq!(base.largest_difference(&star(1.5, [0, 2]).unwrap()), Some(Grade::new(0.5, 0.0)));
    assert_eq!(base.largest_difference(&star(1.5, [1, 2]).unwrap()), None);
}
