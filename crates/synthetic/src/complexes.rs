use std::collections::{BTreeMap, BTreeSet};

use matchdist_bifiltration::{Bifiltration, Builder, Grade, SimplicialBuilder};
use rand::RngExt;

use crate::Random;

fn integer_grade(random: &mut Random, most: Grade) -> Grade {
    let mut up_to = |most: f64| f64::from(random.random_range(0..=most as u32));
    Grade::new(up_to(most.x), up_to(most.y))
}

/// The full skeleton up to dimension `top`, with up to `criticality` grades a simplex. Grades are
/// small integers, so ties are everywhere, and any two such complexes with the same `vertices` and
/// `top` are at a finite distance.
pub fn random_complex(
    random: &mut Random,
    vertices: u32,
    top: usize,
    criticality: usize,
) -> Bifiltration {
    let step = f64::from(random.random_range(1..=4));
    let mut staircases: BTreeMap<u32, Vec<Grade>> = BTreeMap::new();
    let mut builder = SimplicialBuilder::default();
    for set in (1..1_u32 << vertices).filter(|set| set.count_ones() as usize <= top + 1) {
        let simplex: Vec<u32> = (0..vertices).filter(|vertex| set >> vertex & 1 == 1).collect();
        let grade = |_| {
            let faces = simplex.iter().filter_map(|vertex| staircases.get(&(set ^ 1 << vertex)));
            let picks = faces.map(|grades| grades[random.random_range(0..grades.len())]);
            let least = picks.fold(Grade::default(), Grade::join);
            let delay = integer_grade(random, Grade::new(step, step));
            Grade::new(least.x + delay.x, least.y + delay.y)
        };
        let grades: Vec<Grade> = (0..criticality).map(grade).collect();
        builder.push(&simplex, &grades);
        staircases.insert(set, grades);
    }
    builder.build().expect("every simplex comes after its faces")
}

/// The paper's RND: `4 × vertices` random edges with grades in `[0, 1000]²`, and each vertex at a
/// random grade below all its edges. A vertex without an edge has no grade and is left out, and a
/// graph that is not connected is drawn again. `vertices` must be at least 9.
pub fn random_graph(random: &mut Random, vertices: u32) -> Bifiltration {
    assert!(vertices >= 9, "fewer vertices do not have four edges each");
    let edges = loop {
        let mut edges = BTreeSet::new();
        while edges.len() < 4 * vertices as usize {
            let [a, b] = [(); 2].map(|()| random.random_range(0..vertices));
            if a != b {
                edges.insert([a.min(b), a.max(b)]);
            }
        }
        if is_connected(&edges) {
            break edges;
        }
    };
    let grades: Vec<Grade> =
        edges.iter().map(|_| integer_grade(random, Grade::new(1e3, 1e3))).collect();
    let mut latest: BTreeMap<u32, Grade> = BTreeMap::new();
    for (edge, &grade) in edges.iter().zip(&grades) {
        for &vertex in edge {
            latest.entry(vertex).and_modify(|most| *most = most.meet(grade)).or_insert(grade);
        }
    }
    let mut builder = Builder::default();
    let index: BTreeMap<u32, u32> = (latest.iter())
        .map(|(&vertex, &most)| (vertex, builder.push(0, &[integer_grade(random, most)], &[])))
        .collect();
    for (edge, grade) in edges.iter().zip(grades) {
        builder.push(1, &[grade], &edge.map(|vertex| index[&vertex]));
    }
    builder.build().expect("every edge comes after its vertices")
}

fn is_connected(edges: &BTreeSet<[u32; 2]>) -> bool {
    let mut reached: BTreeSet<u32> = edges.first().into_iter().flatten().copied().collect();
    loop {
        let before = reached.len();
        for edge in edges {
            if edge.iter().any(|vertex| reached.contains(vertex)) {
                reached.extend(edge);
            }
        }
        if reached.len() == before {
            return edges.iter().all(|edge| reached.contains(&edge[0]));
        }
    }
}

/// Bars whose ends are two uniform numbers in `[0, 1)`.
pub fn random_diagram(random: &mut Random, bars: usize) -> Vec<(f64, f64)> {
    let ordered = |(a, b): (f64, f64)| (a.min(b), a.max(b));
    (0..bars).map(|_| ordered(random.random())).collect()
}
