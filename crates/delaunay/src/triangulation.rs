//! Bowyer and Watson's algorithm, inside one far simplex.
//!
//! The far corners are ordinary points, so sites on a line or in a plane are no special case. Below
//! half their distance, their balls meet no other, and the cells without them are all that matters.
//! A site on a cell's sphere is not in conflict with it, as if later sites were a little lighter.

use matchdist_sparse::interrupt::checkpoint;
use robust::{Coord, Coord3D};

use crate::Error;
use crate::sites::{Point, Sites};

pub(crate) const NONE: u32 = u32::MAX;

/// Up to four sites in increasing order, filled up with `NONE`.
pub(crate) type Tuple = [u32; 4];

/// A positively oriented triangle or tetrahedron. Neighbour `k` lies opposite corner `k`.
#[derive(Clone, Copy)]
struct Cell<const N: usize> {
    corners: [u32; N],
    neighbours: [u32; N],
    /// The last site that tested this cell, and whether it was in conflict.
    verdict: (u32, bool),
}

fn flat([x, y, _]: Point) -> Coord<f64> {
    Coord { x, y }
}

fn solid([x, y, z]: Point) -> Coord3D<f64> {
    Coord3D { x, y, z }
}

pub(crate) fn orientation(corners: &[Point]) -> f64 {
    match *corners {
        [a, b, c] => robust::orient2d(flat(a), flat(b), flat(c)),
        [a, b, c, d] => robust::orient3d(solid(a), solid(b), solid(c), solid(d)),
        _ => unreachable!("a cell is a triangle or a tetrahedron"),
    }
}

/// Positive inside the sphere of a positively oriented cell, and exactly 0 on it.
pub(crate) fn sphere_side(corners: &[Point], point: Point) -> f64 {
    match *corners {
        [a, b, c] => robust::incircle(flat(a), flat(b), flat(c), flat(point)),
        [a, b, c, d] => robust::insphere(solid(a), solid(b), solid(c), solid(d), solid(point)),
        _ => unreachable!("a cell is a triangle or a tetrahedron"),
    }
}

struct Triangulation<const N: usize> {
    /// The sites, then the far corners.
    points: Vec<Point>,
    cells: Vec<Cell<N>>,
    vacant: Vec<u32>,
    /// For each point, a cell that has it as a corner.
    cell_at: Vec<u32>,
    cavity: Vec<u32>,
    /// The facets between the new cells: their other corners, the cell, and the opposite corner.
    seams: Vec<(u64, u32, usize)>,
}

impl<const N: usize> Triangulation<N> {
    fn new(sites: &[Point], reach: f64) -> Self {
        let far = 8.0 * reach.max(2.0).ceil();
        let outer = if N == 3 {
            [[-far, -far, 0.0], [far, -far, 0.0], [0.0, far, 0.0]].to_vec()
        } else {
            [[far, far, far], [far, -far, -far], [-far, far, -far], [-far, -far, far]].to_vec()
        };
        let mut corners = std::array::from_fn(|k| (sites.len() + k) as u32);
        if orientation(&outer) < 0.0 {
            corners.swap(0, 1);
        }
        Self {
            points: [sites, &outer].concat(),
            cells: vec![Cell { corners, neighbours: [NONE; N], verdict: (NONE, false) }],
            vacant: Vec::new(),
            cell_at: vec![0; sites.len() + N],
            cavity: Vec::new(),
            seams: Vec::new(),
        }
    }

    fn positions(&self, cell: u32) -> [Point; N] {
        self.cells[cell as usize].corners.map(|corner| self.points[corner as usize])
    }

    /// Walks towards the point. In a Delaunay triangulation no such walk goes in circles.
    fn locate(&self, point: Point, mut cell: u32) -> u32 {
        let mut last = cell;
        loop {
            let positions = self.positions(cell);
            let neighbours = self.cells[cell as usize].neighbours;
            let lies_beyond = |&k: &usize| {
                let mut moved = positions;
                moved[k] = point;
                neighbours[k] != last && orientation(&moved) < 0.0
            };
            let Some(k) = (0..N).find(lies_beyond) else { return cell };
            last = cell;
            cell = neighbours[k];
        }
    }

    fn find_cavity(&mut self, site: u32, hint: u32) {
        let point = self.points[site as usize];
        let first = self.locate(point, self.cell_at[hint as usize]);
        self.cells[first as usize].verdict = (site, true);
        self.cavity.clear();
        self.cavity.push(first);
        let mut done = 0;
        while let Some(&cell) = self.cavity.get(done) {
            done += 1;
            for other in self.cells[cell as usize].neighbours {
                if other != NONE && self.cells[other as usize].verdict.0 != site {
                    let conflicts = sphere_side(&self.positions(other), point) > 0.0;
                    self.cells[other as usize].verdict = (site, conflicts);
                    if conflicts {
                        self.cavity.push(other);
                    }
                }
            }
        }
    }

    /// Joins the site to each facet on the cavity's boundary.
    fn fill_cavity(&mut self, site: u32) {
        self.seams.clear();
        for place in 0..self.cavity.len() {
            let old = self.cavity[place];
            let Cell { corners, neighbours, .. } = self.cells[self.cavity[place] as usize];
            for (k, outer) in neighbours.into_iter().enumerate() {
                if self.cells.get(outer as usize).is_some_and(|outer| outer.verdict == (site, true))
                {
                    continue;
                }
                let mut cell = Cell { corners, neighbours: [outer; N], verdict: (NONE, false) };
                cell.corners[k] = site;
                let new = self.vacant.pop().unwrap_or(self.cells.len() as u32);
                match self.cells.get_mut(new as usize) {
                    Some(slot) => *slot = cell,
                    None => self.cells.push(cell),
                }
                let back = self
                    .cells
                    .get_mut(outer as usize)
                    .into_iter()
                    .flat_map(|outer| &mut outer.neighbours);
                for link in back.filter(|link| **link == old) {
                    *link = new;
                }
                for &corner in &cell.corners {
                    self.cell_at[corner as usize] = new;
                }
                for opposite in (0..N).filter(|&other| other != k) {
                    let rim =
                        (0..N).filter(|&j| j != k && j != opposite).map(|j| u64::from(corners[j]));
                    let (least, most) =
                        rim.fold((u64::MAX, 0), |(least, most), v| (least.min(v), most.max(v)));
                    self.seams.push((least << 32 | most, new, opposite));
                }
            }
        }
        self.seams.sort_unstable_by_key(|seam| seam.0);
        for &[(_, a, i), (_, b, j)] in self.seams.as_chunks().0 {
            self.cells[a as usize].neighbours[i] = b;
            self.cells[b as usize].neighbours[j] = a;
        }
        self.vacant.extend(&self.cavity);
    }

    /// The cell's corners that are sites.
    fn tuple(&self, cell: u32) -> Tuple {
        let corner = |k| {
            self.cells[cell as usize]
                .corners
                .get(k)
                .copied()
                .filter(|&v| (v as usize) < self.points.len() - N)
        };
        let mut tuple = std::array::from_fn(|k| corner(k).unwrap_or(NONE));
        tuple.sort_unstable();
        tuple
    }

    fn run(
        sites: &Sites,
        reach: f64,
        conflict: &mut dyn FnMut(u32, usize, Tuple) -> Result<(), Error>,
    ) -> Result<Vec<Tuple>, Error> {
        let mut triangulation = Self::new(&sites.points, reach);
        for (&hint, site) in sites.hints.iter().zip(0..) {
            triangulation.find_cavity(site, hint);
            checkpoint();
            let live = triangulation.cells.len() - triangulation.vacant.len();
            triangulation
                .cavity
                .iter()
                .try_for_each(|&cell| conflict(site, live, triangulation.tuple(cell)))?;
            triangulation.fill_cavity(site);
        }
        let is_live = |&cell: &u32| !triangulation.cells[cell as usize].verdict.1;
        Ok((0..triangulation.cells.len() as u32)
            .filter(is_live)
            .map(|cell| triangulation.tuple(cell))
            .collect())
    }
}

/// Inserts the sites in order, and tells `conflict` of each site, the number of cells so far, and
/// each cell that it destroys. Returns the final cells, which are right for radii up to `reach`.
pub(crate) fn triangulate(
    sites: &Sites,
    reach: f64,
    mut conflict: impl FnMut(u32, usize, Tuple) -> Result<(), Error>,
) -> Result<Vec<Tuple>, Error> {
    let run = if sites.dimension == 2 { Triangulation::<3>::run } else { Triangulation::<4>::run };
    run(sites, reach, &mut conflict)
}
