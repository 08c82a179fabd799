//! Which values set the longest bars of a batch. A framework does the rest, and so has the derivative.

use std::sync::Arc;

use matchdist_bifiltration::Bifiltration;
use matchdist_persistence::{Ends, LowerStar, Workspace};
use matchdist_sparse::interrupt::checkpoint;
use matchdist_sparse::{NONE, Room};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::constructors::ZERO;
use crate::convert::{Flat, Numbers, floats, value_error};
use crate::work;

/// About what a cell takes while a complex is built.
const BYTES_PER_CELL: usize = 100;

/// For each channel, its weight and the coordinate of the line's point.
type Line = Vec<(f64, f64)>;

#[pyclass(frozen, module = "matchdist._native")]
pub struct Layer(Arc<LowerStar>);

#[derive(Default)]
struct Scratch {
    heights: Vec<f64>,
    work: Workspace,
}

/// The terms whose largest is a vertex's height.
fn terms<'a>(values: &'a [f64], line: &'a Line) -> impl Iterator<Item = f64> + 'a {
    values.iter().zip(line).map(|(value, (weight, origin))| weight * (value - origin))
}

fn fill_heights<const CHANNELS: usize>(sample: &[f64], line: &Line, heights: &mut Vec<f64>) {
    let line: [(f64, f64); CHANNELS] = std::array::from_fn(|channel| line[channel]);
    let height = |values: &[f64; CHANNELS]| {
        let term = |channel: usize| line[channel].0 * (values[channel] - line[channel].1);
        (1..CHANNELS).map(term).fold(term(0), |most, term| if term > most { term } else { most })
    };
    heights.clear();
    heights.extend(sample.as_chunks().0.iter().map(height));
}

impl Scratch {
    /// Writes the indices in `sample` of both ends of as many bars as `indices` can take.
    fn longest(&mut self, star: &LowerStar, sample: &[f64], line: &Line, indices: &mut [[i32; 2]]) {
        checkpoint();
        let channels = line.len();
        match channels {
            2 => fill_heights::<2>(sample, line, &mut self.heights),
            _ => fill_heights::<3>(sample, line, &mut self.heights),
        }
        let height = |vertex: u32| self.heights[vertex as usize];
        let bars = star.bars(&self.heights, &mut self.work);
        if bars.iter().any(|&(_, death)| death == NONE) {
            let vertices = 0..star.vertices() as u32;
            let highest = vertices.max_by(|&u, &v| height(u).total_cmp(&height(v))).unwrap_or(0);
            for (_, death) in bars.iter_mut().filter(|(_, death)| *death == NONE) {
                *death = highest;
            }
            bars.retain(|&(birth, death)| height(birth) < height(death));
        }
        let length = |&(birth, death): &Ends| height(death) - height(birth);
        let longer = |p: &Ends, q: &Ends| {
            length(q).total_cmp(&length(p)).then(height(p.0).total_cmp(&height(q.0)))
        };
        if indices.len() < bars.len() {
            bars.select_nth_unstable_by(indices.len(), longer);
            bars.truncate(indices.len());
        }
        bars.sort_unstable_by(longer);
        let index_of = |vertex: u32| {
            let start = vertex as usize * channels;
            let channel = terms(&sample[start..], line).position(|term| term == height(vertex));
            (start + channel.unwrap_or(0)) as i32
        };
        for (slot, &(birth, death)) in indices.iter_mut().zip(bars.iter()) {
            *slot = [index_of(birth), index_of(death)];
        }
    }
}

#[pymethods]
impl Layer {
    #[staticmethod]
    fn on_grid(sides: Vec<usize>, dimension: usize, is_periodic: bool) -> PyResult<Self> {
        let pixels: usize = sides.iter().product();
        let _room = Room::claim((BYTES_PER_CELL * pixels) << sides.len()).map_err(value_error)?;
        if dimension + 1 == sides.len() && !is_periodic {
            return Ok(Self(LowerStar::holes_of_grid(&sides).into()));
        }
        let cubical =
            if is_periodic { Bifiltration::periodic_cubical } else { Bifiltration::cubical };
        let complex = cubical(&sides, &ZERO.repeat(pixels), dimension + 1).map_err(value_error)?;
        Ok(Self(LowerStar::new(&complex, dimension).into()))
    }

    #[staticmethod]
    fn on_simplices(vertices: usize, simplices: Vec<Vec<u32>>, dimension: usize) -> PyResult<Self> {
        let complex =
            Bifiltration::lower_star(&ZERO.repeat(vertices), simplices).map_err(value_error)?;
        Ok(Self(LowerStar::new(&complex, dimension).into()))
    }

    /// For each sample, line, bar and end, the index of its value within the sample, or −1. The `values`
    /// are finite, with two or three channels last. There is a vertex, a line, and room for a bar.
    fn ends<'py>(
        &self,
        py: Python<'py>,
        values: Numbers,
        lines: Vec<Line>,
        bars: usize,
    ) -> PyResult<Flat<'py, i32>> {
        let star = Arc::clone(&self.0);
        let values = floats(&values);
        let ends = work::run(py, None, move |_| {
            let size = star.vertices() * lines[0].len();
            let mut indices = vec![[-1; 2]; values.len() / size * lines.len() * bars];
            let each = indices.par_chunks_mut(bars).enumerate();
            each.for_each_init(Scratch::default, |scratch, (index, indices)| {
                let sample = &values[index / lines.len() * size..][..size];
                scratch.longest(&star, sample, &lines[index % lines.len()], indices);
            });
            Ok(indices.into_flattened())
        })?;
        Ok(ends.into_pyarray(py))
    }
}
