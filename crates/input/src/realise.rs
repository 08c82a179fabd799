//! A 1-critical simplicial complex with a given homology module, for formats that hold no other.

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_presentation::Presentation;

/// Each dimension above the first doubles the complex.
const HIGHEST_DIMENSION: usize = 8;

#[derive(Default)]
struct Star {
    values: Vec<Grade>,
    simplices: Vec<Vec<u32>>,
}

impl Star {
    fn vertex(&mut self, grade: Grade) -> u32 {
        self.values.push(grade);
        self.values.len() as u32 - 1
    }
}

/// `None` if the dimension is too high, or is 0 and the module is not one of components.
pub(crate) fn realise(module: &Presentation, dimension: usize) -> Option<Bifiltration> {
    let star = match dimension {
        0 => graph(module)?,
        1..=HIGHEST_DIMENSION => {
            (1..dimension).fold(loops_and_discs(module), |star, _| suspended(star))
        }
        _ => return None,
    };
    Bifiltration::lower_star(&star.values, star.simplices).ok()
}

/// A vertex for each generator, and a path of two edges for each relation.
fn graph(module: &Presentation) -> Option<Star> {
    let mut star = Star { values: module.generators().to_vec(), simplices: Vec::new() };
    for (index, &grade) in module.relations().iter().enumerate() {
        let &[a, b] = module.relation(index) else { return None };
        let middle = star.vertex(grade);
        star.simplices.extend([vec![a, middle], vec![b, middle]]);
    }
    Some(star)
}

/// A loop through vertex 0 for each generator, and for each relation a disc along its loops.
fn loops_and_discs(module: &Presentation) -> Star {
    let mut star = Star::default();
    let base = star.vertex(module.bounds().unwrap_or_default().min);
    let loops: Vec<[u32; 3]> =
        module.generators().iter().map(|&g| [base, star.vertex(g), star.vertex(g)]).collect();
    star.simplices.extend(loops.iter().flat_map(|&[o, a, b]| [vec![o, a], vec![a, b], vec![b, o]]));
    for (index, &grade) in module.relations().iter().enumerate() {
        let rim: Vec<u32> = module
            .relation(index)
            .iter()
            .flat_map(|&generator| loops[generator as usize])
            .collect();
        // A ring of new vertices keeps the disc simplicial although the rim meets itself.
        let ring: Vec<u32> = rim.iter().map(|_| star.vertex(grade)).collect();
        let centre = star.vertex(grade);
        for (i, j) in (0..rim.len()).map(|i| (i, (i + 1) % rim.len())) {
            star.simplices.extend([
                vec![rim[i], rim[j], ring[i]],
                vec![rim[j], ring[i], ring[j]],
                vec![ring[i], ring[j], centre],
            ]);
        }
    }
    star
}

/// Moves the homology one dimension up.
fn suspended(mut star: Star) -> Star {
    let poles = [star.vertex(star.values[0]), star.vertex(star.values[0])];
    let cones = |simplex: &Vec<u32>| poles.map(|pole| [&simplex[..], &[pole]].concat());
    star.simplices = star.simplices.iter().flat_map(cones).collect();
    star
}
