use std::collections::BTreeMap;

use rand::RngExt;

use crate::Random;

type Vector = [f64; 3];

/// A limb: where it leaves the body, its length and its angular width.
type Limb = (Vector, f64, f64);

struct Class {
    name: &'static str,
    body: Vector,
    limbs: &'static [Limb],
}

#[rustfmt::skip]
const CLASSES: [Class; 6] = [
    Class { name: "biped", body: [0.6, 0.4, 1.0], limbs: &[
        ([0.0, 0.0, 1.0], 0.7, 0.35), ([1.0, 0.0, 0.6], 1.7, 0.3), ([-1.0, 0.0, 0.6], 1.7, 0.3),
        ([0.5, 0.0, -1.0], 2.2, 0.3), ([-0.5, 0.0, -1.0], 2.2, 0.3)] },
    Class { name: "quadruped", body: [1.4, 0.5, 0.5], limbs: &[
        ([1.0, 0.0, 0.5], 1.1, 0.4), ([-1.0, 0.0, 0.3], 1.4, 0.2), ([0.7, 0.6, -1.0], 1.3, 0.28),
        ([0.7, -0.6, -1.0], 1.3, 0.28), ([-0.7, 0.6, -1.0], 1.3, 0.28), ([-0.7, -0.6, -1.0], 1.3, 0.28)] },
    Class { name: "bird", body: [0.9, 0.5, 0.5], limbs: &[
        ([1.0, 0.0, 0.4], 0.8, 0.3), ([-1.0, 0.0, 0.0], 0.9, 0.4), ([0.1, 1.0, 0.2], 2.4, 0.5),
        ([0.1, -1.0, 0.2], 2.4, 0.5)] },
    Class { name: "star", body: [0.8, 0.8, 0.3], limbs: &[
        ([1.0, 0.0, 0.1], 1.9, 0.35), ([0.3, 0.95, 0.1], 1.6, 0.35), ([-0.8, 0.6, 0.1], 1.5, 0.35),
        ([-0.8, -0.6, 0.1], 1.5, 0.35), ([0.3, -0.95, 0.1], 1.6, 0.35)] },
    Class { name: "worm", body: [1.5, 0.35, 0.35], limbs: &[
        ([1.0, 0.0, 0.0], 1.2, 0.6), ([-1.0, 0.0, 0.0], 2.6, 0.45)] },
    Class { name: "squid", body: [0.6, 0.6, 0.9], limbs: &[
        ([0.0, 0.0, 1.0], 0.6, 0.6), ([1.0, 0.0, -0.7], 2.0, 0.25), ([0.5, 0.87, -0.7], 2.0, 0.25),
        ([-0.5, 0.87, -0.7], 2.0, 0.25), ([-1.0, 0.0, -0.7], 2.0, 0.25),
        ([-0.5, -0.87, -0.7], 2.0, 0.25), ([0.5, -0.87, -0.7], 2.0, 0.25)] },
];

/// The number of classes of [`Shape`].
pub const SHAPE_CLASSES: usize = CLASSES.len();

/// The share of the mesh spacing by which vertices are displaced, as in a scan.
const ROUGHNESS: f64 = 0.25;

/// A closed surface: a body whose limbs bend at a joint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The name of its class.
    pub class: &'static str,
    /// The vertices.
    pub positions: Vec<Vector>,
    /// The triangles.
    pub triangles: Vec<[u32; 3]>,
}

impl Shape {
    /// A random pose of a class, with `4 × resolution² + 2` vertices.
    pub fn posed(random: &mut Random, class: usize, resolution: i32) -> Self {
        let class = &CLASSES[class % SHAPE_CLASSES];
        let mut wobble = |size: f64| [(); 3].map(|()| random.random_range(-size..size));
        let joints: Vec<[Vector; 2]> =
            class.limbs.iter().map(|_| [wobble(0.25), wobble(0.8)]).collect();
        let (sphere, triangles) = sphere(resolution);
        let place = |on_sphere: Vector| {
            let mut position = std::array::from_fn(|k| on_sphere[k] * class.body[k]);
            for (&(root, length, width), &[shoulder, elbow]) in class.limbs.iter().zip(&joints) {
                let root = unit(root);
                let angle = dot(root, on_sphere).clamp(-1.0, 1.0).acos();
                let along = (-(angle / width).powi(2)).exp();
                let upper = unit(add(root, 1.0, shoulder));
                position = add(position, length * along.min(0.5), upper);
                position =
                    add(position, length * (along - 0.5).max(0.0), unit(add(upper, 1.0, elbow)));
            }
            add(position, 1.0, wobble(ROUGHNESS / f64::from(resolution)))
        };
        Self { class: class.name, positions: sphere.into_iter().map(place).collect(), triangles }
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

fn add(a: Vector, factor: f64, b: Vector) -> Vector {
    std::array::from_fn(|k| a[k] + factor * b[k])
}

fn unit(a: Vector) -> Vector {
    a.map(|coordinate| coordinate / dot(a, a).sqrt())
}

/// An octahedron with each edge cut into `n` parts, projected onto the unit sphere.
fn sphere(n: i32) -> (Vec<Vector>, Vec<[u32; 3]>) {
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    let mut indices = BTreeMap::new();
    for octant in 0..8 {
        let sign = |bit: i32| 1 - 2 * (octant >> bit & 1);
        let mut vertex = |(i, j): (i32, i32)| {
            let lattice = [i * sign(0), j * sign(1), (n - i - j) * sign(2)];
            *indices.entry(lattice).or_insert_with(|| {
                positions.push(unit(lattice.map(f64::from)));
                positions.len() as u32 - 1
            })
        };
        for (i, j) in (0..n).flat_map(|i| (0..n - i).map(move |j| (i, j))) {
            triangles.push([(i, j), (i + 1, j), (i, j + 1)].map(&mut vertex));
            if i + j + 2 <= n {
                triangles.push([(i + 1, j), (i + 1, j + 1), (i, j + 1)].map(&mut vertex));
            }
        }
    }
    (positions, triangles)
}
