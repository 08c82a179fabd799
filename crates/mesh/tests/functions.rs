//! The mesh functions on shapes whose values can be worked out.

use matchdist_bifiltration::Grade;
use matchdist_mesh::{Error, Mesh};

fn assert_close(found: &[Grade], expected: &[(f64, f64)]) {
    assert_eq!(found.len(), expected.len());
    for (found, (x, y)) in found.iter().zip(expected) {
        assert!(
            (found.x - x).abs() < 1e-9 && (found.y - y).abs() < 1e-9,
            "{found} is not ({x}, {y})"
        );
    }
}

#[test]
fn ed_measures_from_the_axis_and_the_plane_through_the_centre() {
    let kite = vec![[3.0, 0.0, 0.0], [-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [-1.0, 0.0, 0.0]];
    let mesh = Mesh::new(kite, vec![[0, 1, 3], [0, 3, 2]]).unwrap();
    assert_close(&mesh.ed().unwrap(), &[(1.0, 0.0), (0.0, 1.0), (0.0, 1.0), (1.0, 1.0)]);
}

#[test]
fn gh_stays_within_each_piece() {
    let positions = vec![[0.0, 0.0, 0.0], [9.0, 9.0, 9.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0]];
    let mesh = Mesh::new(positions, vec![[0, 2, 3], [0, 0, 2]]).unwrap();
    let third = 1.0 / 3.0;
    assert_close(
        &mesh.gh().unwrap(),
        &[(7.0 / 9.0, third), (0.0, 1.0), (8.0 / 9.0, third), (1.0, third)],
    );
    assert_eq!(
        mesh.components().iter().map(|piece| &piece.1[..]).collect::<Vec<_>>(),
        [&[0, 2, 3][..], &[1]]
    );
    assert_eq!(mesh.lower_star(&[Grade::default(); 4]).unwrap().cells(1).len(), 3);
}

#[test]
fn undefined_functions_are_refused() {
    let square = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    let points = Mesh::new(square, vec![]).unwrap();
    assert_eq!((points.ed(), points.gh()), (Err(Error::NoAxis), Err(Error::NoArea)));
    assert_eq!(Mesh::new(vec![], vec![[0, 1, 2]]), Err(Error::VertexOutOfRange(0)));
}

#[test]
fn the_size_of_a_mesh_changes_nothing() {
    let shape = matchdist_synthetic::Shape::posed(&mut matchdist_synthetic::seeded(1), 1, 4);
    let ed = |power: i32| {
        let positions = shape.positions.iter().map(|p| p.map(|c| c * 2_f64.powi(power)));
        Mesh::new(positions.collect(), shape.triangles.clone()).unwrap().ed().unwrap()
    };
    assert_eq!(ed(-530), ed(0));
}
