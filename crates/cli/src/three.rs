//! From inputs with three parameters to modules, and the factors to compare them in.

use std::array::from_fn;

use anyhow::{Context, Result};
use matchdist_input::Input;
use matchdist_matching::{Grade, Rectangle, Scale};
use matchdist_three::{Cuboid, Module, Triple};

use crate::arguments::{Clip, Dimension, Modules, Normalize};
use crate::output::note;

/// One input's modules, and the box around its grades.
pub struct Three {
    pub modules: Vec<Module>,
    bounds: Option<Cuboid>,
}

impl Three {
    /// From the dimension `first` on.
    pub fn new(input: &Input, first: Option<usize>, arguments: &Modules) -> Result<Self> {
        let (mut modules, mut bounds) = (Vec::new(), None);
        loop {
            let is_last = input.with_trifiltration(
                first.map(|own| own + modules.len()),
                |complex, dimension| {
                    bounds = bounds.or_else(|| Cuboid::around(complex.all_grades()));
                    modules.push(Module::of_homology(complex, dimension));
                    complex.skeleton().cells(dimension + 1).is_empty()
                },
            )?;
            if is_last || arguments.dim != Some(Dimension::All) {
                return Ok(Self { modules, bounds });
            }
        }
    }
}

/// Applies a rule for rectangles to each side of a box.
fn by_side(bounds: Cuboid, rule: impl Fn(Rectangle) -> Grade) -> Triple {
    let side = |axis: usize| [bounds.min, bounds.max].map(|own| Grade::new(own[axis], 0.0));
    from_fn(|axis| rule(Rectangle::around(side(axis)).unwrap_or_default()).x)
}

/// Clips the modules, and returns the factors.
pub fn settle(mut inputs: Vec<(&String, &mut Three)>, arguments: &Modules) -> Result<Triple> {
    let corners = inputs.iter().filter_map(|own| own.1.bounds).flat_map(|own| [own.min, own.max]);
    let mut bounds = Cuboid::around(corners).unwrap_or_default();
    if let Some(clip) = arguments.clip {
        let corner = match clip {
            Clip::At(corner) => corner.three("--clip")?,
            Clip::Auto => bounds.max,
            Clip::Wide => by_side(bounds, Rectangle::wide_corner),
        };
        if matches!(clip, Clip::Auto) {
            note("--clip auto removes whatever is born at a largest value; --clip wide keeps it");
        }
        for (name, input) in &mut inputs {
            let mut born = input.modules.iter().flat_map(Module::generators).peekable();
            if born.peek().is_some() && born.all(|own| (0..3).any(|axis| own[axis] >= corner[axis]))
            {
                let [x, y, z] = corner;
                note(format!("{name}: nothing is left below the corner ({x}, {y}, {z}) of --clip"));
            }
            for module in &mut input.modules {
                *module = module.clipped(corner).with_context(|| name.to_string())?;
            }
        }
        bounds.max = from_fn(|axis| {
            if corner[axis].is_finite() {
                corner[axis].max(bounds.min[axis])
            } else {
                bounds.max[axis]
            }
        });
    }
    if arguments.normalize == Some(Normalize::Modules) {
        let modules = inputs.iter().flat_map(|own| &own.1.modules);
        let corners = modules.filter_map(Module::bounds).flat_map(|all| [all.min, all.max]);
        bounds = Cuboid::around(corners).unwrap_or_default();
    }
    match arguments.normalize {
        None => arguments.scale.map_or(Ok([1.0; 3]), |own| own.three("--scale")),
        Some(_) => Ok(by_side(bounds, |side| Scale::normalizing([side]).factors())),
    }
}
